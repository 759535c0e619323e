#' The selected directions, and their errors
#'
#' `directions()` lists the selected directions. `maximal_directions()` keeps those with no
#' selected strict superset (the paper's Definition 2). `direction_errors()` compares a fit with
#' known directions.
#'
#' By the paper's Theorem 2, the maximal directions of the limit are the groups that are extreme
#' together in the classical sense too, while a smaller direction inside one of them tells which
#' members tend to lead. **Those of a published rule are fragile**, since one false set hides all
#' that it holds. Two rows that barely pass the threshold can make a set of all the variables. That
#' gives the warning [`collapsed`][sparserv-diagnostics], but a false union of two groups gives
#' none. Without `p`, [sparse_rv_directions()] tests its maximal directions.
#'
#' @param fit An [extremal_directions] object.
#' @param truth A list of directions, each a vector of column numbers or names, or a label such as
#'   `"a+b"`. The order of members and any repeats do not matter.
#' @param overlap The least Jaccard index at which two sets match: the members that they share, over
#'   those in either. The default asks for the same members. For large groups 0.8 is fairer.
#' @inheritParams sparse_rv_directions
#' @return `directions()` and `maximal_directions()` give a list of sorted integer vectors that
#'   index `fit$variables`, the most frequent first. `direction_errors()` gives two counts: `type1`,
#'   selected but false, and `type2`, true but missed.
#' @examples
#' set.seed(1)
#' sim <- sim_nested(1e4, copies = 2)
#' fit <- sparse_rv_directions(sim$x)
#' str(directions(fit))
#' str(maximal_directions(fit))
#' direction_errors(fit, sim$truth)
#' @export
directions <- function(fit) {
  check_fit(fit)
  fit$table$members[fit$table$selected]
}

#' @rdname directions
#' @export
maximal_directions <- function(fit) {
  members <- directions(fit)
  check <- estimator_of(fit)$checks$collapsed
  if (!is.null(check) && !"collapsed" %in% fit$ignore) {
    warn_findings(Filter(length, list(collapsed = check(fit))), fit)
  }
  members[is_maximal(members)]
}

#' @rdname directions
#' @export
direction_errors <- function(fit, truth, ..., overlap = 1) {
  check_dots(...)
  overlap <- check_number(overlap, "overlap", 0, 1, open = "min")
  found <- directions(fit)
  check_given(truth, "truth")
  if (!is.list(truth) || is.object(truth)) {
    stop_argument("truth", "a list of directions, such as `list(1:2, 3)`", describe(truth))
  }
  truth <- unique(check_sets(truth, "truth", fit$variables))
  unmatched <- function(members, table) sum(closest_sets(members, table)$overlap < overlap)
  c(type1 = unmatched(found, truth), type2 = unmatched(truth, found))
}
