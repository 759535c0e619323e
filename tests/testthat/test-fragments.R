test_that("a shock that shatters into rare directions gives a note", {
  x <- withr::with_seed(1, sim_logistic(2e4, blocks(c(6, 6)), 0.5)$x)
  fits <- quietly(list(
    algorithm_1(x, k = 600, p = 100), damex_directions(x, p = 1000),
    clef_directions(x, kappa = 0.9), muscle_directions(stock_losses()$x, margins = "rank")
  ))
  for (fit in fits) {
    expect_true("fragmented" %in% codes(fit, "note"))
  }
  expect_false("fragmented" %in% codes(clef_directions(x)))
})

test_that("the paper's models give no warning", {
  withr::local_seed(1)
  for (i in 1:5) {
    expect_no_warning(auto_directions(sim_gaussian(1e4)$x))
    expect_no_warning(auto_directions(sim_blocks(1e4)$x))
    expect_no_warning(auto_directions(sim_nested(1e4)$x, margins = "none"))
  }
})
