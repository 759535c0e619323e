# The result of return_level(): a data frame whose attribute `basis` holds the fit, what was asked,
# the whole table and the true period of each level.

# That basis, with the `rows` of it that `x` still has. NULL if `x` was changed more.
levels_basis <- function(x) {
  basis <- known_basis(x)
  basis$rows <- rows_in_whole(x, as.list(basis$table))
  if (!is.null(basis$rows)) basis
}

#' @export
`[.return_levels` <- function(x, ...) {
  with_basis_of(x, NextMethod())
}

describe_quantity <- function(basis) {
  asked <- basis$asked
  size <- length(asked$columns)
  if (!is.null(asked$weights)) {
    sprintf("The weighted sum of %s", format_list(basis$fit$variables[asked$columns], "", most = 4))
  } else if (!is.null(asked$at_least)) {
    sprintf(
      "A design event: %s of %s pass their values together",
      if (asked$at_least < size) sprintf("at least %d", asked$at_least) else "all",
      count_of(size, "variable")
    )
  } else {
    "Each variable's own level"
  }
}

#' @rdname plot.return_levels
#' @export
print.return_levels <- function(x, ...) {
  basis <- levels_basis(x)
  if (!is.null(basis)) {
    write_wrapped(describe_quantity(basis))
  }
  do.call(print.data.frame, utils::modifyList(list(x = x, digits = 4), list(...)))
  if (!is.null(basis)) {
    write_wrapped(c("", describe_levels(x, basis)))
  }
  invisible(x)
}

#' @export
as.data.frame.return_levels <- function(x, ...) {
  as.data.frame(plain_table(x), ...)
}

describe_levels <- function(x, basis) {
  unit <- basis$asked$unit
  confidence <- sprintf(", and the intervals are at %s%%", format_number(100 * basis$asked$level))
  measures <- unique(fit_units(basis$fit)[basis$asked$columns])
  sizes <- unique(ifelse(basis$record < 100, signif(basis$record, 2), format_count(basis$record)))
  sizes <- as.character(sizes)
  periods <- basis$periods[basis$rows]
  missed <- utils::head(missed_periods(x[[unit]], periods, 1.02), 1)
  paste(c(
    if (unit == "years") {
      sprintf("`years` is the wait between episodes, %s.", describe_year(basis$per_year))
    } else {
      "`rows` is the wait between rows that pass, however they cluster."
    },
    sprintf(
      "The record has %s %s%s.", paste(sizes, collapse = " to "),
      if (identical(sizes, "1")) "year or season" else unit, c(confidence, "")[[1]]
    ),
    if (!is.null(basis$asked$climates)) {
      describe_climate(basis$fit, unique(x[["at"]] %||% basis$asked$climates$labels))
    },
    if (length(measures) == 1 && !is.null(measures[[1]])) {
      sprintf("Values are in %s.", name_unit(measures[[1]]))
    },
    if (any(x$shortfall %in% Inf)) "A shortfall is infinite where the fitted tail has no mean.",
    vapply(missed, function(i) describe_miss(x, periods, unit, i), ""),
    if (anyNA(x$value)) basis$withheld$text, describe_dates(basis$fit)
  ), collapse = " ")
}
