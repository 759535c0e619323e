#' Find extremal directions by sparse regular variation
#'
#' Algorithm 1 of Meyer and Wintenberger. It takes the rows with the largest sums, projects each
#' onto the simplex, and counts the sets of variables that stay positive. Such a set, a
#' *direction*, is a group of variables that are extreme together while the others are not.
#'
#' The threshold \eqn{t} is the \eqn{(k+1)}-th largest row sum, and the *extremes* are the rows
#' whose sum is strictly above it. With ties they are fewer than `k`, and the result's `k` is the
#' number used. The direction of an extreme \eqn{v} is the set of positive coordinates of
#' [`proj_simplex(v / t)`][proj_simplex]. With \eqn{r} distinct directions seen, those whose count
#' is above \eqn{p k / r} are selected.
#'
#' The method needs heavy tails and columns on one scale. `margins = "rank"` gives both. If the
#' columns share a unit and their sizes matter, set `power` to the [tail_index()] instead. Use it
#' for masses at a level that you choose, as in `vignette("study")`. To have the threshold and the
#' cut chosen for you, use [auto_directions()]. For a network of many dependent variables, use
#' [group_directions()].
#'
#' @param x The data, with observations in rows and variables in columns: a matrix, a data frame,
#'   [chunked_data()], or anything else in [sparserv-data].
#' @param k The number of extremes, from 1 to \eqn{n - 1}. The default is
#'   \eqn{\lfloor\sqrt{n}\rfloor}.
#' @param p How hard to prune: a direction needs more than `p` times the mean count. With 0, every
#'   direction seen is selected. The default is the paper's, which suits many directions of like
#'   mass. Where a few large ones raise the mean, take less. `plot(fit, type = "cut")` shows what
#'   each `p` would select.
#' @param ... Must be empty, so that a misspelt argument is an error.
#' @param t The threshold, on the scale after `margins` and `power`. Give `k` or `t`, not both.
#' @param margins `"none"` takes the values as they are, and they must be non-negative. `"rank"`
#'   first puts each column on the Pareto scale, as [to_pareto()] does.
#' @param power A positive power to raise the values to, after the margins. It divides the tail
#'   index.
#' @param na What to do with missing values: `"fail"` stops, `"omit"` leaves out their rows, and
#'   `"zero"` treats them as not extreme.
#' @param keep_data Whether the result refers to `x`, which costs no memory until it is saved.
#'   [augment()], [direction_stability()], some plots, and [predict()] on rank margins need it.
#'   They notice a column that data.table has since sorted or rewritten in place, but may miss an
#'   edit to a few cells.
#' @return An [extremal_directions] object. If it is probably meaningless there is a warning: see
#'   [sparserv-diagnostics].
#' @references Meyer, N. and Wintenberger, O. (2021). Sparse regular variation. *Advances in
#'   Applied Probability*, 53(4), 1115-1148. \doi{10.1017/apr.2021.14}
#' @family estimators
#' @examples
#' alpha <- tail_index(irish_wind, k = 100)
#' sparse_rv_directions(irish_wind, power = alpha)
#'
#' set.seed(1)
#' sim <- sim_blocks(5e4)
#' direction_errors(sparse_rv_directions(sim$x), sim$truth)
#' @export
sparse_rv_directions <- function(x, k = NULL, p = 0.3, ..., t = NULL, margins = "none", power = 1,
                                 na = c("fail", "omit", "zero"), keep_data = TRUE) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  if (!is.null(k) && !is.null(t)) {
    stop_sparserv("argument", "Give `k` or `t`, not both: each decides the other.")
  }
  k <- check_levels(k, one = TRUE)
  source <- as_source(x)
  if (!is.null(unit_of(t)) && identical(margins, "none") && isTRUE(power == 1)) {
    t <- in_common_unit(t, source_units(source))
  }
  t <- if (!is.null(t)) check_positive(t, "t")
  settings <- c(new_settings(margins, power, na), p = check_number(p, "p", min = 0), t = t)
  wanted <- function(n) if (is.null(t)) want_largest(k %||% default_level(n)) else want_above(t)

  data <- open_data(source, settings, wanted = wanted)
  if (is.null(t)) {
    settings$k <- check_level_range(k %||% default_level(data$n), data$n)
  }
  extremes <- find_extremes(data, new_scale(settings$power), wanted(data$n))
  if (!is.null(t) && length(extremes$largest) == 0) {
    stop_no_extremes(
      t, "Every row's sum is at most `t`.", "Use a smaller `t`, or give `k` instead."
    )
  }
  found <- project_extremes(extremes, t %||% usable_levels(extremes, settings$k)$threshold)
  new_fit("sparse_rv", data, settings, select_by_cut(found, settings$p), keep_data)
}

sparse_rv_estimator <- function() {
  projecting_estimator(
    name = "sparse regular variation", refit = sparse_rv_directions,
    checks = list(no_pruning = find_no_pruning)
  )
}
