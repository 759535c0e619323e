#' The law of Z
#'
#' If the data are regularly varying with tail index \eqn{\alpha} and spectral vector
#' \eqn{\Theta}, their projected extremes tend to \eqn{Z = \pi(Y \Theta)}, where \eqn{Y} is
#' Pareto(\eqn{\alpha}) and independent of \eqn{\Theta}. These functions give the law of \eqn{Z}
#' from that of \eqn{\Theta}.
#'
#' Write \eqn{\Theta_{\beta, j, +} = \sum_{i \in \beta} (\Theta_i - \Theta_j)_+}, and let a minimum
#' over no terms be 1. By the paper's Proposition 2:
#' * `prob_z_cone()` is the probability that \eqn{Z} is positive exactly on \eqn{\beta}, the limit
#'   of a direction's mass: \eqn{E[(\min_{j \notin \beta} \Theta_{\beta, j, +}^\alpha -
#'   \max_{j \in \beta} \Theta_{\beta, j, +}^\alpha)_+]}.
#' * `prob_z_face()` is the probability that \eqn{Z} is zero outside \eqn{\beta}:
#'   \eqn{E[\min_{j \notin \beta} \Theta_{\beta, j, +}^\alpha]}.
#'
#' `prob_z_exceeds()` is \eqn{G_\beta(x)} of Theorem 1, part 1: the probability that
#' \eqn{Z_j > x_j} on \eqn{\beta} and \eqn{Z} is zero elsewhere. The paper leaves out
#' \eqn{x_j = 1 / |\beta|}. There the condition is that \eqn{\Theta_j} is above the mean of
#' \eqn{\Theta} over \eqn{\beta}.
#'
#' `z_directions()` lists every direction of positive mass. An atom only feeds the sets of its
#' largest coordinates, so this works in thousands of dimensions. It stops at once if the directions
#' would have over 100 million members in all, as those of a logistic law do from 24 variables.
#' Coordinates tie only when exactly equal: `0.1 + 0.2` beside `0.3` adds a direction of
#' negligible mass.
#'
#' @param beta A direction, or a list of them. A direction is a vector of the names of variables, or
#'   a label such as `"a+b"`, or a vector of their positions in `theta`. Several labels may be one
#'   vector, but `c("a", "b")` is always the one direction `"a+b"`. To set a fit beside a law, use
#'   [compare_directions()], which matches their variables by name.
#' @param theta The law of \eqn{\Theta}: a [named law][spectral_law] such as `theta_logistic()` or
#'   [fit_theta()] gives, one point of the simplex, a matrix with atoms or draws in its rows, or a
#'   function of `n` that draws such a matrix. Rows must sum to 1. Or a fit that kept its data,
#'   whose [normalised extremes][extreme_angles] are then the atoms.
#' @param alpha The tail index, a positive number. A named law has its own, and so has a fit on
#'   ranks. For a fit of values as they are, the default is Hill's estimate from its extremes.
#' @param weights Non-negative weights for the rows of a matrix `theta`, scaled to sum to 1. The
#'   default is the attribute that [extreme_angles()] may give, or else equal weights.
#' @param x A point with a coordinate for each column of `theta`: non-negative, and zero outside
#'   `beta`. Coordinates are matched by name if they have the names of `theta`.
#' @param n_draws How many draws to take when `theta` is a function, or a law that is drawn.
#' @inheritParams sparse_rv_directions
#' @return A probability for each direction, exact up to rounding. When `theta` is drawn they
#'   are Monte Carlo estimates, with their standard errors in the attribute `std_error`.
#'
#'   `z_directions()` gives a data frame of `direction`, `members`, `size`, `mass` and `maximal`, by
#'   falling mass, with a column `std_error` when `theta` is drawn.
#' @inherit sparse_rv_directions references
#' @seealso [spectral_law], [sim_z()], [prob_theta_above()], `vignette("law-of-z")`
#' @examples
#' theta <- c(a = 7, b = 6, c = 4) / 17
#' z_directions(theta)
#' prob_z_cone(list("a", "a+b"), theta) * 17
#' prob_z_face(c("a", "b"), theta) * 17
#'
#' # From data.
#' fit <- sparse_rv_directions(-diff(log(EuStockMarkets)))
#' prob_z_cone(list("DAX", "DAX+SMI+CAC+FTSE"), fit)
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
  law <- as_law(theta, alpha, weights, n_draws, missing(alpha))
  z_probabilities(law, check_beta(beta, law), "cone")
}

#' @rdname prob_z_cone
#' @export
prob_z_face <- function(beta, theta, alpha = 1, weights = NULL, ..., n_draws = 1e5) {
  check_dots(...)
  law <- as_law(theta, alpha, weights, n_draws, missing(alpha))
  z_probabilities(law, check_beta(beta, law), "face")
}

#' @rdname prob_z_cone
#' @export
prob_z_exceeds <- function(x, beta, theta, alpha = 1, weights = NULL, ..., n_draws = 1e5) {
  check_dots(...)
  law <- as_law(theta, alpha, weights, n_draws, missing(alpha), exact = FALSE)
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
  law <- as_law(theta, alpha, weights, n_draws, missing(alpha))
  found <- law_directions(law)
  by_mass <- order(-found$mass)
  members <- found$members[by_mass]
  new_frame(
    direction = label_sets(members, law$variables), members = members, size = lengths(members),
    mass = found$mass[by_mass], maximal = found$maximal[by_mass],
    std_error = found$std_error[by_mass]
  )
}

# The directions that have at least the mass `least`, by rising size and then members.
law_directions <- function(law, least = 0) {
  found <- if (is.null(law$atoms)) {
    rs_logistic_directions(law$packed, least, max_listed_members)
  } else {
    rs_z_directions(law, least, max_listed_members)
  }
  found <- native(found, remedy = paste(
    "Ask `prob_z_cone()` for the directions that you need,",
    "or use fewer variables, atoms or draws."
  ))
  list(
    members = found$members, maximal = found$maximal == 1L, mass = found$moments$mean,
    std_error = if (law$drawn) standard_errors(found$moments, law)
  )
}

check_beta <- function(beta, law) {
  check_given(beta, "beta")
  are_labels <- is.character(beta) && any(is_label(beta, law$variables))
  sets <- if (are_labels || (is.list(beta) && !is.object(beta))) as.list(beta) else list(beta)
  if (length(sets) == 0 || any(lengths(sets) == 0)) {
    stop_sparserv("argument", "`beta` must not be empty: a direction has at least one member.")
  }
  stats::setNames(check_sets(sets, "beta", law$variables), names(sets))
}

z_probabilities <- function(law, beta, event, x = NULL) {
  moments <- if (is.null(law$atoms)) {
    list(mean = native(rs_logistic_probabilities(law$packed, pack_sets(beta), event)))
  } else {
    native(rs_z_probabilities(law, pack_sets(beta), event, x))
  }
  structure(
    pmin(moments$mean, 1),
    names = names(beta), std_error = if (law$drawn) standard_errors(moments, law)
  )
}
