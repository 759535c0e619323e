fit <- group_directions(irish_wind)

test_that("far outside the data, it prints how far and on what grounds", {
  x <- withr::with_seed(1, sim_logistic(3000, list(1:3), d = 4)$x)
  expect_snapshot({
    prob_joint(fit, c(VAL = 20, MAL = 25))
    prob_joint(fit, c(VAL = 36, BEL = 36, MAL = 36), at_least = 2:3)
    prob_joint(group_directions(x), c(V1 = 0.99999, V2 = 0.99999, V4 = 0.99999), units = "quantile")
  })
})

test_that("the picture has the estimates, the observed frequencies and the question", {
  found <- prob_joint(fit, data.frame(VAL = c(0.9, 0.9999), MAL = 0.9999), units = "quantile")
  picture <- plot(found, question = 2)
  path <- picture$data
  q <- 1 - 1 / path$period
  direct <- prob_joint(fit, data.frame(VAL = q, MAL = q), units = "quantile")
  expect_equal(log(path$probability), log(direct$probability), tolerance = 1e-3)
  least <- do.call(pmin, as.data.frame(to_pareto(irish_wind[c("VAL", "MAL")])))
  expect_lt(max(abs(path$frequency - rowMeans(outer(path$period, least, `<`)))), 0.003)
  expect_identical(plot(found[2, ])$data, path)
  expect_no_warning(draw(picture))
})

test_that("a changed result prints as a table, and is not drawn", {
  found <- prob_joint(fit, c(VAL = 36, BEL = 36))
  both <- rbind(found, prob_joint(fit, c(VAL = 37)))
  for (changed in list(found["lower"], both, within(found, probability <- 1))) {
    expect_no_match(capture.output(print(changed)), "rests on")
    expect_error(plot(changed), class = "sparserv_error_argument")
  }
})
