alone <- function(x, values, ...) {
  fit <- quietly(group_directions(cbind(x = x, other = rev(seq_along(x)))))
  fit$diagnostics <- fit$diagnostics[0, ]
  prob_joint(fit, data.frame(x = values), ...)
}

test_that("a value beyond the data gets the average over shapes and thresholds", {
  skip_if_not_installed("evd")
  withr::local_seed(1)
  for (x in lapply(list(rnorm(4700), rexp(4700), 1 / runif(4700)^0.3), without_runs)) {
    values <- max(x) * c(0.8, 1, 1.1)
    tails <- averaged_tails(x)
    expected <- vapply(values, function(value) sum(chances_in(tails, value)), 0)
    expect_ratio(alone(x, values)$probability, expected, 0.06)
  }
  for (unit in c(1e-12, 1e12)) {
    expect_equal(alone(x * unit, values * unit)$probability, alone(x, values)$probability)
  }
})

test_that("the intervals cover the truth for light, heavy and bounded tails", {
  withr::local_seed(1)
  for (quantile in list(qexp, function(p) 1 / (1 - p), function(p) qbeta(p, 1, 4))) {
    covered <- replicate(25, {
      found <- alone(quantile(runif(3000)), quantile(1 - 1e-4), level = 0.9)
      found$lower < 1e-4 && 1e-4 < found$upper
    }) |> quietly()
    expect_gte(mean(covered), 0.75)
  }
})

test_that("a value past the end of a bounded tail is said to be so", {
  x <- withr::with_seed(1, rbeta(5000, 1, 2))
  found <- expect_silent(alone(x, c(0.9, 2)))
  expect_output(print(found), "ends for x at (0.9|1)")
  expect_ratio(found$probability[[1]], 0.01, 0.2)
  expect_identical(found$probability[[2]], 0)
  expect_identical(found$return_period[[2]], Inf)
  expect_output(print(found[2, ]), "past the end")
  expect_gt(alone(x, sort(x)[[4999]])$probability, 0)
})

test_that("a tail of few distinct values serves only within the data", {
  x <- rep(1:4, c(700, 200, 90, 10))
  expect_equal(alone(x, 3)$probability, 0.01)
  expect_snapshot(alone(x, 4), error = TRUE)
})

test_that("capped and counted values keep to their counts", {
  withr::local_seed(1)
  x <- pmin(rexp(5000), 3.5)
  expect_equal(alone(x, 3.49)$probability, mean(x > 3.49))
  found <- alone(rpois(5000, 1), c(3, 3.9, 4))$probability
  expect_identical(found[[1]], found[[2]])
  expect_ratio(found, ppois(c(3, 3, 4), 1, lower.tail = FALSE), 0.25)
})

test_that("sharply bounded tails get an answer", {
  winter <- irish_wind[irish_wind$date >= "1961-10-01" & irish_wind$date <= "1962-03-31", ]
  found <- quietly(prob_joint(group_directions(winter), c(BEL = 35, MAL = 35)))
  expect_true(found$upper > 0 && found$upper < 0.05)
  found <- alone(withr::with_seed(1, runif(3000)), 0.995)
  expect_true(found$lower < 0.005 && 0.005 < found$upper)
})

test_that("rounding does not shorten a tail", {
  withr::local_seed(1)
  found <- replicate(40, quietly(alone(round(rexp(5000)), 9))$probability)
  expect_lt(abs(log(stats::median(found) / exp(-9.5))), log(1.5))
})

test_that("a short record gets a tail, or is said to be short", {
  x <- withr::with_seed(1, -log(rexp(40)))
  expect_gt(quietly(alone(x, max(x) + 0.2))$upper, 0.01)
  expect_error(alone(x[1:20], 9), "20 values is too short", class = "sparserv_error_tail")
})

test_that("nothing lies beyond a cap that is sound", {
  x <- withr::with_seed(1, pmin(rexp(5000), 3.5))
  expect_stop(alone(x, 3.5), "repeated_extreme", "pile up at 3.5")
  expect_identical(alone(x, 3.5, ignore = "repeated_extreme")$probability, 0)
})

test_that("neither a stray value nor the error of arithmetic hides the rounding", {
  withr::local_seed(3)
  x <- rpois(5000, 2 * rexp(5000))
  plain <- alone(x, 10:12 + 0.5)$probability
  expect_within(alone(replace(x, match(12, x), 12.01), 10:12 + 0.5)$probability, plain, 0.01)
  part <- rbinom(5000, x, 0.5)
  expect_within(alone(0.1 * part + 0.1 * (x - part), (10:12 + 0.5) / 10)$probability, plain, 0.01)
})

test_that("a value too rare to compute is said to be so", {
  x <- withr::with_seed(1, 1 / runif(2000))
  expect_output(print(alone(x, 1e300)), "1e-198")
})

test_that("the intervals cover the truth for tails that end sharply", {
  withr::local_seed(1)
  for (power in 2:3) {
    covered <- replicate(150, {
      found <- quietly(alone(rbeta(3000, 2, power), qbeta(1 - 1e-4, 2, power)))
      found$lower < 1e-4 && 1e-4 < found$upper
    })
    expect_gte(mean(covered), 0.85)
  }
})

level_of <- function(x, rows) {
  fit <- quietly(group_directions(cbind(x = x, other = rev(seq_along(x)))))
  quietly(return_level(fit, rows = rows, variables = "x"))
}

test_that("rounding to significant digits changes little, on either side of a power of ten", {
  withr::local_seed(1)
  for (i in 1:12) {
    z <- as.vector(stats::arima.sim(list(ar = 0.98), 7305)) * sqrt(1 - 0.98^2)
    flow <- 0.77 + qgamma(pnorm(z), 1.1, scale = 10)
    found <- lapply(list(-flow, -signif(flow, 3)), level_of, rows = c(50, 1e4))
    expect_ratio(found[[2]][c("value", "lower")], found[[1]][c("value", "lower")], 0.04)
    expect_gt(found[[2]]$upper[[1]] - found[[2]]$lower[[1]], 0.01)
    expect_lt(quietly(alone(-signif(flow, 3), -0.77))$probability, 0.005)
  }
  x <- 35 / runif(1e4)^0.2
  expect_ratio(level_of(signif(x, 2), 1e4)$value, level_of(x, 1e4)$value, 0.08)
  rows <- quietly(simulate(group_directions(cbind(signif(x, 2), runif(1e4))), 1e4))[[1]]
  expect_equal(rows, signif(rows, 2))
})

test_that("a limit that only a few values reach is a cap", {
  x <- withr::with_seed(1, 1 / runif(1e4))
  for (count in c(3, 6)) {
    limit <- sort(x, decreasing = TRUE)[[count]]
    expect_identical(level_of(pmin(x, limit), 1e5)$value, limit)
  }
})

test_that("values that are never above zero keep their sign", {
  withr::local_seed(1)
  for (flow in list(rlnorm(2000), round(rgamma(2000, 3), 2), c(0, rlnorm(300, 0, 0.3)))) {
    expect_lte(max(level_of(-flow, c(1e3, 1e12))$upper), 0)
    rows <- quietly(simulate(group_directions(cbind(-flow, rev(seq_along(flow)))), 1e5))
    expect_lte(max(rows[[1]]), 0)
  }
})

test_that("a datum changes nothing, unless the values press on it", {
  levels <- function(x) unlist(return_level(x, 100, per_year = 365)[3:6])
  expect_equal(levels(irish_wind$BEL - 100) + 100, levels(irish_wind$BEL))
})

test_that("a rare value of a tail without an end has a chance", {
  withr::local_seed(1)
  found <- replicate(40, alone(rnorm(5000), -qnorm(1e-6), level = NULL)$probability)
  expect_gt(min(found), 0)
  expect_within(median(found), 1e-6, 0.7)
})

test_that("the threshold falls as far as the tail reaches, and the levels gain by it", {
  withr::local_seed(1)
  pareto <- function(p) 1 + 5 * (p^-0.1 - 1)
  found <- replicate(40, {
    tail <- pareto(runif(1000))
    model <- joint_model(sample(c(tail, runif(200, 0.5, 1))))
    c(tidy(model)$exceedances, return_level(model, rows = 12000)$value - pareto(1e-4))
  })
  expect_gt(median(found[1, ]), 4 * 3 * sqrt(1200))
  # Murphy, Tawn and Varty (2025) have 1.26 here.
  expect_lt(sqrt(mean(found[2, ]^2)), 1.7)
  kinked <- c(runif(4700), pareto(runif(300)))
  expect_lt(tidy(joint_model(sample(kinked)))$exceedances, 330)
})

test_that("a shortfall is infinite only if the tail clearly has no mean", {
  withr::local_seed(1)
  shortfall <- function(shape) quietly(return_level(runif(1000)^-shape, rows = 1000))$shortfall
  expect_within(median(found <- replicate(40, shortfall(0.8))), 5 * 1000^0.8, 0.15)
  expect_true(all(is.finite(found)))
  expect_identical(shortfall(1.5), Inf)
})

test_that("the errors of a tail and of its shift follow any units", {
  errors <- function(unit) {
    x <- data.frame(date = irish_wind$date, a = unit * irish_wind$KIL)
    tails <- tidy(joint_model(x, trend = "time", change = "shift"))
    unlist(tails[c("scale_se", "slope", "slope_se")]) / unit
  }
  expect_equal(errors(1e160), errors(1))
  expect_equal(errors(1e-160), errors(1))
})
