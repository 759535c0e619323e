# Ranks and order statistics without sorting the data, from counts that add up over blocks.

# The sketches that bound the sum of each row.
#
# With k extremes, the threshold is near d n / max(k, d). Values 32 times as far down their columns
# then add up to 3% of it at most, so a rough bound on them is enough.
rank_bounds <- function(data, scale, wanted) {
  d <- length(data$variables)
  k <- min(wanted$count, data$n * (d / wanted$above)^(1 / scale$power))
  data$source$sketch(list(rank = max(k, d), reach = 32^(1 / min(scale$power, 1))))
}

# A matrix of values on the Pareto scale of the data's columns, and then on `scale`. Values above
# the data's own need the `ranges`.
pareto_values <- function(data, values, scale, ranges = FALSE) {
  edges <- native(rs_edges(values))
  tallies <- data$source$scan(tally_block, edges, ranges, merge = function(a, b) {
    counts <- native(rs_add_tallies(a$counts, b$counts))
    list(counts = counts, min = pmin(a$min, b$min), max = pmax(a$max, b$max))
  })
  native(rs_pareto_values(values, c(tallies, list(edges = edges)), scale))
}

tally_block <- function(block, edges, ranges) {
  ends <- if (ranges) native(rs_ranges(block)) else list(min = double(), max = double())
  c(ends, list(counts = native(rs_tally(block, edges))))
}

# The same for a block of any rows. If they are all the data's own, one sort ranks them. From an
# eighth as many, two sorts are quicker than a tally.
pareto_rows <- function(data, block, scale) {
  parts <- c("values", "columns")
  own <- data$source$block()
  # Bit for bit, since negative 64-bit integers all look like NaN.
  if (identical(block[parts], own[parts], num.eq = FALSE, single.NA = FALSE)) {
    return(native(rs_to_pareto(block, scale)))
  }
  if (!is.null(own) && rows_left(block) >= data$n / 8) {
    return(native(rs_to_pareto_among(block, own, scale)))
  }
  pareto_values(data, native(rs_gather(block, seq_len(rows_left(block)))), scale, ranges = TRUE)
}

# Order statistics, counted from the largest; -Inf past the smallest. `ranks` and the result are
# matrices with a column for each variable. As in Floyd and Rivest's selection, a bracket is put
# round each, and a pass catches the few values inside it.
order_statistics <- function(data, ranks) {
  brackets <- native(rs_brackets(data$source$sketch(list(rank = max(ranks), reach = 1)), ranks))
  # A bracket holds about 3% of its rank. Where that is many values, one more pass narrows it.
  if (brackets$inside > data$source$room() / 2) {
    brackets <- narrow_brackets(data, brackets, ranks)
  }
  caught <- data$source$scan(catch_block, brackets, merge = function(a, b) {
    list(beyond = a$beyond + b$beyond, inside = Map(c, a$inside, b$inside))
  })
  matrix(native(rs_resolve(brackets, ranks, caught)), nrow(ranks))
}

catch_block <- function(block, brackets) {
  native(rs_catch(block, brackets))
}

# Cuts each bracket into 1,024 and keeps the piece that holds its rank.
narrow_brackets <- function(data, brackets, ranks) {
  open <- which(is.finite(brackets$lower) & brackets$lower < brackets$upper)
  steps <- seq(0, 1, length.out = 1025)
  cuts <- matrix(NA_real_, length(steps), length(ranks))
  cuts[, open] <- outer(1 - steps, brackets$lower[open]) + outer(steps, brackets$upper[open])
  pareto <- pareto_values(data, matrix(cuts, ncol = ncol(ranks)), new_scale(1), ranges = TRUE)
  counts <- matrix(round(data$sizes[col(pareto)] / pareto), length(steps))
  for (i in open) {
    reached <- counts[, i] >= ranks[[i]]
    brackets$lower[[i]] <- max(cuts[reached, i])
    brackets$upper[[i]] <- min(cuts[!reached, i], brackets$upper[[i]])
  }
  brackets
}
