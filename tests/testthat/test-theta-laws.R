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

# The rate of rows that are high somewhere in some columns.
exponent <- function(loadings, dependence, columns) {
  sum(vapply(seq_along(dependence), function(g) {
    own <- loadings[columns, g]
    most <- max(own)
    if (most == 0) 0 else most * sum((own / most)^(1 / dependence[[g]]))^dependence[[g]]
  }, 0))
}

test_that("asymmetric logistic masses are those of the exponent measure", {
  withr::local_seed(1)
  for (i in 1:40) {
    d <- sample(2:6, 1)
    loadings <- t(random_atoms(3, d) * rexp(3)) * sample(c(1, 1, 1e-3, 40), d, TRUE)
    dependence <- sample(c(0, 1e-12, 1e-3, 0.02, runif(4), 1 - 1e-9, 1), 3)
    law <- theta_asymmetric_logistic(loadings, dependence)
    sets <- unlist(lapply(seq_len(d), function(size) combn(d, size, simplify = FALSE)), FALSE)
    expected <- d / sum(loadings) * plain_masses(sets, d, \(j) exponent(loadings, dependence, j))
    expect_lt(max(abs(prob_z_cone(sets, law) - expected)), 1e-12)

    listed <- z_directions(law)
    expect_equal(sum(listed$mass), 1, tolerance = 1e-12)
    expect_equal(listed$mass, expected[match(keys(listed$members), keys(sets))], tolerance = 1e-9)
    heavy <- law_directions(as_law(law, 1, NULL, 1, TRUE), least = 0.03)
    expect_setequal(keys(heavy$members), keys(sets[expected >= 0.03]))
    beta <- sample(sets, 1)[[1]]
    expect_equal(prob_z_face(beta, law), sum(expected[vapply(sets, \(s) all(s %in% beta), NA)]))
  }
})

test_that("the logistic and max-linear laws are its special cases", {
  expect_equal(
    z_directions(theta_asymmetric_logistic(matrix(7, 5), 0.4)), z_directions(theta_logistic(5, 0.4))
  )
  linear <- z_directions(theta_max_linear(loadings))
  expect_identical(z_directions(theta_asymmetric_logistic(loadings, 0)), linear)
  expect_equal(prob_z_cone(linear$members, theta_asymmetric_logistic(loadings, 1e-13)), linear$mass)
})

test_that("it is the law of sim_logistic(), and of its own draws", {
  withr::local_seed(1)
  law <- theta_asymmetric_logistic(cbind(c(1, 0.5, 0), c(0, 0.5, 1)), c(0.3, 0.6))
  found <- z_directions(auto_directions(sim_logistic(4e5, list(1:2, 2:3), c(0.3, 0.6))$x))
  expect_lt(max(abs(found$mass - prob_z_cone(found$members, law))), 0.025)
  masses <- z_directions(law)
  seen <- keys(apply(sim_z(2e4, law) > 0, 1, which, simplify = FALSE))
  expect_gt(chisq.test(table(factor(seen, keys(masses$members))), p = masses$mass)$p.value, 0.001)
})

test_that("a large face of unequal loadings has exact masses, and equal margins beside ranks", {
  withr::local_seed(1)
  loadings <- cbind(runif(40, 0.5, 1))
  law <- theta_asymmetric_logistic(loadings, 0.3)
  drawn <- prob_z_cone(list(1:40, 2:40), law_sampler(law))
  expect_lt(max(abs(prob_z_cone(list(1:40, 2:40), law) - drawn) / attr(drawn, "std_error")), 4)
  expect_stop(z_directions(law), "limit", "too many directions")
  fit <- auto_directions(sim_logistic(5000, list(1:40), 0.3)$x)
  equal <- compare_directions(fit, theta_logistic(40, 0.3))
  expect_equal(compare_directions(fit, law)$other, equal$other)
})
