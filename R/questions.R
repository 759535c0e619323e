# The questions of prob_joint(), checked: the `columns` asked about, of which the first `above` must
# be above and the last `given` are given, a row of `values` for each question, and each one's
# `at_least`.
check_questions <- function(above, below, given, at_least, units, fit) {
  sides <- list(above = check_side(above, "above", units, fit))
  sides$below <- if (!is.null(below)) check_side(below, "below", units, fit)
  sides$given <- if (!is.null(given)) check_side(given, "given", units, fit)
  check_ranges(sides, fit$variables)
  size <- length(sides$above$columns)
  at_least <- check_numbers(at_least %||% size, "at_least", 1, size, whole = TRUE)
  counts <- c(vapply(sides, function(side) nrow(side$values), 0L), at_least = length(at_least))
  if (!all(counts %in% c(1, max(counts)))) {
    stop_sparserv(
      "argument",
      sprintf("%s must each give one question, or as many.", format_list(names(counts))),
      x = sprintf("They give %s.", format_list(format_count(counts), ""))
    )
  }
  values <- lapply(sides, function(side) {
    side$values[rep_len(seq_len(nrow(side$values)), max(counts)), , drop = FALSE]
  })
  if (any(at_least < size)) {
    check_overlap(sides, values, fit$variables)
  }
  list(
    columns = unlist(lapply(sides, `[[`, "columns"), use.names = FALSE), above = size,
    given = length(sides$given$columns), values = do.call(cbind, unname(values)),
    at_least = rep_len(as.integer(at_least), max(counts)),
    has_unit = unlist(lapply(sides, `[[`, "has_unit"), use.names = FALSE)
  )
}

# The data may come from a conversion too, so a value with a unit is taken for any of theirs that
# differs only by its error.
snap_to_record <- function(questions, record) {
  for (j in which(questions$has_unit %||% FALSE)) {
    seen <- sort(unique(record$data$values[, match(questions$columns[[j]], record$columns)]))
    own <- questions$values[, j]
    near <- seen[pmax(findInterval(own + conversion_error * abs(own), seen), 1)]
    questions$values[, j] <- ifelse(abs(near - own) <= conversion_error * abs(own), near, own)
  }
  questions$has_unit <- NULL
  questions
}

# Which of the columns of some questions are on each side.
sides_of <- function(questions) {
  given <- questions$given %||% 0
  sizes <- c(questions$above, length(questions$columns) - questions$above - given, given)
  split(seq_along(questions$columns), factor(rep(1:3, sizes), 1:3, c("above", "below", "given")))
}

check_ranges <- function(sides, variables) {
  for (side in c("above", "given")) {
    both <- intersect(sides[[side]]$columns, sides$below$columns)
    if (length(both) > 0) {
      stop_sparserv(
        "argument", sprintf("A variable must not be in both `%s` and `below`.", side),
        x = sprintf("Both have %s.", format_list(variables[both])),
        i = "For a range of values, subtract the probabilities of being above its two ends."
      )
    }
  }
}

# The work doubles with each given variable that may or may not count towards `at_least`.
check_overlap <- function(sides, values, variables, most = 4) {
  both <- intersect(sides$given$columns, sides$above$columns)
  open <- Filter(function(j) {
    any(values$above[, sides$above$columns == j] > values$given[, sides$given$columns == j])
  }, both)
  if (length(open) > most) {
    stop_sparserv(
      "limit",
      sprintf("With `at_least`, only %d variables may be higher in `above` than in `given`.", most),
      x = sprintf("That is so for %s.", format_list(variables[open])),
      i = "Leave some out of `above`, or count in the rows of `simulate(above = )`."
    )
  }
}

stop_only_below <- function() {
  stop_sparserv(
    "argument", "`below` needs `above`, since only upper tails are fitted.",
    i = "For droughts or cold, fit the negated data, `-x`, and give `above` the negated values."
  )
}

# The one question of simulate(), in which every part may be missing.
check_event <- function(above, below, at_least, units, fit) {
  if (is.null(above) && !is.null(at_least)) {
    stop_sparserv("argument", "`at_least` counts the values of `above`, which is not given.")
  }
  event <- if (!is.null(above)) {
    check_questions(above, below, NULL, at_least, units, fit)
  } else if (!is.null(below)) {
    c(check_side(below, "below", units, fit), above = 0L, at_least = 0L)
  } else {
    no_event()
  }
  if (nrow(event$values) > 1) {
    stop_sparserv(
      "argument", "`above`, `below` and `at_least` must describe one event.",
      x = sprintf("They describe %s.", format_count(nrow(event$values)))
    )
  }
  event
}

# What every row meets.
no_event <- function() {
  list(columns = integer(), values = matrix(0, 1, 0), above = 0L, at_least = 0L)
}

check_side <- function(x, arg, units, fit) {
  check_given(x, arg)
  variables <- fit$variables
  parts <- if (is_series_value(x, fit)) {
    stats::setNames(list(x), variables)
  } else if (is.list(x)) {
    as.list(x)
  } else if (holds_numbers(x)) {
    split_values(x)
  }
  if (length(parts) == 0 || !rlang::is_named(parts) || length(unique(lengths(parts))) > 1) {
    stop_argument(
      arg, "a named vector, or a data frame with a row for each question", describe(x),
      i = sprintf("Name each value by its variable: %s.", format_list(variables, last = "or"))
    )
  }
  if (length(parts[[1]]) == 0) {
    stop_sparserv("argument", sprintf("`%s` has no rows, so it asks no question.", arg))
  }
  # What c(a = quantile(...)) appends to a name.
  plain <- sub("[.][0-9.]+%$", "", names(parts))
  names(parts) <- ifelse(!names(parts) %in% variables & plain %in% variables, plain, names(parts))
  if (anyDuplicated(names(parts))) {
    stop_sparserv(
      "argument", sprintf("`%s` must name each variable once.", arg),
      x = sprintf("It repeats %s.", format_list(unique(names(parts)[duplicated(names(parts))])))
    )
  }
  columns <- check_columns(names(parts), arg, variables, numbers = FALSE)
  limits <- list(data = c(-Inf, Inf), quantile = c(0, 1), years = c(0, Inf))[[units]]
  wanted <- if (units == "data") fit_units(fit)
  values <- Map(function(part, name, j) {
    label <- sprintf("%s[\"%s\"]", arg, as_text(name))
    part <- if (units == "data") convert_units(part, wanted[[j]], sprintf("`%s`", label)) else part
    check_numbers(part, label, limits[[1]], limits[[2]], c("min", "max"), one = length(part) == 1)
  }, parts, names(parts), columns)
  list(
    columns = columns, values = matrix(unlist(values), ncol = length(columns)),
    has_unit = lengths(lapply(unname(parts), unit_of)) > 0 & units == "data"
  )
}

# Values for one series need no name, and may have those that quantile() gives. If the series has no
# name itself, any one will do.
is_series_value <- function(x, fit) {
  length(fit$variables) == 1 && holds_numbers(x) && length(dim(x)) < 2 &&
    (all(grepl("^[0-9.]*%?$", names(x))) || (!fit$layout$named && length(x) == 1))
}

# The elements of a vector, or the columns of a matrix, each with the unit of the whole.
split_values <- function(x) {
  unit <- attributes(unit_of(x))
  plain <- if (is.null(unit)) x else unclass(x)
  parts <- if (is.matrix(x)) asplit(plain, 2) else as.list(plain)
  if (is.null(unit)) parts else lapply(parts, `attributes<-`, unit)
}
