# A discrete law on the simplex, as Rust takes it. `drawn` says whether the atoms are draws.
as_law <- function(theta, alpha, weights, n_draws, arg = "theta") {
  check_given(theta, arg)
  alpha <- check_positive(alpha, "alpha")
  drawn <- is.function(theta)
  if (drawn) {
    if (!is.null(weights)) {
      stop_sparserv("argument", "`weights` must be `NULL` when `theta` is a function.")
    }
    theta <- theta(check_count(n_draws, "n_draws"))
    arg <- "theta(n)"
  }
  atoms <- check_simplex(as_block(as_rows(theta), arg), arg)
  if (drawn && atoms$nrow != n_draws) {
    stop_argument(arg, paste("a matrix of", count_of(n_draws, "row")), format_count(atoms$nrow))
  }
  list(atoms = atoms, weights = check_weights(weights, atoms$nrow), alpha = alpha, drawn = drawn)
}

check_simplex <- function(block, arg) {
  if (block$nrow == 0 || length(block$columns) == 0) {
    stop_sparserv("empty", sprintf("`%s` must hold at least one point: it is empty.", arg))
  }
  census <- native(rs_survey(block, new_scale(1), NULL))$census
  sums <- native(rs_row_sizes(block, FALSE))
  off <- which(abs(sums - 1) > 1e-8)
  problem <- if (any(census$missing > 0)) {
    sprintf("Row %d has a missing value.", which(native(rs_missing_by_row(block)) > 0)[[1]])
  } else if (!is.null(census$negative)) {
    sprintf("Row %.0f holds %s.", census$negative$row, format_number(census$negative$value))
  } else if (length(off) > 0) {
    sprintf("Row %d sums to %s: divide it by its sum.", off[[1]], describe(sums[[off[[1]]]]))
  }
  if (!is.null(problem)) {
    stop_sparserv(
      "simplex", sprintf("`%s` must lie on the simplex: non-negative, and summing to 1.", arg),
      x = problem
    )
  }
  block
}

check_weights <- function(weights, count) {
  if (is.null(weights)) {
    return(rep(1 / count, count))
  }
  weights <- check_numbers(weights, "weights", min = 0)
  if (length(weights) != count) {
    stop_argument(
      "weights", sprintf("%s, one for each atom", count_of(count, "number")), length(weights)
    )
  }
  if (max(weights) == 0) {
    stop_sparserv("argument", "`weights` must not all be zero.")
  }
  weights <- weights / max(weights)
  weights / sum(weights)
}

# Points in rows, with their coordinates in the order of the law's: by name if both have names.
check_points <- function(x, law, arg) {
  values <- check_numbers(x, "x", min = 0)
  points <- matrix(values, if (is.matrix(x)) nrow(x) else 1)
  variables <- law$atoms$variables
  if (ncol(points) != length(variables)) {
    must <- sprintf("a point with %s, like `%s`", count_of(length(variables), "coordinate"), arg)
    stop_argument("x", must, ncol(points))
  }
  names <- if (is.matrix(x)) colnames(x) else names(x)
  if (!law$atoms$named || is.null(names) || !any(names %in% variables)) {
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
