# The stages of the package's own estimator: the maximal directions, and the extremes within them.
# The core's `maximal` has the method. Both read only `data$tops`.

# The packed `maximal` directions, and the `tests` of dependence.
find_maximal <- function(data) {
  check_searched_rows(data)
  tops <- tops_in_time(data$tops, data$timeline)
  found <- with_progress("Finding the maximal directions", function(show) {
    native(rs_search(tops, data$sizes, data$n, !is.null(data$timeline), show))
  })
  tests <- found$tests
  tests[c("members", "lasts")] <- list(unpack_sets(tests$members), as.logical(tests$lasts))
  list(maximal = found$maximal, tests = frame_from(tests))
}

# With fewer, a column has under 8 high values, and no two can be compared.
least_searched_rows <- 36

check_searched_rows <- function(data) {
  if (data$n < least_searched_rows && length(data$variables) > 1) {
    stop_sparserv(
      "no_extremes", "`x` has too few rows to tell which variables are extreme together.",
      x = sprintf("It has %s, and that takes %d.", count_of(data$n, "row"), least_searched_rows),
      i = "Use more rows. For the paper's Algorithm 1, which takes any number, give `p`."
    )
  }
}

# As they are, values count on one scale. A column whose largest is not extreme for another is then
# in no direction, so it loses its top.
without_small_columns <- function(data) {
  if (data$margins$as_measured) {
    tails <- data$tails %||% native(rs_judge_tails(data$tops, data$n))
    small <- tails$largest < max(tails$extreme)
    data$tops$rows[small] <- data$tops$values[small] <- list(double())
  }
  data
}

# The extremes at a `factor` times the thresholds: their `rows`, `sums`, `sets`, `weights` and
# whether each is `clear` of noise, the counts and masses of the sets, and the `parts`
# that split any row.
project_within <- function(data, maximal, power, factor = 1) {
  sizes <- if (!data$margins$as_measured) data$sizes
  within <- native(rs_within(data$tops, maximal, sizes, data$n, new_scale(power), factor))
  found <- within$extremes
  if (any(is.infinite(within$thresholds))) {
    stop_sparserv("overflow", "`x` overflows when raised to `power`.", i = "Use a smaller `power`.")
  }
  refuse_overflow(found$sums, found$rows, data$source)
  weights <- within$weights[found$parts]
  counted <- count_directions(found$sets)
  c(found[c("rows", "sums", "sets")], counted, list(
    k = length(weights), threshold = min(within$thresholds, Inf), weights = weights,
    mass = as.vector(rowsum(weights, counted$ids)) / sum(weights), clear = within$clear == 1L,
    ratios = found$sums / within$thresholds[found$parts],
    parts = c(list(sets = maximal), within[c("thresholds", "cutoffs")])
  ))
}

# The table of the directions that were `found`, and of any `unseen` ones, with their selection.
tabulate_within <- function(found, data, maximal, unseen) {
  members <- c(found$members, unseen)
  count <- c(found$count, integer(length(unseen)))
  clear <- tabulate(found$ids[found$clear], length(members))
  whole <- if (data$margins$as_measured) count
  selected <- native(rs_supported(pack_sets(members), clear, whole, maximal)) == 1L
  list(members = members, count = count, selected = selected)
}

# What each maximal direction takes of some rows on the scale of a fit, with the `ratios` of the
# sums to their thresholds.
share_rows <- function(fit, values) {
  shares <- native(rs_shares(values, fit$parts))
  c(shares, list(ratios = shares$sums / fit$parts$thresholds[shares$parts]))
}

# The place of each row's share with the largest ratio, or NA if it has none.
leading_shares <- function(shares, n) {
  falling <- order(-shares$ratios)
  falling[match(seq_len(n), shares$rows[falling])]
}

# The extremes among some rows, one in each row of a matrix that is zero elsewhere, and the
# threshold of each.
extremes_within <- function(fit, values) {
  shares <- share_rows(fit, values)
  thresholds <- fit$parts$thresholds[shares$parts]
  extreme <- which(shares$sums > thresholds)
  taken <- unpack_sets(shares$taken)[extreme]
  at <- cbind(rep(seq_along(taken), lengths(taken)), unlist(taken))
  own <- values[cbind(shares$rows[extreme][at[, 1]], at[, 2])]
  list(
    values = replace(matrix(0, length(taken), ncol(values)), at, own),
    thresholds = thresholds[extreme]
  )
}
