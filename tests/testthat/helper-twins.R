# Plain R versions of the kernels, written from the definitions.

plain_projection <- function(v, z = 1) {
  w <- v - max(v)
  u <- sort(w, decreasing = TRUE)
  pmax(w - max((cumsum(u) - z) / seq_along(u)), 0)
}

plain_pareto <- function(x) {
  apply(x, 2, function(v) {
    m <- sum(!is.na(v))
    m / (m - rank(v, ties.method = "min", na.last = "keep") + 1)
  })
}

plain_scale <- function(x, margins = "none", power = 1) {
  x <- (if (margins == "rank") plain_pareto(x) else x)^power
  replace(x, is.na(x), 0)
}

plain_direction <- function(v, t) {
  u <- sort(v, decreasing = TRUE)
  gaps <- Reduce(`+`, seq_along(u[-1]) * -diff(u), 0, accumulate = TRUE)
  which(unname(v) >= min(u[gaps < t]) & unname(v) > 0)
}

keys <- function(sets) {
  vapply(sets, function(set) paste(sprintf("%05d", as.integer(set)), collapse = " "), "")
}

plain_count <- function(sets) {
  members <- unique(sets)
  count <- as.vector(table(keys(sets))[keys(members)])
  ranking <- order(-count, lengths(members), keys(members), method = "radix")
  list(members = members[ranking], count = count[ranking])
}

plain_fit <- function(x, k) {
  sums <- rowSums(x)
  t <- sort(sums, decreasing = TRUE)[[k + 1]]
  rows <- which(sums > t)
  sets <- lapply(rows, function(i) plain_direction(x[i, ], t))
  c(if (length(rows) > 0) plain_count(sets), list(threshold = t, rows = rows, sets = sets))
}

plain_damex <- function(x, k, epsilon) {
  t <- nrow(x) / k
  plain_count(lapply(which(apply(x, 1, max) > t), function(i) which(x[i, ] > epsilon * t)))
}

plain_aic <- function(count) {
  k <- sum(count)
  r <- length(count)
  vapply(seq_len(r - 1), function(s) {
    own <- count[1:s]
    rest <- k - sum(own)
    s - lfactorial(k) + sum(lfactorial(count)) - sum(own * log(own / k)) -
      rest * log(rest / (k * (r - s)))
  }, 0)
}

is_inside <- function(a, b) {
  length(a) < length(b) && all(a %in% b)
}

plain_maximal <- function(sets) {
  Filter(function(a) !any(vapply(sets, is_inside, NA, a = a)), sets)
}

weighted_quantile <- function(x, weights, levels) {
  shares <- cumsum(weights[order(x)]) / sum(weights)
  stats::approx(shares - weights[order(x)] / sum(weights) / 2, sort(x), levels, ties = min)$y
}

# The posterior of a generalised extreme value law on a grid, with a flat prior in the location and
# in the log of the scale. The law must end by a `limit`.
gev_posterior <- function(x, limit = Inf) {
  grid <- expand.grid(
    location = stats::quantile(x, 0.37) + stats::IQR(x) * seq(-6, 6, 0.25) / sqrt(length(x)),
    scale = stats::IQR(x) / 1.5 * exp(seq(-6, 6, 0.25) / sqrt(length(x))),
    shape = seq(-0.91, 1.2, 0.02)
  )
  grid <- grid[ifelse(grid$shape < 0, grid$location - grid$scale / grid$shape, Inf) <= limit, ]
  log <- stats::dt((grid$shape - 0.02) / 0.16, 4, log = TRUE)
  for (value in x) {
    rate <- pmax(1 + grid$shape * (value - grid$location) / grid$scale, 0)^(-1 / grid$shape)
    log <- log + (1 + grid$shape) * log(rate) - rate - log(grid$scale)
  }
  grid$weight <- exp(log - max(log, na.rm = TRUE))
  grid[which(grid$weight > 1e-7), ]
}

# The tails whose chances are averaged, each with its `weight` times the chance of passing their
# common `start`. It is for independent values without ties.
averaged_tails <- function(x) {
  x <- sort(x, decreasing = TRUE)
  top <- floor(3 * sqrt(length(x)))
  counts <- Filter(function(count) count <= 0.8 * length(x), floor(top * 1.5^(0:7)))
  start <- mean(x[top + 0:1])
  scores <- seq(-3.5, 3.5, 0.7)
  fits <- lapply(counts, function(count) {
    threshold <- mean(x[count + 0:1])
    excesses <- x[seq_len(count)] - threshold
    thetas <- expm1(seq(-7.005, 7, 0.01)) / excesses[[1]]
    shapes <- colMeans(log1p(outer(excesses, thetas)))
    scales <- shapes / thetas
    log <- stats::dt(shapes / 0.14, 4, log = TRUE) - count * (log(scales) + shapes)
    weights <- exp(log - max(log)) * scales * (1 + thetas * excesses[[1]])
    shape <- weighted_quantile(shapes, weights, stats::pnorm(scores))
    scale <- stats::approx(shapes, scales, shape)$y
    passes <- evd::pgpd(start, threshold, scale[[6]], shape[[6]], lower.tail = FALSE)
    scale <- scale + shape * (start - threshold)
    score <- sum(evd::dgpd(x[seq_len(top)], start, scale[[6]], shape[[6]], log = TRUE)) +
      diff(stats::dbinom(top, count, c(top / count, passes), log = TRUE)) - 3 * top / count
    list(shape = shape, scale = scale, score = score)
  })
  part <- function(name) sapply(fits, `[[`, name)
  shares <- proportions(exp(part("score") - max(part("score"))))
  data.frame(
    start, scale = c(part("scale") %*% shares), shape = c(part("shape") %*% shares),
    weight = proportions(stats::dnorm(scores)) * top / length(x)
  )
}

# Each of those tails' part of the chance of passing a value.
chances_in <- function(tails, value) {
  tails$weight * pmax(1 + tails$shape * (value - tails$start) / tails$scale, 0)^(-1 / tails$shape)
}
