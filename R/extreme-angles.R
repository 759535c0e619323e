#' The extremes as points of the simplex
#'
#' Gives the sample of \eqn{Z} that a fit counted, or the classical sample of \eqn{\Theta} from the
#' same rows. Each extreme \eqn{v} is on the scale of the fit: after its margins and its power.
#' Under the package's own estimator it is zero outside its maximal direction.
#'
#' @param fit A fit of [sparse_rv_directions()], [muscle_directions()] or [auto_directions()] that
#'   kept its data, in memory or in chunks.
#' @param type `"projected"` gives \eqn{\pi(v / t)} for its threshold \eqn{t}, which is
#'   positive exactly on the row's direction. `"normalised"` gives \eqn{v} divided by its sum.
#' @return A matrix with a row for each of the `k` extremes, in the order of `fit$extremes`, and a
#'   column for each variable. Its rows sum to 1, and have the labels of the data. If the maximal
#'   directions have different thresholds, the attribute `weights` gives the weight of each row.
#' @seealso [prob_theta_above()], which takes the first kind. [z_directions()] of a fit uses the
#'   second.
#' @examples
#' fit <- sparse_rv_directions(-diff(log(EuStockMarkets)))
#' head(round(extreme_angles(fit), 2))
#' head(round(extreme_angles(fit, "normalised"), 2))
#' @export
extreme_angles <- function(fit, type = c("projected", "normalised")) {
  check_fit(fit)
  type <- check_choice(type, "type", eval(formals()$type))
  check_projects(fit, "`extreme_angles()`")
  extremes <- extreme_values(fit, "`extreme_angles()`")
  angles <- switch(type,
    projected = estimator_of(fit)$weights(fit, extremes),
    normalised = extremes$values / native(rs_row_sizes(extremes$values, FALSE))
  )
  labels <- fit$extremes$label
  dimnames(angles) <- list(if (!is.null(labels)) as.character(labels), fit$variables)
  structure(angles, weights = fit[["weights"]])
}

check_projects <- function(fit, purpose) {
  if (!estimator_of(fit)$k_is_count) {
    stop_sparserv(
      "not_applicable", sprintf("%s needs a fit that projects its extremes.", purpose),
      x = sprintf(
        "This fit, by %s, takes rows by their largest value, so they are no sample of Z.",
        estimator_of(fit)$name
      ),
      i = "Use `sparse_rv_directions()`, `muscle_directions()` or `auto_directions()`."
    )
  }
}
