test_that("maximal directions and errors follow their definitions", {
  fit <- quietly(algorithm_1(irish_wind, power = 10))
  expect_identical(maximal_directions(fit), plain_maximal(directions(fit)))
  table <- as.data.frame(fit)
  expect_identical(table$members[table$maximal], maximal_directions(fit))

  found <- length(directions(fit))
  truth <- list(12, c("MAL", "BEL"), c(11, 12, 12), 4:5)
  expect_identical(direction_errors(fit, truth), c(type1 = found - 2L, type2 = 1L))
  expect_identical(direction_errors(fit, as.list(table$direction)), c(type1 = 0L, type2 = 0L))
  expect_identical(direction_errors(fit, list()), c(type1 = found, type2 = 0L))
  expect_error(direction_errors(fit, list(13)), "at most 12", class = "sparserv_error")
  expect_error(direction_errors(fit, list("Cork")), "Cork", class = "sparserv_error")
  expect_error(direction_errors(fit, 1:2), "a list", class = "sparserv_error")
})

test_that("directions that differ only past column 64 are told apart", {
  x <- matrix(0, 5, 200)
  x[cbind(c(1, 1, 2, 2, 3, 4, 5), c(1, 65, 1, 129, 1, 193, 2))] <- c(rep(9, 6), 1)
  fit <- quietly(algorithm_1(x, k = 4))
  expect_identical(directions(fit), list(1L, 193L, c(1L, 65L), c(1L, 129L)))
})

test_that("errors can allow for a member more or less", {
  fit <- group_directions(withr::with_seed(1, sim_logistic(3000, list(1:5, 6:7))$x))
  errors <- function(...) direction_errors(fit, list(1:4, 6:7, 1:2), ...)
  expect_identical(errors(), c(type1 = 1L, type2 = 2L))
  expect_identical(errors(overlap = 0.8), c(type1 = 0L, type2 = 1L))
  expect_identical(errors(overlap = 0.4), c(type1 = 0L, type2 = 0L))
})
