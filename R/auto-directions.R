#' Find extremal directions, with nothing to tune
#'
#' Chooses the threshold and the directions by this package's own rule. In simulations it makes far
#' fewer errors than the published rules. That evidence is no theorem: `vignette("threshold")` gives
#' it, and shows where the rule fails.
#'
#' It counts exact sets, so it suits few variables or sharp directions. Where a shock reaches
#' slightly different variables each time, as in most real networks, it warns that the result is
#' [`fragmented`][sparserv-diagnostics]: use [group_directions()] then.
#'
#' @section The rule:
#' 1. **Floor.** After the margins and the power, each value becomes its excess over its column's
#'    upper quartile, or zero. On rank margins the quartile is 4.
#' 2. **Level.** Take the first level at which the most frequent direction has at least
#'    \eqn{\max(10, 0.4 \sqrt{n})} extremes, or else the last. The levels are
#'    \eqn{10 \cdot 2^{i/4}}, rounded, up to the least of \eqn{n / 2}, \eqn{d \sqrt{n}} and
#'    \eqn{\max(5 \cdot 10^6 / d, 20 d)}. Apart from the first, they end before the threshold falls
#'    below a quarter of the sum of the columns' median excesses, which on rank margins is \eqn{d}.
#' 3. **Support.** \eqn{S(\beta)} counts the extremes in direction \eqn{\beta}. On rank margins an
#'    extreme counts only if the square roots of the ranks of its least member and of the best
#'    column left out differ by more than 1, or that column is at its floor.
#' 4. **Selection.** Select \eqn{\beta} when \eqn{S(\beta) \ge 3}, and
#'    \eqn{(S(\beta) - 1) \sqrt{|\beta|} > 0.35\, S(\gamma) \sqrt{|\gamma|}} for every strict subset
#'    \eqn{\gamma}.
#'
#' The level suits the finding of directions, not the measuring of masses. With many variables a
#' good part of the extremes fall in chance directions that are not selected, so read the masses
#' relative to each other.
#'
#' @inheritParams sparse_rv_directions
#' @return An [extremal_directions] object. Its `threshold` applies to sums of excesses. In its
#'   field `levels`, `score` is the count of the most frequent direction.
#' @family estimators
#' @examples
#' auto_directions(irish_wind)
#'
#' set.seed(1)
#' sim <- sim_gaussian(1e4)
#' direction_errors(auto_directions(sim$x), sim$truth)
#' direction_errors(sparse_rv_directions(sim$x), sim$truth)
#' @export
auto_directions <- function(x, ..., margins = "rank", power = 1, na = c("fail", "omit", "zero"),
                            keep_data = TRUE) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  settings <- new_settings(margins, power, na)
  data <- open_data(as_source(x), settings, sketch = TRUE)
  plan <- native(rs_auto_plan(data$n, length(data$variables)))
  floors <- find_floors(data, settings$power, plan$floor_period)
  scale <- new_scale(settings$power, floors$floors)
  path <- tryCatch(trace_path(data, scale, plan$grid), sparserv_error_no_extremes = stop_flat_tail)

  leading <- vapply(path$counts, `[[`, 0L, 1)
  last <- max(sum(path$levels$threshold >= plan$least * sum(floors$excesses)), 1)
  level <- min(which(leading >= plan$target), last)
  found <- take_level(path, level, list(score = as.double(leading)))
  ids <- found$ids[data$margins$is_clear(found, data$n, scale)]
  support <- tabulate(ids, length(found$count))
  found$selected <- native(rs_auto_select(pack_sets(found$members), support)) == 1L
  found$floors <- scale$floors
  new_fit("auto", data, settings, found, keep_data)
}

auto_estimator <- function() {
  # Its floors allow for the ordinary values that make sums of ranks look light, and its level can
  # be too deep for Hill's estimate.
  light_tail <- function(fit, found) {
    if (margins_of(fit$settings)$as_measured) {
      find_light_tail(fit, found, k = min(fit$k, default_level(fit$n)))
    }
  }
  fragmented <- function(fit, found) find_fragments(fit, found, warning = TRUE)
  score <- function(fit) {
    rule <- "The first level to reach the dotted line wins, or else the last with a high threshold."
    target <- native(rs_auto_plan(fit$n, length(fit$variables)))$target
    list(name = "Largest count", rule = rule, target = target)
  }
  projecting_estimator(
    name = "the automatic rule", refit = auto_directions,
    checks = list(light_tail = light_tail, fragmented = fragmented), score = score
  )
}

# Each column's floor, and the median excess of the values above it.
find_floors <- function(data, power, period) {
  values <- scale_values(data$margins$quantiles(data, c(period, 2 * period)), new_scale(power))
  if (any(is.infinite(values))) {
    stop_sparserv("overflow", "`x` overflows when raised to `power`.", i = "Use a smaller `power`.")
  }
  list(floors = values[1, ], excesses = values[2, ] - values[1, ])
}

stop_flat_tail <- function(condition) {
  stop_sparserv(
    "no_extremes", "`x` has too few distinct large values to set a threshold.",
    x = "Too few rows rise above the columns' upper quartiles, or those that do are all tied.",
    i = "Use more rows, or give `k` to `sparse_rv_directions()`."
  )
}
