#' Compare a fit with a law, or with another fit
#'
#' Sets the masses of a fit beside those of a model, or of a second record such as a later period.
#' For two records it tests whether their extremes have the same dependence. Intervals and test
#' allow for storms that last several rows, which make `chisq.test()` of the counts raise false
#' alarms.
#'
#' Variables are matched by name. A law is matched by position only if it or the data had no names.
#'
#' @section Against a law:
#' `other` holds \eqn{P(Z \in C_\beta)}, so the fit must be one that projects:
#' [sparse_rv_directions()], [muscle_directions()] or [auto_directions()]. A law selects each
#' direction with a mass of 0.001 or more. Against a fit on ranks it is given equal margins, as the
#' data were, so it may describe them in their own units. Otherwise it must describe them on the
#' fit's scale, after any `power`. Only a law of [fit_theta()], which is known to be that of ranks,
#' is then given the fit's margins and tail index.
#'
#' There is no test. A finite threshold biases every mass, so a long record would reject the true
#' law.
#'
#' @section Against a fit:
#' Both must come from one estimator, any but [group_directions()], with the same `margins`,
#' `power`, `p`, `epsilon` and `kappa`. Their `k` may differ as far as their lengths explain. The
#' records may differ in length and in scale, and are taken to be independent of each other.
#'
#' 1. Each record is ranked or, if it is projected without ranks, divided by its threshold. It is
#'    then cut into blocks of time.
#' 2. The blocks are dealt into two new records, `times` times, and those are ranked anew. Both take
#'    the larger of the two fits' shares \eqn{k / n}. The package's own estimator counts as having
#'    \eqn{k = 2 \sqrt{n}}.
#' 3. Counts of directions at one threshold are noisy, so the test measures the same structure more
#'    smoothly. On ranks it counts the rows in which exactly a given set of variables passes a
#'    level. In the limit that count, times the size of the set, is in proportion to the set's mass.
#'    It is averaged over the levels that up to \eqn{2 k} values of each column pass, and at most a
#'    fifth. Without ranks, each extreme is divided by its sum, and the set of its \eqn{j} largest
#'    shares gets the weight \eqn{u_j - u_{j+1}}, as in the paper's Example 4.
#' 4. The records are compared by the total variation between the sets' weights, and by Euclid's
#'    distance between the summed weights of each two variables. The p-value is the share of all
#'    deals, the real one included, that do as well on the better of the two.
#'
#' The test is thus one of the dependence, and not of the margins' common scale or tail. With many
#' variables it uses more rows than the fits do, so it can find a change that no row of the table
#' shows.
#'
#' Ranks make the records a little more alike than two samples are. That is harmless for a few dozen
#' variables, but a p-value would be too small for hundreds. So on ranks there is none past 100
#' variables, or a third of the rows.
#'
#' [set.seed()] fixes it on any number of threads. The time grows with rows times columns.
#' `vignette("study")` gives the false alarms and the power, and the data that shaped the method.
#'
#' @section The blocks:
#' By default, lengths of 1, 2, 4 and so on are tried. At each, neighbouring blocks may be
#' correlated in their numbers of extremes, in how often high values come together, or in which
#' variables have them. The block is 16 times the longest length at which they clearly are, or 1 if
#' there is none, and at most a twentieth of the shorter record. If the runs suggest a season or
#' more, and both records have dates and eight years, it is whole years.
#'
#' That sees storms, seasons, volatile years and slow drift. If the runs suggest over four times the
#' block that the records allow, two records of one climate may differ by drift alone, and there is
#' no p-value. With a `block` of your own there is one, which takes any slower drift for a change.
#'
#' @param fit An [extremal_directions] object that kept its data, in memory.
#' @param other Another such fit, or a law: a [named one][spectral_law], or any `theta` of
#'   [prob_z_cone()] with the tail index 1.
#' @param times The number of permutations, if `other` is a fit. The least p-value is
#'   `1 / (times + 1)`.
#' @param block The number of consecutive rows to keep together, or of [steps in
#'   time][sparserv-data] if the rows have dates. Each record needs 8 blocks or more.
#' @param level The confidence level of the intervals, between 0 and 1.
#' @inheritParams sparse_rv_directions
#' @return A data frame of class [direction_comparison], with a row for each direction that either
#'   side selects, by falling `mass`:
#'   * `direction`, `members` and `size`, as in [extremal_directions]. Members index
#'     `fit$variables`.
#'   * `mass` and `other`: its mass on each side, selected there or not.
#'   * `difference`: `mass` less `other`.
#'   * `lower` and `upper`: an interval for that. It joins those of
#'     [confint()][confint.extremal_directions] with `block`, as Newcombe (1998) does. Each holds
#'     for its own row, so among many rows some miss zero by chance.
#'   * `std_error`, of `other`, for a law that is drawn.
#'
#'   [glance()][direction_comparison] gives the `p.value`, or `NA`.
#' @references Newcombe, R. G. (1998). Interval estimation for the difference between independent
#'   proportions: comparison of eleven methods. *Statistics in Medicine*, 17(8), 873-890.
#' @examples
#' coast <- irish_wind[c("date", "VAL", "BEL", "MAL")]
#' fit <- function(rows) sparse_rv_directions(coast[rows, ], k = 150, p = 0.1, margins = "rank")
#' early <- coast$date < as.Date("1970-01-01")
#' set.seed(1)
#' change <- compare_directions(fit(early), fit(!early))
#' change
#' plot(change)
#'
#' compare_directions(fit(early), theta_logistic(3, 0.5))
#' @export
compare_directions <- function(fit, other, ..., times = 999, block = NULL, level = 0.95) {
  check_fit(fit)
  check_given(other, "other")
  check_dots(...)
  times <- check_count(times, "times", max = max_repeats)
  level <- check_confidence(level, "level")
  block <- if (!is.null(block)) check_count(block, "block")
  is_fit <- inherits(other, "extremal_directions")
  second <- if (is_fit) fit_side(fit, other) else law_side(fit, other)

  fits <- c(list(fit = fit), if (is_fit) list(other = other))
  rows <- Map(timed_rows, fits, sprintf("The comparison of `%s`", names(fits)))
  default <- if (is.null(block)) default_block(rows)
  block <- block %||% default$used
  blocks <- Map(cut_blocks, rows, block, sprintf("`%s`", names(fits)))
  runs <- if (block > 1) blocks
  untested <- if (is_fit) why_untested(fits, default)

  theirs <- rename_sets(second$selected, order(second$columns))
  members <- count_directions(pack_sets(unique(c(directions(fit), theirs))))$members
  table <- tabulate_differences(
    members, fit$variables, fit_masses(fit, members, level, runs$fit),
    second$masses(rename_sets(members, second$columns), level, runs$other)
  )
  basis <- list(
    format_version = 5L, method = fit$method, variant = fit[["variant"]],
    variables = fit$variables, law = second$law, untested = untested,
    n = vapply(fits, `[[`, 0, "n"), k = vapply(fits, `[[`, 0, "k"), level = level, block = block,
    suggested = default$suggested, years = default$years,
    times = if (is_fit && is.null(untested)) times, dated = rows$fit$dated,
    overlap = any(stats::na.omit(rows$fit$times) %in% rows$other$times),
    p_value = if (is_fit && is.null(untested)) {
      permutation_p_value(fits, rows, blocks, second$columns, times)
    }
  )
  structure(table, basis = basis, class = c("direction_comparison", "data.frame"))
}

# The second side of a comparison is a list of:
#
#   columns   where each variable of the fit stands among its own
#   selected  its directions
#   masses    function(members, level, blocks): their `mass`, its `ends`, and any `std_error`
#   law       what the law is, in words, if it is one
fit_side <- function(fit, other) {
  check_fit(other, "other")
  check_comparable(fit, other)
  list(
    columns = match_variables(fit, other$variables), selected = directions(other),
    masses = function(...) fit_masses(other, ...)
  )
}

law_side <- function(fit, theta) {
  check_projects(fit, "A comparison with a law")
  is_named <- inherits(theta, "spectral_law")
  if (is_named) {
    theta <- check_spectral_law(theta, "other")
  } else if (!is.function(theta) && !is.numeric(theta) && !is.data.frame(theta)) {
    stop_argument("other", "a fit, or a law such as `theta_logistic(3, 0.5)`", describe(theta))
  }
  law <- law_beside(fit, theta)
  # A smaller mass shows as zero in print(), and a logistic law has 2^d - 1 of some size.
  heavy <- law_directions(law, least = 0.001)
  masses <- function(members, level, blocks) {
    at <- match_sets(members, heavy$members)
    light <- z_probabilities(law, members[is.na(at)], "cone")
    mass <- replace(heavy$mass[at], is.na(at), light)
    error <- if (law$drawn) replace(heavy$std_error[at], is.na(at), attr(light, "std_error"))
    spread <- stats::qnorm((1 + level) / 2) * (error %||% 0)
    list(mass = mass, ends = cbind(mass - spread, mass + spread), std_error = error)
  }
  list(
    columns = law$columns, selected = heavy$members, masses = masses,
    law = if (is_named) describe_law(theta) else "a law of the spectral vector"
  )
}

tabulate_differences <- function(members, variables, first, second) {
  difference <- first$mass - second$mass
  reach <- function(own, their) {
    sqrt((first$ends[, own] - first$mass)^2 + (second$ends[, their] - second$mass)^2)
  }
  columns <- list(
    direction = label_sets(members, variables), members = members, size = lengths(members),
    mass = first$mass, other = second$mass, difference = difference,
    lower = difference - reach(1, 2), upper = difference + reach(2, 1), std_error = second$std_error
  )
  frame_from(lapply(columns, `[`, order(-first$mass, -second$mass)))
}

permutation_p_value <- function(fits, rows, blocks, columns, times) {
  fit <- fits$fit
  is_ranked <- !margins_of(fit$settings)$as_measured
  values <- unname(Map(function(fit, rows) {
    native(if (is_ranked) rs_to_pareto(rows$block, NULL) else rs_scale(rows$block, fit_scale(fit)))
  }, fits, rows))
  values[[2]] <- values[[2]][, columns, drop = FALSE]
  share <- max(vapply(fits, function(own) estimator_of(own)$share(own), 0))
  by_sum <- !is_ranked && estimator_of(fit)$k_is_count
  if (is_ranked) {
    # Records of one length have the same ranks, and ties that neither has would bias the test.
    values[[2]] <- values[[2]] * (1 + 1e-12)
  }
  first <- max(blocks$fit$rows)
  pooled <- list(
    values = do.call(rbind, if (by_sum) lapply(values, over_threshold, share) else values),
    blocks = c(blocks$fit$rows, first + blocks$other$rows),
    # The levels up to 2 k have the mean k. Past a fifth of the rows, a value is hardly extreme.
    share = if (by_sum) share else min(2 * share, 0.2),
    ranked = as.double(is_ranked), by_sum = as.double(by_sum)
  )
  with_progress("Permuting blocks", function(show) {
    native(rs_permutation_test(pooled, first, times, draw_seed(), show))
  })
}

# Records of any scale then have their extremes at the same height.
over_threshold <- function(values, share) {
  sums <- native(rs_row_sizes(values, FALSE))
  sums <- sort(sums[sums > 0], decreasing = TRUE)
  values / sums[[min(round(share * nrow(values)) + 1, length(sums))]]
}
