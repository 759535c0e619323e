at <- function(fit, columns, q, ...) {
  q <- if (is.matrix(q)) q else rbind(rep_len(q, length(columns)))
  colnames(q) <- as_model(fit)$fit$variables[columns]
  prob_joint(fit, q, units = "quantile", ...)
}

# That at least m of d variables of one logistic group pass the quantile q.
logistic_at_least <- function(m, d, dependence, q) {
  all_of <- function(j) sum((-1)^(1:j) * choose(j, 1:j) * expm1(log(q) * (1:j)^dependence))
  sum((-1)^(m:d - m) * choose(m:d - 1, m - 1) * choose(d, m:d) * vapply(m:d, all_of, 0))
}

# Each estimate is within a share of its truth. With a `tolerance`, expect_equal() judges the mean
# difference, and an absolute one if the values are small, so that an answer of zero can pass.
expect_ratio <- function(estimate, truth, share) {
  ratios <- unlist(estimate) / unlist(truth)
  testthat::expect_lt(if (length(ratios) > 0) max(abs(ratios - 1)) else Inf, share)
}

expect_within <- function(estimate, truth, orders) {
  errors <- abs(log10(estimate / truth))
  testthat::expect_lt(if (length(errors) > 0) max(errors) else Inf, orders)
}

# Records of the kinds that the model must bear: real, nested and overlapping, and mostly dry.
awkward_fits <- function() {
  withr::local_seed(1)
  records <- list(
    irish_wind, stock_losses()$x[, 1:60], sim_logistic(3000, list(1:8, 1:3, 7:10), d = 12)$x,
    round(pmax(elliptical_blocks(2000, c(6, 6), 0.6, 4) - 1, 0), 1)
  )
  quietly(lapply(c(records, more_records()), group_directions, na = "pairwise"))
}

# `make real-data` names a folder of records that cannot come with the package.
more_records <- function(folder = Sys.getenv("SPARSERV_DATA")) {
  files <- if (nzchar(folder)) dir(folder, "[.]csv[.]gz$|^danube[.]csv$", full.names = TRUE)
  # The peaks are a long table, with a row for each gauge and year.
  lapply(grep("uk-peaks", files, value = TRUE, invert = TRUE), function(file) {
    Filter(is.numeric, utils::read.csv(file)) * if (grepl("industries", file)) -1 else 1
  })
}

# Each row starts a storm with a standard Gumbel height, which lasts `size` rows.
lasting_storms <- function(n, size) {
  apply(stats::embed(-log(rexp(n + size - 1)), size), 1, max)
}

# Four columns of normal noise, and a storm that lifts them all in one row of 250.
storms_and_noise <- function(n) {
  matrix(rnorm(4 * n), n) + (runif(n) < 0.004) * (2 + rexp(n))
}

# The chance that those all pass their quantile q.
storms_above <- function(q) {
  size <- seq(0.005, 30, 0.01)
  all_of <- function(x, count) {
    0.996 * pnorm(-x)^count + 0.004 * sum(0.01 * exp(-size) * pnorm(2 + size - x)^count)
  }
  all_of(uniroot(function(x) log(all_of(x, 1) / (1 - q)), c(0, 20))$root, 4)
}

# A model whose first link is wrong, in the estimate and in all replicates.
strengthen <- function(model, by) {
  for (part in c("link", "replicates")) {
    model$links[[1]][[part]]$theta_1 <- model$links[[1]][[part]]$theta_1 + by
  }
  model
}

# A Gaussian field on a 4 by 4 grid, whose two diagonals and second row each have rare storms. All
# four of the first diagonal pass their 0.9995 quantiles with the chance `tracks_truth`, as counted
# in five million rows.
storm_tracks <- function(n) {
  closeness <- exp(-as.matrix(dist(expand.grid(1:4, 1:4))) / 2)
  x <- matrix(rnorm(16 * n), n) %*% unname(chol(closeness))
  for (track in list(5 * 0:3 + 1, 3 * 1:4 + 1, 5:8)) {
    size <- (runif(n) < 0.004) * (3 + rexp(n))
    x[, track] <- x[, track] * (1 - 0.7 * (size > 0)) + size
  }
  x
}
tracks_truth <- 2.54e-4

# An autoregression with standard normal values.
lasting_normals <- function(n, memory) {
  as.double(stats::filter(rnorm(n, sd = sqrt(1 - memory^2)), memory, "recursive", init = rnorm(1)))
}

# Two daily flows with a season and long memory. `b` follows `a` by two days.
lagged_flows <- function(years) {
  n <- round(years * 365.2425)
  source <- 0.8 * lasting_normals(n + 2, 0.8) + 0.4 * cospi(2 * seq_len(n + 2) / 365.2425)
  data.frame(
    date = .Date(seq_len(n) - 1), a = exp(source[-(1:2)]), b = exp(source[1:n] + 0.1 * rnorm(n))
  )
}

year_of <- function(x) {
  sparserv:::civil_dates(as.double(x$date))$year
}

# Generalised extreme value maxima, from standard exponential values.
gev_values <- function(exponentials, shape = 0.1) {
  100 + 30 * (exponentials^-shape - 1) / shape
}

# The values dealt out by rank to the 47 parts of the record, so that chance shows no runs.
without_runs <- function(x) {
  c(apply(matrix(sort(x), ncol = 47, byrow = TRUE), 2, sample))
}
