#' Simulate data with known directions
#'
#' The three models of the paper's experiments, and the max-linear model, with which you can build
#' any structure. [set.seed()] fixes the draws on any number of threads.
#'
#' * `sim_gaussian()` draws Gaussian rows and puts them on rank margins. Correlated as they are,
#'   their extremes come one at a time, so each single variable is a direction (Tables 1 and 2).
#' * `sim_blocks()` draws independent blocks \eqn{(P, P + P_2, \dots, P + P_m)}, where \eqn{P} is
#'   Pareto(1) and the others are Pareto(2). Each block is a direction (Table 3).
#' * `sim_nested()` draws independent blocks \eqn{(a_1 P, a_2 P + c_2 P_2, \dots, a_m P + c_m P_m)},
#'   where \eqn{c} is `noise`. In each block the sets of the largest \eqn{a_j} are the directions,
#'   one inside the other (Table 4).
#' * `sim_max_linear()` draws \eqn{X_j = \max_l A_{jl} P_l} from independent Pareto(\eqn{\alpha})
#'   factors. A factor with equal loadings on some variables makes them one direction. Unequal
#'   loadings add the sets of the largest.
#'
#' `random_correlation()` draws the paper's correlation matrix: \eqn{S^T S} scaled to a unit
#' diagonal, where the entries of \eqn{S} are uniform on \eqn{(-1, 1)}.
#'
#' @param n The number of rows.
#' @param d The number of variables. With `sigma`, the default is its size.
#' @param sigma A positive definite covariance matrix. `NULL` draws one with
#'   `random_correlation()`.
#' @param sizes The number of variables in each block.
#' @param a Positive weights for the variables of a block, scaled to sum to 1.
#' @param copies The number of blocks.
#' @param noise The scale of the Pareto(2) terms: one number, or one for each variable of a block
#'   but the first.
#' @param loadings A non-negative matrix with a row for each variable and a column for each factor.
#'   Its row names name the variables.
#' @param alpha The tail index of the factors.
#' @return A list of `x`, the matrix of data, and `truth`, the directions of \eqn{Z} as
#'   [directions()] gives them. `random_correlation()` returns a matrix.
#' @inherit sparse_rv_directions references
#' @seealso [sim_logistic()] for groups, [theta_max_linear()] for exact masses, [recovery_study()],
#'   [sparserv-limits], `vignette("experiments")`
#' @examples
#' set.seed(1)
#' sim <- sim_blocks(1e4, sizes = c(2, 3, 1))
#' str(sim)
#' sparse_rv_directions(sim$x)
#'
#' sim_gaussian(3, sigma = random_correlation(4))$x
#' str(sim_nested(100, copies = 1)$truth)
#'
#' # Two groups that share variable 2.
#' str(sim_max_linear(100, cbind(c(1, 1, 0), c(0, 1, 1)))$truth)
#' @name simulators
NULL

#' @rdname simulators
#' @export
sim_gaussian <- function(n, d = 40, sigma = NULL) {
  n <- check_count(n, "n")
  d <- if (missing(d) && is.matrix(sigma)) ncol(sigma) else d
  d <- check_count(d, "d", max = max_correlated_columns)
  check_cells(n, d, "The sample")
  root <- cholesky_root(sigma %||% random_correlation(d), d)
  x <- native(rs_to_pareto(native(rs_sim_gaussian(n, root, draw_seed())), NULL))
  colnames(x) <- colnames(sigma)
  list(x = x, truth = as.list(seq_len(d)))
}

#' @rdname simulators
#' @export
random_correlation <- function(d) {
  d <- check_count(d, "d", max = max_correlated_columns)
  stats::cov2cor(crossprod(matrix(stats::runif(d^2, -1, 1), d)))
}

cholesky_root <- function(sigma, d) {
  if (!is.matrix(sigma) || any(dim(sigma) != d)) {
    stop_argument("sigma", sprintf("a %.0f by %.0f matrix", d, d), describe(sigma))
  }
  sigma <- matrix(check_numbers(sigma, "sigma"), d)
  root <- if (isSymmetric(sigma)) tryCatch(chol(sigma), error = function(condition) NULL)
  if (is.null(root)) {
    stop_sparserv(
      "argument", "`sigma` must be symmetric and positive definite.",
      i = "In particular, correlations must lie strictly between -1 and 1."
    )
  }
  root
}

#' @rdname simulators
#' @export
sim_blocks <- function(n, sizes = rep(2:3, each = 10)) {
  n <- check_count(n, "n")
  sizes <- check_numbers(sizes, "sizes", min = 1, whole = TRUE)
  check_sample_size(n, sum(sizes))
  sizes <- as.integer(sizes)
  noise <- as.double(sequence(sizes) > 1)
  list(
    x = native(rs_sim_groups(n, sizes, rep(1, length(noise)), noise, draw_seed())),
    truth = unpack_sets(list(members = seq_along(noise), sizes = sizes))
  )
}

#' @rdname simulators
#' @export
sim_nested <- function(n, a = c(7, 6, 4), copies = 20, noise = 1) {
  n <- check_count(n, "n")
  a <- check_numbers(a, "a", min = 0, open = "min")
  a <- check_weights(a, length(a))
  copies <- check_count(copies, "copies")
  noise <- check_numbers(noise, "noise", min = 0)
  size <- length(a)
  if (!length(noise) %in% c(1, size - 1)) {
    stop_argument(
      "noise", "one number, or one fewer than `a` has", count_of(length(noise), "number")
    )
  }
  check_sample_size(n, size * copies)
  nest <- true_directions(rbind(a))
  noise <- rep(c(0, rep_len(noise, size - 1)), copies)
  x <- rs_sim_groups(n, rep(size, copies), rep(a, copies), noise, draw_seed())
  starts <- rep(size * (seq_len(copies) - 1L), each = length(nest))
  list(x = native(x, "noise"), truth = Map(`+`, rep(nest, copies), starts))
}

#' @rdname simulators
#' @export
sim_max_linear <- function(n, loadings, alpha = 1) {
  n <- check_count(n, "n")
  alpha <- check_positive(alpha, "alpha")
  values <- check_loadings(loadings)
  check_sample_size(n, nrow(values))
  x <- native(rs_sim_max_linear(n, values, alpha, draw_seed()), c("alpha", "loadings"))
  colnames(x) <- rownames(loadings)
  list(x = x, truth = true_directions(t(values)))
}

check_sample_size <- function(n, d) {
  if (d > max_simulated_columns) {
    stop_sparserv("limit", sprintf(
      "The sample would have %s columns, and the limit is %s.",
      format(d, big.mark = ",", decimal.mark = "."), format_count(max_simulated_columns)
    ))
  }
  check_cells(n, d, "The sample")
}

# Which directions have mass depends only on the order within each atom, not on its scale, its
# weight or the tail index.
true_directions <- function(atoms) {
  law <- list(atoms = atoms, weights = rep(1, nrow(atoms)), alpha = 1)
  native(rs_z_directions(law, 0, Inf))$members
}
