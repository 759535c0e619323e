# The masses of all sets from the extremal coefficients, by inclusion and exclusion.
plain_masses <- function(sets, d, coefficient) {
  vapply(sets, function(set) {
    parts <- expand.grid(rep(list(c(FALSE, TRUE)), length(set)))
    terms <- apply(parts, 1, function(inside) {
      columns <- setdiff(seq_len(d), set[!inside])
      if (length(columns) == 0) 0 else (-1)^(sum(inside) + 1) * coefficient(columns)
    })
    length(set) / d * sum(terms)
  }, 0)
}

chain <- abs(outer(1:3, 1:3, "-"))
loadings <- cbind(c(a = 3, b = 3, c = 0), c(0, 0, 2), c(0, 1, 3))

test_that("logistic masses are those of the extremal coefficients", {
  masses <- prob_z_cone(lapply(1:5, seq_len), theta_logistic(5, 0.5))
  expect_identical(round(masses, 7), c(0.0472136, 0.0127525, 0.0108041, 0.0227851, 0.4144404))
  for (a in c(0.02, 0.3, 0.97)) {
    law <- z_directions(theta_logistic(6, a))
    expect_equal(nrow(law), 63)
    expect_ratio(law$mass, plain_masses(law$members, 6, function(j) length(j)^a), 1e-8)
    expect_identical(law$maximal, law$size == 6)
    expect_null(law$std_error)
  }
  expect_identical(z_directions(theta_logistic(5000, 1))$members, as.list(1:5000))
  expect_identical(z_directions(theta_logistic(1, 0.3))$mass, 1)
})

test_that("masses sum to 1, and to the chance of each face, in hundreds of dimensions", {
  withr::local_seed(1)
  for (i in 1:30) {
    d <- sample(c(2:9, 50, 300, 900), 1)
    law <- theta_logistic(d, sample(c(runif(4), 1e-9, 1 - 1e-9, 1), 1))
    masses <- prob_z_cone(lapply(seq_len(d), seq_len), law)
    expect_gte(min(masses), 0)
    size <- sample(d, 1)
    expect_ratio(sum(choose(d, seq_len(d)) * masses), 1, 1e-11)
    expect_ratio(sum(choose(size, seq_len(d)) * masses), prob_z_face(seq_len(size), law), 1e-11)

    linear <- theta_max_linear(t(random_atoms(4, d) * rexp(4)), runif(1, 0.3, 3))
    expect_equal(sum(z_directions(linear)$mass), 1)
  }
  for (d in 2:7) {
    law <- theta_husler_reiss(dist(matrix(rnorm(2 * d), d))^runif(1, 0.5, 2))
    expect_equal(sum(z_directions(law, n_draws = 200)$mass), 1)
  }
})

test_that("a tiny mass is right as a ratio", {
  integrand <- function(s) exp(150 * log1p(-exp(-s)) - 150 * s + 300 * log(2)) * s^-1.4
  expected <- 0.5 * 0.4 / gamma(0.6) * integrate(integrand, 0.2, 2, rel.tol = 1e-12)$value / 2^300
  expect_ratio(prob_z_cone(1:150, theta_logistic(300, 0.4)), expected, 1e-9)
})

test_that("Husler-Reiss masses are those of the extremal coefficients, within their errors", {
  withr::local_seed(1)
  sets <- list(1, 2, 1:2, c(1, 3), 1:3)
  found <- prob_z_cone(sets, theta_husler_reiss(chain), n_draws = 4e5)
  errors <- (found - c(0.11119, 0.06533, 0.12462, 0.03291, 0.43014)) / attr(found, "std_error")
  expect_lt(max(abs(errors)), 4)
  expect_lt(max(attr(found, "std_error")), 5e-4)
  for (gamma in c(1e-3, 2, 20)) {
    found <- z_directions(theta_husler_reiss(gamma * (1 - diag(2))))
    chi <- 2 * pnorm(-sqrt(gamma) / 2)
    expect_lt(abs(found$mass - chi)[found$size == 2] / found$std_error[found$size == 2], 4)
  }
  twins <- z_directions(theta_husler_reiss(dist(c(a = 0, b = 1, c = 0))), n_draws = 500)
  expect_setequal(twins$direction, c("b", "a+c", "a+b+c"))
})

test_that("a max-linear atom weighs its sum to the power alpha", {
  law <- z_directions(theta_max_linear(cbind(loadings, 0)))
  expect_equal(setNames(law$mass, law$direction), c("a+b" = 1 / 2, c = 1 / 3, "b+c" = 1 / 6))
  expect_equal(z_directions(theta_max_linear(loadings * 5e307)), law)
  expect_equal(prob_z_cone("a+b", theta_max_linear(loadings, 2)), 36 / (36 + 4 + 16))
})

test_that("each law agrees with Algorithm 1 on a large sample of its model", {
  withr::local_seed(1)
  n <- 4e5
  # A Pareto size times a log-Gaussian shape, as in Brown and Resnick's process.
  walk <- t(apply(cbind(0, matrix(rnorm(2 * n), n)), 1, cumsum))
  cases <- list(
    list(sim_logistic(n, list(1:5), 0.5)$x, theta_logistic(5, 0.5)),
    list(exp(walk - rep(0:2 / 2, each = n)) / runif(n), theta_husler_reiss(chain)),
    list(sim_max_linear(n, loadings, 0.7)$x, theta_max_linear(loadings, 0.7))
  )
  for (case in cases) {
    found <- tidy(algorithm_1(case[[1]], k = 3000, p = 0))
    expect_lt(max(abs(found$mass - prob_z_cone(found$members, case[[2]]))), 0.025)
  }
})

test_that("draws of Z follow each law, and so does Theorem 1", {
  withr::local_seed(1)
  laws <- list(
    theta_logistic(c("a", "b", "c"), 0.3), theta_logistic(3, 0.98), theta_husler_reiss(chain),
    theta_max_linear(loadings, 2)
  )
  for (law in laws) {
    z <- sim_z(4e4, law)
    masses <- z_directions(law)
    seen <- tabulate((z > 0) %*% c(1, 2, 4), 7)[vapply(masses$members, \(j) sum(2^(j - 1)), 0)]
    expect_gt(chisq.test(seen, p = masses$mass)$p.value, 0.001)
    exceeds <- mean(z[, 1] > 0.3 & z[, 2] > 0.1 & z[, 3] == 0)
    expect_lt(abs(prob_z_exceeds(c(0.3, 0.1, 0), 1:2, law) - exceeds), 0.01)
    expect_identical(colnames(z), if (law$named) c("a", "b", "c"))
  }
  expect_identical(sort(unique(c(sim_z(50, theta_logistic(3, 1))))), c(0, 1))
  expect_length(attr(prob_z_exceeds(c(0.1, 0, 0), 1, laws[[1]]), "std_error"), 1)
})

test_that("a law keeps its own tail index and weights", {
  law <- theta_max_linear(loadings, 2)
  expect_identical(z_directions(law, alpha = 2), z_directions(law))
  for (ask in list(z_directions, \(...) prob_z_face(1, ...), \(...) sim_z(1, ...))) {
    expect_error(ask(law, alpha = 1), "or 2 as in the law", class = "sparserv_error")
    expect_error(ask(law, weights = 1:3), "has its own", class = "sparserv_error")
  }
})

test_that("laws print, and errors name the cause", {
  expect_snapshot({
    theta_logistic(c("a%s", "{b}"), 0.25)
    theta_husler_reiss(chain)
    theta_max_linear(loadings)
  })
  expect_snapshot(error = TRUE, {
    theta_logistic(3, 0)
    theta_logistic(1:3, 0.5)
    theta_max_linear(-loadings)
    theta_husler_reiss(chain[, 1:2])
    theta_husler_reiss(exp(-chain))
    theta_husler_reiss(replace(chain, 2, 5))
    theta_husler_reiss(-chain)
    theta_husler_reiss(chain^3)
    z_directions(t(loadings))
    z_directions(theta_logistic(300, 0.5))
    prob_theta_above(c(0, 0), theta_logistic(2, 0.5))
  })
})

test_that("a max-linear law past the limit on variables is refused", {
  expect_stop(theta_max_linear(matrix(1, 1e6 + 1)), "argument", "at most 1,000,000")
})
