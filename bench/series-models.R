# Time series with known dependence, and how two records are tested, for the studies of
# compare_directions() and of intervals by blocks.

algorithm_1 <- function(x, k = NULL, ...) sparse_rv_directions(x, k, p = 0.3, ...)

# A volatility that changes slowly: its logarithm forgets in about 50 rows.
volatility <- function(n, memory = 0.98, spread = 0.5) {
  noise <- rnorm(n, sd = sqrt(1 - memory^2))
  exp(spread * c(stats::filter(noise, memory, "recursive", init = rnorm(1))))
}

# Logistic rows in storms: moving maxima over four days, times that volatility.
storm_series <- function(n, groups = list(1:4), dependence = 0.5) {
  shocks <- sim_logistic(n + 3, groups, dependence)$x
  lagged <- Map(\(lag, weight) weight * shocks[seq_len(n) + 3 - lag, ], 0:3, 5:2 / 5)
  do.call(pmax, lagged) * volatility(n)
}

# Six places on a line, with Gaussian dependence in space and time, times a rougher volatility.
field_series <- function(n, range = 3) {
  root <- chol(exp(-abs(outer(1:6, 1:6, "-")) / range))
  noise <- matrix(rnorm(6 * n), n) %*% root
  matrix(stats::filter(noise, 0.7, "recursive"), n) * volatility(n, 0.9)
}

# Four Gaussian variables whose correlation wanders, and forgets in about 1,000 rows.
drifting_series <- function(n) {
  rho <- plogis(3 * log(volatility(n, 0.999)))
  sqrt(rho) * rnorm(n) + sqrt(1 - rho) * matrix(rnorm(4 * n), n)
}

# Whether compare_directions() with its default block rejects at 5% or gives no p-value, and
# whether a chi-squared test of the counts rejects.
test_pair <- function(first, second) {
  found <- glance(compare_directions(first, second, times = 199))
  labels <- lapply(list(first, second), \(fit) vapply(fit$extremes$members, toString, ""))
  counts <- table(unlist(labels), rep(1:2, lengths(labels)))
  plain <- suppressWarnings(chisq.test(counts)$p.value)
  c(
    rejected = isTRUE(found$p.value <= 0.05), untested = is.na(found$p.value),
    chi_squared = plain <= 0.05, block = found$block
  )
}

# A row of results from `times` calls of `run`, on two processes. Each call has its own seed.
repeated <- function(case, times, run) {
  seeds <- sample.int(1e9, times)
  found <- simplify2array(parallel::mclapply(seeds, mc.cores = 2, function(seed) {
    set.seed(seed)
    options(sparserv.threads = 1, cli.progress_show_after = Inf)
    suppressWarnings(run())
  }))
  figures <- rowMeans(found)
  if ("block" %in% names(figures)) figures[["block"]] <- round(median(found["block", ]))
  result <- data.frame(case, times, t(round(figures, 3)))
  print(result, row.names = FALSE)
  result
}
