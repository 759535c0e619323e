test_that("the worked example holds", {
  x <- rbind(
    c(40, 1, 1), c(1, 30, 28), c(20, 22, 1), c(2, 25, 24), c(9, 1, 1), c(3, 3, 4), c(1, 1, 2),
    c(1, 2, 1)
  )
  fit <- quietly(algorithm_1(x, k = 5))
  expect_identical(fit$threshold, 10)
  expect_identical(
    counts_of(fit), list(members = list(2:3, 1L, 1:2, 1:3), count = c(2L, 1L, 1L, 1L))
  )
  expect_identical(counts_of(quietly(algorithm_1(x, t = 10))), counts_of(fit))
  # The cut is 0.8 * 5 / 4 = 1, which a count must pass strictly.
  expect_identical(directions(quietly(algorithm_1(x, k = 5, p = 0.8))), list(2:3))
})

test_that("ties at the threshold are not extreme", {
  fit <- quietly(algorithm_1(cbind(c(8, 4, 1, 2, 1), c(1, 1, 4, 3, 0)), k = 2))
  expect_identical(c(fit$k, fit$threshold), c(1, 5))
})

test_that("the wind data give their known results", {
  fit <- algorithm_1(irish_wind, power = tail_index(irish_wind, k = 100))
  expect_identical(fit$k, 81)
  expect_length(counts_of(fit)$count, 26)
  expect_identical(named_counts(fit)[1:4], c(MAL = 38L, BEL = 5L, "BEL+MAL" = 5L, "RPT+MAL" = 4L))
  expect_identical(directions(quietly(algorithm_1(irish_wind))), list(1:12))

  fit <- quietly(algorithm_1(irish_wind, margins = "rank"))
  expect_equal(fit$threshold, 1127.561251)
  expect_identical(directions(fit)[1:3], list(1:12, 3L, 10L))
  expect_identical(counts_of(fit)$count[1:3], c(9L, 5L, 4L))
  expect_identical(c(length(directions(fit)), sum(counts_of(fit)$count == 1)), c(59L, 51L))
})

test_that("it equals the plain version on awkward data", {
  withr::local_seed(1)
  for (i in 1:60) {
    n <- sample(c(30, 500, 9000), 1)
    x <- awkward_matrix(n, sample(c(2, 5, 9, 70), 1, prob = c(3, 3, 3, 1)))
    x[, -1][runif(length(x) - n) < sample(c(0, 0.02), 1)] <- NA
    margins <- sample(c("none", "rank"), 1)
    power <- sample(c(1, 1, 2, 1.7), 1)
    k <- sample(min(n - 1, 150), 1)
    expected <- plain_fit(plain_scale(x, margins, power), k)
    fit <- quietly(algorithm_1(x, k, margins = margins, power = power, na = "zero"))
    expect_identical(counts_of(fit), expected[c("members", "count")])
    expect_equal(fit$threshold, expected$threshold)
    expect_equal(fit$extremes$row, expected$rows)
    by_t <- quietly(
      algorithm_1(x, t = fit$threshold, margins = margins, power = power, na = "zero")
    )
    expect_identical(counts_of(by_t), counts_of(fit))
  }
})

test_that("masses approach the law of Z as k grows and k / n shrinks", {
  withr::local_seed(1)
  law <- z_directions(c(7, 6, 4) / 17)
  distance <- function(n, k) {
    mean(replicate(5, {
      table <- as.data.frame(quietly(algorithm_1(sim_nested(n, copies = 1)$x, k, p = 0)))
      sum(abs(table$mass[match_sets(law$members, table$members)] - law$mass), na.rm = TRUE)
    }))
  }
  distances <- c(distance(200, 50), distance(1e4, 400), distance(5e5, 3000))
  expect_false(is.unsorted(rev(distances)))
  expect_lt(distances[[3]], 0.04)
})

test_that("errors name the cause", {
  x <- cbind(a = c(5, 5, 5, 1, 0, 0), b = c(1, 1, 1, 0, 0, 0))
  expect_snapshot(error = TRUE, {
    algorithm_1(x, k = 2)
    algorithm_1(x, k = 4)
    algorithm_1(x, k = 6)
    algorithm_1(x, k = 2.5)
    algorithm_1(x, t = 6)
    algorithm_1(x, k = 2, t = 6)
    algorithm_1(x, margin = "rank")
    algorithm_1(x, power = 500)
    algorithm_1(rbind(1:2, 1e308, 3))
    algorithm_1(x, power = tail_index(x, k = 0))
  })
})

test_that("with nothing else it is the package's estimator", {
  losses <- -diff(log(EuStockMarkets))
  expect_no_warning(fit <- sparse_rv_directions(losses))
  expect_identical(maximal_directions(fit), list(1:4))
  expect_identical(tidy(fit, all = TRUE), tidy(auto_directions(losses), all = TRUE))
  expect_identical(algorithm_1(losses * (losses > 0), power = 3)$n, 1859)
})

test_that("with a level alone the counts are the paper's, and no chance set is maximal", {
  withr::local_seed(1)
  for (margins in rep(c("none", "rank"), 5)) {
    x <- logistic_shocks(3000, four_faces, 0.25)
    fit <- sparse_rv_directions(x, k = 54, margins = margins)
    expected <- plain_fit(plain_scale(x, margins), 54)
    expect_identical(counts_of(fit)$count[seq_along(expected$count)], expected$count)
    expect_identical(fit$extremes$members, expected$sets)
    expect_maximal(fit, four_maximal)
    by_threshold <- sparse_rv_directions(x, t = fit$threshold, margins = margins)
    expect_identical(by_threshold$table, fit$table)
  }
})

test_that("a maximal direction that no extreme shows is listed if some lie within it", {
  x <- withr::with_seed(1, sim_logistic(1e4, list(1:30), 0.7, d = 120)$x)
  table <- subset(tidy(quietly(sparse_rv_directions(x, k = 400))), maximal & size > 1)
  expect_identical(as.list(table[c("members", "count")]), list(members = list(1:30), count = 0L))
})

test_that("a threshold that most rows pass is refused", {
  x <- withr::with_seed(1, pareto_matrix(2000, 3))
  expect_snapshot(sparse_rv_directions(x, t = 0.95, margins = "rank"), error = TRUE)
  expect_error(sparse_rv_directions(x, t = 0.95), "not a quantile")
  expect_error(algorithm_1(x, t = 0.95, margins = "rank"), "not a quantile")
  expect_identical(quietly(algorithm_1(x, t = 0.95))$k, 2000)
  peaks <- decluster_runs(x, 30)
  expect_equal(quietly(sparse_rv_directions(peaks, t = 30))$k, nrow(peaks))
})
