# Scores the law of Theta and of Z from data, into vignettes/studies: theta.csv for known laws,
# published.csv for the tests of two papers, and chi.csv for the intervals of tail_dependence().

library(sparserv)
source("bench/unchecked.R")
unchecked()
options(cli.progress_show_after = Inf, sparserv.threads = 1)
source("bench/models.R")
source("bench/mass-laws.R")

labels <- function(sets) vapply(sets, paste, "", collapse = "+")
by_set <- function(members, mass) proportions(c(tapply(mass, labels(members), sum)))
masses <- function(table) by_set(table$members, table$mass)

variation <- function(a, b) sum(abs(tapply(c(a, -b), c(names(a), names(b)), sum))) / 2
hellinger <- function(a, b) sqrt(max(1 - sum(sqrt(a * b[names(a)]), na.rm = TRUE), 0))
jaccard <- function(a, b) 1 - mean(union(names(a), names(b)) %in% intersect(names(a), names(b)))
normals <- function(n, sigma) matrix(rnorm(n * ncol(sigma)), n) %*% chol(sigma)

# A row of mean scores for each case.
study <- function(cases, seed, times, score) {
  rows <- parallel::mcMap(mc.preschedule = FALSE, function(case, seed) {
    set.seed(seed)
    rowMeans(replicate(times, suppressWarnings(score(case))), na.rm = TRUE)
  }, cases, seed + seq_along(cases))
  for (name in names(Filter(is.character, rows))) stop(name, ": ", rows[[name]])
  data.frame(case = names(cases), round(do.call(rbind, rows), 3))
}

save_study <- function(table, name) {
  write.csv(table, sprintf("vignettes/studies/%s.csv", name), row.names = FALSE)
}

# Known laws -------------------------------------------------------------------------------------

# A law of mass-laws.R whose shocks are not logistic, but log-Gaussian as in Husler and Reiss's law.
# `gamma` gives the variogram of a shock of some size.
log_gaussian <- function(law, gamma, n = 1e4) {
  shock <- function(size) {
    variogram <- gamma(size)
    normal <- normals(n, 1 + max(variogram) - variogram / 2)
    exp(normal - rowMeans(normal) - rep(rowMeans(variogram) / 2 - mean(variogram) / 4, each = n))
  }
  loadings <- coef(law$theta)
  draw <- function() {
    x <- matrix(0, n, nrow(loadings))
    for (g in seq_len(ncol(loadings))) {
      own <- which(loadings[, g] > 0)
      x[, own] <- pmax(x[, own], shock(length(own)) * outer(1 / runif(n), loadings[own, g]))
    }
    x
  }
  list(set = "other", draw = draw, theta = law$theta)
}

other_laws <- list(
  "Four faces, Husler-Reiss" = log_gaussian(mass_laws[["Four faces, n = 3,000"]], \(m) 1 - diag(m)),
  "A Husler-Reiss chain of 6" =
    log_gaussian(shocks("", list(1:6), 0.5), \(m) 0.5 * abs(outer(1:m, 1:m, "-"))),
  "Seven faces, dependence 0.7" = seven_faces(0.7, "other"),
  "A triple with 40% of its own, n = 1,000" = shocks(
    "other", list(1:3, 1, 2, 3), 0.5, 1000, weights = list(3, 2, 2, 2)
  )
)

known <- c(mass_laws, other_laws)
scores <- study(known, 41000, 50, function(law) {
  fit <- sparse_rv_directions(law$draw())
  fitted <- fit_theta(fit)
  table <- tidy(fitted, all = TRUE)
  truth <- masses(tidy(law$theta))
  own <- table[match(names(truth), labels(table$members)), ]
  z <- if (!is.null(law$mass)) by_set(law$members, law$mass)
  c(
    jaccard = jaccard(masses(tidy(fitted)), truth), theta = variation(masses(table), truth),
    held = mean((own$lower < truth + 1e-9 & truth - 1e-9 < own$upper) %in% TRUE),
    z = if (is.null(z)) NA else variation(masses(z_directions(fit)), z)
  )
})
save_study(cbind(scores, set = vapply(known, `[[`, "", "set")), "theta")

# Published tests --------------------------------------------------------------------------------

# Meyer and Wintenberger (2024) score the selected masses by the Hellinger distance. In their second
# test the single variables of the seven faces come in Gaussian pairs with the correlation `rho`.
max_mixture <- function(law, dependence, rho) {
  draw <- function(n = 1e4) {
    pair <- function() -5 / pnorm(normals(n, equicorrelated(2, rho)), log.p = TRUE)
    shock <- function(loadings) {
      sim_logistic(n, list(seq_along(loadings)), dependence)$x * rep(loadings, each = n)
    }
    pmax(
      cbind(pair(), 0, pair()), cbind(shock(c(1, 1, 3)), 0, 0), cbind(0, 0, shock(c(3, 1, 1))),
      shock(rep(1, 5))
    ) / 7
  }
  replace(law, "draw", list(draw))
}

# Mourahib, Kiriliouk and Segers (2025) score the faces by the Jaccard distance.
noisy <- function(law, deviation) {
  draw <- law$draw
  replace(law, "draw", list(\() (\(x) x + rnorm(length(x), sd = deviation))(draw())))
}

mixtures <- expand.grid(rho = c(0, 0.5, 0.75), dependence = c(0.2, 0.5, 0.8))
fours <- expand.grid(n = c(1000, 3000), deviation = c(0, 3))
published <- c(
  lapply(
    c("40 Gaussian, n = 10,000" = 1e4, "40 Gaussian, n = 30,000" = 3e4),
    \(n) apart("", 40, \() sim_gaussian(n)$x)
  ),
  setNames(
    Map(max_mixture, lapply(mixtures$dependence, seven_faces), mixtures$dependence, mixtures$rho),
    sprintf("Seven faces, dependence %s, correlation %s", mixtures$dependence, mixtures$rho)
  ),
  setNames(
    Map(\(n, deviation) noisy(four_faces(n), deviation), fours$n, fours$deviation),
    sprintf("Four faces, n = %s, noise %s", format(fours$n, big.mark = ","), fours$deviation)
  )
)
save_study(name = "published", study(published, 41100, 100, function(law) {
  x <- law$draw()
  fit <- sparse_rv_directions(x)
  z <- by_set(law$members, law$mass)
  theta <- masses(tidy(law$theta))
  faces <- masses(tidy(fit_theta(fit)))
  damex <- masses(tidy(damex_directions(x)))
  c(
    z = hellinger(masses(z_directions(fit)), z),
    z_muscle = hellinger(masses(tidy(muscle_directions(x))), z),
    theta = hellinger(faces, theta), theta_damex = hellinger(damex, theta),
    jaccard = jaccard(faces, theta), jaccard_damex = jaccard(damex, theta)
  )
}))

# One logistic face, whose dependence and chi are known -------------------------------------------

# Maxima over some `days` keep the law of a row, and make its extremes come in runs.
runs <- expand.grid(dependence = c(0.6, 0.8), days = c(1, 5))
runs <- setNames(split(runs, seq_len(nrow(runs))), sprintf("%s, %s", runs$dependence, runs$days))
scores <- study(runs, 41200, 400, function(case) {
  n <- 2000 * case$days
  x <- sim_logistic(n + case$days - 1, list(1:4), case$dependence)$x
  fit <- sparse_rv_directions(Reduce(pmax, lapply(seq_len(case$days) - 1, \(lag) x[1:n + lag, ])))
  faces <- tidy(fit_theta(fit))
  pairs <- as.data.frame(tail_dependence(fit))
  chi <- 2 - 2^case$dependence
  c(
    unlist(case), n = n, bias = faces$dependence[match(4, faces$size)] - case$dependence,
    split = !4 %in% faces$size, chi_bias = mean(pairs$chi) - chi,
    chi_held = mean(pairs$lower < chi & chi < pairs$upper)
  )
})
save_study(scores[-1], "chi")
