#' Estimate the law of Z, with nothing to tune
#'
#' The estimator that [sparse_rv_directions()] uses when it is given none of `k`, `t` and `p`, but
#' with ranks as its default margins. It finds the maximal directions first, and then projects the
#' extremes within each. The method is this package's own, and its evidence is simulation and real
#' data: `vignette("threshold")` gives both, with the formulas.
#'
#' @section The method:
#' 1. **Sets.** From each pair that is high together beyond chance, a set grows by one variable at a
#'    time, as long as one is high in the set's most extreme rows. Only ranks are used.
#' 2. **Lasting or fading.** A set whose dependence clearly fades at higher levels is split. One for
#'    which the data cannot tell stays whole, and is *unsure*. The sets that stay, and the variables
#'    in none, are the maximal directions.
#' 3. **Extremes.** In each row, the maximal direction with the largest sum takes its values, and
#'    the others share the rest in the same way. What one takes is an extreme if it is above that
#'    direction's threshold. So a row can hold several extremes, and there are up to about
#'    \eqn{d \sqrt{n}} in all.
#' 4. **Masses.** Each extreme is projected, and its direction counted. On ranks a set of many
#'    variables has a higher threshold, and its extremes weigh more in proportion.
#' 5. **Selection.** The maximal directions are selected, and so is each set within one that more
#'    extremes show clearly than chance would give: about five.
#'
#' The order of the columns changes nothing. Rows without dates should be in order of time, or in
#' none, since the tests allow for runs of extremes.
#'
#' @inheritParams sparse_rv_directions
#' @param margins As in [sparse_rv_directions()].
#' @return An [extremal_directions] object. Its field `tests` holds the tests of step 2, which
#'   `plot(fit, type = "score")` draws.
#' @family estimators
#' @examples
#' auto_directions(-diff(log(EuStockMarkets)))
#' auto_directions(irish_wind)
#'
#' set.seed(1)
#' sim <- sim_gaussian(1e4)
#' direction_errors(auto_directions(sim$x), sim$truth)
#' direction_errors(sparse_rv_directions(sim$x, p = 0.3), sim$truth)
#' @export
auto_directions <- function(x, ..., margins = "rank", power = 1, na = c("fail", "omit", "zero"),
                            keep_data = TRUE, ignore = NULL) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  ignore <- check_ignore(ignore)
  plan <- plan_margins(margins, power, na, c(power = !missing(power)))
  fit_within(as_source(x), plan, keep_data, ignore)
}

fit_within <- function(source, plan, keep_data, ignore) {
  data <- open_planned(source, plan, sketch = FALSE, profiled = Inf, depth = "masses")
  data <- without_small_columns(data)
  search <- find_maximal(data)
  found <- project_within(data, search$maximal, data$settings$power)
  if (found$k == 0) {
    stop_flat_tail(found$threshold)
  }
  maximal <- unpack_sets(search$maximal)
  unseen <- maximal[is.na(match_sets(maximal, found$members))]
  table <- tabulate_within(found, data, search$maximal, unseen)
  table$mass <- c(found$mass, double(length(unseen)))
  found$table <- lapply(table, `[`, order(-signif(table$mass, 12)))
  found$labels <- top_labels(data$tops, found$rows)
  found$own <- list(
    variant = "within", tests = search$tests, parts = found$parts,
    weights = if (any(found$weights != 1)) found$weights
  )
  new_fit("auto", data, data$settings, found, keep_data, ignore)
}

within_estimator <- function() {
  # The choice of margins has made these checks already.
  if_asked <- function(check) {
    function(fit, found) {
      if (margins_of(fit$settings)$as_measured && !identical(fit$margins_reason, "alike")) {
        check(fit, found)
      }
    }
  }
  projecting_estimator(
    name = "projection within the maximal directions", format = 5L, refit = auto_directions,
    sizes = function(fit, values) {
      shares <- share_rows(fit, values)
      ratios <- shares$ratios[leading_shares(shares, nrow(values))]
      replace(ratios, is.na(ratios), 0) * fit$threshold
    },
    directions = function(fit, values) {
      shares <- share_rows(fit, values)
      pack_sets(unpack_sets(shares$sets)[leading_shares(shares, nrow(values))])
    },
    extremes = extremes_within,
    # A large set's level is higher, but the test needs one for all. This is that of the search.
    share = function(fit) native(rs_default_group_level(fit$n, fit$n)) / fit$n,
    call = "default", wording = maximal_wording,
    checks = list(
      light_tail = if_asked(find_light_tail), dominant_column = if_asked(find_lone_column),
      few_extremes = find_short_record, fragmented = NULL, collapsed = NULL
    )
  )
}

# A fit that a release up to 0.4.0 saved from auto_directions() projected whole rows, less `floors`.
auto_estimator <- function() {
  score <- function(fit) {
    list(name = "Largest count", rule = "The first level with a large enough count wins.")
  }
  projecting_estimator(name = "the automatic rule", refit = auto_directions, score = score)
}

stop_flat_tail <- function(threshold) {
  stop_sparserv(
    "no_extremes", "`x` has too few distinct large values to set a threshold.",
    if (threshold == 0) {
      c(x = "Nearly all of its values are zero.", i = "Use `margins = \"rank\"`.")
    } else {
      c(x = "Its rows are too few, or the largest values of each column are tied.")
    },
    i = "Use more rows, and check whether the values are capped or rounded."
  )
}
