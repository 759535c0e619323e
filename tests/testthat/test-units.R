skip_if_not_installed("units")
as_unit <- function(x, unit) units::set_units(x, unit, mode = "standard")
with_units <- function(x, unit) {
  x[-1] <- lapply(x[-1], as_unit, unit)
  x
}
plain <- irish_wind[c("date", "VAL", "BEL", "MAL")]
speeds <- with_units(plain, "km/h")
fit <- group_directions(speeds)

test_that("a question in other units is converted", {
  expected <- prob_joint(group_directions(plain), c(VAL = 27, BEL = 36))$probability
  old <- fit
  old$units <- NULL
  values <- as_unit(c(VAL = 7.5, BEL = 10), "m/s")
  forms <- list(
    values, list(VAL = values[1], BEL = 36), data.frame(VAL = values[1], BEL = values[2]),
    as_unit(cbind(VAL = 7.5, BEL = 10), "m/s"), c(VAL = 27, BEL = 36)
  )
  for (above in forms) {
    expect_equal(prob_joint(fit, above)$probability, expected)
    expect_equal(prob_joint(old, above)$probability, expected)
  }
  expect_gt(min(simulate(fit, 20, seed = 1, above = values)$BEL), 36)
  expect_error(
    prob_joint(fit, as_unit(c(VAL = 7), "kg")), "in kg.*to km/h", class = "sparserv_error_units"
  )
  expect_error(return_level(fit, as_unit(12, "month")), "plain numbers")
  speeds$BEL <- as_unit(speeds$BEL, "m/s")
  mixed <- group_directions(speeds)
  expect_error(return_level(mixed, 10, weights = c(VAL = 1, BEL = 1)), "one unit")
  expect_output(print(return_level(fit, 10)), "Values\\s+are\\s+in\\s+km/h")
})

test_that("new rows and later chunks are converted", {
  slower <- with_units(speeds, "m/s")
  for (made in list(fit, quietly(algorithm_1(speeds, power = 9, keep_data = FALSE)))) {
    scores <- predict(made, speeds[1:400, ])$score
    # Rounding may part a new value from its tie in the training data.
    expect_ratio(predict(made, slower[1:400, ])$score, scores, 0.05)
    whole <- as_unit(as.matrix(plain[1:400, -1]) / 3.6, "m/s")
    expect_ratio(predict(made, whole)$score, scores, 0.05)
  }
  expect_error(predict(fit, with_units(plain, "kg")), "`VAL`", class = "sparserv_error_units")

  skip_if_not_installed("future")
  chunks <- chunked_data(list(speeds[1:3000, ], slower[-(1:3000), ]), identity)
  expect_equal(
    return_level(group_directions(chunks), 10)$value, return_level(fit, 10)$value, tolerance = 0.005
  )
})

test_that("durations are converted too", {
  hours <- as.data.frame(lapply(plain[-1], as.difftime, units = "hours"))
  made <- group_directions(hours)
  expect_equal(
    prob_joint(made, list(VAL = as.difftime(1, units = "days")))$probability,
    prob_joint(made, c(VAL = 24))$probability
  )
})

test_that("a fit on the Pareto scale stops when asked in the units of the data", {
  rain <- withr::with_seed(1, round(pmax(elliptical_blocks(3000, 3, 0.6) - 0.7, 0), 1))
  colnames(rain) <- names(plain)[-1]
  months <- format(plain$date, "%m")
  for (x in list(to_pareto(plain), to_pareto(plain, by = months), to_pareto(rain))) {
    ranked <- quietly(group_directions(x))
    ranked$diagnostics <- ranked$diagnostics[0, ]
    expect_stop(prob_joint(ranked, c(VAL = 34)), "pareto_scale", "quantile")
    expect_stop(simulate(ranked, above = c(VAL = 34)), "pareto_scale")
    expect_no_warning(prob_joint(ranked, c(VAL = 0.99), units = "quantile"))
  }
  expect_stop(return_level(ranked, rows = 20), "pareto_scale")
  true_pareto <- group_directions(withr::with_seed(1, pareto_matrix(3000, 2)))
  expect_no_warning(prob_joint(true_pareto, c(V1 = 34)))
})

test_that("a converted value equals the recorded one that it stands for", {
  skip_if_not_installed("units")
  with_unit <- function(x, unit) units::set_units(x, unit, mode = "standard")
  heat <- round(55 + irish_wind$MAL)
  fit <- quietly(group_directions(data.frame(heat = with_unit(heat, "degF"))))
  found <- prob_joint(fit, list(heat = with_unit(c(25, 30), "degC")))
  expect_identical(found$observed, c(sum(heat > 77), sum(heat > 86)))
  expect_identical(found$probability, prob_joint(fit, list(heat = c(77, 86)))$probability)
  expect_identical(
    predict(fit, data.frame(heat = with_unit(c(25, 30, 35), "degC"))), predict(fit, c(77, 86, 95))
  )
  # These data have the error of a conversion themselves.
  miles <- round(irish_wind$MAL)
  wind <- data.frame(wind = with_unit(with_unit(miles, "mi/h"), "m/s"))
  found <- prob_joint(wind, list(wind = with_unit(20:40, "mi/h")), level = NULL)
  expect_identical(found$observed, vapply(20:40, function(value) sum(miles > value), 0L))
})

test_that("no argument loses its unit in silence", {
  skip_if_not_installed("units")
  with_unit <- function(x, unit) units::set_units(x, unit, mode = "standard")
  model <- joint_model(irish_wind[c("BEL", "MAL")])
  level <- function(...) as.data.frame(return_level(model, ..., level = NULL))
  weights <- function(x, unit) setNames(with_unit(x, unit), c("BEL", "MAL"))
  expect_equal(level(10, per_year = with_unit(1, "1/day")), level(10, per_year = 365.2422))
  expect_equal(
    level(rows = 99, weights = weights(c(25, 75), "%")),
    level(rows = 99, weights = c(BEL = 0.25, MAL = 0.75))
  )
  chance <- function(q) prob_joint(model, list(MAL = q), units = "quantile")$probability
  expect_equal(chance(with_unit(0.9, "%")), chance(0.009))
  expect_error(level(10, per_year = with_unit(365, "m")), class = "sparserv_error_units")
  expect_error(level(rows = 99, weights = weights(1:2, "km^2")), class = "sparserv_error_units")

  x <- with_unit(withr::with_seed(1, pareto_matrix(2000, 3)), "m")
  fit <- function(x, t) algorithm_1(x, t = t)$table
  expect_identical(fit(x, with_unit(0.05, "km")), fit(x, 50))
  expect_identical(decluster_runs(x, with_unit(0.05, "km")), decluster_runs(x, 50))
  expect_identical(proj_simplex(x, with_unit(200, "cm")), proj_simplex(x, 2))
  expect_error(
    algorithm_1(x, t = with_unit(50, "m"), margins = "rank"),
    class = "sparserv_error_units"
  )
})

test_that("a covariate's unit is kept, and later rows, chunks and `at` are converted to it", {
  skip_if_not_installed("units")
  x <- withr::with_seed(1, warming(3, 20))
  x$heat <- units::set_units(seq(14, 17, length.out = nrow(x)), "degC", mode = "standard")
  other <- transform(x, heat = units::set_units(heat, "degF", mode = "standard"))
  fit <- group_directions(x, trend = "heat")
  # A row that is at the threshold may fall on either side of it.
  expect_lte(sum(predict(fit, other)$extreme != predict(fit)$extreme), 2)
  parts <- list(x[1:3000, ], other[-(1:3000), ])
  chunked <- group_directions(in_chunks(x, 1), trend = "heat")
  mixed <- group_directions(chunked_data(parts, identity), trend = "heat")
  expect_equal(mixed$trend, chunked$trend)
  level <- return_level(fit, 10, at = 15)$value
  old <- replace(fit, "trend", list(fit$trend[names(fit$trend) != "unit"]))
  for (own in list(fit, old, group_directions(x[1:3], trend = x$heat))) {
    for (at in list(units::as_units(15, "degC"), units::as_units(59, "degF"))) {
      expect_equal(return_level(own, 10, at = at)$value, level)
    }
  }
  expect_stop(return_level(fit, 10, at = units::as_units(15, "m")), "units")
})
