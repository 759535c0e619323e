is_collapsed <- function(fit) "collapsed" %in% codes(fit, "warning")

test_that("a collapse is reported, the selection stays, and the remedy works", {
  sim <- withr::with_seed(5, sim_blocks(5e4))
  expect_warning(fit <- algorithm_1(sim$x), class = "sparserv_warning_collapsed")
  expect_warning(found <- maximal_directions(fit), "all 50 variables, from 2 rows, hides 19")
  expect_identical(found, list(1:50))
  plain <- plain_fit(sim$x, 223)
  expect_identical(directions(fit), plain$members[plain$count > 0.3 * 223 / length(plain$count)])
  expect_no_warning(glance(fit))

  p <- as.double(sub(".*Raise `p` to ([0-9.]+) .*", "\\1", fit$diagnostics$remedy))
  expect_setequal(maximal_directions(algorithm_1(sim$x, p = p)), sim$truth)
  expect_identical(quietly(algorithm_1(sim$x[, 50:1]))$diagnostics, fit$diagnostics)
})

test_that("it is reported when it happens, and only then", {
  withr::local_seed(1)
  found <- replicate(40, {
    fit <- quietly(algorithm_1(sim_nested(3e4, copies = 12)$x))
    c(largest = max(lengths(directions(fit))), reported = is_collapsed(fit))
  })
  expect_identical(unique(found["reported", found["largest", ] == 36]), 1L)
  expect_identical(unique(found["reported", found["largest", ] <= 6]), 0L)
  expect_true(is_collapsed(quietly(muscle_directions(sim_blocks(2e4)$x))))
})

test_that("a true set of all the variables is no collapse", {
  withr::local_seed(1)
  records <- list(irish_wind, irish_wind[1:3287, ], sim_logistic(1e4, list(1:20), 0.7)$x)
  for (x in records) {
    for (estimator in estimators[1:4]) expect_false(is_collapsed(quietly(estimator(x))))
  }
})
