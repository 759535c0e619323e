uniform <- function(d) {
  function(n) {
    x <- matrix(rexp(n * d), n)
    x / rowSums(x)
  }
}

test_that("the paper's examples hold", {
  theta <- c(7, 6, 4) / 17
  expect_equal(prob_z_cone(list(1, 1:2, 1:3, 2, c(1, 3)), theta), c(1, 4, 12, 0, 0) / 17)
  expect_equal(prob_z_cone(list(1, 1:2, 1:3), theta, alpha = 2), c(1, 24, 264) / 289)
  expect_equal(prob_z_face(list(1, 1:2, 1:3), theta), c(1, 5, 17) / 17)

  u <- (1:2000 - 0.5) / 2000
  even <- cbind(a = u, b = 1 - u)
  expect_equal(prob_z_cone(list("a", "b", c("b", "a")), even), c(1, 1, 2) / 4)
  for (x in list(c(0.2, 0.3), c(0.6, 0.1), c(0.5, 0.2), c(0, 0), c(0.5, 0.5))) {
    expect_equal(prob_z_exceeds(x, 1:2, even), (1 - sum(x)) / 2, tolerance = 1e-3)
  }
})

test_that("a sampler gives estimates with honest standard errors", {
  withr::local_seed(1)
  law <- z_directions(uniform(3), n_draws = 2e4)
  expect_lt(max(abs(law$mass - ifelse(law$size == 3, 1 / 3, 1 / 9)) / law$std_error), 4)
  estimates <- replicate(200, prob_z_cone(1, uniform(2), n_draws = 100), simplify = FALSE)
  expect_ratio(mean(vapply(estimates, attr, 0, "std_error")), sd(unlist(estimates)), 0.15)
})

test_that("the formulas agree with each other and with plain simulation", {
  withr::local_seed(1)
  for (i in 1:12) {
    d <- sample(2:5, 1)
    atoms <- random_atoms(3, d)
    weights <- runif(3)
    alpha <- runif(1, 0.4, 3)
    law <- z_directions(atoms, alpha, weights)
    expect_equal(sum(law$mass), 1)
    expect_equal(prob_z_cone(law$members, atoms, alpha, weights), law$mass)

    n <- 2e4
    z <- proj_simplex(runif(n)^(-1 / alpha) * atoms[sample(3, n, TRUE, weights), ])
    near <- function(event, p) expect_lt(abs(mean(event) - p), 4.5 * sqrt(0.25 / n))
    for (beta in law$members) {
      face <- rowSums(z[, -beta, drop = FALSE]) == 0
      above <- function(x) face & colSums(t(z[, beta, drop = FALSE]) <= x[beta] + 1e-12) == 0
      near(face, prob_z_face(beta, atoms, alpha, weights))
      near(above(double(d)), prob_z_cone(beta, atoms, alpha, weights))
      x <- replace(double(d), beta, sample(c(0.3, 0.6, 1, 1.2), length(beta), TRUE) / length(beta))
      near(above(x), prob_z_exceeds(x, beta, atoms, alpha, weights))
    }
  }
})

test_that("Theorem 2 holds on random discrete measures", {
  withr::local_seed(1)
  for (i in 1:50) {
    atoms <- random_atoms(sample(6, 1), sample(2:7, 1))
    supports <- unique(apply(atoms > 0, 1, which, simplify = FALSE))
    law <- z_directions(atoms, alpha = runif(1, 0.3, 3))
    expect_true(all(prob_z_cone(supports, atoms) > 0))
    expect_setequal(keys(law$members[law$maximal]), keys(plain_maximal(supports)))
  }
})

test_that("centres of faces are their own Z, and weightless atoms do not count", {
  atoms <- rbind(c(1, 1, 1, 0) / 3, c(0, 0, 0, 1), c(1, 0, 0, 0))
  law <- z_directions(atoms, alpha = 0.3, weights = c(3, 1, 0))
  expect_identical(law$members, list(1:3, 4L))
  expect_equal(law$mass, c(0.75, 0.25))
})

test_that("2,000 dimensions work", {
  law <- z_directions(2000:1 / sum(2000:1))
  expect_equal(law$mass, law$size / sum(2000:1))
  expect_identical(law$size[law$maximal], 2000L)
})

test_that("errors name the cause", {
  expect_snapshot(error = TRUE, {
    z_directions(c(7, 6, 4))
    z_directions(c(1.5, -0.5))
    z_directions(diag(2), weights = c(1, -1))
    z_directions(diag(2), alpha = 0)
    z_directions(function(n) diag(2))
    prob_z_cone(integer(), diag(2))
    prob_z_cone(3, diag(2))
    prob_z_exceeds(c(0.1, 0.1), 1, diag(2))
  })
})

test_that("a named point is matched by name", {
  theta <- c(a = 7, b = 6, c = 4) / 17
  expected <- prob_z_exceeds(c(0.6, 0.1, 0), 1:2, theta)
  expect_gt(expected, 0.2)
  expect_identical(prob_z_exceeds(c(c = 0, b = 0.1, a = 0.6), 1:2, theta), expected)
  expect_equal(prob_theta_above(c(b = 0, a = 1), c(a = 1, b = 0)), 1)
  expect_error(prob_theta_above(c(b = 0, d = 1), c(a = 1, b = 0)), class = "sparserv_error")
})

test_that("the package's own labels are directions", {
  theta <- c(a = 7, b = 6, c = 4) / 17
  law <- z_directions(theta)
  expect_equal(prob_z_cone("b+a", theta), 4 / 17)
  expect_equal(prob_z_cone(law$direction, theta), law$mass)
  expect_equal(prob_z_cone(c("a", "b"), theta), 4 / 17)
  expect_error(prob_z_cone("a+d", theta), "fails for `d`", class = "sparserv_error")

  ions <- c("Na+" = 0.5, "K+" = 0.3, "+" = 0.2)
  expect_equal(prob_z_cone(as.list(z_directions(ions)$direction), ions), z_directions(ions)$mass)
  odd <- c(a = 0.4, b = 0.3, c = 0.2, "a+b" = 0.1)
  expect_identical(prob_z_cone("a+b", odd), prob_z_cone(4, odd))
  expect_error(prob_z_cone("a+b+c", odd), "ambiguous", class = "sparserv_error")
})

test_that("the limit is on the size of the result, not of the law", {
  atoms <- withr::with_seed(1, matrix(runif(2e5), 100))
  expect_error(z_directions(atoms / rowSums(atoms)), "100,000,000", class = "sparserv_error_limit")
  # Written out for each atom, these sets would pass every limit.
  alike <- t(replicate(300, sort(runif(2000))))
  law <- z_directions(alike / rowSums(alike))
  expect_setequal(law$members, lapply(1:2000, function(j) j:2000))
  expect_identical(law$direction[[1]], paste0("V", law$members[[1]], collapse = "+"))
})

test_that("a fit stands for its normalised extremes, with their weights and tail index", {
  withr::local_seed(1)
  x <- cbind(sim_logistic(2e4, list(1:3), 0.4)$x, sim_blocks(2e4, 27)$x)
  fit <- auto_directions(x, power = 2)
  expect_equal(z_directions(fit), z_directions(extreme_angles(fit, "normalised"), 0.5))
  plain <- auto_directions(x)
  expect_gt(sd(plain$weights), 0)
  expect_ratio(prob_z_face(1:3, plain), 0.1, 0.15)
  expect_identical(dim(sim_z(7, fit)), c(7L, 30L))
  expect_stop(z_directions(fit, alpha = 1), "argument", "0.5 on the fit's ranks")
  expect_stop(z_directions(damex_directions(x)), "not_applicable", "projects")
  expect_stop(z_directions(auto_directions(x, keep_data = FALSE)), "no_data", "keep_data")

  theta <- c(7, 6, 4) / 17
  fit <- algorithm_1(outer(runif(1e5)^-0.5, theta), k = 5000)
  expect_lt(max(abs(prob_z_cone(list(1, 1:2, 1:3), fit) - c(1, 24, 264) / 289)), 0.01)
  expect_equal(prob_z_cone(list(1, 1:2, 1:3), fit, alpha = 2), c(1, 24, 264) / 289)
})
