test_that("the tidiers give a row for each direction, fit and observation", {
  fit <- sparse_rv_directions(irish_wind, p = 1, power = 10.6)
  table <- tidy(fit, all = TRUE, conf.int = TRUE)
  expect_identical(table$conf.low, c(unname(confint(fit)[, 1]), rep(NA, 22)))
  expect_equal(as.list(glance(fit)[c("n", "d", "k", "seen", "selected", "maximal")]), list(
    n = 6574, d = 12, k = 81, seen = 26, selected = 4, maximal = 2
  ))
  days <- augment(fit)
  expect_identical(days[names(irish_wind)], irish_wind)
  expect_identical(days$date[days$.extreme], fit$extremes$label)
  expect_identical(sum(days$.direction == "MAL", na.rm = TRUE), 38L)
  expect_identical(augment(fit, days), days)
})
