# The directions at each level of a grid, from one pass over the data.

open_path <- function(x, plan) {
  grid <- function(n) plan$settings[["k"]] %||% default_grid(n)
  data <- open_planned(as_source(x), plan, wanted = function(n) want_largest(grid(n)))
  trace_path(data, new_scale(plan$settings$power), grid(data$n))
}

# For each level, `ids` index the packed `sets` and go with `counts`.
trace_path <- function(data, scale, grid) {
  extremes <- find_extremes(data, scale, want_largest(check_level_range(grid, data$n)))
  levels <- usable_levels(extremes, grid, data$margins$least_sum(data))
  path <- native(rs_path(extremes$values, extremes$sums, levels$threshold))
  c(path, list(data = data, extremes = extremes, levels = levels))
}

# The masses of some directions: a matrix with a row for each level.
path_masses <- function(path, members) {
  ids <- native(rs_match(pack_sets(members), path$sets))
  counts <- Map(function(seen, counts) counts[match(ids, seen)], path$ids, path$counts)
  counts <- matrix(unlist(counts), nrow(path$levels), length(members), byrow = TRUE)
  replace(counts, is.na(counts), 0) / path$levels$k
}

# A fit keeps the path of so many directions, which is as many as a plot has colours.
max_curves <- 8

# The directions at one level of a path, with what a fit keeps of the other levels.
take_level <- function(path, level, scores) {
  pool <- extremes_above(path$extremes, min(path$levels$threshold))
  found <- project_extremes(pool, path$levels$threshold[[level]])
  found$levels <- new_frame(
    k = path$levels$k, threshold = path$levels$threshold, score = scores$score,
    seen = lengths(path$counts), selected = scores$selected
  )
  found$pool <- pool$values
  found$level_masses <- path_masses(path, utils::head(found$members, max_curves))
  found
}
