#' Find extremal directions by DAMEX
#'
#' The method of Goix, Sabourin and Clémençon, with which the paper compares the projection. With
#' \eqn{t = n / k}, a row is extreme when its largest value is above \eqn{t}, and its direction is
#' the set of columns above \eqn{\epsilon t}. With \eqn{r} distinct directions seen, those whose
#' count is above `p * sum(count) / r` are selected.
#'
#' Each column has about `k` values above the threshold, so there are up to \eqn{k d} extremes,
#' and the masses `count / k` sum to more than 1. Every column that passes \eqn{\epsilon t} by
#' chance makes a new direction, so with many columns DAMEX reports many false ones.
#'
#' @inheritParams sparse_rv_directions
#' @param k The level, from 1 to \eqn{n - 1}. The default is \eqn{\lfloor\sqrt{n}\rfloor}.
#' @param epsilon The share of the threshold above which a column joins a direction: above 0 and at
#'   most 1.
#' @param margins `"rank"` puts each column on the Pareto scale, as [to_pareto()] does. Use
#'   `"none"` only if the columns are on that scale already.
#' @inherit sparse_rv_directions return
#' @references Goix, N., Sabourin, A. and Clémençon, S. (2017). Sparse representation of
#'   multivariate extremes with applications to anomaly detection. *Journal of Multivariate
#'   Analysis*, 161, 12-31.
#' @family estimators
#' @examples
#' damex_directions(irish_wind)
#' @export
damex_directions <- function(x, k = NULL, epsilon = 0.1, p = 0.3, ..., margins = "rank",
                             na = c("fail", "omit", "zero"), keep_data = TRUE, ignore = NULL) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  ignore <- check_ignore(ignore)
  k <- check_levels(k, one = TRUE)
  settings <- new_settings(margins, 1, na)
  settings$epsilon <- check_number(epsilon, "epsilon", 0, 1, open = "min")
  settings$p <- check_number(p, "p", min = 0)
  data <- open_data(as_source(x), settings)
  settings$k <- check_level_range(k %||% default_level(data$n), data$n)
  found <- mark_extremes(data, settings$k, settings$epsilon)
  found <- c(found, count_directions(found$sets))
  new_fit("damex", data, settings, select_by_cut(found, settings$p), keep_data, ignore)
}

damex_estimator <- function() {
  marking_estimator(
    name = "DAMEX", refit = damex_directions,
    directions = function(fit, values) marked_directions(fit, values, fit$settings$epsilon),
    checks = list(no_pruning = find_no_pruning, collapsed = find_collapse)
  )
}
