wind <- group_directions(irish_wind)
west <- c("VAL", "BEL", "MAL")
as_question <- function(levels) stats::setNames(levels$value, levels$variable)

test_that("a variable's level and shortfall are those of its tail", {
  skip_if_not_installed("evd")
  x <- withr::with_seed(1, cbind(a = without_runs(1 / runif(4700)^0.3), b = runif(4700)))
  tails <- averaged_tails(x[, "a"])
  rows <- c(100, 1e4, 1e6)
  found <- return_level(group_directions(x), rows = rows, variables = "a")
  expect_named(found, c("variable", "rows", "value", "lower", "upper", "shortfall"))
  chances <- sapply(found$value, chances_in, tails = tails)
  expect_ratio(colSums(chances), 1 / rows, 0.05)
  means <- with(tails, outer(scale - shape * start, found$value, `+`) / (1 - shape))
  expect_ratio(found$shortfall, colSums(chances * means) / colSums(chances), 0.01)
  truth <- rows^0.3
  expect_true(all(found$lower < truth & truth < found$upper))
})

test_that("a common level is the observed quantile, with the mean beyond it", {
  found <- return_level(wind, rows = 5, variables = c("MAL", "DUB"))
  expect_identical(found$variable, c("MAL", "DUB"))
  expect_ratio(found$value[[2]], quantile(irish_wind$DUB, 0.8, names = FALSE), 0.003)
  beyond <- irish_wind$DUB[irish_wind$DUB > found$value[[2]]]
  expect_ratio(found$shortfall[[2]], mean(beyond), 0.002)
  # The standard error of a quantile, if the days were independent, is about 0.1 knots.
  expect_gt(found$upper[[2]] - found$lower[[2]], 0.35)
})

test_that("prob_joint() gives back the period of a level", {
  for (fit in awkward_fits()) {
    fit$ignore <- rownames(outcomes)
    columns <- fit$variables[c(1, 2, 5, 8, 11)]
    for (years in c(3, 200)) {
      for (at_least in list(NULL, 1, 3, 5)) {
        found <- quietly(
          return_level(fit, years, variables = columns, at_least = at_least, per_year = 100)
        )
        above <- if (is.null(at_least)) as_question(found[1, ]) else as_question(found)
        wait <- quietly(prob_joint(fit, above, at_least = at_least, per_year = 100))$years
        expect_equal(wait, attr(found, "basis")$periods[[1]], tolerance = 1e-6)
        # Values that are rounded coarsely cannot have every period.
        is_fine <- min(lengths(lapply(as.data.frame(fit$data)[columns], unique))) > 500
        expect_lt(abs(log(wait / years)), if (is_fine) 0.02 else 0.2)
      }
    }
  }
})

test_that("simulate() agrees with design events and sums", {
  days <- simulate(wind, 4e5, seed = 1)
  design <- return_level(wind, rows = 200, variables = west, at_least = 2)
  hits <- colSums(t(days[west]) > design$value)
  expect_ratio(mean(hits >= 2), 1 / 200, 0.07)
  expect_true(all(is.na(design$shortfall)))
  alone <- vapply(1:3, function(j) prob_joint(wind, as_question(design[j, ]))$probability, 0)
  expect_lt(max(alone) / min(alone), 1.02)

  weights <- c(MAL = 3, RPT = 0, DUB = 1, VAL = 0.5)
  sums <- as.matrix(days[names(weights)]) %*% weights
  found <- return_level(wind, rows = c(3, 500), weights = weights)
  expect_identical(found$variable, c("sum", "sum"))
  expect_ratio(found$value, quantile(sums, 1 - 1 / c(3, 500), names = FALSE), 0.005)
  beyond <- vapply(found$value, function(level) mean(sums[sums > level]), 0)
  expect_ratio(found$shortfall, beyond, 0.005)
})

test_that("sums have their known levels far beyond the data", {
  withr::local_seed(1)
  # Of 20 independent exponential columns, none is large when their sum is.
  light <- group_directions(matrix(rexp(4e5), ncol = 20))
  found <- return_level(light, rows = 1e8, weights = stats::setNames(rep(1, 20), light$variables))
  expect_ratio(found$value, qgamma(1e-8, 20, lower.tail = FALSE), 0.1)
  # A heavy column alone makes the sum, and most of its mean lies past any draw.
  heavy <- group_directions(cbind(a = 1 / runif(2e4)^0.8, b = runif(2e4)))
  sum <- return_level(heavy, rows = 1e7, weights = c(a = 2, b = 1))
  own <- return_level(heavy, rows = 1e7, variables = "a")
  expect_ratio(sum$value / own$value, 2, 0.02)
  expect_ratio(sum$shortfall / own$shortfall, 2, 0.03)
})

test_that("levels follow the units of the data, and ignore the order of the columns", {
  x <- irish_wind[c("date", rev(west))]
  x[west] <- x[west] * 1000
  fits <- lapply(list(irish_wind[c("date", west)], x), group_directions)
  weights <- c(VAL = 1, BEL = 2, MAL = 3)
  for (ask in list(
    list(variables = west), list(variables = west, at_least = 2), list(weights = weights)
  )) {
    found <- lapply(fits, function(fit) do.call(return_level, c(list(fit, 50), ask)))
    known <- names(which(!vapply(found[[1]][3:6], anyNA, NA)))
    expect_ratio(found[[2]][known], found[[1]][known] * 1000, 1e-3)
  }
})

test_that("the intervals of a 100-year level cover the truth when storms last", {
  withr::local_seed(1)
  truth <- -log(-log1p(-1 / 10000))
  covered <- replicate(40, {
    fit <- quietly(group_directions(cbind(a = lasting_storms(5000, 3), b = runif(5000))))
    found <- return_level(fit, 100, variables = "a", per_year = 100, level = 0.9)
    found$lower < truth && truth < found$upper
  })
  expect_gte(mean(covered), 0.8)
})

test_that("chunks give the levels of the whole", {
  chunked <- group_directions(in_chunks(irish_wind, c(1, 3000)))
  expect_equal(return_level(chunked, 20), return_level(wind, 20), ignore_attr = TRUE)
})

test_that("a level that cannot be had is said to be so", {
  withr::local_seed(1)
  x <- cbind(
    heavy = 1 / runif(3000)^1.5, cap = pmin(rexp(3000), 3), count = rpois(3000, 20),
    few = rbinom(3000, 2, 0.05)
  )
  fit <- quietly(group_directions(x))
  fit$diagnostics <- fit$diagnostics[0, ]
  ask <- function(...) return_level(fit, rows = 1e4, ...)
  found <- expect_silent(ask(variables = "heavy"))
  expect_identical(found$shortfall, Inf)
  expect_output(print(found), "infinite")
  expect_identical(ask(weights = c(heavy = 1, count = 1))$shortfall, Inf)
  expect_stop(ask(variables = "cap"), "repeated_extreme", "`cap` pile up at 3")
  expect_stop(ask(variables = c("cap", "heavy"), at_least = 2), "repeated_extreme")
  fit$ignore <- "repeated_extreme"
  expect_identical(ask(variables = "cap")$value, 3)
  expect_output(print(ask(variables = "cap")), "never\\s+passed")
  either <- ask(variables = c("cap", "heavy"), at_least = 1)
  back <- quietly(prob_joint(fit, as_question(either), at_least = 1))
  expect_ratio(back$return_period, 1e4, 0.02)
  expect_output(print(ask(variables = "count")), "passed\\s+once")
  expect_error(ask(variables = "few"), "`few`", class = "sparserv_error_tail")
  expect_stop(return_level(wind, 0.005, variables = 1), "period", "merge")
})

test_that("the level of a sum does not depend on what else is asked", {
  fit <- group_directions(withr::with_seed(1, sqrt(pareto_matrix(3000, 3) + 1 / runif(3000))))
  ask <- function(rows) return_level(fit, rows = rows, weights = c(V1 = 1, V2 = 1, V3 = 1))$value
  expect_identical(ask(c(1e30, 1000, 1e7)), c(ask(1e30), ask(1000), ask(1e7)))
})

test_that("a hedge offsets what it should, or its level stops", {
  withr::local_seed(1)
  returns <- elliptical_blocks(1e4, 10, 0.7) %*% diag(rep(c(1, -1), each = 5))
  ask <- function(x) {
    weights <- stats::setNames(rep(1, 10), paste0("V", 1:10))
    return_level(group_directions(x), rows = 100, weights = weights)
  }
  expect_ratio(ask(returns)$value, sqrt(3) * qnorm(0.99), 0.1)
  # Opposite groups do not share their turmoil in the model.
  turmoil <- returns / sqrt(rchisq(1e4, 8))
  expect_stop(ask(turmoil), "level_count", "10 rows, where the model expects 100")
})

test_that("bad requests name their cause", {
  undated <- group_directions(irish_wind[-1])
  expect_snapshot(error = TRUE, {
    return_level(wind)
    return_level(wind, 10, rows = 10)
    return_level(undated, 10)
    return_level(wind, 0.001)
    return_level(wind, rows = 0.001)
    return_level(wind, 10, variables = "val")
    return_level(wind, 10, variables = west, at_least = 4)
    return_level(wind, 10, weights = c(1, 2))
    return_level(wind, 10, weights = c(VAL = 1, XYZ = 1))
    return_level(wind, 10, weights = c(VAL = 1, MAL = -1))
    return_level(wind, 10, weights = c(VAL = 0))
    return_level(wind, 10, weights = c(VAL = 1), at_least = 1)
    return_level(wind, 10, per_year = 0)
  })
})

test_that("coarse values give the nearest level, also next to the end of their tail", {
  fit <- quietly(group_directions(transform(irish_wind, MAL = round(MAL / 5))))
  periods <- c(1, 2, 5, 14, 15, 20, 100, 5000)
  waits <- quietly(prob_joint(fit, data.frame(MAL = 5:11)))$years
  nearest <- vapply(periods, function(period) (5:11)[which.min(abs(log(waits / period)))], 0)
  expect_identical(quietly(return_level(fit, periods, variables = "MAL"))$value, nearest)
})

test_that("one series with a cap that is sound gets its levels", {
  losses <- withr::with_seed(1, pmin(rlnorm(5000, 8, 1.5), 2e4))
  expect_stop(return_level(losses, rows = 5), "repeated_extreme")
  found <- return_level(losses, rows = 5, ignore = "repeated_extreme")
  expect_ratio(found$value, quantile(losses, 0.8, names = FALSE), 0.001)
  expect_error(group_directions(cbind(losses, rev(losses))), "more values than that are tied")
})

test_that("a fault of the data is named before the error that it causes", {
  daily <- data.frame(year = as.integer(format(irish_wind$date, "%Y")), irish_wind[1:2])
  expect_match(capture_warnings(return_level(daily, 100)), "`year` looks like a date")
  expect_stop(prob_joint(daily, c(year = 2000)), "index_column")
  maxima <- withr::with_seed(1, data.frame(Year = c(1951:2000, 2000), flow = rexp(51)))
  expect_error(quietly(return_level(maxima, 10)), "`Year` dates them only if no year has two rows")
})
