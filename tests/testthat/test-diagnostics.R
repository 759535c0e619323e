test_that("a meaningless result is a warning of a published rule, and stops the default", {
  withr::local_seed(1)
  x <- pareto_matrix(5000, 4)
  expect_warning(algorithm_1(irish_wind), class = "sparserv_warning_light_tail")
  expect_warning(muscle_directions(irish_wind, margins = "none"), "light")
  expect_stop(auto_directions(irish_wind, margins = "none"), "light_tail", "Hill index 9.9")
  expect_warning(
    algorithm_1(irish_wind, margins = "rank"), "51 of the 59",
    class = "sparserv_warning_no_pruning"
  )
  expect_warning(
    algorithm_1(x %*% diag(c(1, 1000, 1, 1))), "`V2`",
    class = "sparserv_warning_dominant_column"
  )
  unequal <- x %*% diag(c(1, 1000, 1, 1))
  expect_stop(auto_directions(unequal, margins = "none"), "dominant_column", "`V2`")
  expect_warning(algorithm_1(x, k = 5), class = "sparserv_warning_few_extremes")
  expect_warning(sparse_rv_directions(x[1:90, ], 20), "7 extremes", class = "sparserv_warning")
  expect_match(expect_silent(auto_directions(x[1:90, ]))$diagnostics$finding, "7 extremes")
})

test_that("milder findings are notes", {
  expect_no_warning(fit <- algorithm_1(irish_wind, power = 10.6))
  expect_identical(codes(fit, "note"), c("dominant_column", "no_pruning", "seasonal"))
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
