test_that("it equals the difference quotient, and recovers Example 1", {
  withr::local_seed(1)
  for (alpha in c(1, 2)) {
    z <- sim_z(2e5, function(n) (u <- runif(n)) %o% c(1, -1) + rep(0:1, each = n), alpha)
    points <- rbind(c(0.2, 0.3), c(0.6, 0))
    found <- prob_theta_above(points, z, alpha, std_error = TRUE)
    expect_lt(max(abs(found - (1 - rowSums(points))) / attr(found, "std_error")), 4)

    inside <- function(z) mean(z[, 1] >= 0.2 & z[, 2] >= 0.3)
    quotient <- (inside(z) - 1.1^-alpha * inside(proj_simplex(1.1 * z))) / (1 - 1.1^-alpha)
    expect_equal(prob_theta_above(c(0.2, 0.3), z, alpha, step = 0.1), quotient)
  }
})

test_that("a discrete Z gives its own law, also at its atoms", {
  z <- rbind(c(1, 1, 1) / 3, c(1, 0, 0))
  expect_equal(prob_theta_above(rbind(z, 0), z), c(0.5, 0.5, 1))
})
