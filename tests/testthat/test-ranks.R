test_that("deep order statistics, which take a second tally, equal sorting", {
  withr::local_seed(1)
  x <- cbind(rnorm(6e5), floor(1 / runif(6e5)))
  data <- open_data(x, new_settings("rank", 1, "fail"))
  expect_identical(
    order_statistics(data, list(function(sizes) sizes - 7e4))[[1]],
    apply(x, 2, function(v) sort(v)[[7e4 + 1]])
  )
})
