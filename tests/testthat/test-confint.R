test_that("for independent rows the intervals are Wilson's", {
  fit <- algorithm_1(irish_wind, power = 10.6)
  expected <- stats::prop.test(38, 81, conf.level = 0.9, correct = FALSE)$conf.int
  expect_equal(
    confint(fit, "MAL", 0.9, block = 1),
    rbind(MAL = c("5 %" = expected[[1]], "95 %" = expected[[2]]))
  )
  expect_identical(rownames(confint(fit)), as.data.frame(fit)$direction)
  expected <- stats::prop.test(90, 6574, correct = FALSE)$conf.int * 6574 / 81
  expect_equal(as.vector(confint(damex_directions(irish_wind), 1, block = 1)), as.vector(expected))
})

test_that("they cover at about their level", {
  withr::local_seed(1)
  # One Pareto factor times an atom has the law of Z at every threshold, so there is no bias.
  law <- z_directions(c(0.5, 0.35, 0.15))
  covered <- replicate(400, {
    fit <- algorithm_1((1 / runif(2000)) %o% c(0.5, 0.35, 0.15), k = 200, p = 0)
    ends <- confint(fit, law$direction, level = 0.9)
    ends[, 1] <= law$mass & law$mass <= ends[, 2]
  })
  expect_lt(max(abs(rowMeans(covered) - 0.9)), 0.05)
})

test_that("the columns are labelled as stats labels them", {
  fit <- auto_directions(irish_wind)
  for (level in c(0.95, 2 / 3, 0.9995, 1 - 1e-7)) {
    expected <- colnames(confint(lm(dist ~ speed, cars), level = level))
    expect_identical(colnames(confint(fit, level = level)), expected)
  }
})

test_that("they cover on storms by default, also without the data", {
  withr::local_seed(1)
  fit <- function(n) quietly(algorithm_1(storms(n), n / 20, p = 0, margins = "rank"))
  truth <- tidy(fit(1e6))$mass[[1]]
  covered <- replicate(200, {
    own <- fit(2000)
    bare <- own
    bare$data <- NULL
    ends <- rbind(
      confint(own, "a+b+c+d", 0.9, block = 1), confint(own, "a+b+c+d", 0.9),
      confint(bare, "a+b+c+d", 0.9)
    )
    ends[, 1] <= truth & truth <= ends[, 2]
  })
  expect_lt(mean(covered[1, ]), 0.8)
  expect_lt(max(abs(rowMeans(covered)[-1] - 0.9)), 0.08)
})

test_that("blocks widen them by the variance of the batch means", {
  fit <- algorithm_1(withr::with_seed(1, storms(4000)), k = 200, p = 3)
  expect_identical(directions(fit), list(1:4))
  own <- lengths(fit$extremes$members) == 4
  mass <- mean(own)
  effect <- sum(rowsum(own - mass, (fit$extremes$row - 1) %/% 100)^2) / (200 * mass * (1 - mass))
  level <- 2 * pnorm(qt(0.975, 39) * sqrt(effect)) - 1
  expected <- stats::prop.test(sum(own), 200, conf.level = level, correct = FALSE)$conf.int
  expect_equal(as.vector(confint(fit, block = 100)), as.vector(expected))
})

test_that("extremes of unequal weight give intervals that hold their mass", {
  withr::local_seed(1)
  covered <- replicate(100, {
    fit <- auto_directions(sim_blocks(3000, c(12, 1, 2))$x)
    table <- tidy(fit, conf.int = TRUE)[match_sets(list(1:12, 13L), directions(fit)), ]
    truth <- c(12, 1) / 15
    with(table, conf.low < truth & truth < conf.high & conf.low > c(0.65, 0.03))
  })
  expect_gt(min(rowMeans(covered)), 0.8)
})

test_that("rows that come four at a time have intervals twice as wide, for every estimator", {
  x <- withr::with_seed(1, sim_logistic(4000, list(1:3, 4:5), 0.4)$x)
  repeated <- x[rep(1:4000, each = 4), ] * withr::with_seed(1, runif(8e4, 1, 1.01))
  for (name in c("sparse_rv", "damex", "clef", "group")) {
    width <- function(x, block) {
      fit <- quietly(estimators[[name]](x, k = nrow(x) / 20))
      mean(confint(fit, 1:2, block = block) %*% c(-1, 1))
    }
    expect_ratio(width(repeated, 4), width(x, 1), 0.15)
    expect_ratio(width(repeated, 4) / width(repeated, 1), 2, 0.3)
  }
})

test_that("intervals by blocks are the same each time, and in tidy()", {
  fit <- auto_directions(irish_wind)
  withr::local_seed(1)
  before <- .Random.seed
  ends <- confint(fit, block = 100)
  expect_identical(.Random.seed, before)
  expect_equal(confint(fit, 3:2, block = 100), ends[3:2, ])
  table <- tidy(fit, all = TRUE, conf.int = TRUE, block = 100)
  expect_equal(table$conf.high[table$selected], unname(ends[, 2]))
  expect_true(all(table$conf.low < table$mass & table$mass < table$conf.high))
  expect_error(tidy(fit, block = 100), "conf.int", class = "sparserv_error")
  expect_error(confint(fit, block = 1000), "821 or less", class = "sparserv_error_few_blocks")
})

test_that("`parm` takes what that of stats does", {
  fit <- auto_directions(irish_wind[1:4])
  all <- confint(fit)
  for (parm in list(-1, -(1:2), seq_len(nrow(all)) == 2)) {
    expect_identical(confint(fit, parm), all[parm, , drop = FALSE])
  }
  expect_error(confint(fit, c(-1, 2)), class = "sparserv_error_argument")
})
