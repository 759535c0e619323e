test_that("the path equals separate fits, ties included", {
  withr::local_seed(1)
  for (margins in c("none", "rank")) {
    x <- floor(pareto_matrix(800, 3))
    grid <- c(300, 3, 10, 11, 12, 50:55, 299)
    path <- as.data.frame(direction_path(x, grid, margins = margins))
    fits <- lapply(sort(grid), function(k) quietly(algorithm_1(x, k, margins = margins)))
    frames <- lapply(fits, function(fit) {
      frame_from(c(
        lapply(fit[c("k", "threshold")], rep, length(fit$table$count)),
        as.data.frame(fit, all = TRUE)
      ))
    })
    expect_equal(path, do.call(rbind, unique(frames)))
  }
})

test_that("the default grid is MUSCLE's, and the path prints", {
  x <- withr::with_seed(1, pareto_matrix(100, 2))
  expect_equal(direction_path(x)$levels$k, 1:15)
  expect_snapshot(direction_path(irish_wind, c(50, 100), power = 10))
  expect_error(direction_path(x, 1:1e9), class = "sparserv_error_limit")
})
