# Laws whose masses of Z on rank margins are known exactly. Each is a list of `set`, `draw`,
# `members` and their `mass`, `maximal`, and the law of `theta`.
# The "design" laws shaped the package's own estimator and fit_theta(), and the "fresh" ones were
# not used for their constants. It needs bench/models.R.

# The directions of one shock with these positive `shares` of its `members`, and their rates.
#
# The rate of rows that are high in just the set B is, by inclusion and exclusion, an alternating
# sum of the exponent measure V(A) = (sum of shares^(1 / dependence) over A)^dependence. The mass of
# B is in proportion to its size times that rate.
shock_rates <- function(members, shares, dependence) {
  if (dependence == 0) {
    steps <- sort(unique(shares), decreasing = TRUE)
    sets <- lapply(steps, \(step) members[shares >= step])
    return(list(members = sets, rate = steps - c(steps[-1], 0)))
  }
  holds <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), length(members))))
  # The rate of rows that are high nowhere outside a set, less a constant, and its Moebius inverse.
  rate <- -drop((!holds) %*% shares^(1 / dependence))^dependence
  for (j in seq_along(members)) {
    rate[holds[, j]] <- rate[holds[, j]] - rate[!holds[, j]]
  }
  list(members = apply(holds, 1, \(own) members[own], simplify = FALSE)[-1], rate = rate[-1])
}

# The maximum of one shock for each group, plus Pareto(2) noise. A shock is logistic, or with a
# `dependence` of 0 the same in all its members. `weights` holds each one's loadings, or one number.
shocks <- function(set, groups, dependence, n = 1e4, noise = 0, weights = 1) {
  loadings <- matrix(0, max(unlist(groups)), length(groups))
  at <- cbind(unlist(groups), rep(seq_along(groups), lengths(groups)))
  loadings[at] <- unlist(Map(rep_len, weights, lengths(groups)))
  loadings <- proportions(loadings, 1)
  dependence <- rep_len(dependence, length(groups))
  parts <- lapply(seq_along(groups), function(g) {
    shock_rates(groups[[g]], loadings[groups[[g]], g], dependence[[g]])
  })
  members <- unlist(lapply(parts, `[[`, "members"), recursive = FALSE)
  rates <- unlist(lapply(parts, `[[`, "rate"))
  draw <- function() {
    x <- matrix(0, n, nrow(loadings))
    for (g in seq_along(groups)) {
      own <- groups[[g]]
      is_one <- dependence[[g]] == 0 || length(own) == 1
      shock <- if (is_one) 1 / rexp(n) else sim_logistic(n, list(seq_along(own)), dependence[[g]])$x
      x[, own] <- pmax(x[, own], shock * rep(loadings[own, g], each = n))
    }
    x + noise / sqrt(runif(length(x)))
  }
  is_held <- function(inner) sum(vapply(groups, \(outer) all(inner %in% outer), NA)) > 1
  list(
    set = set, draw = draw, members = members, mass = proportions(lengths(members) * rates),
    maximal = Filter(Negate(is_held), groups),
    theta = theta_asymmetric_logistic(loadings, dependence)
  )
}

# Variables that are never extreme together in the limit.
apart <- function(set, d, draw) {
  list(
    set = set, draw = draw, members = as.list(1:d), mass = rep(1 / d, d), maximal = as.list(1:d),
    theta = theta_asymmetric_logistic(diag(d), 0)
  )
}

gaussian <- function(set, sigma, n = 1e4) {
  apart(set, nrow(sigma), \() sim_gaussian(n, sigma = sigma)$x)
}

# One law beside another, and independent of it.
beside <- function(first, second) {
  d <- vapply(list(first, second), \(law) max(unlist(law$maximal)), 0)
  joined <- function(name) c(first[[name]], lapply(second[[name]], `+`, d[[1]]))
  own <- lapply(list(first$theta, second$theta), coef)
  loadings <- rbind(
    cbind(own[[1]], matrix(0, d[[1]], ncol(own[[2]]))),
    cbind(matrix(0, d[[2]], ncol(own[[1]])), own[[2]])
  )
  dependence <- c(first$theta$faces$dependence, second$theta$faces$dependence)
  list(
    set = first$set, draw = \() cbind(first$draw(), second$draw()), members = joined("members"),
    mass = proportions(c(d[[1]] * first$mass, d[[2]] * second$mass)), maximal = joined("maximal"),
    theta = theta_asymmetric_logistic(loadings, dependence)
  )
}

sorted_ring <- function(d, size) lapply(ring(d, size), sort)

# The loadings of Mourahib, Kiriliouk and Segers (2025).
four_faces <- function(n) {
  shocks(
    "design", list(c(1, 3, 4), c(2, 4), 1:2, c(1, 3)), 0.25, n,
    weights = list(c(4, 9, 6), 6, c(4, 6), c(4, 3))
  )
}

# Those of Meyer and Wintenberger (2024).
seven_faces <- function(dependence, set = "design") {
  shocks(
    set, list(1, 2, 4, 5, 1:3, 3:5, 1:5), dependence,
    weights = list(5, 5, 5, 5, c(1, 1, 3), c(3, 1, 1), 1)
  )
}

mass_laws <- list(
  "40 independent" = gaussian("design", diag(40)),
  "40 Gaussian, 0.5" = gaussian("design", equicorrelated(40, 0.5)),
  "40 Gaussian, 0.75, n = 30,000" = gaussian("design", equicorrelated(40, 0.75), 3e4),
  "4 Gaussian, 0.5" = gaussian("design", equicorrelated(4, 0.5)),
  "Pairs and triples" = shocks("design", blocks(rep(2:3, each = 10)), 0, noise = 1),
  "The same, n = 2,000" = shocks("design", blocks(rep(2:3, each = 10)), 0, 2000, 1),
  "Blocks of 1 to 20" = shocks("design", blocks(c(1, 1, 2, 3, 5, 10, 20)), 0, noise = 1),
  "A ring of triples" = shocks("design", sorted_ring(12, 3), 0, noise = 0.3),
  "Sets inside sets" = shocks("design", list(1:6, 1:3, 4:5, 6, 7:9, 8:10), 0, noise = 0.3),
  "3 logistic" = shocks("design", list(1:3), 0.5),
  "5 logistic" = shocks("design", list(1:5), 0.4),
  "Logistic triples" = shocks("design", blocks(rep(3, 5)), 0.3),
  "Logistic blocks of 4 to 6, n = 5,000" = shocks("design", blocks(4:6), 0.6, 5000),
  "Logistic fours that overlap" = shocks("design", list(1:4, 4:7, 7:10), 0.5),
  "Ten weak pairs, n = 5,000" = shocks("design", blocks(rep(2, 10)), 0.7, 5000),
  "Four faces, n = 3,000" = four_faces(3000),
  "Seven faces" = seven_faces(0.5),

  "A hub in six logistic triples" = shocks("fresh", lapply(1:6, \(g) c(1, 2 * g + 0:1)), 0.35),
  "The seven lines of Fano's plane" =
    shocks("fresh", lapply(1:7, \(g) sort((g + c(0, 1, 3)) %% 7 + 1)), 0, 2e4, 0.2),
  "A ring of logistic fours, n = 8,000" = shocks("fresh", sorted_ring(10, 4), 0.2, 8000),
  "Basins within a catchment" = shocks(
    "fresh", list(1:8, 1:4, 5:8, 1:2, 9:11), c(0.3, 0.2, 0.2, 0, 0.5), weights = list(2, 1, 1, 1, 1)
  ),
  "Two blocks of 30 that share 10" = shocks("fresh", list(1:30, 21:50), 0, 5000, 0.5),
  "Pairs that have 30% in common" =
    shocks("fresh", c(blocks(rep(2, 6)), 1:12), 0, noise = 0.3, weights = rep(c(3, 7), c(6, 12))),
  "Logistic blocks beside a Gaussian chain" = beside(
    shocks("fresh", blocks(2:4), c(0.6, 0.45, 0.3)),
    gaussian("fresh", 0.6^abs(outer(1:12, 1:12, "-")))
  ),
  "Inverted logistic blocks, n = 20,000" =
    apart("fresh", 12, \() -sim_logistic(2e4, blocks(3:5), 0.6)$x)
)
