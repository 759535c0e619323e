test_that("the wind data give their known result", {
  counts <- counts_of(damex_directions(irish_wind))
  expect_identical(
    c(sum(counts$count), length(counts$count), counts$count[[1]]), c(346L, 122L, 90L)
  )
  expect_identical(counts$members[[1]], 1:12)
})

test_that("it equals the plain version on awkward data", {
  withr::local_seed(1)
  for (i in 1:40) {
    n <- sample(c(40, 600, 5000), 1)
    x <- awkward_matrix(n, sample(2:8, 1))
    x[, -1][runif(length(x) - n) < 0.02] <- NA
    k <- sample(2:39, 1)
    epsilon <- sample(c(0.01, 0.1, 0.5, 1), 1)
    scaled <- plain_scale(x, "rank")
    expected <- plain_damex(scaled, k, epsilon)
    fit <- quietly(damex_directions(x, k, epsilon, na = "zero"))
    expect_identical(counts_of(fit), expected)
    expect_identical(
      counts_of(quietly(damex_directions(scaled, k, epsilon, margins = "none"))), expected
    )
    expect_identical(fit$table$selected, with(expected, count > 0.3 * sum(count) / length(count)))
  }
})

test_that("no value above the threshold is an error", {
  expect_error(damex_directions(irish_wind, margins = "none"), class = "sparserv_error_no_extremes")
})
