# What each column of a data frame is: "number", "date", "empty" or "other".

date_classes <- c("Date", "POSIXt", "yearmon", "yearqtr")

holds_numbers <- function(x) {
  typeof(x) %in% c("double", "integer") && !inherits(x, c("factor", date_classes))
}

column_kind <- function(x, n) {
  if (inherits(x, date_classes)) {
    "date"
  } else if (!is.atomic(x) || length(unclass(x)) != n) {
    "other"
  } else if (holds_numbers(x)) {
    "number"
  } else {
    text_kind(x)
  }
}

is_iso <- function(text) {
  time <- "[T ]\\d\\d:\\d\\d(:\\d\\d([.,]\\d+)?)? ?(Z|UTC|[+-][0-9:]+)?"
  grepl(sprintf("^\\s*\\d{4}-\\d\\d-\\d\\d(%s)?\\s*$", time), text, perl = TRUE, useBytes = TRUE)
}

text_kind <- function(x) {
  text <- filled_text(x)
  if (length(text) == 0) "empty" else if (all(is_iso(text))) "date" else "other"
}

filled_text <- function(x) {
  text <- as.character(x[!is.na(x)])
  text[grepl("\\S", text, perl = TRUE, useBytes = TRUE)]
}

as_labels <- function(x) {
  if (is.factor(x)) as.character(x) else if (inherits(x, "POSIXlt")) as.POSIXct(x) else x
}

# SPSS files declare codes such as 999 to be missing, and haven keeps them as numbers.
without_user_missing <- function(x) {
  if (!inherits(x, "haven_labelled_spss")) {
    return(x)
  }
  values <- as.double(unclass(x))
  range <- attr(x, "na_range") %||% c(Inf, -Inf)
  values[values %in% attr(x, "na_values") | (values >= range[[1]] & values <= range[[2]])] <- NA
  values
}

check_column_kinds <- function(columns, kinds, names, arg) {
  other <- which(kinds == "other")
  if (length(other) > 0) {
    problems <- vapply(utils::head(other, 5), function(j) {
      sprintf("Column %s %s.", format_list(names[[j]]), column_problem(columns[[j]]))
    }, "")
    if (length(other) > 5) {
      problems <- c(problems, sprintf("Other such columns: %s.", format_list(names[other[-(1:5)]])))
    }
    stop_sparserv(
      "type", sprintf("The columns of `%s` must hold numbers, apart from one of dates.", arg),
      stats::setNames(problems, rep("x", length(problems))),
      i = "Drop these columns, or convert them."
    )
  }
  if (sum(kinds == "date") > 1) {
    stop_sparserv(
      "type", sprintf("`%s` must have at most one column of dates, to label its rows.", arg),
      x = sprintf("It has %s.", format_list(names[kinds == "date"]))
    )
  }
}

column_problem <- function(x) {
  if (!is.character(x) && !is.factor(x)) {
    kind <- if (is.list(x)) "a list" else if (is.matrix(x)) "a matrix" else typeof(x)
    return(if (holds_numbers(x) && !is.matrix(x)) "has the wrong length" else paste("is", kind))
  }
  if (all(grepl("[;\t]", filled_text(x), useBytes = TRUE))) {
    return("looks like several columns in one: read the file with the right `sep`")
  }
  text <- trimws(as_text(filled_text(x)))
  numeric <- !is.na(suppressWarnings(as.double(text)))
  comma <- grepl("^[-+]?[0-9., ]*,[0-9.]+([eE][-+]?[0-9]+)?$", text)
  quoted <- function(which) format_list(text[which][[1]], "\"")
  if (any(comma) && all(numeric | comma)) {
    sprintf(comma_problem(text[comma]), quoted(comma))
  } else if (all(numeric)) {
    "holds numbers as text: convert it with `as.numeric(as.character())`"
  } else if (mean(numeric) > 0.5) {
    sprintf("holds %s among its numbers: if that means missing, use `na.strings`", quoted(!numeric))
  } else if (mean(is_iso(text)) > 0.5) {
    sprintf("holds %s among its ISO dates: correct or drop that row", quoted(!is_iso(text)))
  } else if (all(grepl("^[0-9]{1,4}[./-][0-9A-Za-z]{1,3}[./-][0-9]{1,4}", text))) {
    sprintf("looks like dates, such as %s: convert it with `as.Date()`", quoted(!is_iso(text)))
  } else {
    sprintf("is %s, such as %s", if (is.factor(x)) "a factor" else "text", quoted(!numeric))
  }
}

# "3,766" can be either kind of number, and the wrong advice would divide it by 1,000.
comma_problem <- function(text) {
  if (all(grepl("^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]+)?$", text))) {
    "holds numbers like %s: remove thousands separators, or read decimal commas with `dec = \",\"`"
  } else {
    "looks like numbers with decimal commas, such as %s: read the file with `dec = \",\"`"
  }
}
