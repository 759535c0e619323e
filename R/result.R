#' The result of an estimator
#'
#' All six estimators return an `extremal_directions` object. It is plain R data, so [saveRDS()]
#' keeps it whole, and later versions of the package will read it.
#'
#' @section Fields:
#' * `k`: the number of extremes used; for DAMEX, CLEF and the groups, the level.
#' * `threshold`: the threshold, on the scale after the margins and the power. If the maximal
#'   directions have several, the least.
#' * `n`: the number of rows used.
#' * `variables`: the names of the columns used. The members of a direction index these.
#' * `method`: `"sparse_rv"`, `"muscle"`, `"auto"`, `"damex"`, `"clef"` or `"group"`. The package's
#'   own estimator is `"auto"`, whichever function it was called by.
#' * `extremes`: a data frame of the extremes, with `row` (its number in the input), `label`
#'   (its date or name, if the rows have them) and `members` (its direction). Under the package's
#'   own estimator one row can hold several.
#' * `levels`: for MUSCLE, a data frame of the levels tried, with `k`, `threshold`, `score`, and the
#'   numbers of directions `seen` and `selected`.
#' * `tests`: for [auto_directions()], and [sparse_rv_directions()] without `p`, a data frame with a
#'   row for each maximal direction of several variables, and for each set whose dependence fades.
#'   Beside its `members` it has the share of the values that are high as `level`, and over its
#'   pairs \eqn{\chi} at that level as `chi`. `eta` is the estimate of \eqn{\eta}, `error` the
#'   standard error of its logarithm, and `gaussian` and `student` what those laws would give. The
#'   verdict, `lasts`, is `NA` where the data cannot tell.
#' * `support`: for the groups, the share of the searches that found each. Under 1 it is unsure.
#' * `diagnostics`: a data frame of findings; see [sparserv-diagnostics].
#' * `format_version`: the version of this layout, from 1 to 5.
#'
#' Other fields are internal.
#'
#' @param x An `extremal_directions` object.
#' @param all Whether to add the directions that were seen but not selected.
#' @param row.names,optional Ignored; the generic has them.
#' @param ... Ignored.
#' @return `as.data.frame()` gives a row for each direction, by falling mass, then rising size,
#'   then members:
#'   * `direction`: a label, the variables' names joined by `+`.
#'   * `members`: a list of sorted integer vectors. These identify a direction; labels may repeat.
#'   * `size`: the number of members.
#'   * `count`: the number of extremes in the direction.
#'   * `mass`: its share of the extremes, the paper's \eqn{T_\beta}. The masses of all directions
#'     sum to 1. DAMEX and CLEF have their published `count / k` instead.
#'   * `selected`: whether the estimator kept the direction.
#'   * `maximal`: whether it is selected and has no selected strict superset.
#'
#'   [group_directions()] adds `strength`, `fades` and `lasts`.
#' @section Writing to a file:
#' `write.csv()` cannot write a list, so leave out `members`:
#' `write.csv(subset(tidy(fit), select = -members), file)`. The labels name the same sets. That goes
#' for every table of this package that has `members` or `.members`.
#' @seealso [directions()], [coef.extremal_directions()],
#'   [print.extremal_directions()], [plot.extremal_directions()],
#'   [confint.extremal_directions()], [predict.extremal_directions()], [sparserv-tidiers]
#' @examples
#' fit <- auto_directions(irish_wind)
#' head(as.data.frame(fit))
#' head(fit$extremes)
#' @name extremal_directions
#' @export
as.data.frame.extremal_directions <- function(x, row.names = NULL, optional = FALSE, ..., # nolint
                                              all = FALSE) {
  check_fit(x, "x")
  table <- x$table
  if (!check_flag(all, "all")) {
    table <- lapply(table, `[`, table$selected)
  }
  direction_frame(table, x$k, x$variables)
}

direction_frame <- function(table, k, variables, labels = label_sets(table$members, variables)) {
  maximal <- table$selected
  maximal[maximal] <- is_maximal(table$members[maximal])
  new_frame(
    direction = labels, members = table$members, size = lengths(table$members),
    count = table$count, mass = table_masses(table, k), selected = table$selected,
    maximal = maximal, strength = table$strength, fades = table$fades, lasts = table$lasts
  )
}

table_masses <- function(table, k) {
  table$mass %||% (table$count / k)
}

extreme_weights <- function(fit) {
  fit[["weights"]] %||% rep(1, nrow(fit$extremes))
}
