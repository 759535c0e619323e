#' Find extremal directions by sparse regular variation
#'
#' Says which variables are extreme together, by the method of Meyer and Wintenberger: project the
#' extremes onto the simplex, and count the sets of variables that stay positive. Such a set is a
#' *direction*, and its share of the extremes is its *mass*.
#'
#' A *maximal* direction lies in no larger one. Its variables can all be extreme at once. A smaller
#' set within it says who *leads*: in those extremes its members stand far above the others, which
#' may well be large too.
#'
#' | The call gives | It gets |
#' |---|---|
#' | None of `k`, `t` and `p` | The package's estimate of the law of Z: see [auto_directions()] |
#' | `k` or `t`, but no `p` | The paper's counts at that level, and the package's selection |
#' | `p` | The paper's Algorithm 1, to the letter |
#'
#' @section With `k`, `t` or `p`:
#' The threshold \eqn{t} is the \eqn{(k+1)}-th largest row sum, and the *extremes* are the rows
#' whose sum is strictly above it. With ties they are fewer than `k`, and the result's `k` is the
#' number used. The direction of an extreme \eqn{v} is the set of positive coordinates of
#' [`proj_simplex(v / t)`][proj_simplex].
#'
#' With `p`, and \eqn{r} distinct directions seen, those whose count is above \eqn{p k / r} are
#' selected. Without it, the maximal directions and the selection are those of [auto_directions()],
#' so no chance set is selected. A maximal direction that no extreme shows is listed, with a count
#' of zero, if some extreme lies within it.
#'
#' @section The choice of margins:
#' The paper assumes values that are not negative, with heavy tails on one scale. By default the
#' values are taken as they are if `p`, `t` or `power` is given, or if they pass these checks:
#'
#' * Hill's estimates of \eqn{1 / \alpha} from each column's \eqn{\sqrt{n}} largest values have a
#'   mean of at least 0.5, and each is within 20% of it, beyond noise.
#' * No column passes a high level over four times as often as another, beyond noise.
#'
#' Otherwise they are ranked. `print()` says which, and why. On ranks all variables are extreme
#' equally often, and their units do not matter. As they are, a larger variable leads more often.
#'
#' @param x The data, with observations in rows and variables in columns: a matrix, a data frame,
#'   [chunked_data()], or anything else in [sparserv-data].
#' @param k The number of extremes, from 1 to \eqn{n - 1}. With `p` alone it is
#'   \eqn{\lfloor\sqrt{n}\rfloor}.
#' @param p How hard Algorithm 1 prunes: a direction needs more than `p` times the mean count. With
#'   0, every direction seen is selected. The paper's simulations take 0.3, which suits many
#'   directions of like mass. `plot(fit, type = "cut")` shows what each `p` would select.
#' @param ... Must be empty, so that a misspelt argument is an error.
#' @param t The threshold, on the scale after `margins` and `power`. It is a sum of a row's values,
#'   not a quantile. Give `k` or `t`, not both.
#' @param margins `"none"` takes the values as they are, and they must be non-negative. `"rank"`
#'   first puts each column on the Pareto scale, as [to_pareto()] does. `NULL` lets
#'   [sparse_rv_directions()] choose.
#' @param power A positive power to raise the values to, after the margins. It divides the tail
#'   index.
#' @param na What to do with missing values: `"fail"` stops, `"omit"` leaves out their rows, and
#'   `"zero"` treats them as not extreme.
#' @param keep_data Whether the result refers to `x`, which costs no memory until it is saved.
#'   [augment()], [direction_stability()], some plots, and [predict()] on rank margins need it.
#'   They notice a column that data.table has since sorted or rewritten in place, but may miss an
#'   edit to a few cells.
#' @param ignore Codes of [findings][sparserv-diagnostics] that are not to stop the call, for data
#'   that you know to be sound. A fit or a model remembers them.
#' @return An [extremal_directions] object. A fault of the data that would spoil it is an error: see
#'   [sparserv-diagnostics].
#' @references Meyer, N. and Wintenberger, O. (2021). Sparse regular variation. *Advances in
#'   Applied Probability*, 53(4), 1115-1148. \doi{10.1017/apr.2021.14}
#' @family estimators
#' @examples
#' sparse_rv_directions(-diff(log(EuStockMarkets)))
#'
#' set.seed(1)
#' sim <- sim_blocks(1e4)
#' direction_errors(sparse_rv_directions(sim$x), sim$truth)
#' direction_errors(sparse_rv_directions(sim$x, p = 0.3), sim$truth)
#' @export
sparse_rv_directions <- function(x, k = NULL, p = NULL, ..., t = NULL, margins = NULL, power = 1,
                                 na = c("fail", "omit", "zero"), keep_data = TRUE, ignore = NULL) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  ignore <- check_ignore(ignore)
  if (!is.null(k) && !is.null(t)) {
    stop_sparserv("argument", "Give `k` or `t`, not both: each decides the other.")
  }
  k <- check_levels(k, one = TRUE)
  source <- as_source(x)
  given <- c(p = !is.null(p), t = !is.null(t), power = !missing(power))
  plan <- plan_margins(margins, power, na, given)
  if (is.null(k) && is.null(t) && is.null(p)) {
    return(fit_within(source, plan, keep_data, ignore))
  }
  if (!is.null(unit_of(t)) && plan$settings$margins == "none" && plan$settings$power == 1) {
    t <- in_common_unit(t, source_units(source))
  }
  plan$settings$p <- if (!is.null(p)) check_number(p, "p", min = 0)
  plan$settings$t <- if (!is.null(t)) check_positive(t, "t")
  fit_at_level(source, plan, k, keep_data, ignore)
}

fit_at_level <- function(source, plan, k, keep_data, ignore) {
  t <- plan$settings[["t"]]
  p <- plan$settings[["p"]]
  wanted <- function(n) if (is.null(t)) want_largest(k %||% default_level(n)) else want_above(t)
  data <- if (is.null(p)) {
    open_planned(source, plan, wanted = wanted, profiled = Inf, depth = "search")
  } else {
    open_planned(source, plan, wanted = wanted)
  }
  settings <- data$settings
  if (is.null(t)) {
    settings$k <- check_level_range(k %||% default_level(data$n), data$n)
  }
  extremes <- find_extremes(data, new_scale(settings$power), wanted(data$n))
  if (is.null(t)) {
    least <- if (is.null(p)) data$margins$least_sum(data) else 0
    t <- usable_levels(extremes, settings$k, least)$threshold
  } else {
    check_threshold(t, extremes$largest, data, is_published = !is.null(p))
  }
  found <- project_extremes(extremes, t)
  found <- if (is.null(p)) select_within(found, data) else select_by_cut(found, p)
  new_fit("sparse_rv", data, settings, found, keep_data, ignore)
}

# Algorithm 1 takes any threshold that leaves it some rows, unless on ranks it is under all sums.
# Otherwise most rows must be below it, or else they are peaks over it, of which some are near it.
check_threshold <- function(t, sums, data, is_published) {
  count <- length(sums)
  if (count == 0) {
    stop_no_extremes(
      t, "Every row's sum is at most `t`.", "Use a smaller `t`, or give `k` instead."
    )
  }
  are_peaks <- data$margins$as_measured && count == data$n && min(sums) < 1.5 * t
  if (t < data$margins$least_sum(data) || (!is_published && count > data$n / 2 && !are_peaks)) {
    stop_sparserv(
      "argument", sprintf("`t` = %s is too low to be a threshold.", format_number(t)),
      x = sprintf(
        "It makes %s of the %s extreme.", format_count(count), count_of(data$n, "row")
      ),
      i = "`t` bounds the sum of a row, after the margins and the power. It is not a quantile.",
      i = sprintf("For the top 5%% of the rows, use `k = %.0f`.", ceiling(data$n / 20))
    )
  }
}

select_within <- function(found, data) {
  search <- find_maximal(without_small_columns(data))
  ranks <- if (!data$margins$as_measured) c(data$n, data$settings$power)
  ratios <- found$sums / found$threshold
  found$clear <- native(rs_clear(found$values, found$sets, ratios, ranks)) == 1L
  maximal <- unpack_sets(search$maximal)
  holds <- native(rs_totals(pack_sets(found$members), as.double(found$count), search$maximal)) > 0
  unseen <- maximal[holds & is.na(match_sets(maximal, found$members))]
  found$table <- tabulate_within(found, data, search$maximal, unseen)
  found$own <- list(variant = "counted", tests = search$tests)
  found
}

sparse_rv_estimator <- function() {
  projecting_estimator(
    name = "sparse regular variation", refit = sparse_rv_directions,
    checks = list(no_pruning = find_no_pruning)
  )
}

counted_estimator <- function() {
  projecting_estimator(
    name = "the paper's counts within the maximal directions", format = 5L,
    refit = sparse_rv_directions, wording = maximal_wording,
    checks = list(few_extremes = find_short_record, fragmented = NULL, collapsed = NULL)
  )
}
