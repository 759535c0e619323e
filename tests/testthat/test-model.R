test_that("independent rows wait their return period, and only rows in time have years", {
  fit <- group_directions(withr::with_seed(1, matrix(rexp(1e4), ncol = 2)))
  expect_null(prob_joint(fit, c(V1 = 5))$years)
  found <- prob_joint(fit, data.frame(V1 = c(1, 5, 12)), per_year = 8)
  expect_equal(found$years, found$return_period / 8)
  expect_null(prob_joint(fit, c(V1 = 5), given = c(V2 = 1), per_year = 8)$years)
})

test_that("a storm of several rows is one episode", {
  withr::local_seed(1)
  for (size in c(2, 6)) {
    ratios <- replicate(15, {
      storms <- lasting_storms(2e4, size)
      fit <- quietly(group_directions(cbind(a = storms, b = storms + rnorm(2e4, sd = 0.01))))
      above <- data.frame(a = log(c(100, 2000)), b = log(c(100, 2000)))
      quietly(prob_joint(fit, above, per_year = 100))$years / c(1, 20)
    })
    expect_lt(max(abs(log(apply(ratios, 1, median)))), log(1.3))
  }
})

test_that("eight storms in 20 years of hours come every 2.5 years", {
  withr::local_seed(1)
  times <- as.POSIXct("2000-01-01", "UTC") + 3600 * seq_len(175320)
  x <- data.frame(times, a = rexp(175320), b = rexp(175320))
  storms <- rep(1:8 * 2e4, each = 30) + 1:30
  x[storms, -1] <- x[storms, -1] + 20 * sin(pi * 1:30 / 31)
  wait <- function(x, above) quietly(prob_joint(group_directions(x), above))$years
  expect_ratio(wait(x, c(a = 14)), 2.5, 0.15)
  expect_ratio(wait(x, c(a = 14, b = 14)), 2.5, 0.3)
  expect_equal(wait(x[sample(175320), ], c(a = 14)), wait(x, c(a = 14)))
})

test_that("the wait grows with the level, and gaps do not change it", {
  levels <- data.frame(BEL = seq(25, 45, 0.5), MAL = seq(25, 45, 0.5))
  found <- quietly(prob_joint(group_directions(irish_wind), levels, at_least = 1))
  expect_false(is.unsorted(found$years))
  expect_true(all(found$years > found$return_period / 365.25))

  absent <- irish_wind[-(1000:2500), ]
  blank <- irish_wind
  blank[1000:2500, "MAL"] <- NA
  fits <- quietly(list(
    group_directions(absent), group_directions(blank, na = "omit"),
    group_directions(blank, na = "pairwise")
  ))
  waits <- vapply(fits, function(fit) quietly(prob_joint(fit, c(MAL = 38)))$years, 0)
  expect_ratio(waits, rep(waits[[1]], 3), 0.01)
})

test_that("data give what their fit would", {
  x <- irish_wind[c("date", "BEL", "MAL")]
  fit <- group_directions(x)
  expect_identical(expect_silent(return_level(x, 100)), return_level(fit, 100))
  expect_identical(prob_joint(x, c(BEL = 35, MAL = 35)), prob_joint(fit, c(BEL = 35, MAL = 35)))
  expect_identical(joint_model(x), joint_model(fit))
  expect_identical(return_level(in_chunks(x, c(1, 3000)), 100)$value, return_level(fit, 100)$value)
  x$BEL[1:99] <- NA
  expect_identical(
    return_level(x, 100, na = "pairwise", trend = "time"),
    return_level(group_directions(x, na = "pairwise", trend = "time"), 100)
  )
  expect_identical(return_level(x, 100), return_level(x, 100, na = "pairwise"))
  expect_error(return_level(x, 100, 50), "must be empty", class = "sparserv_error_argument")
  expect_error(return_level(fit, 100, na = "omit"), "must be empty")
  expect_error(return_level("MAL", 100), "numeric data, or a result of `group_directions")
})

test_that("one series is answered in one line, with no warning", {
  level <- return_level(irish_wind, 100, variables = "MAL")$value
  wind <- irish_wind$MAL
  expect_identical(expect_silent(return_level(wind, 100, per_year = 365.2425))$value, level)
  expect_identical(expect_silent(return_level(irish_wind[c("date", "MAL")], 100))$value, level)
  expect_silent(return_level(suppressWarnings(group_directions(irish_wind[c(1, 13)])), 100))
  chances <- prob_joint(irish_wind, data.frame(MAL = c(38, 40)))$probability
  expect_identical(expect_silent(prob_joint(wind, c(38, 40)))$probability, chances)
  expect_identical(prob_joint(wind, c(MAL = 38))$probability, chances[[1]])
  high <- quantile(wind, 0.99)
  expect_identical(prob_joint(wind, high)$observed, sum(wind > high))
  model <- expect_silent(joint_model(wind))
  expect_identical(dim(expect_silent(simulate(model, 3))), c(3L, 1L))
  expect_identical(predict(model$fit, c(5, 41))$extreme, c(FALSE, TRUE))
  expect_identical(augment(model$fit)$V1, wind)
  expect_s3_class(draw(plot(return_level(model, rows = 1000))), "gtable")
})
