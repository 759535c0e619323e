stations <- function(shapes, years = 40) {
  values <- vapply(shapes, function(shape) gev_values(rexp(years), shape), double(years))
  data.frame(Year = 1950 + seq_len(years), values)
}
century <- function(x, ...) quietly(return_level(x, 100, trend = "none", ...))
each_alone <- function(x) do.call(rbind, lapply(seq_along(x)[-1], \(j) century(x[c(1, j)])))

test_that("like stations gain from each other, and their intervals still hold", {
  x <- withr::with_seed(1, stations(rep(0.2, 80)))
  truth <- gev_values(-log(0.99), 0.2)
  pooled <- century(x)
  alone <- each_alone(x)
  expect_lt(mean(log(pooled$value / truth)^2), 0.75 * mean(log(alone$value / truth)^2))
  expect_gte(mean(pooled$lower < truth & truth < pooled$upper), 0.9)
  expect_lt(median(pooled$upper / pooled$lower), 0.95 * median(alone$upper / alone$lower))
  expect_output(print(pooled), "among\\s+80\\s+variables")
})

test_that("a heavy tail among bounded ones keeps its own", {
  withr::local_seed(1)
  errors <- replicate(30, {
    x <- stations(c(0.3, rep(-0.2, 15)), 50)
    log(c(century(x, variables = 1)$value, century(x[1:2])$value) / gev_values(-log(0.99), 0.3))
  })
  expect_lt(sqrt(mean(errors[1, ]^2) / mean(errors[2, ]^2)), 1.15)
})

test_that("stations that share their storms narrow no interval", {
  x <- withr::with_seed(1, stations(0.1))
  near <- cbind(x, x[[2]] + withr::with_seed(2, matrix(rnorm(40 * 30, sd = 0.5), 40)))
  expect_ratio(century(near, variables = 1)[3:5], century(x)[3:5], 0.01)
  expect_lt(max(tidy(joint_model(near))$pooled), 0.02)
})

test_that("the order, the units, the question, chunks and a faulty station change nothing", {
  x <- withr::with_seed(1, stations(rep(0.1, 12)))
  expected <- century(x)$value
  expect_equal(rev(century(x[c(1, 13:2)])$value), expected)
  expect_equal(century(transform(x, X1 = 1000 * X1 - 50))$value[-1], expected[-1])
  expect_equal(century(x, variables = 3)$value, expected[[3]])
  expect_equal(century(in_chunks(x, c(1, 25)))$value, expected)
  expect_equal(century(cbind(x, count = seq_len(40)), variables = 1:12)$value, expected)
  model <- joint_model(x, trend = "none")
  expect_equal(prob_joint(model, c(X3 = expected[[3]]))$years, 100, tolerance = 1e-4)
})
