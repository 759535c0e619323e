#' Named laws of the spectral vector
#'
#' Three models for \eqn{\Theta}, to pass wherever `theta` goes and to [compare_directions()]. A law
#' brings its own names, weights and tail index. The rows of a simulator, divided by their sums, are
#' not draws of \eqn{\Theta}: only its largest rows come close.
#'
#' * `theta_logistic()` is the symmetric logistic law, in which \eqn{m} variables have the extremal
#'   coefficient \eqn{m^a} for the `dependence` \eqn{a}. It is the law of one group of
#'   [sim_logistic()].
#' * `theta_husler_reiss()` lets each two variables have their own dependence. One is extreme when
#'   the other is with the chance \eqn{2 - 2 \Phi(\sqrt{\Gamma_{ij}} / 2)}.
#' * `theta_max_linear()` is the law of [sim_max_linear()]. Each column of `loadings`, divided by
#'   its sum, is an atom, and weighs that sum to the power `alpha`.
#'
#' The first two have the tail index 1 and equal margins, as ranks do.
#'
#' @section Exact or drawn:
#' All results are exact for the max-linear law. For the logistic law [prob_z_cone()],
#' [prob_z_face()] and [z_directions()] are, in any dimension. A set of \eqn{b} of the \eqn{d}
#' variables has the mass
#' \deqn{\frac{b}{d} \frac{a}{\Gamma(1 - a)} \int_0^\infty (1 - e^{-s})^b e^{-(d - b) s} s^{-a - 1}
#'   ds.}
#' The rest is averaged over `n_draws` exact draws of \eqn{\Theta}, and has a standard error. Each
#' is the extremal function of a random variable among the \eqn{d}, divided by its sum (Dombry and
#' others, 2016).
#'
#' @param variables The number of variables, or their names.
#' @param dependence Above 0 and at most 1. Near 0 the variables are nearly equal, and at 1 they are
#'   independent.
#' @param variogram The matrix \eqn{\Gamma}, in which \eqn{\Gamma_{ij}} is the variance of
#'   \eqn{G_i - G_j} for some Gaussian vector \eqn{G}, as in Engelke and Hitz (2020). Its column or
#'   row names name the variables.
#' @inheritParams simulators
#' @return A `spectral_law` object: plain R data with the fields `family`, `variables`, `alpha` and
#'   `format_version`.
#' @references Dombry, C., Engelke, S. and Oesting, M. (2016). Exact simulation of max-stable
#'   processes. *Biometrika*, 103(2), 303-317.
#'
#'   Engelke, S. and Hitz, A. S. (2020). Graphical models for extremes. *Journal of the Royal
#'   Statistical Society, Series B*, 82(4), 871-932.
#' @seealso [z_directions()], [sim_z()], `vignette("law-of-z")`
#' @examples
#' z_directions(theta_logistic(c("a", "b", "c"), 0.5))
#'
#' # The chance that Z has 1, 2 or all of 300 variables.
#' sizes <- c(1, 2, 300)
#' choose(300, sizes) * prob_z_cone(lapply(sizes, seq_len), theta_logistic(300, 0.5))
#'
#' set.seed(1)
#' z_directions(theta_husler_reiss(abs(outer(1:3, 1:3, "-"))))
#'
#' z_directions(theta_max_linear(cbind(c(3, 3, 0), c(0, 0, 2), c(0, 1, 3))))
#' @name spectral_law
NULL

#' @rdname spectral_law
#' @export
theta_logistic <- function(variables, dependence) {
  check_given(variables, "variables")
  names <- if (is.character(variables) && length(variables) > 0) c(variables)
  if (is.null(names) && (!is.numeric(variables) || length(variables) != 1)) {
    stop_argument("variables", "the number of variables, or their names", describe(variables))
  }
  d <- check_count(if (is.null(names)) variables else length(names), "variables",
    max = max_simulated_columns
  )
  dependence <- check_number(dependence, "dependence", 0, 1, open = "min")
  new_spectral_law("logistic", names, d, dependence = dependence)
}

#' @rdname spectral_law
#' @export
theta_husler_reiss <- function(variogram) {
  check_given(variogram, "variogram")
  if (inherits(variogram, "dist")) {
    labels <- attr(variogram, "Labels")
    variogram <- structure(as.matrix(variogram), dimnames = list(labels, labels))
  }
  values <- check_variogram(variogram)
  new_spectral_law(
    "Husler-Reiss", colnames(variogram) %||% rownames(variogram), ncol(values),
    variogram = values, root = variogram_root(values)
  )
}

#' @rdname spectral_law
#' @export
theta_max_linear <- function(loadings, alpha = 1) {
  check_given(loadings, "loadings")
  check_count(max(NROW(loadings), 1), "nrow(loadings)", max = max_simulated_columns)
  values <- check_loadings(loadings)
  alpha <- check_positive(alpha, "alpha")
  atoms <- t(values) / max(values)
  sums <- rowSums(atoms)
  new_spectral_law(
    "max-linear", rownames(loadings), nrow(values), alpha,
    atoms = (atoms / sums)[sums > 0, , drop = FALSE], weights = (sums[sums > 0] / max(sums))^alpha
  )
}

new_spectral_law <- function(family, names, d, alpha = 1, ...) {
  structure(
    list(
      format_version = 4L, family = family, variables = name_variables(names, d),
      named = !is.null(names), alpha = alpha, ...
    ),
    class = "spectral_law"
  )
}

# A function of n that draws a law without atoms.
law_sampler <- function(law) {
  function(n) {
    d <- as.double(length(law$variables))
    check_cells(n, d, "The sample of the law", "Take fewer draws.")
    native(switch(law$family,
      logistic = rs_logistic_theta(n, d, law$dependence, draw_seed()),
      rs_husler_reiss_theta(n, law$variogram, law$root, draw_seed())
    ))
  }
}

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

#' @export
print.spectral_law <- function(x, ...) {
  check_spectral_law(x, "x")
  write_wrapped(c(
    paste0("The spectral vector of ", describe_law(x), "."),
    if (x$named) paste0("Variables: ", format_list(x$variables, "", most = 12), ".")
  ))
  invisible(x)
}

describe_law <- function(law) {
  detail <- switch(law$family,
    logistic = paste(" with dependence", format_number(law$dependence)),
    `max-linear` = sprintf(
      " with %s and tail index %s", count_of(nrow(law$atoms), "factor"), format_number(law$alpha)
    )
  )
  paste0("a ", law$family, " law of ", count_of(length(law$variables), "variable"), detail)
}

check_spectral_law <- function(law, arg) {
  check_result(law, arg, "spectral_law", "a law such as `theta_logistic(3, 0.5)`")
}
