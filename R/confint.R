#' Confidence intervals for the masses
#'
#' An interval for the mass of each selected direction, which allows for runs of extremes.
#'
#' For independent rows it is Wilson's score interval. A count is then binomial out of the extremes.
#' Under DAMEX and CLEF it is binomial out of the \eqn{n} rows, and the interval is scaled by
#' \eqn{n / k}, as the mass is. Extremes of unequal weight count as fewer (Kish, 1965).
#'
#' @section Blocks of time:
#' One storm gives several extremes, so the masses of a time series vary more than that. The record
#' is cut into blocks, which are taken to be independent. If \eqn{C_b} of the \eqn{K_b} extremes in
#' block \eqn{b} have a direction of mass \eqn{m}, its count has the variance
#' \eqn{\sum_b (C_b - m K_b)^2}, by the method of batch means.
#'
#' That variance over the binomial one is the *design effect*, by which Wilson's interval is
#' widened, with Student's quantile for the number of blocks. It is at least 1. A rare direction
#' cannot tell its own, so that of all selected directions counts as three more of its extremes.
#'
#' The default length is that of [compare_directions()], which is 1 where there are no runs. If the
#' fit has not kept its data in memory, runs are sought among its extremes alone, which misses faint
#' ones. `vignette("study")` gives the measured coverage.
#'
#' @section What the intervals leave out:
#' They cover sampling noise in the mass *at this threshold*. They ignore:
#' * **The bias of a finite threshold.** The mass in the limit may lie outside the interval. Look
#'   at how it moves with `k`, in `plot(fit, type = "path")`.
#' * **Selection.** A direction is listed because its count was high, and the level may have been
#'   chosen from the same data, so small masses are overstated. See [direction_stability()].
#' * **Rank margins**, which fix each column's number of large values, and so make them too wide.
#'
#' @param object An [extremal_directions] object.
#' @param parm The directions to keep, as row numbers of `as.data.frame(object)` or as labels.
#'   Negative numbers leave those out. The default is all.
#' @param level The confidence level, between 0 and 1.
#' @param block The number of consecutive rows to keep together, or of [steps in
#'   time][sparserv-data] if the rows have dates. By default it is chosen from the data. 1 takes
#'   the rows to be independent. Otherwise there must be 8 blocks or more.
#' @inheritParams sparse_rv_directions
#' @return A matrix of lower and upper ends, with rows as in `as.data.frame(object)`.
#' @references Wilson, E. B. (1927). Probable inference, the law of succession, and statistical
#'   inference. *Journal of the American Statistical Association*, 22(158), 209-212.
#'   \doi{10.1080/01621459.1927.10502953}
#'
#'   Kish, L. (1965). *Survey Sampling*. Wiley.
#' @examples
#' fit <- sparse_rv_directions(-diff(log(EuStockMarkets)))
#' confint(fit, 1:4, level = 0.9)
#' confint(fit, 1:4, level = 0.9, block = 1)
#' @export
confint.extremal_directions <- function(object, parm, level = 0.95, ..., block = NULL) {
  check_dots(...)
  members <- directions(object)
  labels <- label_sets(members, object$variables)
  level <- check_confidence(level, "level")
  rows <- if (missing(parm)) seq_along(labels) else check_parm(parm, labels)
  ends <- fit_masses(object, members[rows], level, fit_blocks(object, block))$ends
  tail <- (1 - level) / 2
  percent <- format(100 * c(tail, 1 - tail), trim = TRUE, scientific = FALSE, digits = 3)
  dimnames(ends) <- list(labels[rows], paste(percent, "%"))
  ends
}

# Any index that stats::confint() takes.
check_parm <- function(parm, labels) {
  if (is.logical(parm) && !anyNA(parm) && length(parm) %in% c(1, length(labels))) {
    seq_along(labels)[parm]
  } else if (is.numeric(parm) && isTRUE(all(parm < 0))) {
    setdiff(seq_along(labels), if (length(parm) > 0) check_columns(-parm, "-parm", labels))
  } else {
    check_columns(parm, "parm", labels, "direction")
  }
}

# The `mass` of any directions, seen or not, and the `ends` of its interval. `blocks` are from
# fit_blocks().
fit_masses <- function(fit, members, level, blocks) {
  table <- fit$table
  common <- table$members[table$selected | table$count == max(table$count, 0)]
  weights <- extreme_weights(fit)
  is_share <- estimator_of(fit)$k_is_count || !is.null(table$mass)
  trials <- if (is_share) weights else fit$n
  sample <- list(
    directions = pack_sets(fit$extremes$members), weights = weights,
    blocks = blocks$extremes %||% rep(1L, length(weights)),
    trials = as.double(if (is.null(blocks)) {
      sum(trials)
    } else if (is_share) {
      tapply(weights, factor(blocks$extremes, seq_along(blocks$lengths)), sum, default = 0)
    } else {
      blocks$lengths
    })
  )
  subsets <- estimator_of(fit)$counts_subsets
  sums <- native(rs_batch_sums(sample, pack_sets(c(members, common)), subsets))
  total <- sum(trials)
  share <- sums$weight / total
  # The weight of a trial in the direction and of one outside, each as the variance feels it.
  squares <- if (is_share) sum(weights^2) else total
  typical <- function(own, weight) ifelse(weight > 1e-9 * total, own / weight, squares / total)
  unit <- (1 - share) * typical(sums$squares, sums$weight) +
    share * typical(squares - sums$squares, total - sums$weight)

  own <- seq_along(share) <= length(members)
  z <- stats::qnorm((1 - level) / 2, lower.tail = FALSE)
  if (!is.null(blocks)) {
    z <- stats::qt((1 - level) / 2, length(blocks$lengths) - 1, lower.tail = FALSE)
    z <- z * sqrt(design_effects(sums, unit * total * share * (1 - share), own))
  }
  scale <- if (is_share) 1 else fit$n / fit$k
  list(mass = scale * share[own], ends = scale * wilson_ends(share[own], total / unit[own], z))
}

wilson_ends <- function(share, trials, z) {
  spread <- z * sqrt(trials * pmax(share * (1 - share), 0) + z^2 / 4)
  pmin(pmax((share * trials + z^2 / 2 + cbind(-spread, spread)) / (trials + z^2), 0), 1)
}

# The common design effect weighs as much as one storm's extremes.
design_weight <- 3

# Of the directions that are `own`. The others give the common one. `binomial` are the variances of
# their weights in independent rows.
design_effects <- function(sums, binomial, own) {
  varies <- binomial > 1e-9
  pooled <- if (any(varies[!own])) sum(sums$scatter[!own]) / sum(binomial[!own]) else 1
  effects <- ifelse(varies, sums$scatter / binomial, pooled)
  pmax((sums$count * effects + design_weight * pooled) / (sums$count + design_weight), 1)[own]
}
