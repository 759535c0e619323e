test_that("it follows lasting and fading dependence far beyond the data", {
  withr::local_seed(1)
  z <- seq(-9, 9, 0.05)
  models <- list(
    list(\() sim_logistic(5000, list(1:4), 0.8)$x, logistic_at_least(4, 4, 0.8, 0.9999)),
    list(\() -sim_logistic(5000, list(1:4))$x, 1e-8),
    list(
      \() elliptical_blocks(5000, 4, 0.7),
      0.05 * sum(dnorm(z) * pnorm((sqrt(0.7) * z - qnorm(0.9999)) / sqrt(0.3))^4)
    )
  )
  covered <- vapply(models, function(model) {
    found <- replicate(10, unlist(at(group_directions(model[[1]]()), 1:4, 0.9999, level = 0.9)))
    expect_lt(mean(abs(log10(found["probability", ] / model[[2]]))), 0.4)
    expect_lt(stats::median(log10(found["upper", ] / found["lower", ])), 2.2)
    sum(found["lower", ] < model[[2]] & model[[2]] < found["upper", ])
  }, 0)
  expect_gte(sum(covered), 23)
})

test_that("independent groups multiply, down to tiny numbers", {
  fit <- group_directions(withr::with_seed(1, sim_logistic(1e4, list(1:3, 4:5), d = 10)$x))
  expect_equal(at(fit, 6:10, 1 - 1e-5)$probability * 1e25, 1)
  some <- at(fit, 6:10, 0.999, at_least = 2:4)$probability
  expect_equal(log(some), pbinom(1:3, 5, 0.001, lower.tail = FALSE, log.p = TRUE))
  truth <- logistic_at_least(3, 3, 0.5, 0.9999) * logistic_at_least(2, 2, 0.5, 0.9999) * 1e-4
  expect_within(at(fit, 1:6, 0.9999)$probability, truth, 0.3)
  expect_equal(
    at(fit, 1:3, 0.9999, below = c(V7 = 0.25))$probability, at(fit, 1:3, 0.9999)$probability / 4
  )
})

test_that("it counts within a group, and crosses groups that overlap", {
  withr::local_seed(1)
  fit <- group_directions(sim_logistic(1e4, list(1:6), 0.6)$x)
  truth <- vapply(1:6, logistic_at_least, 0, 6, 0.6, 0.9999)
  expect_within(at(fit, 1:6, 0.9999, at_least = 1:6)$probability, truth, 0.2)

  # Two shocks must meet, and either may lift variable 3.
  fit <- group_directions(sim_max_linear(1e4, cbind(c(2, 2, 1, 0, 0), c(0, 0, 1, 2, 2)))$x)
  expect_within(at(fit, c(1, 5), 0.9999)$probability, 1e-8, 0.3)
  expect_within(at(fit, 1:5, 0.9999)$probability, 0.75e-8, 0.45)
})

test_that("a variable stays low when a shock spares it", {
  fit <- group_directions(withr::with_seed(1, sim_logistic(1e4, list(1:3, 1:2), 0.2)$x))
  truth <- 1e-4 * (2 - 2^0.2) / 2 / 2
  found <- at(fit, 1:2, 0.9999, below = c(V3 = 0.5))
  expect_within(found$probability, truth, 0.35)
  expect_true(found$lower < truth && truth < found$upper)
})

test_that("dependence too faint for a group is not taken for independence", {
  x <- withr::with_seed(1, elliptical_blocks(1500, 12, 0.1))
  fit <- group_directions(x)
  expect_identical(directions(fit), list())
  expect_gt(at(fit, 1:3, 0.999)$probability, 3e-9)
})

test_that("the answers are those of one distribution, inside the data and far outside", {
  withr::local_seed(1)
  for (fit in awkward_fits()) {
    for (rarity in c(1.3, 3, 7)) {
      columns <- sample(length(fit$variables), 4)
      q <- 1 - 10^-(rarity + runif(4, 0, 0.5))
      ask <- function(which, ...) quietly(at(fit, columns[which], q[which], ...))
      counts <- ask(1:4, at_least = 1:4)
      margins <- vapply(1:4, function(j) ask(j)$probability, 0)
      expect_ratio(sum(counts$probability) / sum(margins), 1, 0.005)
      expect_lte(max(diff(counts$probability)), 0)
      expect_true(all(counts$lower < counts$upper))
      expect_identical(ask(1:4, at_least = 2)$probability, counts$probability[[2]])

      spared <- ask(1:3, below = stats::setNames(q[[4]], fit$variables[columns[[4]]]))
      both <- counts$probability[[4]] + spared$probability
      # Only an own model can part the answers about different sets.
      whole <- ask(1:3)
      bases <- lapply(list(whole, counts), attr, "basis")
      is_parted <- bases[[1]]$is_own || bases[[2]]$is_own ||
        !identical(bases[[1]]$pair, bases[[2]]$pair)
      expect_ratio(both / whole$probability, 1, if (is_parted) 0.6 else 0.02)
      alone <- ask(1, below = stats::setNames(q[[2]], fit$variables[columns[[2]]]))
      expect_ratio(ask(1:2)$probability + alone$probability, margins[[1]], 0.01)
    }
  }
})

test_that("an answer falls as any level rises", {
  withr::local_seed(1)
  for (fit in awkward_fits()) {
    path <- 1 - exp(-2.5 - apply(matrix(rexp(24) * (runif(24) < 0.5), 8), 2, cumsum))
    found <- quietly(at(fit, sample(length(fit$variables), 3), path))$probability
    expect_lt(max(diff(log(found))), 0.015)
  }
})

test_that("neither the order of the columns nor their names or units matter", {
  withr::local_seed(1)
  x <- sim_logistic(2000, list(1:40), 0.6)$x
  shuffle <- sample(40)
  fits <- list(group_directions(x), group_directions(unname(x[, shuffle]) * 1e6))
  found <- Map(function(fit, columns, unit) {
    above <- stats::setNames(c(900, 2000, 5000) * unit, fit$variables[columns])
    unlist(prob_joint(fit, above[sample(3)], at_least = 2:3))
  }, fits, list(1:3, match(1:3, shuffle)), c(1, 1e6))
  expect_equal(log(found[[1]]), log(found[[2]]), tolerance = 1e-5)
})

test_that("shuffled columns give the same answers from the same groups, on any record", {
  withr::local_seed(1)
  for (fit in awkward_fits()) {
    shuffle <- sample(length(fit$variables))
    x <- as.data.frame(fit$data)
    x <- x[c(setdiff(names(x), fit$variables), fit$variables[shuffle])]
    shuffled <- quietly(group_directions(x, na = "pairwise"))
    move <- function(sets) lapply(sets, function(set) sort(match(set, shuffle)))
    shuffled$table <- list(members = move(directions(fit)), selected = TRUE)
    shuffled$faint <- move(fit$faint)
    above <- stats::setNames(1 - 10^-runif(3, 2, 6), sample(fit$variables, 3))
    found <- lapply(list(fit, shuffled), function(fit) {
      quietly(prob_joint(fit, above, at_least = 2:3, units = "quantile"))$probability
    })
    expect_ratio(found[[1]] / found[[2]], c(1, 1), 0.005)
  }
})

test_that("a record too long to use whole gives the same law", {
  x <- withr::with_seed(1, sim_logistic(2e5, list(1:5))$x)
  ask <- function(x) at(group_directions(x), 1:2, 0.99999)$probability
  expect_within(ask(x), logistic_at_least(2, 2, 0.5, 0.99999), 0.04)
  expect_identical(ask(in_chunks(x, c(1, 7e4))), ask(x))
  withr::local_options(sparserv.max_held = 5e5)
  expect_within(ask(in_chunks(x, c(1, 7e4))), ask(x), 0.05)
})

test_that("opposites are extreme together at opposite ends", {
  withr::local_seed(1)
  heat <- rnorm(5000)
  fit <- group_directions(cbind(heat, soil = 0.8 * rnorm(5000) - 0.6 * heat))
  found <- at(fit, 1, 0.999, below = c(soil = 0.001))
  expect_within(found$probability, 9.5e-5, 0.1)
  expect_lt(at(fit, 1:2, 0.99)$probability, 1e-6)
})

test_that("a capped value stops the answers about it, and is censored if it is sound", {
  withr::local_seed(1)
  z <- elliptical_blocks(5000, c(2, 1), 0.7)
  x <- cbind(rain = z[, 1], humidity = pmin(100 + 9 * (z[, 2] - qnorm(0.9)), 100), other = z[, 3])
  fit <- quietly(group_directions(x))
  expect_stop(at(fit, 1:2, c(0.9999, 0.9)), "repeated_extreme", "`humidity` is 100")
  found <- at(fit, 1:2, c(0.9999, 0.9), ignore = "repeated_extreme")
  expect_within(found$probability, 0.98e-4, 0.05)
  expect_no_warning(prob_joint(fit, c(rain = 2, other = 2)))
  fit$diagnostics <- fit$diagnostics[0, ]
  expect_equal(expect_no_warning(at(fit, 2, 0.95))$probability, 0.05)
})

test_that("independent sets that last and fade multiply", {
  withr::local_seed(1)
  x <- cbind(sim_logistic(1e4, list(1:8, 9:18))$x, -sim_logistic(1e4, list(1:9))$x)
  q <- 1 - 1 / 300
  truth <- logistic_at_least(8, 8, 0.5, q) * logistic_at_least(10, 10, 0.5, q) * (1 - q)^3
  expect_within(at(group_directions(unname(x)), 1:27, q)$probability, truth, 0.4)
})

test_that("a common event gets about its observed frequency", {
  fit <- group_directions(irish_wind)
  # Within 5%, and two standard errors of the count.
  expect_counted <- function(found) {
    slack <- 0.05 * found$observed + 2 * sqrt(found$observed)
    expect_lt(max(abs(6574 * found$probability - found$observed) / slack), 1)
  }
  values <- data.frame(VAL = c(5, 12, 18, 21), DUB = c(20, 12, 18, 21), MAL = c(9, 25, 18, 25))
  passed <- apply(values, 1, function(v) colSums(t(irish_wind[names(v)]) > v))
  for (m in 1:3) {
    found <- prob_joint(fit, values, at_least = m)
    expect_named(found, c("probability", "lower", "upper", "return_period", "observed", "years"))
    expect_equal(found$observed, colSums(passed >= m))
    expect_counted(found)
    expect_equal(found$return_period, 1 / found$probability)
  }
  found <- prob_joint(fit, c(RPT = 15), below = c(MAL = 15))
  expect_identical(found$observed, sum(irish_wind$RPT > 15 & irish_wind$MAL <= 15))
  expect_counted(found)
})

test_that("the interval widens when extremes come in runs, and with the level", {
  withr::local_seed(1)
  x <- sim_logistic(1000, list(1:3))$x[rep(1:1000, each = 6), ] * runif(18000, 0.9, 1)
  width <- function(x, ...) {
    above <- data.frame(V1 = c(10, 500), V2 = c(10, 500))
    found <- quietly(prob_joint(group_directions(x), above, ...))
    log(found$upper / found$lower)
  }
  shuffled <- x[sample(6000), ]
  expect_true(all(width(x) > c(2, 1.3) * width(shuffled)))
  expect_true(all(width(shuffled, level = 0.5) < width(shuffled) / 2))
})

test_that("gaps are left out or count as low, as the fit says", {
  x <- irish_wind[c("VAL", "BEL", "MAL")]
  x$BEL[1:3000] <- NA
  ask <- function(na) quietly(prob_joint(group_directions(x, na = na), c(VAL = 12, BEL = 12)))
  count <- sum(x$VAL > 12 & x$BEL > 12, na.rm = TRUE)
  found <- vapply(c("pairwise", "omit", "zero"), function(na) ask(na)$probability, 0)
  expect_within(found, count / c(3574, 3574, 6574), 0.1)

  # Two that hardly overlap are related through their group.
  x <- irish_wind[c("VAL", "BEL", "MAL", "CLA", "SHA")]
  x$BEL[1:3000] <- x$VAL[-(1:3010)] <- NA
  expect_within(ask("pairwise")$probability, mean(irish_wind$VAL > 12 & irish_wind$BEL > 12), 0.1)
})

test_that("a short column in a long record is as uncertain as it would be alone", {
  x <- withr::with_seed(1, sim_logistic(7e4, list(1:3))$x)
  x[-(1:400), 3] <- NA
  widths <- vapply(list(x, x[1:400, ]), function(x) {
    fit <- quietly(group_directions(x, na = "pairwise"))
    found <- rbind(prob_joint(fit, data.frame(V3 = c(4, 2000))), at(fit, 2:3, 0.9))
    log(found$upper / found$lower)
  }, double(3))
  expect_ratio(widths[1:2, 1], widths[1:2, 2], 0.05)
  expect_gt(widths[3, 1], widths[3, 2] / 3)
})

test_that("chunks are read once, and give the same answers", {
  skip_if_not_installed("future")
  x <- irish_wind
  x[3000:3005, ] <- NA
  reads <- new.env()
  chunks <- chunked_data(list(1:3002, 3003:6574), function(rows) {
    reads$count <- reads$count + 1
    x[rows, ]
  })
  fit <- quietly(group_directions(chunks))
  values <- data.frame(VAL = c(20, 30, 34), MAL = 30)
  reads$count <- 0
  found <- prob_joint(fit, values)
  expect_identical(reads$count, 2)
  expect_identical(c(found), c(prob_joint(quietly(group_directions(x)), values)))

  x$VAL[[1]] <- 0
  expect_error(prob_joint(fit, values), class = "sparserv_error_changed")
  withr::local_options(sparserv.max_held = 1e4)
  expect_error(prob_joint(fit, values), "fewer variables", class = "sparserv_error_limit")
})

test_that("an answer that the count of its event contradicts follows the count", {
  withr::local_seed(1)
  a <- rnorm(5000)
  fit <- group_directions(cbind(a, b = ifelse(abs(a) < 0.3, 3, 0) + rnorm(5000)))
  found <- expect_silent(prob_joint(fit, c(a = 0.5, b = 2.8)))
  expect_within(found$probability, pnorm(-0.5) * pnorm(-2.8), 0.5)
  # This record has far more of an event than the model expects.
  fit <- group_directions(cbind(a, b = ifelse(abs(a - 2.2) < 0.2, -4, 0) + rnorm(5000)))
  found <- prob_joint(fit, c(a = 2), below = c(b = -3), per_year = 100)
  truth <- diff(pnorm(c(2, 2.4))) * pnorm(1)
  expect_ratio(found[c("probability", "years")], c(truth, 1 / truth / 100), 0.3)
  expect_true(found$lower < truth && truth < found$upper)
})

test_that("a quantile inside a tie is passed only by the values above the tie", {
  withr::local_seed(1)
  x <- cbind(a = rnorm(5000), b = rexp(5000) * (runif(5000) < 0.1))
  found <- at(group_directions(x), 1:2, 0.5)
  expect_equal(found$probability, mean(x[, "b"] > 0) / 2)
})

test_that("a high level to stay below counts under lasting dependence", {
  withr::local_seed(1)
  q <- c(0.999, 0.9999)
  found <- replicate(7, {
    fit <- group_directions(sim_logistic(5000, list(1:2))$x)
    at(fit, 1, 0.9999, below = data.frame(V2 = q))$probability
  })
  expect_within(apply(found, 1, stats::median), q - exp(-sqrt(log(q)^2 + log(0.9999)^2)), 0.3)
})

test_that("what the data cannot show is refused", {
  x <- withr::with_seed(1, sim_logistic(3000, list(1:2), d = 3)$x)
  x[1:1500, 1] <- x[1501:3000, 2] <- NA
  fit <- group_directions(x, na = "pairwise")
  expect_error(at(fit, 1:2, 0.999), "`V[12]` and `V[12]`", class = "sparserv_error_few_rows")
  expect_error(prob_joint(fit, c(V1 = 1), below = c(V3 = -1)), class = "sparserv_error_few_rows")
  expect_identical(prob_joint(fit, c(V3 = quantile(x[, 3], 0.9)))$observed, 300L)
})

test_that("a conditional chance is the joint one over that of what is given", {
  fit <- group_directions(irish_wind)
  ask <- function(...) prob_joint(fit, ...)$probability
  found <- prob_joint(fit, c(DUB = 25), given = c(MAL = 34, BEL = 28))
  expect_ratio(
    found$probability, ask(c(DUB = 25, MAL = 34, BEL = 28)) / ask(c(MAL = 34, BEL = 28)), 0.01
  )
  expect_identical(found$observed, with(irish_wind, sum(DUB > 25 & MAL > 34 & BEL > 28)))
  expect_true(found$lower < found$probability && found$probability < found$upper)
  expect_equal(ask(c(MAL = 38), given = c(MAL = 34)), ask(c(MAL = 38)) / ask(c(MAL = 34)))
  expect_identical(ask(c(MAL = 30), given = c(MAL = 34)), 1)
  expect_error(
    ask(c(DUB = 9), given = c(MAL = 99)), "ends for MAL", class = "sparserv_error_impossible"
  )

  apart <- group_directions(withr::with_seed(1, pareto_matrix(3000, 2)))
  expect_equal(at(apart, 1, 0.99, given = c(V2 = 1 - 1e-12))$probability, 0.01)
})

test_that("conditional chances are the shares among simulated rows, also with shared variables", {
  fit <- group_directions(irish_wind)
  given <- c(VAL = 22, MAL = 28, DUB = 15)
  days <- simulate(fit, 2e6, seed = 1)
  days <- days[colSums(t(days[names(given)]) > given) == 3, ]
  above <- c(VAL = 26, MAL = 33, DUB = 12, RPT = 27, BEL = 28)
  hits <- colSums(t(days[names(above)]) > above)
  shares <- vapply(1:5, function(m) mean(hits >= m & days$KIL <= 18), 0)
  found <- prob_joint(fit, above, at_least = 1:5, below = c(KIL = 18), given = given)
  expect_lt(max(abs(found$probability - shares)), 0.03)
  expect_s3_class(draw(plot(found, question = 3)), "gtable")
  expect_output(print(found[3, ]), "given VAL > 22")
})

test_that("questions that cannot be asked say what to do", {
  fit <- group_directions(irish_wind)
  six <- stats::setNames(rep(20, 6), fit$variables[1:6])
  expect_snapshot(error = TRUE, {
    prob_joint(fit, below = c(DUB = 2))
    prob_joint(fit, c(DUB = 20), below = c(MAL = 30), given = c(MAL = 20))
    prob_joint(fit, six + 1, at_least = 2, given = six)
    prob_joint(fit, c(DUB = 20), given = c(dub = 20))
  })
})
