test_that("the authors' analysis of the wind is reproduced", {
  grid <- round(6574 * seq(0.005, 0.18, 0.005))
  fit <- muscle_directions(irish_wind, grid, power = 10.93527)
  expect_identical(fit$k, 460)
  expect_equal(min(fit$levels$score), 0.2540968, tolerance = 1e-6)
  expect_mapequal(named_counts(fit), c(
    MAL = 233L, "BEL+MAL" = 58L, RPT = 23L, BEL = 23L, ROS = 18L, "RPT+MAL" = 13L,
    "RPT+BEL+MAL" = 12L, "ROS+MAL" = 9L, "RPT+ROS+MAL" = 4L, "SHA+BEL+MAL" = 4L, "DUB+MAL" = 4L
  ))
})

test_that("each level's score follows the formula", {
  x <- withr::with_seed(1, sim_blocks(2000, c(2, 3, 1))$x)
  grid <- c(20, 80, 200)
  aic <- lapply(grid, function(k) plain_aic(plain_fit(x, k)$count))
  levels <- quietly(muscle_directions(x, grid))$levels
  expect_equal(levels$score, vapply(aic, min, 0) / grid + grid / 2000)
  expect_identical(levels$selected, vapply(aic, which.min, 0L))
})

test_that("a single direction has no score, and is the answer", {
  fit <- muscle_directions(withr::with_seed(1, 1 / runif(1000)) %o% c(1, 1, 1))
  expect_identical(directions(fit), list(1:3))
  expect_true(all(is.na(fit$levels$score)))
  expect_error(plot(fit, "score"), class = "sparserv_error_not_applicable")
})
