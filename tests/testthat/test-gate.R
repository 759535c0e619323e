x <- withr::with_seed(1, pareto_matrix(400, 3))
colnames(x) <- c("a", "b", "c")

test_that("bad values are placed, with the remedy", {
  expect_snapshot(error = TRUE, {
    algorithm_1(diff(log(EuStockMarkets)))
    auto_directions(replace(x, 407, -Inf))
    algorithm_1(replace(x, c(9, 805, 406), c(NA, NaN, NA)))
    algorithm_1(x[0, ])
    algorithm_1(cbind(c(1, NA), c(NA, 1)), na = "omit")
  })
  error <- rlang::catch_cnd(damex_directions(x, k = 1000))
  expect_s3_class(error, "sparserv_error")
  expect_identical(error$call, quote(damex_directions(x, k = 1000)))
})

test_that("empty rows and columns are dropped, with a message", {
  sheet <- data.frame(blank = NA, rbind(NA, x, NA), note = "")
  expect_message(
    fit <- algorithm_1(sheet, k = 50), "2 empty rows and 2 empty columns",
    class = "sparserv_message_empty"
  )
  clean <- algorithm_1(x, k = 50)
  expect_identical(as.data.frame(fit), as.data.frame(clean))
  expect_identical(fit$extremes$row, clean$extremes$row + 1)
  expect_identical(fit$n, 400)
  expect_identical(which(augment(fit)$.extreme), as.integer(fit$extremes$row))
})

test_that("`na` omits rows, or makes values not extreme", {
  holes <- replace(x, c(which.max(x), 3, 700), NA)
  for (estimator in estimators) {
    expect_identical(
      as.data.frame(quietly(estimator(holes, na = "omit"))),
      as.data.frame(quietly(estimator(holes[complete.cases(holes), ])))
    )
  }
  expect_identical(
    counts_of(algorithm_1(holes, 50, na = "zero")),
    counts_of(algorithm_1(replace(holes, is.na(holes), 0), 50))
  )
})

test_that("a constant column and wide data are notes, and a constant has no level", {
  expect_identical(codes(expect_silent(algorithm_1(cbind(x, d = 1), 50)), "note")[[1]], "constant")
  expect_false("constant" %in% codes(algorithm_1(cbind(x, d = c(rep(1, 399), 2)), 50)))
  expect_stop(return_level(cbind(x, d = 1), rows = 10, variables = "d"), "constant", "always 1")
  wide <- withr::with_seed(1, pareto_matrix(40, 50))
  expect_true("wide" %in% codes(expect_silent(group_directions(wide)), "note"))
  expect_false("wide" %in% codes(group_directions(cbind(Year = 1961:2000, wide))))
})
