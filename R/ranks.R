# Ranks and order statistics without sorting the data, from counts that add up over blocks.

tally_data <- function(data, edges) {
  add <- function(a, b) Map(function(a, b) as.double(a) + b, a, b)
  counts <- scan_data(data, tally_block, edges, merge = add)
  list(edges = edges, counts = lapply(counts, as.double))
}

tally_block <- function(block, edges) {
  native(rs_tally(block, edges))
}

# Counts on the edges that the gate's sketches suggest. They bound the rank of every value: closely
# down to `reach` times `rank` from the top, and roughly below.
coarse_tallies <- function(data, rank, reach) {
  tally_data(data, native(rs_sketch_edges(data$sketches, rank, reach)))
}

# Any matrix of values, put on the Pareto scale of the data's columns. For values beyond the data's
# own, `data$ranges` must hold column_ranges().
pareto_values <- function(data, values) {
  tallies <- tally_data(data, native(rs_distinct_values(values)))
  native(rs_pareto_values(values, tallies, data$ranges))
}

column_ranges <- function(data) {
  scan_data(data, range_block, merge = function(a, b) {
    list(min = pmin(a$min, b$min), max = pmax(a$max, b$max))
  })
}

range_block <- function(block) {
  native(rs_ranges(block))
}

# Order statistics of the columns, counted from the largest; -Inf past the smallest. Each of `ranks`
# is a function from the columns' numbers of values to a rank in each, and gives one vector.
order_statistics <- function(data, ranks) {
  deepest <- max(vapply(ranks, function(rank) rank(data$n), 0))
  tallies <- coarse_tallies(data, deepest, reach = 1.5)
  sizes <- vapply(tallies$counts, sum, 0)
  locate <- function(tallies) {
    lapply(ranks, function(rank) native(rs_brackets(tallies, rank(sizes))))
  }
  brackets <- locate(tallies)
  # A bracket holds about 3% of its rank. Where that is many values, one more tally narrows it.
  if (deepest > 2^19) {
    brackets <- locate(tally_data(data, subdivide(tallies$edges, brackets)))
  }
  found <- scan_data(data, between_block, brackets, merge = function(a, b) Map(Map, list(c), a, b))
  Map(function(bracket, values) {
    inside <- native(rs_nth_largest(values, bracket$rank))
    ifelse(bracket$lower == bracket$upper, bracket$lower, inside)
  }, brackets, found)
}

between_block <- function(block, brackets) {
  lapply(brackets, function(bracket) native(rs_values_between(block, bracket$lower, bracket$upper)))
}

subdivide <- function(edges, brackets) {
  steps <- seq(0, 1, length.out = 1025)
  lapply(seq_along(edges), function(j) {
    more <- unlist(lapply(brackets, function(b) (1 - steps) * b$lower[[j]] + steps * b$upper[[j]]))
    sort(unique(c(edges[[j]], more[is.finite(more)])))
  })
}
