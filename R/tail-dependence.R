#' The tail dependence of each two variables
#'
#' Two summaries of the spectral vector, each a matrix with 1 on its diagonal. Both are on equal
#' margins, so units do not matter. With \eqn{V_j = \Theta_j^\alpha / E \Theta_j^\alpha} for the
#' tail index \eqn{\alpha}:
#'
#' * `"chi"` is \eqn{\chi_{ij} = E \min(V_i, V_j)}, the limit of the chance that one variable is
#'   extreme if the other is.
#' * `"tpdm"` is \eqn{E \sqrt{V_i V_j}}, the tail pairwise dependence matrix of Cooley and Thibaud
#'   (2019). It is positive semi-definite, and its [eigen()] gives extremal principal components.
#'
#' A [named law][spectral_law] gives its exact values.
#'
#' @section Of a fit:
#' The estimates come from the ranks of the fit's data, *at a high level*. Where the dependence
#' fades they are still positive there, though their limit is 0. `tail_dependence(fit_theta(fit))`
#' estimates the limit.
#'
#' \eqn{\chi} is \eqn{2 - \log C(u, u) / \log u} for the empirical copula \eqn{C} (Coles and others,
#' 1999), where \eqn{2 \sqrt{n}} values of a column, and at most a twelfth, are above \eqn{u}. That
#' has no bias under a max-stable law, or under independence. Its interval is Wilson's, for the
#' number of extremes divided by the factor by which their runs raise a variance. Under
#' `na = "pairwise"` a pair uses the rows that have both, and is `NA` if those hold under 8 extremes
#' of either.
#'
#' The TPDM is Cooley and Thibaud's mean, over the extremes of [auto_directions()] in place of whole
#' rows. A set whose dependence fades stays whole here. So it is 0 for two variables that no set
#' holds, where whole rows would give them 0.1 or so. A missing value counts as low.
#'
#' @param x For `tail_dependence()`: an [extremal_directions] object that kept its data, or any
#'   `theta` of [prob_z_cone()] with the tail index 1, of up to 10,000 variables. For the methods:
#'   its result.
#' @param type Which matrix to give.
#' @param level The confidence level of the intervals for a fit's \eqn{\chi}.
#' @param variables The variables to draw, by name or number. The default is the first 40.
#' @param row.names,optional Ignored; the generic has them.
#' @inheritParams sparse_rv_directions
#' @return A named \eqn{d \times d} matrix of class `tail_dependence`. A variable that is never
#'   extreme has `NA`. `as.data.frame()` has a row for each pair, with the names `first` and
#'   `second`, the value as `chi` or `tpdm`, and for a fit's \eqn{\chi} its `lower` and `upper`
#'   ends. `plot()` gives a heat map, as a ggplot.
#' @references Coles, S., Heffernan, J. and Tawn, J. (1999). Dependence measures for extreme value
#'   analyses. *Extremes*, 2(4), 339-365.
#'
#'   Cooley, D. and Thibaud, E. (2019). Decompositions of dependence for high-dimensional extremes.
#'   *Biometrika*, 106(3), 587-604.
#' @examples
#' fit <- auto_directions(-diff(log(EuStockMarkets)))
#' chi <- tail_dependence(fit)
#' chi
#' as.data.frame(chi)
#' plot(chi)
#' eigen(tail_dependence(fit, "tpdm"))$values
#'
#' tail_dependence(theta_logistic(3, 0.5)) # 2 - 2^0.5
#' @export
tail_dependence <- function(x, type = c("chi", "tpdm"), ..., level = 0.95) {
  check_given(x, "x")
  check_dots(...)
  type <- check_choice(type, "type", eval(formals()$type))
  level <- check_confidence(level, "level")
  if (!inherits(x, "extremal_directions")) {
    return(law_pairs(x, type))
  }
  check_fit(x, "x")
  check_paired(x$variables)
  if (type == "chi") fit_chi(x, seq_along(x$variables), level) else fit_tpdm(x)
}

check_paired <- function(variables) {
  if (length(variables) > max_paired_columns) {
    stop_sparserv("limit", sprintf(
      "`x` has %s, and the limit for a matrix of pairs is %s.",
      count_of(length(variables), "variable"), format_count(max_paired_columns)
    ))
  }
}

# The dots are what the values rest on: a `source` in words, and for intervals their `level`, the
# `share` of the values that are high, and the `trials` of each pair.
new_pairs <- function(values, variables, type, ...) {
  structure(
    replace(values, is.nan(values), NA),
    dim = rep(length(variables), 2), dimnames = list(variables, variables),
    basis = list(format_version = 5L, type = type, ...),
    class = c("tail_dependence", "matrix", "array")
  )
}

law_pairs <- function(theta, type) {
  if (inherits(theta, "spectral_law")) {
    law <- check_spectral_law(theta, "x")
    source <- paste("Of", describe_law(law))
  } else {
    law <- discrete_law(theta, 1, NULL, formals(z_directions)$n_draws, "x")
    loadings <- t(scale_values(law$atoms, new_scale(1)) * law$weights)
    law$faces <- faces_of(loadings, 0)
    source <- paste("Of a law with", count_of(ncol(loadings), if (law$drawn) "draw" else "atom"))
  }
  check_paired(law$variables)
  values <- native(if (is.null(law$faces)) {
    rs_variogram_pairs(law$variogram, type)
  } else {
    rs_logistic_pairs(packed_faces(law), type)
  })
  new_pairs(values, law$variables, type, source = source)
}

# Of some `columns`.
fit_chi <- function(fit, columns, level) {
  data <- training_tops(fit, "`tail_dependence()`", "search")
  tops <- tops_in_time(data$tops, data$timeline)
  tops <- lapply(tops[c("cutoffs", "rows", "values", "gaps")], `[`, columns)
  k <- native(rs_default_group_level(data$n, data$n))
  found <- native(rs_chi(tops, data$sizes[columns], data$n, k, !is.null(data$timeline)))
  new_pairs(
    found$chi, fit$variables[columns], "chi", level = level, share = k / data$n,
    trials = found$trials,
    source = sprintf("In the top %s%% of %s", signif(100 * k / data$n, 2), count_of(data$n, "row"))
  )
}

fit_tpdm <- function(fit) {
  data <- training_tops(fit, "`tail_dependence()`", "masses")
  tests <- tests_of(fit, data)
  d <- length(fit$variables)
  sets <- unique(c(tests$members, as.list(seq_len(d))))
  sets <- pack_sets(sets[is_maximal(sets)])
  law <- native(rs_factors(data$tops, sets, data$sizes, data$n, new_scale(1)))
  law[c("d", "dependence")] <- list(as.double(d), double(length(law$faces$sizes)))
  new_pairs(
    native(rs_logistic_pairs(law, "tpdm")), fit$variables, "tpdm",
    source = paste("In the largest of", count_of(data$n, "row"))
  )
}

pairs_basis <- function(x) {
  basis <- attr(x, "basis")
  if (!is.matrix(x) || !is.list(basis)) {
    stop_argument("x", "the result of `tail_dependence()`", describe(x))
  }
  check_result(structure(basis, class = "basis"), "x", "basis", "the result of `tail_dependence()`")
  basis
}

plain_matrix <- function(x) {
  if (inherits(x, "tail_dependence")) structure(unclass(x), basis = NULL) else x
}

describe_pairs <- function(basis) {
  switch(basis$type,
    chi = "Chi: how often one variable is extreme if the other is",
    tpdm = "The tail pairwise dependence matrix"
  )
}

#' @rdname tail_dependence
#' @export
as.data.frame.tail_dependence <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  basis <- pairs_basis(x)
  at <- which(lower.tri(x), arr.ind = TRUE)
  table <- new_frame(first = colnames(x)[at[, 2]], second = colnames(x)[at[, 1]])
  table[[basis$type]] <- x[at]
  if (!is.null(basis$trials)) {
    # The count is of the rows in which both are extreme, by chance too.
    chance <- basis$share
    z <- stats::qnorm((1 + basis$level) / 2)
    ends <- wilson_ends(chance + (1 - chance) * x[at], basis$trials[at], z)
    ends <- (ends - chance) / (1 - chance)
    table[c("lower", "upper")] <- list(pmax(ends[, 1], 0), ends[, 2])
  }
  table
}

#' @export
print.tail_dependence <- function(x, ..., digits = 3) {
  basis <- pairs_basis(x)
  write_wrapped(paste0(describe_pairs(basis), ". ", basis$source, "."))
  print(round(x, digits), ...)
  invisible(x)
}

# What is computed from the matrix is no longer the estimate that its intervals belong to.

#' @export
Ops.tail_dependence <- function(e1, e2) {
  e1 <- plain_matrix(e1)
  if (!missing(e2)) {
    e2 <- plain_matrix(e2)
  }
  NextMethod()
}

#' @export
Math.tail_dependence <- function(x, ...) {
  x <- plain_matrix(x)
  NextMethod()
}

#' @export
`[<-.tail_dependence` <- function(x, ..., value) {
  `[<-`(plain_matrix(x), ..., value = value)
}
