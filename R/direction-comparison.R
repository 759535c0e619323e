#' Read a comparison
#'
#' The result of [compare_directions()] is a data frame, and plain R data that [saveRDS()] keeps
#' whole. `print()` adds the test and the length of the blocks. `plot()` draws both sides' masses,
#' and their differences with intervals.
#'
#' @param x,object A result of [compare_directions()].
#' @param n The most directions to show. They are those with the largest mass on either side.
#' @param ... Must be empty, except that `print()` ignores it.
#' @return `tidy()` and `as.data.frame()` give the plain table, and `plot()` a ggplot object.
#'
#'   `glance()` gives one row: `method`, the level of each side as `k` and `other_k`, the length of
#'   a `block`, the number of permutations as `times`, and the `p.value` for "the structure is the
#'   same". Against a law, `other_k`, `times` and `p.value` are `NA`. So are the last two where the
#'   test would not keep its level, and `print()` then says why.
#' @examples
#' set.seed(1)
#' fits <- lapply(c(0.4, 0.6), function(dependence) {
#'   sparse_rv_directions(sim_logistic(5000, list(1:3), dependence)$x, k = 250, p = 0)
#' })
#' change <- compare_directions(fits[[1]], fits[[2]], times = 199)
#' glance(change)
#' plot(change)
#' @name direction_comparison
#' @export
print.direction_comparison <- function(x, ..., n = 20) {
  basis <- comparison_basis(x)
  if (is.null(basis)) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  shown <- leading_rows(x, check_shown(n))
  number <- function(values) sprintf("%.3f", round(values, 3) + 0)
  columns <- lapply(shown[c("mass", "other", "difference")], number)
  columns[[describe_confidence(basis)]] <- paste(
    format(number(shown$lower), justify = "right"), "to",
    format(number(shown$upper), justify = "right")
  )
  write_wrapped(c(
    sprintf("Directions by %s, of %s", estimator_of(basis)$name, describe_side(basis, 1)),
    paste("Against", basis$law %||% describe_side(basis, 2))
  ))
  writeLines(c(
    if (nrow(shown) > 0) c("", format_sets("direction", shown$members, basis$variables, columns)),
    format_rest(nrow(x) - nrow(shown)), ""
  ))
  write_wrapped(c(describe_test(basis), describe_blocks(basis), comparison_notes(basis)))
  invisible(x)
}

# NULL if the table has lost columns, or a later version made it.
comparison_basis <- function(x) {
  columns <- c("members", "mass", "other", "difference", "lower", "upper")
  if (all(columns %in% names(x)) && !anyNA(x$mass)) known_basis(x)
}

check_comparison <- function(x) {
  comparison_basis(x) %||% stop_sparserv(
    "changed", "`x` is not a whole result of this version's `compare_directions()`.",
    i = "Keep all its columns, or compare again."
  )
}

leading_rows <- function(x, n) {
  plain_table(x)[sort(utils::head(order(-pmax(x$mass, x$other)), n)), ]
}

describe_side <- function(basis, side) {
  sprintf("%s with k = %s", count_of(basis$n[[side]], "row"), format_count(basis$k[[side]]))
}

describe_confidence <- function(basis) {
  sprintf("%s%% interval", format_number(100 * basis$level))
}

describe_test <- function(basis) {
  if (!is.null(basis$untested)) {
    return(paste("There is no p-value:", basis$untested))
  }
  if (is.null(basis$p_value)) {
    return("There is no test against a law, since a finite threshold biases every mass.")
  }
  sprintf(
    "Test of the same structure: p = %s, from %s.",
    format(basis$p_value, digits = 2, scientific = FALSE), count_of(basis$times, "permutation")
  )
}

describe_blocks <- function(basis) {
  size <- count_of(basis$block, if (basis$dated) "step" else "row")
  if (!is.null(basis$years)) {
    size <- sprintf("%s (%s)", size, count_of(basis$years, "year"))
  }
  reason <- if (is.null(basis$suggested)) {
    ", as given"
  } else if (basis$suggested == 1) {
    ", since the extremes show no runs"
  } else if (basis$suggested <= basis$block) {
    ", to keep the runs of extremes whole"
  } else {
    sprintf(", which leaves enough of them. The runs suggest %s", format_count(basis$suggested))
  }
  paste0("Blocks of ", size, reason, ".")
}

comparison_notes <- function(basis) {
  shares <- sprintf("%s%%", signif(100 * basis$k / basis$n, 2))
  notes <- c(
    if (runs_outlast(basis$suggested, basis$block)) {
      "The runs are long beside the blocks, so the intervals may be too narrow."
    },
    if (max(basis$k / basis$n) > 1.25 * min(basis$k / basis$n)) {
      sprintf(
        "The levels are %s and %s of the rows, which alone moves the masses.%s", shares[[1]],
        shares[[2]], if (is.null(basis$p_value)) "" else " The test takes the larger for both."
      )
    },
    if (basis$overlap) {
      "The records share times. If they move together, the test and the intervals are too cautious."
    }
  )
  sprintf("Note: %s", notes)
}

#' @rdname direction_comparison
#' @export
glance.direction_comparison <- function(x, ...) {
  check_dots(...)
  basis <- check_comparison(x)
  new_frame(
    method = basis$method, k = basis$k[[1]], other_k = unname(basis$k[2]), block = basis$block,
    times = basis$times %||% NA_real_, p.value = basis$p_value %||% NA_real_
  )
}

#' @rdname direction_comparison
#' @export
tidy.direction_comparison <- function(x, ...) {
  check_dots(...)
  plain_table(x)
}

#' @export
as.data.frame.direction_comparison <- function(x, ...) {
  as.data.frame(plain_table(x), ...)
}

#' @export
`[.direction_comparison` <- function(x, ...) {
  with_basis_of(x, NextMethod())
}
