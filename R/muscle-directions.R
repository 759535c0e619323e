#' Find extremal directions by MUSCLE
#'
#' Meyer and Wintenberger's rule for choosing the level and the directions together, as published.
#' At each level it models the counts as multinomial: the \eqn{s} most frequent directions have
#' masses of their own, and the rest share one small mass.
#'
#' With counts \eqn{T_1 \ge \dots \ge T_r} that sum to \eqn{k}, and
#' \eqn{R = k - T_1 - \dots - T_s}, for \eqn{s = 1, \dots, r - 1},
#' \deqn{AIC(s) = s - \log k! + \sum_{j \le r} \log T_j! - \sum_{j \le s} T_j \log\frac{T_j}{k}
#'   - R \log\frac{R}{k (r - s)}.}
#' The score of a level is \eqn{\min_s AIC(s) / k + k / n}. MUSCLE takes the level with the least
#' score, and there the \eqn{s} most frequent directions. A level with one direction has no score.
#' If no level has a score, the answer is the one direction at the largest level.
#'
#' @inheritParams direction_path
#' @inheritParams sparse_rv_directions
#' @param keep_data Whether the result refers to `x`; see [sparse_rv_directions()].
#' @return An [extremal_directions] object. Its field `levels` holds the score and the number of
#'   directions at each level.
#' @references Meyer, N. and Wintenberger, O. (2024). Multivariate sparse clustering for extremes.
#'   *Journal of the American Statistical Association*, 119(547), 1911-1922.
#'   \doi{10.1080/01621459.2023.2224517}
#' @family estimators
#' @examples
#' # The authors' analysis of the wind data.
#' grid <- round(nrow(irish_wind) * seq(0.005, 0.18, 0.005))
#' fit <- muscle_directions(irish_wind, k = grid, power = 10.93527)
#' fit
#' head(fit$levels)
#' @export
muscle_directions <- function(x, k = NULL, ..., margins = NULL, power = 1,
                              na = c("fail", "omit", "zero"), keep_data = TRUE, ignore = NULL) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  ignore <- check_ignore(ignore)
  plan <- plan_margins(margins, power, na, c(power = !missing(power)))
  plan$settings$k <- check_grid(k)
  path <- open_path(x, plan)
  scores <- native(rs_muscle(path$counts, path$data$n))
  best <- c(which.min(scores$score), nrow(path$levels))[[1]]
  found <- take_level(path, best, scores)
  found$selected <- seq_along(found$count) <= scores$selected[[best]]
  new_fit("muscle", path$data, path$data$settings, found, keep_data, ignore)
}

muscle_estimator <- function() {
  score <- function(fit) list(name = "MUSCLE's score", rule = "The least score wins.")
  projecting_estimator(name = "MUSCLE", refit = muscle_directions, score = score)
}
