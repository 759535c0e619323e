values <- function(x, ...) unname(tail_dependence(x, ...)[, ])

test_that("chi of each named law is its formula", {
  off <- 1 - diag(3)
  for (a in c(1e-9, 0.4, 1)) {
    expect_equal(values(theta_logistic(3, a)), diag(3) + off * (2 - 2^a))
  }
  gamma <- abs(outer(1:3, 1:3, "-"))
  expect_equal(values(theta_husler_reiss(gamma)), 2 - 2 * pnorm(sqrt(gamma) / 2))

  loadings <- four_faces * 1:4
  by_pair <- function(value) outer(1:4, 1:4, Vectorize(\(i, j) if (i == j) 1 else value(i, j)))
  a <- c(0.2, 0.5, 0.9, 0.7)
  expect_equal(
    values(theta_asymmetric_logistic(loadings, a)),
    by_pair(function(i, j) 2 - sum((four_faces[i, ]^(1 / a) + four_faces[j, ]^(1 / a))^a))
  )
  shares <- proportions(loadings^2.5, 1)
  expect_equal(
    values(theta_max_linear(loadings, 2.5)), by_pair(\(i, j) sum(pmin(shares[i, ], shares[j, ])))
  )
  expect_identical(values(theta_max_linear(cbind(c(1, 0)))), matrix(c(1, NA, NA, NA), 2))
})

test_that("both matrices are the means that define them, and a TPDM is never indefinite", {
  withr::local_seed(1)
  laws <- list(
    theta_logistic(4, 0.7), theta_husler_reiss(dist(matrix(rnorm(8), 4))),
    theta_asymmetric_logistic(four_faces * 1:4, c(0, 0.4, 1, 0.8))
  )
  for (law in laws) {
    draws <- law_sampler(law)(1e5)
    v <- t(t(draws) / colMeans(draws))
    expect_equal(values(law, "tpdm"), crossprod(sqrt(v)) / 1e5, tolerance = 0.01)
    expect_equal(values(law)[1, 3], mean(pmin(v[, 1], v[, 3])), tolerance = 0.03)
    expect_equal(values(draws[1:5000, ]), values(law), tolerance = 0.05)
  }
  random <- replicate(20, theta_asymmetric_logistic(t(random_atoms(6, 5)) + 1e-3, runif(6)), FALSE)
  gappy <- replace(as.matrix(irish_wind[-1]), sample(12 * 6574, 9000), NA)
  fits <- list(auto_directions(irish_wind), group_directions(gappy), auto_directions(markets))
  for (x in c(laws, random, fits)) {
    tpdm <- tail_dependence(x, "tpdm")
    expect_true(isSymmetric(tpdm))
    expect_gt(min(eigen(tpdm)$values), -1e-12)
  }
})

test_that("chi of a fit is the published estimate, whatever the estimator", {
  x <- withr::with_seed(1, sim_logistic(2500, list(1:3, 3:4), 0.4)$x)
  calm <- apply(-x, 2, rank) > 100
  expected <- pmax(2 - log(crossprod(calm) / 2500) / log(0.96), 0)
  for (estimator in estimators) {
    expect_equal(values(quietly(estimator(x))), expected)
  }
  expect_equal(values(auto_directions(in_chunks(log(x[, 4:1]), c(1, 900)))), expected[4:1, 4:1])
})

test_that("the TPDM of a fit is near that of its law, and zero between sets", {
  x <- withr::with_seed(1, logistic_shocks(4e4, four_faces, 0.3))
  found <- values(auto_directions(x), "tpdm")
  expect_lt(max(abs(found - values(theta_asymmetric_logistic(four_faces, 0.3), "tpdm"))), 0.07)
  expect_identical(found[2, 3], 0)
})

test_that("intervals for chi hold it, and allow for runs", {
  withr::local_seed(1)
  pairs <- do.call(rbind, replicate(60, simplify = FALSE, {
    x <- cbind(storms(8000, d = 2), c = storms(8000)[, 1])
    as.data.frame(tail_dependence(quietly(algorithm_1(x, margins = "rank")), level = 0.9))[1:2, ]
  }))
  holds <- pairs$lower <= c(2 - sqrt(2), 0) & c(2 - sqrt(2), 0) <= pairs$upper
  expect_gt(min(rowMeans(matrix(holds, 2))), 0.85)
  # Independent rows would give 0.12.
  expect_gt(mean((pairs$upper - pairs$lower)[c(TRUE, FALSE)]), 0.16)
})

test_that("a pair with gaps uses the rows that have both", {
  x <- withr::with_seed(1, sim_logistic(2e4, list(1:3), 0.3)$x)
  x[1:12000, 1] <- x[12001:2e4, 3] <- NA
  pairs <- as.data.frame(tail_dependence(quietly(group_directions(x))))
  expect_lt(max(abs(pairs$chi[-2] - (2 - 2^0.3))), 0.08)
  expect_identical(unlist(pairs[2, 3:5], use.names = FALSE), rep(NA_real_, 3))
})

test_that("the result prints, plots, and computes as a matrix", {
  fit <- auto_directions(markets)
  chi <- tail_dependence(fit)
  expect_snapshot({
    chi
    print(as.data.frame(chi), digits = 3)
    as.data.frame(tail_dependence(theta_logistic(c("a%s", "{b}"), 0.5), "tpdm"))
  })
  expect_identical(plot(fit, "heatmap")$data$value, as.vector(chi))
  expect_identical(ggplot2::autoplot(chi, variables = c(4, 1))$data$value[[2]], chi[1, 4])
  expect_silent(draw(plot(chi)))
  for (derived in list(1 - chi, -chi, sqrt(chi), `diag<-`(chi, 0))) {
    expect_named(attributes(derived), c("dim", "dimnames"))
  }
  expect_stop(tail_dependence(theta_logistic(10001, 0.5)), "limit", "10,000")
  expect_stop(tail_dependence(markets), "simplex", "fit")
})

test_that("without the data, the heat map has the chi that the directions imply", {
  x <- withr::with_seed(1, sim_logistic(1e5, list(1:3), 0.5)$x)
  cells <- plot(auto_directions(x, keep_data = FALSE), "heatmap")$data
  expect_lt(max(abs(cells$value[cells$x != cells$y] - (2 - sqrt(2)))), 0.05)
})
