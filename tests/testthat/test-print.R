test_that("results print briefly", {
  fit <- algorithm_1(irish_wind, power = tail_index(irish_wind, k = 100))
  expect_snapshot({
    fit
    print(summary(fit), n = 3)
    print(auto_directions(irish_wind), n = 0)
    clef_directions(irish_wind, kappa = 1)
  })
})

test_that("thousands of long directions fit a screen", {
  x <- withr::with_seed(1, pareto_matrix(4000, 200))
  fit <- quietly(damex_directions(x))
  expect_gt(length(directions(fit)), 3000)
  lines <- capture.output(print(fit))
  expect_lt(length(lines), 25)
  expect_lte(max(nchar(lines)), 80)
})
