steps <- function(times) {
  timeline <- new_timeline(block_times(as_block(data.frame(times, x = seq_along(times)))))
  steps <- steps_of(timeline, seq_along(times))
  as.double(steps - min(steps))
}

test_that("time goes in steps of the usual spacing", {
  days <- as.Date("2021-01-04") + 0:364
  expect_identical(steps(days[c(3:1, 9, 10)]), c(2, 1, 0, 8, 9))
  expect_identical(steps(format(days[c(3:1, 9, 10)])), c(2, 1, 0, 8, 9))
  expect_identical(steps(days[c(1, 8, 15, 36)]), c(0, 1, 2, 5))
  months <- seq(as.Date("2000-01-01"), by = "month", length.out = 60)
  expect_identical(steps(months[-(10:20)]), as.double(0:59)[-(10:20)])

  # Good Friday and Easter Monday are no gap, but a month off is.
  open <- days[format(days, "%u") < 6 & !format(days) %in% c("2021-04-02", "2021-04-05")]
  expect_identical(steps(open), seq_along(open) - 1)
  expect_identical(steps(as.POSIXct(format(open), tz = "Asia/Tokyo")), seq_along(open) - 1)
  expect_identical(max(diff(steps(open[-(100:119)]))), 21)
})

test_that("a change of the clocks is no gap", {
  hours <- as.POSIXct("2021-03-20", tz = "Europe/Berlin") + 3600 * 0:6000
  expect_identical(steps(hours[-3]), as.double(0:6000)[-3])
  expect_identical(steps(format(hours, "%Y-%m-%dT%H:%M:%S%z")), as.double(0:6000))
  midnights <- as.POSIXct(format(as.Date("2021-01-01") + 0:400), tz = "Europe/Berlin")
  expect_identical(steps(midnights), as.double(0:400))
})

test_that("runs, episodes and blocks follow the dates in any order", {
  withr::local_seed(1)
  shuffled <- irish_wind[sample(6574), ]
  for (estimator in estimators) {
    fits <- quietly(lapply(list(irish_wind, shuffled), estimator))
    expect_identical(fits[[2]]$diagnostics, fits[[1]]$diagnostics)
    expect_identical(as.data.frame(fits[[2]]), as.data.frame(fits[[1]]))
  }
  expect_identical(predict(fits[[2]])$members[fits[[2]]$extremes$row], fits[[2]]$extremes$members)
  expect_equal(c(prob_joint(fits[[2]], c(VAL = 15))), c(prob_joint(fits[[1]], c(VAL = 15))))

  x <- data.frame(date = irish_wind$date[1:5000], sim_blocks(5000, c(2, 2))$x)
  x[101:112, c(2, 4)] <- 1e7
  x$X2[2001:2600] <- NA
  both <- list(x, x[sample(5000), ])
  loadings <- lapply(both, \(x) coef(quietly(group_directions(x, na = "pairwise"))))
  expect_identical(loadings[[2]], loadings[[1]])
  fit <- quietly(algorithm_1(both[[2]], k = 90, na = "zero"))
  stability <- direction_stability(fit, times = 60, block = 250)
  expect_lt(stability$frequency[stability$direction == "X1+X3"], 0.7)
})
