# The false alarms and the power of compare_directions(), the coverage of intervals by blocks, and
# how often a collapse of the maximal directions is reported. The results go into tests.csv,
# intervals.csv and collapse.csv in vignettes/studies.
#
#   Rscript bench/inference.R

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/series-models.R")
set.seed(26000)

save_study <- function(name, ...) {
  write.csv(rbind(...), sprintf("vignettes/studies/%s.csv", name), row.names = FALSE)
}

on_ranks <- function(x) algorithm_1(x, nrow(x) / 20, margins = "rank")
as_measured <- function(x) algorithm_1(x, nrow(x) / 20)
by_default <- function(x) algorithm_1(x, margins = "rank")
by_damex <- function(x) damex_directions(x, nrow(x) / 50)
muscle_as_published <- function(x) muscle_directions(x, margins = "none")
independent <- function(n) sim_logistic(n, list(1:4))$x
weaker <- function(dependence) \(n) storm_series(n, dependence = dependence)
thirty <- function(n, ...) storm_series(n, split(1:30, rep(1:6, each = 5)), ...)

tested <- function(case, first, second = first, fit = on_ranks, times = 400) {
  result <- repeated(case, times, \() test_pair(fit(first(5000)), fit(second(5000))))
  cbind(result, differ = grepl(" against ", case))
}

save_study(
  "tests",
  tested("Independent rows", independent),
  tested("Storms", storm_series),
  tested("Storms, 30 variables", thirty, times = 200),
  tested(
    "Storms, 5,000 and 1,500 rows in other units", storm_series,
    \(n) (storm_series(1500)^0.3) %*% diag(10^(0:3)), by_default
  ),
  tested("The same, without ranks", storm_series, \(n) 1000 * storm_series(1500), as_measured),
  tested("Storms, default estimator", storm_series, fit = auto_directions),
  tested("Storms, DAMEX", storm_series, fit = by_damex),
  tested("Field", field_series),
  tested("Drifting dependence", drifting_series, times = 200),
  tested("Storms, dependence 0.5 against 0.7", storm_series, weaker(0.7), times = 200),
  tested("Storms, 0.5 against 0.6", storm_series, weaker(0.6), times = 200),
  tested("30 variables, 0.5 against 0.6", thirty, \(n) thirty(n, dependence = 0.6), times = 50),
  tested("Field, range 3 against 6", field_series, \(n) field_series(n, 6), times = 200)
)

# The true masses at this level are those of a record 400 times as long. Directions that are
# expected less than three times are left out.
covered <- function(case, series, fit = on_ranks, n = 5000, times = 400) {
  long <- suppressWarnings(fit(series(400 * n)))
  truth <- tidy(long, all = TRUE)
  truth <- truth[truth$count >= 3 * 400, ]
  repeated(case, times, function() {
    own <- fit(series(n))
    holds <- lapply(list(1, NULL), function(block) {
      found <- tidy(own, all = TRUE, conf.int = TRUE, conf.level = 0.9, block = block)
      found <- found[match(truth$direction, found$direction), ]
      # A direction that was not seen has no row, which counts as a miss.
      (found$conf.low <= truth$mass & truth$mass <= found$conf.high) %in% TRUE
    })
    c(
      largest_wilson = holds[[1]][[1]], largest_blocks = holds[[2]][[1]],
      all_wilson = mean(holds[[1]]), all_blocks = mean(holds[[2]])
    )
  })
}

save_study(
  "intervals",
  covered("Independent rows", independent),
  covered("Storms", storm_series),
  covered("Storms, 30 variables", thirty, times = 150),
  covered("Storms, 1,500 rows", storm_series, n = 1500),
  covered("Storms, without ranks", storm_series, as_measured),
  covered("Storms, DAMEX", storm_series, by_damex),
  covered("Field", field_series)
)

# The maximal directions have collapsed if one of them holds half of the true ones, and at least
# two.
collapsed <- function(case, simulate, fit = algorithm_1, times = 400) {
  repeated(case, times, function() {
    sim <- simulate()
    own <- fit(sim$x)
    count_inside <- function(set, sets) sum(vapply(sets, \(inner) all(inner %in% set), NA))
    is_top <- function(set) sum(vapply(sim$truth, \(outer) all(set %in% outer), NA)) == 1
    true <- Filter(is_top, sim$truth)
    hidden <- max(vapply(maximal_directions(own), count_inside, 0, true))
    happened <- hidden >= max(length(true) / 2, 2)
    reported <- "collapsed" %in% own$diagnostics$code
    c(happened = happened, caught = happened && reported, false = !happened && reported)
  })
}

save_study(
  "collapse",
  collapsed("Groups, n = 50,000", \() sim_blocks(5e4)),
  collapsed("Groups, n = 10,000", \() sim_blocks(1e4)),
  collapsed("Leaders, n = 50,000", \() sim_nested(5e4)),
  collapsed("Leaders, n = 10,000", \() sim_nested(1e4)),
  collapsed("Gaussian, n = 10,000", \() sim_gaussian(1e4)),
  collapsed("Groups, n = 20,000, by MUSCLE", \() sim_blocks(2e4), muscle_as_published),
  collapsed("Only three groups, n = 10,000", \() sim_blocks(1e4, c(2, 3, 2))),
  collapsed("One weak logistic group of 10", \() sim_logistic(1e4, list(1:10), 0.9))
)
