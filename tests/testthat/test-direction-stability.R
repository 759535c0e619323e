test_that("true directions are stable, and one seen once is not", {
  withr::local_seed(1)
  sim <- sim_blocks(5000, c(2, 2, 2))
  sim$x[1, c(1, 3)] <- 1e7
  fit <- algorithm_1(sim$x, k = 90, p = 0)
  stability <- direction_stability(fit, times = 40)
  expect_named(stability, c("direction", "members", "frequency"))
  frequency <- stability$frequency[match_sets(c(sim$truth, list(c(1L, 3L))), stability$members)]
  expect_identical(frequency, c(1, 1, 1, 0))
})

test_that("blocks keep one long event from passing as many", {
  withr::local_seed(1)
  x <- sim_blocks(5000, c(2, 2))$x
  x[101:112, c(1, 3)] <- 1e7 + 1:12
  fit <- quietly(algorithm_1(x, k = 90))
  event <- function(block) {
    stability <- direction_stability(fit, times = 100, block = block)
    stability$frequency[stability$direction == "V1+V3"]
  }
  expect_gt(event(1), 0.8)
  expect_lt(event(250), 0.65)
})

test_that("a half holds whole blocks and favours no row", {
  withr::local_seed(1)
  halves <- replicate(400, seq_len(40) %in% draw_half(40, 5))
  expect_true(all(colSums(halves) == 20))
  expect_lte(max(colSums(diff(halves) != 0)), 8)
  expect_lt(max(abs(rowMeans(halves) - 0.5)), 0.1)
})

test_that("a half too small to fit selects nothing", {
  fit <- quietly(muscle_directions(cbind(1:6, c(1, 1, 1, 1, 1, 90))))
  expect_identical(withr::with_seed(1, direction_stability(fit, 3))$frequency, 0)
})

test_that("a group with a member more or less has come back", {
  own <- list(1:3, 10:29)
  refits <- list(list(1:4, 10:27), list(1:2, 1:3, 40:42), list(c(1L, 5L, 6L), 40:43, 10:20))
  expect_identical(
    unify_sets(refits, own, match_groups),
    list(own, list(1:3, 40:42), list(c(1L, 5L, 6L), 40:42, 10:20))
  )

  withr::local_seed(1)
  fit <- group_directions(sim_logistic(3000, list(1:12, 13:15), d = 18)$x)
  fit$table$members[fit$table$selected] <- list(1:11, 13:16)
  stability <- direction_stability(fit, times = 10)
  expect_setequal(stability$members, list(1:11, 13:16))
  expect_identical(stability$frequency, c(1, 1))
})

test_that("a set that one storm made comes back half of the time", {
  withr::local_seed(1)
  x <- with_values(pareto_matrix(5000, 4), 1:2, 2001:2008, 1e4 * (1 + runif(8)))
  found <- direction_stability(quietly(algorithm_1(x)))
  expect_lt(abs(found$frequency[found$direction == "V1+V2"] - 0.5), 0.15)
})
