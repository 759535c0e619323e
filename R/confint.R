#' Confidence intervals for the masses
#'
#' An interval for the mass of each selected direction. For a time series, give `block`.
#'
#' Without `block` it is Wilson's score interval, which takes the rows to be independent. Under the
#' projection a count is then binomial out of the \eqn{k} extremes. Under DAMEX, CLEF and the groups
#' it is binomial out of the \eqn{n} rows, and the interval is scaled by \eqn{n / k}, as the mass
#' is.
#'
#' @section Blocks of time:
#' One storm gives several extremes, so the masses of a time series vary more than that. With
#' `block` the record is cut into blocks of that length, which are dealt into two halves 300 times.
#' Each half is ranked and fitted anew, with the same share of its rows as extremes, and any groups
#' held fixed. Half the difference between the halves varies as the whole record's mass does.
#'
#' That variance over the binomial one is the *design effect*, by which Wilson's interval is widened
#' (Kish, 1965), with Student's quantile for the number of blocks. A rare direction cannot tell its
#' own design effect, so that of all selected directions counts as three more of its extremes. The
#' halves are always the same, and R's random numbers are not used.
#'
#' `vignette("study")` gives the measured coverage.
#'
#' @section What the intervals leave out:
#' They cover sampling noise in the mass *at this threshold*. They ignore:
#' * **The bias of a finite threshold.** The mass in the limit may lie outside the interval. Look
#'   at how it moves with `k`, in `plot(fit, type = "path")`.
#' * **Selection.** A direction is listed because its count was high, and the level may have been
#'   chosen from the same data, so small masses are overstated. See [direction_stability()].
#' * Without `block`, **dependence in time**, which makes them too narrow, and **rank margins**,
#'   which fix each column's number of large values and so tend to make them too wide.
#'
#' @param object An [extremal_directions] object. For `block` it must have kept its data, in memory.
#' @param parm The directions to keep, as row numbers of `as.data.frame(object)` or as labels. The
#'   default is all.
#' @param level The confidence level, between 0 and 1.
#' @param block The number of consecutive rows to keep together, or of [steps in
#'   time][sparserv-data] if the rows have dates. Take many times the length of a run of extremes,
#'   such as the length that [compare_directions()] states. There must be 8 blocks or more.
#' @inheritParams sparse_rv_directions
#' @return A matrix of lower and upper ends, with rows as in `as.data.frame(object)`.
#' @references Wilson, E. B. (1927). Probable inference, the law of succession, and statistical
#'   inference. *Journal of the American Statistical Association*, 22(158), 209-212.
#'   \doi{10.1080/01621459.1927.10502953}
#'
#'   Kish, L. (1965). *Survey Sampling*. Wiley.
#' @examples
#' fit <- sparse_rv_directions(irish_wind, power = 10.6)
#' confint(fit, 1:4, level = 0.9)
#' confint(fit, 1:4, level = 0.9, block = 365)
#' @export
confint.extremal_directions <- function(object, parm, level = 0.95, ..., block = NULL) {
  check_dots(...)
  members <- directions(object)
  labels <- label_sets(members, object$variables)
  level <- check_confidence(level, "level")
  rows <- if (missing(parm)) seq_along(labels) else check_columns(parm, "parm", labels, "direction")
  ends <- fit_masses(object, members[rows], level, fit_in_blocks(object, block))$ends
  tail <- (1 - level) / 2
  percent <- format(100 * c(tail, 1 - tail), trim = TRUE, scientific = FALSE, digits = 3)
  dimnames(ends) <- list(labels[rows], paste(percent, "%"))
  ends
}

# The `mass` of any directions, seen or not, and the `ends` of its interval. Without `blocked` rows
# that is Wilson's.
fit_masses <- function(fit, members, level, blocked) {
  count <- count_in_fit(fit, members)
  trials <- if (estimator_of(fit)$k_is_count) fit$k else fit$n
  z <- stats::qnorm((1 - level) / 2, lower.tail = FALSE)
  if (!is.null(blocked)) {
    z <- stats::qt((1 - level) / 2, max(blocked$blocks) - 1, lower.tail = FALSE)
    z <- z * sqrt(design_effects(fit, members, count, trials, blocked))
  }
  spread <- z * sqrt(count * (1 - count / trials) + z^2 / 4)
  ends <- (count + z^2 / 2 + cbind(-spread, spread)) / (trials + z^2)
  list(mass = count / fit$k, ends = pmin(pmax(ends, 0), 1) * trials / fit$k)
}

count_in_fit <- function(fit, members) {
  count <- fit$table$count[match_sets(members, fit$table$members)]
  unlisted <- which(is.na(count))
  count[unlisted] <- 0
  if (estimator_of(fit)$counts_subsets && length(unlisted) > 0) {
    marks <- pack_sets(fit$extremes$members)
    columns <- factor(marks$members, seq_along(fit$variables))
    rows <- split(rep(seq_along(marks$sizes), marks$sizes), columns)
    holding <- function(set) Reduce(intersect, rows[set])
    count[unlisted] <- lengths(lapply(members[unlisted], holding))
  }
  count
}

# The common design effect weighs as much as one storm's extremes. On series of storms, directions
# with 3 to 8 extremes were covered 81% of the time at 90% without it, and 94% with it.
design_weight <- 3

design_effects <- function(fit, members, count, trials, blocked) {
  table <- fit$table
  common <- which(table$selected | table$count == max(table$count, 0))
  sets <- pack_sets(c(members, table$members[common]))
  variances <- fit$k^2 * with_progress("Refitting halves", function(show) {
    native(rs_block_variances(blocked, sets, estimator_of(fit)$counts_subsets, show))
  })
  counts <- c(count, table$count[common])
  binomial <- counts * (1 - counts / trials)
  own <- seq_along(counts) <= length(members)
  pooled <- if (any(binomial[!own] > 0)) sum(variances[!own]) / sum(binomial[!own]) else 1
  effects <- ifelse(binomial > 0, variances / binomial, pooled)[own]
  (count * effects + design_weight * pooled) / (count + design_weight)
}
