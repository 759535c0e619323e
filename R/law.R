#' The law of Z
#'
#' If the data are regularly varying with tail index \eqn{\alpha} and spectral vector
#' \eqn{\Theta}, their projected extremes tend to \eqn{Z = \pi(Y \Theta)}, where \eqn{Y} is
#' Pareto(\eqn{\alpha}) and independent of \eqn{\Theta}. These functions give the law of \eqn{Z}
#' from that of \eqn{\Theta}.
#'
#' Write \eqn{\Theta_{\beta, j} = \sum_{i \in \beta} (\Theta_i - \Theta_j)_+}, and let a minimum
#' over no terms be 1. By the paper's Proposition 2:
#' * `prob_z_cone()` is the probability that \eqn{Z} is positive exactly on \eqn{\beta}, the limit
#'   of a direction's mass: \eqn{E[(\min_{j \notin \beta} \Theta_{\beta, j}^\alpha -
#'   \max_{j \in \beta} \Theta_{\beta, j}^\alpha)_+]}.
#' * `prob_z_face()` is the probability that \eqn{Z} is zero outside \eqn{\beta}:
#'   \eqn{E[\min_{j \notin \beta} \Theta_{\beta, j}^\alpha]}.
#'
#' `prob_z_exceeds()` is \eqn{G_\beta(x)} of Theorem 1, part 1: the probability that
#' \eqn{Z_j > x_j} on \eqn{\beta} and \eqn{Z} is zero elsewhere. The paper leaves out
#' \eqn{x_j = 1 / |\beta|}. There the condition is that \eqn{\Theta_j} is above the mean of
#' \eqn{\Theta} over \eqn{\beta}.
#'
#' `z_directions()` lists every direction of positive mass. An atom only feeds the sets of its
#' largest coordinates, so this takes one sort for each atom and works in thousands of dimensions.
#' Coordinates tie only when exactly equal: `0.1 + 0.2` beside `0.3` adds a direction of
#' negligible mass.
#'
#' @param beta A direction, as column numbers or names of `theta`, or a list of directions.
#' @param theta The law of \eqn{\Theta}: one point of the simplex, a matrix with atoms or draws in
#'   its rows, or a function of `n` that draws such a matrix. Rows must sum to 1.
#' @param alpha The tail index, a positive number.
#' @param weights Non-negative weights for the rows of a matrix `theta`, scaled to sum to 1. The
#'   default is equal weights.
#' @param x A point with a coordinate for each column of `theta`: non-negative, and zero outside
#'   `beta`. Coordinates are matched by name if they have the names of `theta`.
#' @param n_draws How many draws to take when `theta` is a function.
#' @inheritParams sparse_rv_directions
#' @return A probability for each direction, exact up to rounding. When `theta` is a function they
#'   are Monte Carlo estimates, with their standard errors in the attribute `std_error`.
#'
#'   `z_directions()` gives a data frame of `direction`, `members`, `size`, `mass` and `maximal`, by
#'   falling mass, with a column `std_error` when `theta` is a function.
#' @inherit sparse_rv_directions references
#' @seealso [sim_z()], [prob_theta_above()], `vignette("law-of-z")`
#' @examples
#' theta <- c(a = 7, b = 6, c = 4) / 17
#' z_directions(theta)
#' prob_z_cone(list("a", c("a", "b")), theta) * 17
#' prob_z_face(c("a", "b"), theta) * 17
#'
#' # The paper's Example 1, where the answers are 1/4 and (1 - 0.2 - 0.3) / 2.
#' uniform <- function(n) {
#'   u <- runif(n)
#'   cbind(u, 1 - u)
#' }
#' prob_z_cone(1, uniform)
#' prob_z_exceeds(c(0.2, 0.3), 1:2, uniform)
#' @export
prob_z_cone <- function(beta, theta, alpha = 1, weights = NULL, ..., n_draws = 1e5) {
  check_dots(...)
  law <- as_law(theta, alpha, weights, n_draws)
  z_probabilities(law, check_beta(beta, law), "cone")
}

#' @rdname prob_z_cone
#' @export
prob_z_face <- function(beta, theta, alpha = 1, weights = NULL, ..., n_draws = 1e5) {
  check_dots(...)
  law <- as_law(theta, alpha, weights, n_draws)
  z_probabilities(law, check_beta(beta, law), "face")
}

#' @rdname prob_z_cone
#' @export
prob_z_exceeds <- function(x, beta, theta, alpha = 1, weights = NULL, ..., n_draws = 1e5) {
  check_dots(...)
  law <- as_law(theta, alpha, weights, n_draws)
  beta <- check_beta(beta, law)
  x <- check_points(x, law, "theta")
  if (nrow(x) > 1) {
    stop_argument("x", "one point", nrow(x))
  }
  if (any(vapply(beta, function(set) any(x[-set] > 0), NA))) {
    stop_sparserv("argument", "`x` must be zero outside `beta`, as Theorem 1 requires.")
  }
  z_probabilities(law, beta, "exceeds", x)
}

#' @rdname prob_z_cone
#' @export
z_directions <- function(theta, alpha = 1, weights = NULL, ..., n_draws = 1e5) {
  check_dots(...)
  law <- as_law(theta, alpha, weights, n_draws)
  found <- native(rs_z_directions(law))
  by_mass <- order(-found$moments$mean)
  members <- unpack_sets(found$sets)[by_mass]
  new_frame(
    direction = label_sets(members, law$atoms$variables), members = members,
    size = lengths(members),
    mass = found$moments$mean[by_mass], maximal = is_maximal(members),
    std_error = if (law$drawn) standard_errors(found$moments, law)[by_mass]
  )
}

check_beta <- function(beta, law) {
  check_given(beta, "beta")
  sets <- if (is.list(beta) && !is.object(beta)) beta else list(beta)
  if (length(sets) == 0 || any(lengths(sets) == 0)) {
    stop_sparserv("argument", "`beta` must not be empty: a direction has at least one member.")
  }
  stats::setNames(check_sets(sets, "beta", law$atoms$variables), names(sets))
}

z_probabilities <- function(law, beta, event, x = NULL) {
  moments <- native(rs_z_probabilities(law, pack_sets(beta), event, x))
  structure(
    pmin(moments$mean, 1),
    names = names(beta), std_error = if (law$drawn) standard_errors(moments, law)
  )
}
