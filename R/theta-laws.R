#' Named laws of the spectral vector
#'
#' Models for \eqn{\Theta}, to pass wherever `theta` goes, and to [compare_directions()] and
#' [tail_dependence()]. A law brings its own names, weights and tail index. The rows of a simulator,
#' divided by their sums, are not draws of \eqn{\Theta}: only its largest rows come close.
#'
#' * `theta_asymmetric_logistic()` is Tawn's (1990) law, which [sim_logistic()] draws from and
#'   [fit_theta()] estimates. With the `loadings` \eqn{a_{jg}} and the `dependence` \eqn{\alpha_g},
#'   \deqn{-\log P(X \le x) = \sum_g \Big(\sum_j (a_{jg} / x_j)^{1 / \alpha_g}\Big)^{\alpha_g}.}
#'   The variables with a positive loading in column \eqn{g} are a *face* \eqn{\beta}: \eqn{\Theta}
#'   is positive on just those with the chance \eqn{\sum_j a_{jg}} over the sum of all loadings. The
#'   margins are equal if the rows have equal sums.
#' * `theta_logistic()` is the case of one face with equal loadings, in which \eqn{m} variables have
#'   the extremal coefficient \eqn{m^\alpha}.
#' * `theta_max_linear()` is the case of dependence 0, with any tail index, and the law of
#'   [sim_max_linear()]. Each column of `loadings`, divided by its sum, is an atom, and weighs that
#'   sum to the power `alpha`.
#' * `theta_husler_reiss()` lets each two variables have their own dependence. One is extreme when
#'   the other is with the chance \eqn{2 - 2 \Phi(\sqrt{\Gamma_{ij}} / 2)}. Its margins are equal.
#'
#' All but the max-linear law have the tail index 1, as ranks do.
#'
#' @section Exact or drawn:
#' All results are exact for the max-linear law. For the logistic laws [prob_z_cone()],
#' [prob_z_face()] and [z_directions()] are, in any dimension. A face that holds the set \eqn{B}
#' gives it the mass
#' \deqn{\frac{|B|}{A} \frac{\alpha}{\Gamma(1 - \alpha)} \int_0^\infty \prod_{j \in B}
#'   (1 - e^{-s b_j}) \prod_{j \notin B} e^{-s b_j} \, s^{-\alpha - 1} ds,}
#' where \eqn{b_j = a_j^{1 / \alpha}} and \eqn{A} is the sum of all loadings. A face of 20 unequal
#' loadings has a million such integrals, and to list them all takes a minute or so.
#'
#' The rest is averaged over `n_draws` exact draws of \eqn{\Theta}, and has a standard error. Each
#' is the extremal function of a random variable among the \eqn{d}, divided by its sum (Dombry and
#' others, 2016).
#'
#' @param loadings A non-negative matrix, with a row for each variable and a column for each face or
#'   factor. Its row names name the variables.
#' @param variables The number of variables, or their names.
#' @param dependence At most 1, which is independence. Near 0 the members of a face nearly keep the
#'   ratios of their loadings. For `theta_logistic()` it is above 0. The asymmetric law takes one
#'   number or one for each face, and allows 0.
#' @param variogram The matrix \eqn{\Gamma}, in which \eqn{\Gamma_{ij}} is the variance of
#'   \eqn{G_i - G_j} for some Gaussian vector \eqn{G}, as in Engelke and Hitz (2020). Its column or
#'   row names name the variables.
#' @inheritParams simulators
#' @return A `spectral_law` object: plain R data with the fields `family`, `variables`, `alpha` and
#'   `format_version`. [tidy()][tidy.spectral_law] gives its faces.
#' @references Dombry, C., Engelke, S. and Oesting, M. (2016). Exact simulation of max-stable
#'   processes. *Biometrika*, 103(2), 303-317.
#'
#'   Engelke, S. and Hitz, A. S. (2020). Graphical models for extremes. *Journal of the Royal
#'   Statistical Society, Series B*, 82(4), 871-932.
#'
#'   Tawn, J. A. (1990). Modelling multivariate extreme value distributions. *Biometrika*, 77(2),
#'   245-253.
#' @seealso [z_directions()], [sim_z()], `vignette("law-of-z")`
#' @examples
#' law <- theta_asymmetric_logistic(cbind(c(a = 1, b = 0.5, c = 0), c(0, 0.5, 1)), c(0.3, 0.6))
#' law
#' z_directions(law)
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
theta_asymmetric_logistic <- function(loadings, dependence) {
  values <- check_law_loadings(loadings)
  dependence <- check_numbers(dependence, "dependence", 0, 1)
  dependence <- one_or_each(dependence, "dependence", ncol(values), "column of `loadings`")
  new_spectral_law(
    "asymmetric logistic", rownames(loadings), nrow(values), faces = faces_of(values, dependence)
  )
}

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
  new_spectral_law("logistic", names, d, faces = faces_of(matrix(1, d), dependence))
}

#' @rdname spectral_law
#' @export
theta_max_linear <- function(loadings, alpha = 1) {
  values <- check_law_loadings(loadings)
  alpha <- check_positive(alpha, "alpha")
  new_spectral_law(
    "max-linear", rownames(loadings), nrow(values), alpha, faces = faces_of(values, 0)
  )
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

check_law_loadings <- function(loadings) {
  check_given(loadings, "loadings")
  check_count(max(NROW(loadings), 1), "nrow(loadings)", max = max_simulated_columns)
  check_loadings(loadings)
}

# A law has `faces`, or else a `variogram`.
new_spectral_law <- function(family, names, d, alpha = 1, ...) {
  law <- list(family = family, variables = name_variables(names, d), named = !is.null(names))
  law <- c(law, alpha = alpha, list(...))
  structure(
    c(format_version = if (is.null(law$faces)) 4L else 5L, law), class = "spectral_law"
  )
}

# The `members`, `loadings` and `dependence` of each column that is not all zero.
faces_of <- function(loadings, dependence) {
  members <- lapply(seq_len(ncol(loadings)), function(g) which(loadings[, g] > 0))
  loadings <- Map(function(g, own) loadings[own, g], seq_along(members), members)
  dependence <- rep_len(dependence, length(members))
  faces <- list(members = members, loadings = loadings, dependence = dependence)
  lapply(faces, `[`, lengths(members) > 0)
}

# A checked law, in today's format. Format 4 gave the logistic and max-linear laws fields of their
# own in place of faces.
check_spectral_law <- function(law, arg) {
  check_result(law, arg, "spectral_law", "a law such as `theta_logistic(3, 0.5)`")
  if (law$format_version == 4) {
    law$faces <- switch(law$family,
      logistic = faces_of(matrix(1, length(law$variables)), law$dependence),
      `max-linear` = faces_of(t(law$atoms * law$weights^(1 / law$alpha)), 0)
    )
  }
  law
}

# Only the ratios of the loadings matter, and these cannot overflow.
relative_loadings <- function(faces) {
  lapply(faces$loadings, `/`, max(unlist(faces$loadings)))
}

# The chance that the spectral vector comes from each face.
face_masses <- function(faces, alpha) {
  sums <- vapply(relative_loadings(faces), sum, 0)
  proportions((sums / max(sums))^alpha)
}

# The faces as Rust takes them, with the tail index 1: a max-linear law's loadings are raised to its
# own.
packed_faces <- function(law) {
  loadings <- unlist(relative_loadings(law$faces))^law$alpha
  list(
    d = as.double(length(law$variables)), faces = pack_sets(law$faces$members),
    loadings = pmax(loadings, .Machine$double.xmin), dependence = law$faces$dependence
  )
}

# A function of n that draws a law.
law_sampler <- function(law) {
  function(n) {
    check_cells(n, length(law$variables), "The sample of the law", "Take fewer draws.")
    native(if (is.null(law$faces)) {
      rs_husler_reiss_theta(n, law$variogram, law$root, draw_seed())
    } else {
      rs_logistic_theta(n, packed_faces(law), draw_seed())
    })
  }
}
