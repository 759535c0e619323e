# `theta` in the one form that the rest takes:
#
#   variables, named  as in a block
#   alpha             the tail index
#   packed            the faces of a logistic law, if its `exact` masses are wanted. Otherwise:
#   atoms, weights    a discrete law on the simplex, as Rust takes it
#   drawn             whether the atoms are draws
#
# `own_alpha` says that the user gave no `alpha`.
as_law <- function(theta, alpha, weights, n_draws, own_alpha, exact = TRUE, arg = "theta") {
  check_given(theta, arg)
  alpha <- check_positive(alpha, "alpha")
  is_fit <- inherits(theta, "extremal_directions")
  if (!is_fit && !inherits(theta, "spectral_law")) {
    return(discrete_law(theta, alpha, weights, n_draws, arg))
  }
  if (!is.null(weights)) {
    stop_sparserv("argument", "`weights` must be `NULL` for a law or a fit, which has its own.")
  }
  law <- if (is_fit) empirical_law(theta, arg) else named_law(theta, n_draws, exact, arg)
  if (!own_alpha && alpha != law$alpha && !isTRUE(law$is_estimated)) {
    whose <- if (is_fit) "on the fit's ranks" else "as in the law"
    stop_argument("alpha", paste("left out, or", describe(law$alpha), whose), describe(alpha))
  }
  if (own_alpha) law else replace(law, "alpha", alpha)
}

named_law <- function(theta, n_draws, exact, arg) {
  theta <- check_spectral_law(theta, arg)
  faces <- theta$faces
  law <- if (!is.null(faces) && all(faces$dependence == 0)) {
    atoms <- lapply(faces$loadings, function(own) proportions(own / max(own)))
    check_cells(length(atoms), length(theta$variables), "The matrix of atoms", "Use fewer faces.")
    atoms <- t(spread_loadings(length(theta$variables), faces$members, unlist(atoms)))
    discrete_law(atoms, theta$alpha, face_masses(faces, theta$alpha), n_draws, arg)
  } else if (!is.null(faces) && exact) {
    list(alpha = 1, packed = packed_faces(theta), drawn = FALSE)
  } else {
    discrete_law(law_sampler(theta), 1, NULL, n_draws, arg)
  }
  replace(law, c("variables", "named"), theta[c("variables", "named")])
}

# The atoms are a fit's extremes over their sums. On ranks their tail index is known. Otherwise it
# `is_estimated`, by Hill's method, from how far they pass their thresholds.
empirical_law <- function(fit, arg) {
  check_fit(fit, arg)
  purpose <- sprintf("The law of `%s`", arg)
  check_projects(fit, purpose)
  extremes <- extreme_values(fit, purpose)
  sums <- native(rs_row_sizes(extremes$values, FALSE))
  is_estimated <- margins_of(fit$settings)$as_measured
  list(
    variables = fit$variables, named = fit$layout$named, atoms = as_block(extremes$values / sums),
    weights = proportions(extreme_weights(fit)), drawn = FALSE, is_estimated = is_estimated,
    alpha = 1 / if (is_estimated) mean(log(sums / extremes$thresholds)) else fit$settings$power
  )
}

discrete_law <- function(theta, alpha, weights, n_draws, arg) {
  drawn <- is.function(theta)
  if (drawn) {
    if (!is.null(weights)) {
      stop_sparserv("argument", "`weights` must be `NULL` when `theta` is a function.")
    }
    theta <- theta(check_count(n_draws, "n_draws"))
    arg <- paste0(arg, "(n)")
  }
  if (inherits(theta, "extremal_directions")) {
    stop_argument(
      arg, "points of the simplex", "a fit", i = "`extreme_angles()` gives those of a fit."
    )
  }
  weights <- weights %||% attr(theta, "weights", exact = TRUE)
  atoms <- check_simplex(as_block(as_rows(theta), arg), arg)
  if (drawn && atoms$nrow != n_draws) {
    stop_argument(arg, paste("a matrix of", count_of(n_draws, "row")), format_count(atoms$nrow))
  }
  c(atoms[c("variables", "named")], list(
    atoms = atoms, weights = check_weights(weights, atoms$nrow), alpha = alpha, drawn = drawn
  ))
}

check_simplex <- function(block, arg) {
  if (block$nrow == 0 || length(block$columns) == 0) {
    stop_sparserv("empty", sprintf("`%s` must hold at least one point: it is empty.", arg))
  }
  census <- native(rs_survey(block, new_scale(1), NULL))$census
  sums <- native(rs_row_sizes(block, FALSE))
  off <- which(abs(sums - 1) > 1e-8)
  problem <- if (any(census$missing > 0)) {
    c(x = sprintf("Row %d has a missing value.", which(native(rs_missing_by_row(block)) > 0)[[1]]))
  } else if (!is.null(census$negative)) {
    c(x = sprintf("Row %.0f holds %s.", census$negative$row, format_number(census$negative$value)))
  } else if (length(off) > 0) {
    c(
      x = sprintf("Row %d sums to %s.", off[[1]], describe(sums[[off[[1]]]])),
      simplex_advice(block$nrow, arg)
    )
  }
  if (!is.null(problem)) {
    stop_sparserv(
      "simplex", sprintf("`%s` must lie on the simplex: non-negative, and summing to 1.", arg),
      problem, i = switch(arg,
        other = "To compare with other data, fit them first.", x = "For data, fit them first."
      )
    )
  }
  block
}

# Rows that are divided by their sums lose the weights that those sums give them.
simplex_advice <- function(rows, arg) {
  if (arg == "z") {
    c(i = "Draws of Z come from `sim_z()`, or from `extreme_angles()` of a fit.")
  } else if (rows == 1) {
    c(i = "Divide it by its sum.")
  } else {
    c(
      i = "For loadings use `theta_max_linear()`, with a column for each factor. It weighs them.",
      i = if (arg != "other") {
        "For data give their fit, and for a model a law such as `theta_logistic()`."
      }
    )
  }
}

# Points in rows, with their coordinates in the order of the law's: by name if both have names.
check_points <- function(x, law, arg) {
  values <- check_numbers(x, "x", min = 0)
  points <- matrix(values, if (is.matrix(x)) nrow(x) else 1)
  variables <- law$variables
  if (ncol(points) != length(variables)) {
    must <- sprintf("a point with %s, like `%s`", count_of(length(variables), "coordinate"), arg)
    stop_argument("x", must, ncol(points))
  }
  names <- if (is.matrix(x)) colnames(x) else names(x)
  if (!law$named || is.null(names) || !any(names %in% variables)) {
    return(points)
  }
  order <- match_columns(variables, name_variables(names, length(names)))
  if (is.null(order)) {
    stop_argument("x", sprintf("named as `%s` is, or not at all", arg), format_list(names))
  }
  points[, order, drop = FALSE]
}

standard_errors <- function(moments, law) {
  sqrt(pmax(moments$square - moments$mean^2, 0) / (law$atoms$nrow - 1))
}
