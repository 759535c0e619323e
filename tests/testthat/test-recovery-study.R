test_that("it equals a loop over the same samples", {
  simulate <- function() sim_blocks(500, c(2, 2, 3))
  methods <- list(paper = algorithm_1, damex = damex_directions)
  study <- withr::with_seed(1, expect_no_warning(recovery_study(simulate, methods, times = 6)))
  errors <- withr::with_seed(1, replicate(6, {
    sim <- simulate()
    direction_errors(quietly(damex_directions(sim$x)), sim$truth)
  }))
  expect_equal(as.list(study[2, ]), list(
    estimator = "damex", times = 6,
    type1 = mean(errors[1, ]), type1_se = sd(errors[1, ]) / sqrt(6),
    type2 = mean(errors[2, ]), type2_se = sd(errors[2, ]) / sqrt(6),
    total = mean(colSums(errors)), total_se = sd(colSums(errors)) / sqrt(6)
  ))
  level <- function(fit, truth) c(k = fit$k)
  expect_identical(recovery_study(simulate, methods[1], 2, measure = level)$k, 22)
})

test_that("a failure names the estimator and the sample", {
  expect_error(
    recovery_study(function() sim_blocks(50), list(broken = function(x) stop("no"))),
    "`broken` failed on sample 1",
    class = "sparserv_error_study"
  )
})

test_that("a failure within a study names the user's call", {
  called <- function(simulate, estimator) {
    conditionCall(expect_error(recovery_study(simulate, list(a = estimator), times = 1)))[[1]]
  }
  fail <- function(...) stop("No.")
  expect_identical(called(fail, auto_directions), quote(recovery_study))
  expect_identical(called(function() sim_blocks(100), fail), quote(recovery_study))
})
