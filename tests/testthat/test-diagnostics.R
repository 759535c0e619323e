test_that("meaningless results give classed warnings", {
  withr::local_seed(1)
  x <- pareto_matrix(5000, 4)
  expect_warning(algorithm_1(irish_wind), class = "sparserv_warning_light_tail")
  for (estimator in c(muscle_directions, auto_directions)) {
    expect_warning(estimator(irish_wind, margins = "none"), class = "sparserv_warning_light_tail")
  }
  expect_warning(
    algorithm_1(irish_wind, margins = "rank"), "51 of the 59",
    class = "sparserv_warning_no_pruning"
  )
  expect_warning(
    algorithm_1(x %*% diag(c(1, 1000, 1, 1))), "`V2`",
    class = "sparserv_warning_dominant_column"
  )
  expect_warning(
    auto_directions(x %*% diag(c(1, 1000, 1, 1)), margins = "none"), "`V2`",
    class = "sparserv_warning_dominant_column"
  )
  expect_warning(algorithm_1(x, k = 5), class = "sparserv_warning_few_extremes")
  expect_warning(auto_directions(x[1:90, ]), "7 extremes", class = "sparserv_warning_few_extremes")
})

test_that("milder findings are notes", {
  expect_no_warning(fit <- algorithm_1(irish_wind, power = 10.6))
  expect_identical(codes(fit, "note"), c("seasonal", "dominant_column", "no_pruning"))
  expect_false(
    "no_pruning" %in% algorithm_1(irish_wind, p = 0, power = 10.6)$diagnostics$code
  )
  expect_true("nothing_selected" %in% codes(clef_directions(irish_wind, kappa = 1), "note"))
})

test_that("well-behaved data stay quiet", {
  withr::local_seed(1)
  for (i in 1:10) {
    x <- sim_blocks(2e4, c(2, 2, 3))$x
    fits <- list(
      quietly(algorithm_1(x)), quietly(muscle_directions(x)), auto_directions(x),
      auto_directions(sim_gaussian(1e4)$x), auto_directions(x, margins = "none")
    )
    for (fit in fits) {
      # Even on such data, a few rows can make a false set of all the variables.
      is_whole <- identical(quietly(maximal_directions(fit)), list(1:7))
      expect_identical(setdiff(codes(fit), if (is_whole) "collapsed"), character())
    }
  }
})
