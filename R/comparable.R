# Whether two sides of compare_directions() measure the same thing.

stop_incomparable <- function(...) {
  stop_sparserv(c("incomparable", "argument"), "`fit` and `other` cannot be compared.", ...)
}

check_comparable <- function(fit, other) {
  estimators <- lapply(list(fit, other), estimator_of)
  for (estimator in Filter(function(own) !is.null(own$incomparable), estimators)) {
    stop_sparserv(
      "not_applicable", sprintf("Fits of `%s` cannot be compared.", estimator$name),
      estimator$incomparable
    )
  }
  names <- vapply(estimators, `[[`, "", "name")
  if (names[[1]] != names[[2]]) {
    stop_incomparable(
      x = sprintf("The first is by %s, the second by %s.", names[[1]], names[[2]]),
      i = "Fit both with one estimator."
    )
  }
  # A threshold is in each record's own units, and only one of them may have gaps.
  for (name in setdiff(names(fit$settings), c("k", "t", "na"))) {
    if (fit$settings[[name]] != other$settings[[name]]) {
      shown <- vapply(list(fit, other), function(own) describe(own$settings[[name]]), "")
      stop_incomparable(
        x = sprintf("`%s` is %s in the first and %s in the second.", name, shown[[1]], shown[[2]]),
        i = "Fit both with the same settings."
      )
    }
  }
  if (is.null(fit$levels)) {
    check_like_levels(c(fit$settings[["k"]], other$settings[["k"]]), c(fit$n, other$n))
  }
}

# Users keep k, or k / n, or something between, as the default does. A half again allows for
# rounding.
check_like_levels <- function(k, n) {
  bounds <- range(1, n[[2]] / n[[1]]) * c(1 / 1.5, 1.5)
  if (length(k) == 2 && (k[[2]] < k[[1]] * bounds[[1]] || k[[2]] > k[[1]] * bounds[[2]])) {
    levels <- sprintf("%s of %s rows", format_count(k), format_count(n))
    stop_incomparable(
      x = sprintf("`k` is %s in the first and %s in the second.", levels[[1]], levels[[2]]),
      i = "Masses change with the level. Fit both with the same share of their rows as `k`."
    )
  }
}

# Where each variable of the fit stands among those of the other side.
match_variables <- function(fit, variables, by_position = FALSE) {
  columns <- if (by_position) seq_along(fit$variables) else match_columns(fit$variables, variables)
  if (is.null(columns) || length(variables) != length(fit$variables)) {
    side <- list(columns = seq_along(variables), variables = variables, named = !by_position)
    stop_columns("`other` must have the variables of `fit`.", fit$variables, side)
  }
  columns
}

# `theta` as a law on the scale of a fit, with the `columns` of the fit's variables.
law_beside <- function(fit, theta) {
  named <- if (inherits(theta, "spectral_law")) theta
  is_ranked <- !margins_of(fit$settings)$as_measured
  is_exact <- if (is_ranked) fit$settings$power == 1 else is.null(named$fitted)
  law <- as_law(theta, 1, NULL, formals(z_directions)$n_draws, TRUE, is_exact, arg = "other")
  by_position <- !law$named || (!fit$layout$named && !any(law$variables %in% fit$variables))
  law$columns <- match_variables(fit, law$variables, by_position)
  # These have the margins of plain ranks already.
  is_standard <- !is.null(named$fitted) || !is.null(named$variogram)
  if (is_exact && (is_standard || !is_ranked)) {
    law
  } else if (is_ranked) {
    rescale_law(law, 1 / fit$settings$power, 1)
  } else {
    own <- empirical_law(fit, "fit")
    rescale_law(law, own$alpha, law_margins(own)[order(law$columns)])
  }
}

# E u^alpha for each variable, which is in proportion to how often it is extreme.
law_margins <- function(law) {
  if (is.null(law$atoms)) {
    members <- factor(law$packed$faces$members, seq_along(law$variables))
    return(as.vector(tapply(law$packed$loadings, members, sum, default = 0)))
  }
  drop(crossprod(law$weights, scale_values(law$atoms, new_scale(law$alpha))))
}

# The law of the same ranks with the tail index `to` and the `wanted` margins. An atom u becomes
# v = (wanted u^alpha / E u^alpha)^(1 / to), and on the simplex it has |v|^to times its weight. The
# faces of a logistic law have the tail index 1, and only change their loadings.
rescale_law <- function(law, to, wanted) {
  margins <- replace(law_margins(law), wanted == 0, 1)
  if (any(margins == 0)) {
    stop_incomparable(
      x = sprintf(
        "Under the law %s never extreme, and on ranks every variable is.",
        paste(format_list(law$variables[margins == 0]), verb(margins == 0, "is", "are"))
      ),
      i = "Fit with `margins = \"none\"`, or give each variable some mass."
    )
  }
  if (is.null(law$atoms)) {
    law$packed$loadings <- law$packed$loadings * (wanted / margins)[law$packed$faces$members]
    return(law)
  }
  atoms <- t(t(scale_values(law$atoms, new_scale(law$alpha))) * wanted / margins)^(1 / to)
  norms <- rowSums(atoms)
  law$atoms <- as_block(atoms[norms > 0, , drop = FALSE] / norms[norms > 0])
  law$weights <- proportions(law$weights * norms^to)[norms > 0]
  replace(law, "alpha", to)
}

# Why a p-value of two fits could be too small, or NULL. `default` is from default_block().
why_untested <- function(fits, default) {
  d <- length(fits$fit$variables)
  n <- min(fits$fit$n, fits$other$n)
  # Ranks tie the rows of a record together a little, which adds up over the pairs of variables. On
  # independent columns with k = sqrt(n), false alarms at 5% were 5% to 8% at this limit, and 35%
  # for 400 variables in 100 rows. Random rank scores (Bell and Doksum, 1965) cure that, but they
  # lose power under strong dependence, and did no better on real records.
  if (!margins_of(fits$fit$settings)$as_measured && d > min(100, n / 3)) {
    sprintf(
      "on ranks it would be too small for %s in %s. %s",
      count_of(d, "variable"), count_of(n, "row"),
      "Test up to 100 variables at a time, with at least three rows for each."
    )
  } else if (runs_outlast(default$suggested, default$used)) {
    paste(
      "the extremes drift so slowly within a record that two records of one climate could differ",
      "as much. To take such drift for a change, give `block`."
    )
  }
}
