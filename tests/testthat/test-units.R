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
  for (made in list(fit, quietly(sparse_rv_directions(speeds, power = 9, keep_data = FALSE)))) {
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

test_that("a fit on the Pareto scale says so when asked in the units of the data", {
  rain <- withr::with_seed(1, round(pmax(elliptical_blocks(3000, 3, 0.6) - 0.7, 0), 1))
  colnames(rain) <- names(plain)[-1]
  months <- format(plain$date, "%m")
  for (x in list(to_pareto(plain), to_pareto(plain, by = months), to_pareto(rain))) {
    ranked <- quietly(group_directions(x))
    ranked$diagnostics <- ranked$diagnostics[0, ]
    expect_warning(
      prob_joint(ranked, c(VAL = 34)), "quantile", class = "sparserv_warning_pareto_scale"
    )
    expect_warning(simulate(ranked, above = c(VAL = 34)), class = "sparserv_warning_pareto_scale")
    expect_no_warning(prob_joint(ranked, c(VAL = 0.99), units = "quantile"))
  }
  expect_match(capture_warnings(return_level(ranked, rows = 20)), "Pareto scale", all = FALSE)
  true_pareto <- group_directions(withr::with_seed(1, pareto_matrix(3000, 2)))
  expect_no_warning(prob_joint(true_pareto, c(V1 = 34)))
})
