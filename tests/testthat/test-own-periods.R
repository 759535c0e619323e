model <- joint_model(group_directions(irish_wind))

test_that("a period stands for each variable's own level", {
  periods <- c(MAL = 10, VAL = 2, DUB = 50, BEL = 10)
  values <- unlist(Map(\(name, years) {
    return_level(model, years, variables = name)$value
  }, names(periods), periods))
  found <- prob_joint(model, periods, at_least = 1:4, units = "years")
  by_hand <- prob_joint(model, values, at_least = 1:4)
  expect_ratio(found[c("probability", "years")], by_hand[c("probability", "years")], 0.04)
  expect_output(print(found[2, ]), "At least 2 of MAL > its 10-year level")
  expect_s3_class(draw(plot(found)), "gtable")
  alone <- prob_joint(model, data.frame(MAL = c(100, 5)), units = "years")
  expect_ratio(alone$years, c(100, 5), 0.01)
})

test_that("independent annual maxima pass their levels binomially", {
  maxima <- withr::with_seed(1, matrix(gev_values(rexp(3000)), ncol = 3))
  tens <- c(V1 = 10, V2 = 10, V3 = 10)
  found <- prob_joint(maxima, tens, at_least = 1:3, units = "years", per_year = 1)
  expect_ratio(found$probability, pbinom(0:2, 3, 0.1, lower.tail = FALSE), 0.1)
  expect_ratio(sum(found$probability), 0.3, 0.005)
})

test_that("periods need years, and must be possible", {
  expect_stop(prob_joint(model, c(MAL = 0), units = "years"), "argument", "above")
  expect_stop(prob_joint(model, c(MAL = 0.001), units = "years"), "argument", "longer than one row")
  expect_error(prob_joint(irish_wind[-1], c(MAL = 10), units = "years"), "per_year")
})

test_that("a level among dry days is passed only by the wet ones", {
  x <- withr::with_seed(1, round(pmax(elliptical_blocks(4000, 2, 0.64) - 2, 0), 1))
  ask <- function(...) as.data.frame(prob_joint(x, ..., per_year = 365, level = NULL))
  expect_equal(ask(c(V1 = 0.1, V2 = 0.1), units = "years"), ask(c(V1 = 0, V2 = 0)))
  values <- stats::setNames(return_level(x, 1, per_year = 365)$value, c("V1", "V2"))
  expect_ratio(ask(c(V1 = 1, V2 = 1), units = "years")[[1]], ask(values)[[1]], 1e-6)
})
