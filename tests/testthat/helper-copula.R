# The copula of vignette("copula") in plain R, from the tables of tidy().

soft_plus <- function(x, width) pmax(x, 0) + width * log1p(exp(-abs(x) / width))
to_gumbel <- function(z) -log(-pnorm(z, log.p = TRUE))
from_gumbel <- function(x) qnorm(-exp(-x), log.p = TRUE)

# The log of the positive stable quantile at each normal score, from draws by Kanter's formula.
log_stable <- function(z, alpha) {
  u <- runif(4e5, 0, pi)
  draws <- (1 / alpha - 1) * log(sin((1 - alpha) * u) / rexp(4e5)) + log(sin(alpha * u)) -
    log(sin(u)) / alpha
  quantile(draws, pnorm(z), names = FALSE)
}

# The curves `m` and `s` of a shape at some shocks, and the quantile function `e` of its residual.
twin_shape <- function(link, r, z) {
  theta <- unlist(link[paste0("theta_", 1:3)])
  a <- r * exp(theta[[1]])
  loading <- a / sqrt(1 + a^2)
  df <- strtoi(sub(".* ", "", link$shape))
  curves <- function(m, s = 1, e = identity) list(m = m, s = s, e = e)
  switch(sub(" [0-9]+$", "", link$shape),
    Gaussian = curves(a * z),
    logistic = curves(log_stable(z, 2 / pi * acos(loading^2)), e = to_gumbel),
    "inverted logistic" = curves(-log_stable(-z, 2 / pi * acos(loading^2)), 1, \(e) -to_gumbel(-e)),
    frailty = {
      k <- exp(theta[[2]])
      curves(1.28 * a * ifelse(z > 0, log1p(k * abs(z)) / k, z - k * z^2 / 2), e = to_gumbel)
    },
    "heavy noise" = curves(a * z, e = \(e) qt(pnorm(e), df)),
    "heavy sum" = {
      shock <- (exp(theta[[2]] * z) - 1) / theta[[2]] * exp(min(exp(theta[[3]]), 0.9) * z^2 / 2)
      curves(a * shock, e = \(e) qt(pnorm(e), df))
    },
    Student = {
      t <- qt(pnorm(z), df)
      curves(a * t, sqrt((df + t^2) / (df + 1)), \(e) qt(pnorm(e), df + 1))
    },
    exponential = curves(a * z + r * exp(theta[[2]]) * soft_plus(to_gumbel(z) - theta[[3]], 0.5)),
    Pareto = curves(a * z + r * exp(min(exp(theta[[2]]), 0.9) * (to_gumbel(z) - theta[[3]]))),
    "scale mixture" = {
      s <- exp(exp(theta[[2]]) * z + min(exp(theta[[3]]), 0.9) * to_gumbel(z))
      curves(a * s, s)
    },
    "Huser-Wadsworth" = curves(a * to_gumbel(z), e = to_gumbel),
    "max-mixture" = {
      lasting <- from_gumbel(to_gumbel(z) + min(log(r^2 * plogis(theta[[2]])), 0))
      q <- plogis((lasting - loading * z) / 0.15)
      s <- (1 - q) * sqrt(1 - loading^2) + q * exp(theta[[3]]) / sqrt(1 + lasting^2)
      curves(loading * z + soft_plus(lasting - loading * z, 0.15), s)
    },
    "asymmetric logistic" = {
      alpha <- 2 / pi * acos(plogis(2 * theta[[1]]))
      y <- alpha * log_stable(z, alpha) + theta[[2]] + 2 * log(r)
      curves(soft_plus(y, (1 + alpha) / 2), 1 - (1 - alpha) * plogis((y - log(2)) / 0.3), to_gumbel)
    }
  )
}

# The same once they are bent, on a grid of shocks.
twin_link <- function(link, r, z = seq(-5.5, 8, 0.005)) {
  from <- c(-1.2, 0, 0, 1, 1.7, 2.3, 2.8, 3.3, 3.8, 4.5)
  to <- c(-2.6, -1.2, 1, 1.7, 2.3, 2.8, 3.3, 3.8, 4.5, 6)
  ramps <- mapply(function(from, to) {
    rise <- (z - from) / (to - from)
    pmin(pmax(rise, 0), 1) * exp(-0.03 * (z^2 - to^2) * (rise > 1))
  }, from, to)
  bend <- function(term) c(exp(ramps %*% unlist(link[paste0(term, 1:10)])))
  own <- twin_shape(link, r, z)
  m <- cumsum(c(0, diff(own$m)) * bend("slope_"))
  list(z = z, m = m - m[[which.min(abs(z))]], s = own$s * bend("scale_"), e = own$e)
}

# The chance that a variable is above some values, from its rows of `tidy(, "curves")`.
twin_tail <- function(curves, values, are_maxima = FALSE) {
  rates <- vapply(values, function(x) {
    base <- pmax(1 + curves$shape * (x - curves$location) / curves$scale, 0)
    sum(curves$weight * base^(-1 / curves$shape))
  }, 0)
  curves$share[[1]] * if (are_maxima) -expm1(-rates) else rates
}

twin_tables <- function(model, variables = NULL) {
  sapply(c("links", "shares", "correlations"), simplify = FALSE, function(component) {
    tidy(model, component, variables = variables)
  })
}

# Rows of some variables, as the levels of their quantiles.
twin_rows <- function(tables, variables, n) {
  state <- c(sprintf("shock %d", tables$links$shock), variables)
  correlations <- matrix(diag(length(state)), length(state), dimnames = list(state, state))
  pairs <- as.matrix(tables$correlations[1:2])
  correlations[rbind(pairs, pairs[, 2:1])] <- tables$correlations$correlation
  normals <- matrix(rnorm(n * length(state)), n) %*% chol(correlations)
  sapply(variables, function(name) {
    x <- normals[, name]
    own <- tables$shares[tables$shares$variable == name, ]
    if (nrow(own) > 0) {
      lowered <- Map(\(g, share) to_gumbel(normals[, g]) + log(share), own$shock, own$share)
      main <- own[!is.na(own$strength), ]
      link <- twin_link(tables$links[main$shock, ], main$strength)
      along <- \(curve) approx(link$z, curve, from_gumbel(do.call(pmax, lowered)), rule = 2)$y
      x <- along(link$m) + along(link$s) * link$e(x)
    }
    rank(x) / (n + 1)
  })
}

# A model whose first link has a shape and some terms, in the estimate and in all replicates.
with_link <- function(model, shape, ...) {
  terms <- list(shape = shape, ...)
  for (part in c("link", "replicates")) {
    model$links[[1]][[part]][link_terms] <- 0
    model$links[[1]][[part]][names(terms)] <- terms
  }
  model
}
