test_that("draws follow the law of Z", {
  withr::local_seed(1)
  atoms <- rbind(c(7, 6, 4) / 17, c(0, 0.2, 0.8))
  z <- sim_z(1e5, atoms, alpha = 2, weights = c(3, 1))
  law <- z_directions(atoms, alpha = 2, weights = c(3, 1))
  seen <- table((z > 0) %*% c(1, 2, 4))[as.character(vapply(law$members, \(j) sum(2^(j - 1)), 0))]
  expect_equal(sum(seen), 1e5)
  expect_gt(chisq.test(as.vector(seen), p = law$mass)$p.value, 0.001)
  expect_equal(rowSums(z), rep(1, 1e5))
  expect_identical(unique(sim_z(50, c(a = 0.5, b = 0.5), alpha = 1e-9)), cbind(a = 0.5, b = 0.5))
})
