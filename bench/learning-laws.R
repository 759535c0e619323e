# Laws with several groups, none of which is of the model's own family. The event is that some
# `columns` all pass their 1 - 1/2000 quantiles. Its `truth` was counted by count_truth(), and is
# good to a few per cent. The "design" laws shaped the method. The "fresh" ones were written once it
# was fixed.

normals <- function(n, d) matrix(rnorm(n * d), n)
paretos <- function(n, d, alpha) matrix(runif(n * d)^(-1 / alpha), n)
correlated <- function(n, correlations) normals(n, nrow(correlations)) %*% chol(correlations)
chained <- function(n, d, rho) correlated(n, toeplitz(rho^(1:d - 1)))
in_sectors <- function(factors, size) factors[, rep(seq_len(ncol(factors)), each = size)]
storms <- function(n, chance, least) (runif(n) < chance) * (least + rexp(n))

# Normal variables in `count` sectors, with loadings on the whole and on their own sector.
sectors <- function(n, count, size, whole, own) {
  whole * rnorm(n) + own * in_sectors(normals(n, count), size) +
    sqrt(1 - whole^2 - own^2) * normals(n, count * size)
}

# The positive stable law, by Kanter's formula.
stables <- function(n, alpha) {
  u <- runif(n, 0, pi)
  (sin((1 - alpha) * u) / rexp(n))^(1 / alpha - 1) * sin(alpha * u) / sin(u)^(1 / alpha)
}

nested_pareto <- function(n) {
  paretos(n, 1, 2)[, 1] + 1.2 * in_sectors(paretos(n, 3, 2), 4) + 3 * rexp(12 * n)
}

student_sectors <- function(n) sectors(n, 3, 5, 0.55, 0.55) / sqrt(rchisq(n, 4))

known <- function(set, truth, columns, draw) {
  list(set = set, truth = truth, columns = columns, draw = draw)
}

count_truth <- function(law, rows = 5e5, times = 20) {
  kept <- do.call(rbind, replicate(times, law$draw(rows)[, law$columns], simplify = FALSE))
  bars <- apply(kept, 2, quantile, 1 - 1 / 2000)
  mean(colSums(t(kept) > bars) == length(bars))
}

learning_laws <- list(
  "Storms in one of three sectors" = known("design", 2.54e-4, 1:3, function(n) {
    sectors(n, 3, 4, 0.55, 0.5) + outer(storms(n, 0.006, 2), 1:12 <= 4)
  }),
  "Storms across three sectors" = known("design", 1.72e-4, c(1, 5, 9), function(n) {
    sectors(n, 3, 4, 0, 0.8) + storms(n, 0.005, 2)
  }),
  "Nested shocks, within one" = known("design", 4.7e-4, 1:3, nested_pareto),
  "Nested shocks, across them" = known("design", 1.92e-4, c(1, 5, 9), nested_pareto),
  "Student sectors, within one" = known("design", 5.7e-5, 1:4, student_sectors),
  "Student sectors, across them" = known("design", 1.6e-5, c(1, 2, 6, 11), student_sectors),
  "A Gaussian chain" = known("design", 7.8e-5, 5:7, \(n) chained(n, 16, 0.88)),
  "Storms that fall anywhere on a line" = known("design", 3.1e-4, 7:9, function(n) {
    paretos(n, 1, 2)[, 1] * exp(-(outer(runif(n, -3, 20), 1:16, "-") / 4)^2) + 0.7 * rexp(16 * n)
  }),
  "Four markets with common jumps, d = 24" = known("design", 6.95e-5, c(1, 2, 7, 13), function(n) {
    jumps <- (runif(n) < 0.02) * rlnorm(n, 0.3, 0.5)
    sectors(n, 4, 6, 0.45, 0.55) + outer(jumps, rep_len(c(0.8, 1, 1.2), 24))
  }),
  "Three rivers that gather their rain, d = 15" = known("design", 2.91e-4, c(2, 3, 5), function(n) {
    rain <- in_sectors(paretos(n, 3, 3), 5) * rlnorm(15 * n, 0, 0.6) * rgamma(n, 4)
    rain %*% kronecker(diag(3), upper.tri(diag(5), TRUE)) + 6 * rexp(15 * n)
  }),
  "Four unlike groups, d = 20" = known("design", 2.45e-4, c(1, 2, 4), function(n) {
    sibuya <- 1 + floor(rexp(n) / -log1p(-rbeta(n, 0.5, 0.5)))
    cbind(
      sibuya / matrix(rexp(5 * n), n), chained(n, 5, 0.7), rgamma(n, 2) * paretos(n, 5, 4),
      sectors(n, 1, 5, 0.7, 0) / sqrt(rchisq(n, 3))
    )
  }),
  "A skewed field on a grid, d = 36" = known("design", 1.02e-4, c(15, 16, 21), function(n) {
    field <- correlated(n, exp(-as.matrix(dist(expand.grid(1:6, 1:6))) / 3))
    scale <- rexp(n)
    0.5 * scale + sqrt(scale) * field
  }),
  "Overlapping shocks and noise, d = 12" = known("design", 2.46e-4, c(2, 4, 5), function(n) {
    loadings <- sapply(list(1:5, 4:9, 8:12), function(group) 1:12 %in% group)
    paretos(n, 3, 1.5) %*% t(loadings) + 2 * abs(normals(n, 12))
  }),
  "Hurricanes on three coasts, d = 30" = known("design", 6.05e-5, c(12, 14, 15, 18), function(n) {
    hit <- in_sectors((matrix(runif(3 * n), n) < 0.008) * rlnorm(3 * n, 1.1, 0.3), 10)
    chained(n, 30, 0.75) + hit * runif(30 * n, 0.6, 1.2)
  }),
  "Nested logistic groups, d = 16" = known("design", 1.33e-4, c(1, 2, 5, 9), function(n) {
    frailties <- stables(n, 0.7)^(1 / 0.55) * matrix(stables(4 * n, 0.55), n)
    log(in_sectors(frailties, 4)) - log(rexp(16 * n))
  }),
  "Five sectors with crises, d = 50" = known("design", 4.21e-5, c(1, 2, 11, 21), function(n) {
    x <- sectors(n, 5, 10, 0.35, 0.55)
    crisis <- runif(n) < 0.08
    x[crisis, ] <- 1.7 * sectors(sum(crisis), 5, 10, 0.85, 0.35)
    x
  }),
  "Storm tracks that cross, d = 25" = known("design", 1.60e-4, c(11, 13, 14), function(n) {
    cells <- expand.grid(1:5, 1:5)
    field <- correlated(n, exp(-as.matrix(dist(cells)) / 1.5))
    track <- function(along) outer(storms(n, 0.004, 2.5), exp(-(along - 3)^2))
    field + track(cells[[1]]) + track(cells[[2]])
  }),
  "Rain in three basins, mostly dry, d = 18" = known("design", 5.27e-5, c(1, 3, 5), function(n) {
    pmax(sectors(n, 3, 6, 0.5, 0.6) - 0.5, 0) * in_sectors(exp(0.6 * normals(n, 3)), 6)
  }),
  "Four sectors with their own turmoil, d = 40" = known("design", 5.02e-5, 11:14, function(n) {
    sectors(n, 4, 10, 0.5, 0.5) / in_sectors(sqrt(matrix(rchisq(4 * n, 3), n)), 10)
  }),
  "Two Pareto fields and noise, d = 14" = known("design", 2.24e-4, c(2, 4, 6), function(n) {
    field <- function() paretos(n, 1, 2)[, 1] * exp(0.5 * chained(n, 7, 0.7))
    cbind(field(), field()) + 2 * rexp(14 * n)
  }),
  "Lasting triples in a fading whole, d = 12" = known("design", 1.19e-4, 4:6, function(n) {
    lasting <- (in_sectors(matrix(stables(4 * n, 0.4), n), 3) / rexp(12 * n))^0.4
    pmax(0.4 * lasting, -0.6 / pnorm(sectors(n, 1, 12, 0.75, 0), log.p = TRUE))
  }),
  "Clayton groups under one shock, d = 20" = known("design", 8.95e-5, c(1, 2, 6), function(n) {
    log(in_sectors(matrix(rgamma(4 * n, 1), n), 5) / rexp(20 * n)) + 1.3 * rexp(n)
  }),
  "Regional and national heat, d = 30" = known("design", 1.63e-5, c(1, 2, 11), function(n) {
    regional <- in_sectors(matrix(runif(3 * n) < 0.03, n), 10)
    sectors(n, 3, 10, 0.5, 0.6) + 1.3 * regional + 2.2 * (runif(n) < 0.005)
  }),
  "Catastrophes that spare some lines, d = 16" = known("design", 1.60e-4, 1:3, function(n) {
    losses <- in_sectors(paretos(n, 2, 1.5), 8) * (runif(16 * n) < 0.7)
    losses * runif(16 * n, 0.5, 1.5) + 2 * rlnorm(16 * n, 0, 0.7)
  }),
  "Squalls in any row or column, d = 25" = known("design", 9.20e-5, c(11, 13, 15), function(n) {
    cells <- expand.grid(1:5, 1:5)
    line <- outer(sample(10, n, TRUE), 1:25, \(at, j) at == cells[j, 1] | at == 5 + cells[j, 2])
    correlated(n, exp(-as.matrix(dist(cells)))) + line * storms(n, 0.02, 1.8)
  }),
  "Two rivers and their confluence, d = 9" = known("design", 1.71e-4, c(1, 4, 9), function(n) {
    rain <- exp(0.7 * sectors(n, 2, 4, 0.55, 0.6))
    thaw <- (runif(n) < 0.01) * paretos(n, 1, 3)[, 1]
    flows <- rain + outer(thaw, c(5, 1, 1, 4, 0, 0, 0, 0))
    cbind(flows, rowSums(flows) * rlnorm(n, 0, 0.15))
  }),
  "A peril that crosses lines, d = 15" = known("design", 1.39e-4, c(2, 7, 12), function(n) {
    losses <- in_sectors(matrix(rgamma(3 * n, 2), n), 5) * rlnorm(15 * n, 0, 0.6)
    peril <- (runif(n) < 0.004) * rlnorm(n, 2.6, 0.7)
    losses + outer(peril, 1:15 %% 5 == 2) * runif(15 * n, 0.3, 1.7)
  }),
  "Heat that spares the coast, d = 12" = known("design", 1.74e-5, c(1, 2, 12), function(n) {
    summer <- rnorm(n)
    heat <- cbind(outer(summer, rep(1, 8)), outer(pmin(summer, 1 + 0.35 * summer), rep(1, 4)))
    heat + 0.5 * chained(n, 12, 0.5)
  }),
  "Contagion round a ring of banks, d = 12" = known("design", 7.22e-5, 3:5, function(n) {
    own <- (runif(12 * n) < 0.01) * paretos(n, 12, 2.5)
    pass <- function(losses) losses[, c(12, 1:11)] * (runif(12 * n) < 0.6)
    first <- pass(own)
    sectors(n, 1, 12, 0.6, 0) + 1.8 * (own + first + pass(first))
  }),
  "Partners that change in a crisis, d = 10" = known("design", 9.99e-5, c(1, 3, 7, 9), function(n) {
    x <- sectors(n, 2, 5, 0.3, 0.75)
    crisis <- runif(n) < 0.03
    x[crisis, ] <- 2 * sectors(sum(crisis), 2, 5, 0.3, 0.85)[, c(1, 6, 2, 7, 3, 8, 4, 9, 5, 10)]
    x
  }),

  "Surges that run up a coast, d = 14" = known("fresh", 1.24e-5, c(4, 6, 8), function(n) {
    reach <- outer(runif(n, -3, 14), 1:14, \(start, j) (j > start) * exp(-pmax(j - start, 0) / 6))
    chained(n, 14, 0.6) + reach * storms(n, 0.015, 3)
  }),
  "Two lakes and their outlet, d = 7" = known("fresh", 2.34e-6, c(1, 4, 7), function(n) {
    inflows <- in_sectors(paretos(n, 2, 2.5), 3) * rlnorm(6 * n, 0, 0.3) * rlnorm(n, 0, 0.6)
    cbind(inflows, rowSums(inflows) * rlnorm(n, 0, 0.2))
  }),
  "Funds that hold the same asset, d = 18" = known("fresh", 2.58e-4, c(1, 7, 13), function(n) {
    loss <- (runif(n) < 0.003) * rlnorm(n, 1.5, 0.4)
    sectors(n, 3, 6, 0.4, 0.6) + 0.4 * rt(18 * n, 4) + outer(loss, 1:18 %% 6 == 1)
  }),
  "Hail in streaks over a town, d = 25" = known("fresh", 5.44e-5, c(7, 13, 19), function(n) {
    cells <- expand.grid(-2:2, -2:2)
    angle <- runif(n, 0, pi)
    off <- outer(cos(angle), cells[[1]]) + outer(sin(angle), cells[[2]]) - runif(n, -2, 2)
    rgamma(n, 2) * rlnorm(25 * n, 0, 0.4) + 8 * storms(n, 0.02, 0.5) * exp(-off^2 / 0.8)
  }),
  "Frost that settles in valleys, d = 12" = known("fresh", 3.52e-4, c(2, 5, 8, 11), function(n) {
    cold <- rnorm(n)
    inversion <- pmax(cold - 1.5, 0) * (runif(n) < 0.3) * rexp(n, 0.5)
    cold + 0.8 * chained(n, 12, 0.7) + outer(inversion, 1:12 %% 3 == 2)
  }),
  "Outages down a tree of suppliers, d = 15" = known("fresh", 5.40e-5, c(4, 5, 10), function(n) {
    delays <- (runif(15 * n) < 0.004) * matrix(rlnorm(15 * n, 1.5, 0.5), n)
    for (j in 2:15) {
      delays[, j] <- delays[, j] + delays[, j %/% 2] * runif(n, 0.5, 1.1)
    }
    delays + sectors(n, 5, 3, 0.5, 0.5)
  })
)
