expect_pareto <- function(x, alpha) {
  testthat::expect_gt(suppressWarnings(ks.test(x^-alpha, "punif"))$p.value, 0.001)
}

test_that("blocks are a Pareto(1) factor plus Pareto(2) terms", {
  sim <- withr::with_seed(1, sim_blocks(2e4, c(3, 1)))
  expect_identical(sim$truth, list(1:3, 4L))
  parts <- cbind(sim$x[, c(1, 4)], sim$x[, 2:3] - sim$x[, 1])
  Map(expect_pareto, asplit(parts, 2), c(1, 1, 2, 2))
  expect_lt(max(abs(cor(parts, method = "spearman") - diag(4))), 0.03)
  expect_false(anyDuplicated(sim$x[, 1]) > 0)
})

test_that("nested blocks follow their weights and noise", {
  sim <- withr::with_seed(1, sim_nested(2e4, a = c(2, 5, 2), copies = 2, noise = c(3, 0)))
  expect_identical(sim$truth, list(2L, 1:3, 5L, 4:6))
  factor <- sim$x[, 4] * 9 / 2
  expect_pareto(factor, 1)
  expect_pareto((sim$x[, 5] - factor * 5 / 9) / 3, 2)
  expect_equal(sim$x[, 6], sim$x[, 4])
  expect_length(sim_nested(1)$truth, 60)
})

test_that("Gaussian rows have the rank correlations of sigma", {
  withr::local_seed(1)
  sigma <- random_correlation(5)
  expect_equal(diag(sigma), rep(1, 5))
  sim <- sim_gaussian(3e4, sigma = sigma)
  expect_identical(sim$truth, as.list(1:5))
  expect_identical(sort(sim$x[, 2]), 3e4 / 3e4:1)
  expect_lt(max(abs(cor(sim$x, method = "spearman") - 6 / pi * asin(sigma / 2))), 0.02)
})

test_that("max-linear rows have the right joint law", {
  loadings <- rbind(a = c(1, 0), b = c(2, 1), c = c(0, 1))
  sim <- withr::with_seed(1, sim_max_linear(2e4, loadings, alpha = 1.5))
  expect_setequal(keys(sim$truth), keys(list(2, 1:2, 2:3)))
  expect_pareto(sim$x[, "a"], 1.5)
  expect_pareto(sim$x[, "c"], 1.5)
  expect_identical(sim$x[, "b"], pmax(2 * sim$x[, "a"], sim$x[, "c"]))
})

test_that("the seed decides the draws", {
  first <- withr::with_seed(1, list(sim_blocks(10), sim_blocks(10)))
  expect_identical(withr::with_seed(1, sim_blocks(10)), first[[1]])
  expect_false(any(first[[1]]$x == first[[2]]$x))
})

test_that("errors name the cause", {
  expect_snapshot(error = TRUE, {
    sim_blocks(1e9)
    sim_blocks(10, 1e12)
    sim_gaussian(10, sigma = matrix(1, 2, 2))
    sim_nested(10, noise = 1:3)
    sim_max_linear(10, diag(2), alpha = 1e-9)
  })
})
