test_that("the tidiers give a row for each direction, fit and observation", {
  fit <- algorithm_1(irish_wind, p = 1, power = 10.6)
  table <- tidy(fit, all = TRUE, conf.int = TRUE, block = 1)
  wilson <- function(count) stats::prop.test(count, 81, correct = FALSE)$conf.int[[1]]
  expect_equal(table$conf.low, vapply(table$count, wilson, 0))
  file <- withr::local_tempfile()
  write.csv(subset(tidy(fit), select = -members), file)
  expect_identical(read.csv(file)$direction, tidy(fit)$direction)
  expect_equal(as.list(glance(fit)[c("n", "d", "k", "seen", "selected", "maximal")]), list(
    n = 6574, d = 12, k = 81, seen = 26, selected = 4, maximal = 2
  ))
  days <- augment(fit)
  expect_identical(days[names(irish_wind)], irish_wind)
  expect_identical(days$date[days$.extreme], fit$extremes$label)
  expect_identical(sum(days$.direction == "MAL", na.rm = TRUE), 38L)
  expect_identical(augment(fit, days), days)
})

test_that("the tidiers take and give what broom does", {
  fit <- quietly(auto_directions(with_values(irish_wind, "MAL", 1:4, NA), na = "omit"))
  expect_identical(c(nobs(fit), nobs(fit, use.fallback = TRUE), glance(fit)$nobs), rep(6570, 3))
  wider <- transform(fit$data, note = "kept")
  days <- augment(fit, data = wider)
  expect_identical(days[names(days) != "note"], augment(fit))
  expect_identical(days$note, wider$note)
  expect_identical(augment(fit, data = wider, newdata = wider[5:9, ]), augment(fit, wider[5:9, ]))
})
