# Checks of arguments other than data. Each returns the value in the form that Rust takes.

stop_argument <- function(arg, must, found, ...) {
  stop_sparserv("argument", sprintf("`%s` must be %s, not %s.", arg, must, found), ...)
}

check_given <- function(x, arg) {
  if (missing(x)) {
    stop_sparserv("argument", sprintf("`%s` is missing, and has no default.", arg))
  }
}

check_dots <- function(...) {
  if (...length() > 0) {
    named <- setdiff(...names(), c("", NA))
    stop_sparserv(
      "argument", "`...` must be empty.",
      x = if (length(named) > 0) sprintf("Unknown: %s.", format_list(named)),
      i = if (any(c("na.rm", "na.action", "use") %in% named)) {
        "Missing values are handled by the argument `na`, where there is one: `na = \"omit\"`."
      } else {
        "Name each argument that follows `...` in full."
      }
    )
  }
}

# Finite numbers from `min` to `max`. `open` names the ends that are excluded.
check_numbers <- function(x, arg, min = -Inf, max = Inf, open = "", whole = FALSE, one = FALSE) {
  check_given(x, arg)
  refuse <- function(found) {
    stop_argument(arg, describe_range(min, max, open, whole, one), describe(found))
  }
  if (!is.numeric(x) || length(x) == 0 || (one && length(x) > 1)) {
    refuse(x)
  }
  x <- as.double(without_unit(x, arg))
  ends <- c(min = min, max = max)
  good <- is.finite(x) & x >= min & x <= max & !x %in% ends[open] & (!whole | x == round(x))
  if (!all(good)) {
    refuse(x[!good][[1]])
  }
  x
}

# A number in per cent is converted, and any other unit would be lost.
without_unit <- function(x, arg, unit = "1") {
  if (!inherits(x, "units")) {
    return(x)
  }
  need_package("units", sprintf("to read `%s`", arg))
  tryCatch(units::drop_units(units::set_units(x, unit, mode = "standard")), error = function(e) {
    stop_sparserv(
      c("units", "argument"), sprintf("`%s` must be plain numbers.", arg),
      x = sprintf("It is in %s, which would be lost.", as.character(units(x))),
      i = "Convert it as you mean it, and take the unit off with `as.numeric()`."
    )
  })
}

describe_range <- function(min, max, open, whole, one) {
  show <- if (whole) format_count else format_number
  limits <- c(
    if (min > -Inf) paste(if ("min" %in% open) "above" else "at least", show(min)),
    if (max < Inf) paste(if ("max" %in% open) "below" else "at most", show(max))
  )
  noun <- paste(if (whole) "whole" else "finite", "number")
  noun <- if (one) paste("a", noun) else paste0(noun, "s")
  if (length(limits) == 0) noun else paste0(noun, " (", paste(limits, collapse = " and "), ")")
}

check_number <- function(x, arg, ...) {
  check_numbers(x, arg, ..., one = TRUE)
}

check_positive <- function(x, arg) {
  check_number(x, arg, min = 0, open = "min")
}

check_count <- function(x, arg, min = 1, max = .Machine$integer.max) {
  check_number(x, arg, min = min, max = max, whole = TRUE)
}

check_confidence <- function(x, arg) {
  check_number(x, arg, 0, 1, open = c("min", "max"))
}

# How many rows to print, where `Inf` is all.
check_shown <- function(n) {
  if (identical(n, Inf)) n else check_count(n, "n", min = 0)
}

check_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) {
    stop_argument(arg, "`TRUE` or `FALSE`", describe(x))
  }
  isTRUE(x)
}

# A wrapper may pass on the default of an earlier release, which had at least the `first` choices.
check_choice <- function(x, arg, choices, first = length(choices)) {
  if (length(x) >= first && identical(x, choices[seq_along(x)])) {
    return(choices[[1]])
  }
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    stop_argument(arg, format_list(choices, "\"", "or", most = Inf), describe(x))
  }
  x[[1]]
}

check_function <- function(x, arg) {
  check_given(x, arg)
  if (!is.function(x)) {
    stop_argument(arg, "a function", describe(x))
  }
  x
}

# Columns by number or by name, as numbers.
check_columns <- function(x, arg, variables, noun = "variable", numbers = TRUE) {
  check_given(x, arg)
  if (!is.character(x) || length(x) == 0) {
    return(as.integer(check_numbers(x, arg, 1, length(variables), whole = TRUE)))
  }
  unclear <- x[!x %in% variables | x %in% variables[duplicated(variables)]]
  if (length(unclear) > 0) {
    stop_sparserv(
      "argument", sprintf("Each name in `%s` must belong to exactly one %s.", arg, noun),
      x = sprintf("That fails for %s.", format_list(unclear)),
      i = paste0(
        sprintf("The %ss are %s.", noun, format_list(variables)), if (numbers) " Numbers work too."
      )
    )
  }
  match(x, variables)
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

check_loadings <- function(loadings) {
  values <- check_numbers(loadings, "loadings", min = 0)
  if (!is.matrix(loadings) || max(values) == 0) {
    stop_argument("loadings", "a matrix with some positive entry", describe(loadings))
  }
  matrix(values, nrow(loadings))
}

one_or_each <- function(x, arg, count, noun) {
  if (!length(x) %in% c(1, count)) {
    stop_argument(arg, paste("one number, or one for each", noun), count_of(length(x), "number"))
  }
  rep_len(x, count)
}
