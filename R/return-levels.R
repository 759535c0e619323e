# The result of return_level(): a data frame whose attribute `basis` holds what was asked, the whole
# table and the true period of each level.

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
  shown <- if (is.null(basis) || "digits" %in% rlang::names2(list(...))) x else round_levels(x)
  do.call(print.data.frame, utils::modifyList(list(x = shown, digits = 4), list(...)))
  if (!is.null(basis)) {
    write_wrapped(c("", describe_levels(x, basis)))
  }
  invisible(x)
}

#' @export
as.data.frame.return_levels <- function(x, ...) {
  as.data.frame(plain_table(x), ...)
}

# The table with its values as text. In each row they stop at the second digit of half the width of
# the interval, or without one at their own fourth. Whole numbers get no decimals.
round_levels <- function(x) {
  x <- plain_table(x)
  last_digit <- function(value, lower, upper) {
    reach <- (upper - lower) / 2
    power <- floor(log10(ifelse(is.finite(reach) & reach > 0, reach, abs(value) / 100))) - 1
    is_whole <- value == round(value) & (is.na(reach) | lower == round(lower))
    ifelse(is_whole, pmax(power, 0), power)
  }
  powers <- last_digit(x$value, x$lower, x$upper)
  for (name in c("value", "lower", "upper", "shortfall")) {
    # However wide its interval, a level keeps two digits.
    own <- ifelse(powers > 0, pmax(pmin(powers, floor(log10(abs(x[[name]]))) - 1), 0), powers)
    x[[name]] <- format_to(x[[name]], own)
  }
  changes <- intersect(c("change", "change_lower", "change_upper"), names(x))
  if (length(changes) > 0) {
    x[changes] <- lapply(x[changes], format_to, do.call(last_digit, unname(x[changes])))
  }
  x
}

# Each number down to the digit of a power of ten.
format_to <- function(x, powers) {
  powers[!is.finite(powers)] <- 0
  digits <- pmax(floor(log10(abs(x))) - powers, 0)
  is_long <- is.finite(digits) & (abs(x) >= 1e12 | powers < -8)
  # Adding zero takes the sign off a negative one.
  plain <- sprintf("%.*f", as.integer(pmax(-powers, 0) * !is_long), round(x, -powers) + 0)
  replace(plain, is_long, sprintf("%.*e", as.integer(digits[is_long]), x[is_long]))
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
    if (all(basis$asked$columns %in% basis$maxima)) {
      sprintf("The values are annual maxima, so the chance in one year is 1 / `%s`.", unit)
    } else if (unit == "years") {
      sprintf("`years` is the wait between episodes, %s.", describe_year(basis$per_year))
    } else {
      "`rows` is the wait between rows that pass, however they cluster."
    },
    sprintf(
      "The record has %s %s%s%s.", paste(sizes, collapse = " to "),
      if (identical(sizes, "1")) "year or season" else unit,
      if (identical(sizes, "0")) " with all these variables" else "", c(confidence, "")[[1]]
    ),
    describe_own(basis), describe_pooling(basis$pooling),
    if (!is.null(basis$asked$climates)) {
      describe_climate(basis$fit, unique(x[["at"]] %||% basis$asked$climates$labels))
    },
    if ("change" %in% names(x)) {
      first <- name_climates(basis$fit, basis$asked$climates$labels[1])
      sprintf("`change` is from the level %s.", first)
    },
    if (length(measures) == 1 && !is.null(measures[[1]])) {
      sprintf("Values are in %s.", name_unit(measures[[1]]))
    },
    if (any(x$shortfall %in% Inf)) "A shortfall is infinite where the fitted tail has no mean.",
    vapply(missed, function(i) describe_miss(x, periods, unit, i), ""),
    if (anyNA(x$value)) basis$withheld$text, describe_dates(basis$fit)
  ), collapse = " ")
}
