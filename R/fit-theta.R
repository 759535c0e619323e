#' Estimate the law of the spectral vector
#'
#' Fits an [asymmetric logistic law][spectral_law] to the data of a fit, with nothing to tune. Its
#' *faces* are the sets of variables on which \eqn{\Theta} is positive: the variables that one shock
#' reaches. \eqn{Z} also has mass on the sets within a face, so its directions are many more.
#'
#' The law is that of the ranks, whatever the margins of the fit. So each variable's loadings sum to
#' 1, and are the shares of its extremes that come from each face.
#'
#' @section The method:
#' 1. **Where to look.** Every face lies in a maximal direction of [auto_directions()], by the
#'    paper's Theorem 2. Variables that no chain of those joins are fitted apart. If a chain joins
#'    over 64, the call stops at once. A real network of 30 takes some ten seconds, and one of
#'    64 can take many minutes.
#' 2. **Likelihood.** The \eqn{2 \sqrt{n}} largest values of each column, and at most a twelfth, are
#'    put on the unit Frechet scale by their ranks. The others are censored, as in Smith and others
#'    (1997). The log likelihood is divided by the factor by which runs of extremes raise a
#'    variance.
#' 3. **Faces.** From the maximal directions, faces and their members are added and dropped for as
#'    long as the Bayesian information criterion improves. A loose face within a maximal direction
#'    then takes that estimator's test of whether dependence lasts. If it clearly fades, each member
#'    keeps its loading alone.
#' 4. **Intervals.** That of a mass spans its intervals under the chosen faces and under their
#'    *rivals*: the models one step away that are at least a twentieth as probable, and the one with
#'    a face for each variable alone. A loose face is much like a tighter one beside single
#'    variables, and the interval is wide where the data cannot tell which. Where it is unsure
#'    whether the dependence of a set lasts, the intervals also allow for its variables to be apart.
#'
#' The faces are those of the closest logistic law. Where one shock ties some pairs much more
#' tightly than others, as along a river, it shows as several faces inside one another, and the
#' intervals do not allow for that. Ranks blur the ratios of values, so a dependence under 0.1 means
#' only "very tight".
#' `vignette("study")` has the formulas and the measured accuracy.
#'
#' @param fit An [extremal_directions] object of [sparse_rv_directions()], [auto_directions()] or
#'   [muscle_directions()] that kept its data, in memory or in chunks. It needs 96 rows or more.
#' @inheritParams sparse_rv_directions
#' @return A [spectral_law], which holds none of the data. [tidy()][tidy.spectral_law], `coef()` and
#'   `plot()` show it, and it goes wherever `theta` does.
#' @references Smith, R. L., Tawn, J. A. and Coles, S. G. (1997). Markov chain models for threshold
#'   exceedances. *Biometrika*, 84(2), 249-268.
#' @seealso [tail_dependence()], and [compare_directions()] to check the law against the fit.
#' @examples
#' set.seed(1)
#' sim <- sim_logistic(5000, list(1:4, 1:2, 4:6), dependence = 0.3)
#' fit <- auto_directions(sim$x)
#' law <- fit_theta(fit)
#' law
#' round(coef(law), 2)
#' plot(law)
#' print(compare_directions(fit, law), n = 5)
#' @export
fit_theta <- function(fit, ...) {
  check_fit(fit)
  check_dots(...)
  check_projects(fit, "`fit_theta()`")
  k <- check_tail_count(fit)
  if (has_search(fit)) {
    check_joined(directions(fit), fit$variables)
  }
  data <- training_tops(fit, "`fit_theta()`", "search")
  tests <- tests_of(fit, data)
  kept <- tests$members[!tests$lasts %in% FALSE]
  maximal <- c(kept, as.list(setdiff(which(lengths(data$tops$rows) > 0), unlist(kept))))
  if (length(maximal) == 0) {
    stop_flat_tail(1)
  }
  check_joined(maximal, fit$variables)
  tops <- tops_in_time(data$tops, data$timeline)
  found <- with_progress("Choosing the faces", function(show) {
    native(rs_fit_theta(tops, pack_sets(maximal), data$n, !is.null(data$timeline), show))
  })
  new_fitted_law(found, fit, k, tests)
}

# The number of a column's values that are extreme. With too few, one shared day would make a face.
check_tail_count <- function(fit) {
  k <- native(rs_default_group_level(fit$n, fit$n))
  if (k < native(rs_group_levels(fit$n, k))$least_high) {
    stop_sparserv(
      "no_extremes", "`fit` has too few rows to estimate a law.",
      x = sprintf("It has %s, and that takes 96.", count_of(fit$n, "row")),
      i = "Use more rows. `z_directions(fit)` and `tail_dependence(fit)` need no law."
    )
  }
  k
}

check_joined <- function(maximal, variables) {
  found <- native(rs_components(pack_sets(maximal)))
  if (max(found$sets$sizes) > found$most) {
    largest <- unpack_sets(found$sets)[[which.max(found$sets$sizes)]]
    stop_sparserv(
      "limit", "Too many variables are extreme together to estimate their faces.",
      x = sprintf(
        "Maximal directions join %s of them, and the limit is %s: %s.",
        format_count(length(largest)), format_count(found$most), format_list(variables[largest])
      ),
      i = "Fit fewer columns. `group_directions()` and `tail_dependence()` take thousands."
    )
  }
}

# Beside its faces it holds what was `fitted`:
#
#   n, k     the rows, and the extreme values of a column
#   models   a row for each face of the chosen model and of each rival: its `members`, its `mass`,
#            the `error` of that, and whether it `is_sure`, which is to be in them all
#   tests    whether the dependence of each set lasts, as in a fit
new_fitted_law <- function(found, fit, k, tests) {
  sums <- vapply(found$loadings, sum, 0)
  chosen <- which(found$is_selected == 1)
  chosen <- chosen[order(-signif(sums[chosen], 12), vapply(found$members[chosen], min, 0))]
  total <- length(unique(unlist(found$members)))
  models <- new_frame(
    members = found$members, mass = sums / total, error = found$error / total,
    is_sure = found$is_sure == 1
  )
  law <- new_spectral_law(
    "asymmetric logistic", fit$variables, length(fit$variables),
    faces = lapply(found[c("members", "loadings", "dependence")], `[`, chosen),
    fitted = list(
      n = fit$n, k = k, models = models, tests = tests[c("members", "level", "chi", "lasts")]
    )
  )
  replace(law, c("variables", "named"), list(fit$variables, fit$layout$named))
}
