# The variogram of a Husler-Reiss law.

stop_variogram <- function(cause, ...) {
  stop_sparserv(c("variogram", "argument"), "`variogram` is not a valid variogram.", x = cause, ...)
}

check_variogram <- function(variogram) {
  if (!is.matrix(variogram) || nrow(variogram) != ncol(variogram)) {
    stop_argument("variogram", "a square matrix", describe(variogram))
  }
  d <- check_count(ncol(variogram), "ncol(variogram)", max = max_variogram_columns)
  values <- matrix(check_numbers(variogram, "variogram"), d)
  entry <- function(at) {
    sprintf("[%d, %d] is %s", at[[1]], at[[2]], describe(values[at[[1]], at[[2]]]))
  }
  first <- function(faults) which(faults, arr.ind = TRUE)[1, ]
  rounding <- 1e-8 * max(abs(values))
  if (any(off <- abs(values) > rounding & diag(d) == 1)) {
    stop_variogram(
      sprintf("Its diagonal must be zero, but entry %s.", entry(first(off))),
      i = "A covariance matrix `s` has the variogram `outer(diag(s), diag(s), \"+\") - 2 * s`."
    )
  }
  if (any(off <- abs(values - t(values)) > rounding)) {
    at <- first(off)
    stop_variogram(sprintf("It must be symmetric, but %s and %s.", entry(at), entry(rev(at))))
  }
  if (any(off <- values < -rounding)) {
    stop_variogram(sprintf("It must not be negative, but entry %s.", entry(first(off))))
  }
  names <- dimnames(variogram)
  if (all(lengths(names) > 0) && !identical(names[[1]], names[[2]])) {
    stop_variogram("Its rows and its columns must have the same names, in the same order.")
  }
  pmax(values / 2 + t(values) / 2, 0) * (1 - diag(d))
}

# R, for which R'R is the covariance of a centred Gaussian vector with this variogram.
variogram_root <- function(variogram) {
  size <- max(variogram, .Machine$double.xmin)
  means <- rowMeans(variogram / size)
  parts <- eigen((outer(means, means, "+") - mean(means) - variogram / size) / 2, symmetric = TRUE)
  if (min(parts$values) < -1e-8 * max(abs(parts$values))) {
    stop_variogram(
      "It must be conditionally negative definite: no Gaussian vector has these differences.",
      i = "Its square roots must be the distances between some points, in any dimension."
    )
  }
  root <- t(parts$vectors) * sqrt(pmax(parts$values, 0)) * sqrt(size)
  # Variables at no distance are equal, and rounding must not part them.
  root[, max.col(variogram == 0, "first"), drop = FALSE]
}
