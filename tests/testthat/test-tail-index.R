test_that("known values hold", {
  expect_equal(tail_index(c(1, 2, 4, 8), k = 2), 1 / (1.5 * log(2)))
  expect_equal(tail_index(irish_wind, k = 100), 10.62472, tolerance = 1e-6)
  expect_equal(tail_index(c(1e-300, 1e300), k = 1), 1 / (600 * log(10)))
})

test_that("it equals the formula for each k, in the order given", {
  withr::local_seed(1)
  x <- floor(pareto_matrix(500, 3))
  u <- sort(rowSums(x), decreasing = TRUE)
  k <- c(300, 5, 499, 22)
  expect_equal(tail_index(x, k), vapply(k, function(k) 1 / mean(log(u[1:k] / u[k + 1])), 0))
  expect_identical(tail_index(x), tail_index(x, 22))
})

test_that("impossible levels are refused, and ties are reported", {
  expect_error(tail_index(c(1, 2, 4, 8), k = 4), "from 1 to 3", class = "sparserv_error")
  expect_error(tail_index(c(0, 0, 4, 8), k = 2), "threshold is zero", class = "sparserv_error")
  expect_warning(alpha <- tail_index(c(1, 5, 5), k = 1), class = "sparserv_warning_ties")
  expect_identical(alpha, Inf)
})
