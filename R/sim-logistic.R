#' Simulate groups with logistic dependence
#'
#' Each group has a shock of its own, which reaches its members unevenly: every subset of a group is
#' extreme now and then, as in real floods and storms. Groups may overlap and nest.
#'
#' A variable is the largest of its parts. It keeps the share `own` for a draw of its own, and
#' divides the rest evenly among its groups. With \eqn{a_{jg}} its share in the group \eqn{g}, and
#' \eqn{\alpha} that group's `dependence`,
#' \deqn{-\log P(X \le x) = \sum_j own_j / x_j +
#'   \sum_g \Big(\sum_{j \in g} (a_{jg} / x_j)^{1 / \alpha}\Big)^\alpha.}
#' This is Tawn's asymmetric logistic model, and every margin is unit Fréchet. Of two variables in
#' just one group, and with `own = 0`, one is extreme with the chance \eqn{2 - 2^\alpha} when the
#' other is.
#'
#' @inheritParams simulators
#' @param groups A list of vectors of column numbers.
#' @param dependence Above 0 and at most 1: one number, or one for each group. Near 0 the members
#'   are nearly equal, and at 1 they are independent.
#' @param own At least 0 and below 1: one number, or one for each variable. A variable in no group
#'   is all its own.
#' @param d The number of variables.
#' @return A list of `x`, the matrix of data, and `truth`, the groups as [directions()] gives them.
#'   A group whose `dependence` is 1 is left out.
#' @references Tawn, J. A. (1990). Modelling multivariate extreme value distributions. *Biometrika*,
#'   77(2), 245-253.
#'
#'   Stephenson, A. (2003). Simulating multivariate extreme value distributions of logistic type.
#'   *Extremes*, 6(1), 49-60.
#' @seealso [group_directions()], [simulators], [recovery_study()]
#' @examples
#' set.seed(1)
#' sim <- sim_logistic(5000, list(1:6, 1:3, 6:9), d = 11)
#' group_directions(sim$x)
#' @export
sim_logistic <- function(n, groups, dependence = 0.5, own = 0, d = max(unlist(groups))) {
  n <- check_count(n, "n")
  check_given(groups, "groups")
  if (!is.list(groups) || is.object(groups)) {
    stop_argument("groups", "a list of column numbers, such as `list(1:3, 3:5)`", describe(groups))
  }
  if (length(groups) == 0 && missing(d)) {
    stop_sparserv("argument", "Without any `groups`, give the number of variables, `d`.")
  }
  lapply(groups, check_numbers, "groups", min = 1, whole = TRUE)
  d <- check_count(d, "d", min = max(unlist(groups), 1))
  check_sample_size(n, d)
  groups <- check_sets(groups, "groups", character(d))
  dependence <- check_numbers(dependence, "dependence", 0, 1, open = "min")
  dependence <- one_or_each(dependence, "dependence", length(groups), "group")
  own <- one_or_each(check_numbers(own, "own", 0, 1, open = "max"), "own", d, "variable")
  list(
    x = native(rs_sim_logistic(n, pack_sets(groups), dependence, own, draw_seed()), "dependence"),
    truth = unique(groups[dependence < 1])
  )
}
