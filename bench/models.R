# Models with known directions, on which the estimators are compared. Each is a list of `simulate`,
# `margins`, and `set`: "target" for the four on which the package's own estimator has a bound to
# meet, "moderate" for those with the moderate dependence of real networks, and "design" for the
# rest. All of them shaped it.

model <- function(set, simulate, margins = "rank") {
  list(set = set, simulate = simulate, margins = margins)
}

equicorrelated <- function(d, rho) {
  matrix(rho, d, d) + diag(1 - rho, d)
}

# Pareto(1) factors that add up, and a Pareto(2) term in each variable.
sim_factors <- function(n, loadings, noise = 1) {
  x <- matrix(1 / runif(n * ncol(loadings)), n) %*% t(loadings)
  list(x = x + noise / sqrt(runif(length(x))), truth = sim_max_linear(1, loadings)$truth)
}

group_loadings <- function(groups, scales = 1) {
  d <- max(unlist(groups))
  vapply(groups, function(group) as.double(seq_len(d) %in% group), double(d)) *
    rep(rep_len(scales, length(groups)), each = d)
}

# Every variable is in `size` groups, so the margins are alike and ranks keep the directions.
ring <- function(d, size) {
  lapply(seq_len(d), function(j) (j + seq_len(size) - 2) %% d + 1)
}

blocks <- function(sizes) {
  unname(split(seq_len(sum(sizes)), rep(seq_along(sizes), sizes)))
}

# Under a logistic or Student shock, Z gives mass to every subset of the group.
with_subsets <- function(sim) {
  subsets <- function(group) {
    bits <- 2^(seq_along(group) - 1)
    lapply(seq_len(sum(bits)), function(chosen) group[bitwAnd(chosen, bits) > 0])
  }
  list(x = sim$x, truth = unique(unlist(lapply(sim$truth, subsets), recursive = FALSE)))
}

logistic_blocks <- function(n, sizes, ...) {
  with_subsets(sim_logistic(n, blocks(sizes), ...))
}

# Independent blocks, each with Student's law and one correlation.
sim_student <- function(n, sizes, df, rho) {
  block <- function(size) {
    normal <- sqrt(rho) * rnorm(n) + sqrt(1 - rho) * matrix(rnorm(n * size), n)
    normal / sqrt(rchisq(n, df) / df)
  }
  list(x = do.call(cbind, lapply(sizes, block)), truth = blocks(sizes))
}

models <- list(
  "Gaussian, d = 40" = model("target", \() sim_gaussian(1e4)),
  "Blocks of 2 and 3, d = 50" = model("target", \() sim_blocks(1e4)),
  "Gaussian 0.5, d = 40" = model("target", \() sim_gaussian(1e4, sigma = equicorrelated(40, 0.5))),
  "Nested, d = 60" = model("target", \() sim_nested(1e4), "none"),

  "Independent, d = 2" = model("design", \() sim_gaussian(1e4, sigma = diag(2))),
  "Independent, d = 5, n = 1,000" = model("design", \() sim_gaussian(1e3, sigma = diag(5))),
  "Gaussian 0.5, d = 4" = model("design", \() sim_gaussian(1e4, sigma = equicorrelated(4, 0.5))),
  "Gaussian, d = 10" = model("design", \() sim_gaussian(1e4, 10)),
  "Gaussian, d = 40, n = 2,000" = model("design", \() sim_gaussian(2e3)),
  "Gaussian, d = 40, n = 100,000" = model("design", \() sim_gaussian(1e5)),
  "Gaussian, d = 200" = model("design", \() sim_gaussian(1e4, 200)),
  "Gaussian 0.8, d = 10" = model("design", \() sim_gaussian(1e4, sigma = equicorrelated(10, 0.8))),
  "Blocks, d = 7, n = 500" = model("design", \() sim_blocks(500, c(2, 2, 3))),
  "Blocks, d = 50, n = 2,000" = model("design", \() sim_blocks(2e3)),
  "Blocks, d = 50, n = 100,000" = model("design", \() sim_blocks(1e5)),
  "Blocks of 10 to 20" = model("design", \() sim_blocks(1e4, c(10, 15, 20))),
  "Blocks of 1 to 20" = model("design", \() sim_blocks(1e4, c(1, 1, 2, 3, 5, 10, 20))),
  "Blocks of 3, d = 450" = model("design", \() sim_blocks(1e4, rep(3, 150))),
  "One direction, d = 3" = model("design", \() sim_blocks(1e4, 3)),
  "One direction, d = 30" = model("design", \() sim_blocks(1e4, 30)),
  "Overlapping triples" = model("design", \() sim_factors(1e4, group_loadings(ring(12, 3)))),
  "Overlapping pairs, max-linear" =
    model("design", \() sim_max_linear(1e4, group_loadings(ring(6, 2)))),
  "Masses 1 to 20" = model("design", \() {
    sim_factors(1e4, group_loadings(split(1:20, rep(1:10, each = 2)), 20^(0:9 / 9)))
  }, "none"),
  "Nested, d = 9" = model("design", \() sim_nested(1e4, copies = 3), "none"),
  "Nested 8:2:1, d = 15" = model("design", \() sim_nested(1e4, c(8, 2, 1), 5, 0.3), "none"),
  "Logistic 0.5, d = 3" = model("design", \() logistic_blocks(1e4, 3, 0.5)),
  "Logistic 0.7, d = 4" = model("design", \() logistic_blocks(1e4, 4, 0.7)),
  "Logistic 0.3, blocks of 3" = model("design", \() logistic_blocks(1e4, rep(3, 5), 0.3)),
  "Logistic 0.1, blocks of 2" = model("design", \() logistic_blocks(1e4, rep(2, 5), 0.1)),

  "Independent, d = 3, n = 200" = model("design", \() sim_gaussian(200, sigma = diag(3))),
  "Independent, d = 100, n = 5,000" = model("design", \() sim_gaussian(5e3, sigma = diag(100))),
  "Gaussian, d = 20, n = 30,000" = model("design", \() sim_gaussian(3e4, 20)),
  "Gaussian 0.3, d = 8, n = 3,000" =
    model("design", \() sim_gaussian(3e3, sigma = equicorrelated(8, 0.3))),
  "Gaussian 0.9, d = 3" = model("design", \() sim_gaussian(1e4, sigma = equicorrelated(3, 0.9))),
  "Blocks of 5, n = 1,000" = model("design", \() sim_blocks(1e3, rep(5, 6))),
  "Blocks of 40 and 60" = model("design", \() sim_blocks(1e4, c(40, 60))),
  "One block of 12 and 8 singles" = model("design", \() sim_blocks(2e4, c(12, rep(1, 8)))),
  "Blocks of 2 to 6, raw margins" = model("design", \() sim_blocks(5e3, rep(2:6, 2)), "none"),
  "One direction, d = 8, n = 300" = model("design", \() sim_blocks(300, 8)),
  "Overlapping fives" = model("design", \() sim_factors(2e4, group_loadings(ring(15, 5)))),
  "Groups inside groups" = model("design", \() {
    sim_max_linear(1e4, group_loadings(list(1:6, 1:3, 4:5, 6, 7:9, 8:10)))
  }, "none"),
  "Masses 1 to 5, tail index 2" = model("design", \() {
    sim_max_linear(1e4, group_loadings(split(1:18, rep(1:6, 3)), sqrt(5^(0:5 / 5))), alpha = 2)
  }, "none"),
  "Nested 4:3:2:1, d = 20" = model("design", \() sim_nested(2e4, 4:1, 5, 0.5), "none"),
  "Logistic 0.6, blocks of 2" = model("design", \() logistic_blocks(1e4, rep(2, 8), 0.6)),
  "Logistic 0.4, d = 5" = model("design", \() logistic_blocks(2e4, 5, 0.4)),

  "Logistic 0.6, blocks of 4 to 6" = model("moderate", \() logistic_blocks(5e3, 4:6, 0.6)),
  "Logistic 0.7, d = 8, n = 1,000" = model("moderate", \() logistic_blocks(1e3, 8, 0.7)),
  "Logistic 0.4, half their own" = model("moderate", \() logistic_blocks(5e3, 3:5, 0.4, 0.5)),
  "Logistic 0.5, overlapping fours" =
    model("moderate", \() with_subsets(sim_logistic(1e4, list(1:4, 4:7, 7:10)))),
  "Student 3, blocks of 3 to 5" = model("moderate", \() with_subsets(sim_student(5e3, 3:5, 3, 0.6)))
)
