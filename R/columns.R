# What each column of a data frame is: "number", "date", "empty" or "other".

date_classes <- c("Date", "POSIXt", "yearmon", "yearqtr")

holds_numbers <- function(x) {
  typeof(x) %in% c("double", "integer") && !inherits(x, c("factor", date_classes))
}

# Such as `Year`, `yr` and `water_year`.
is_year_name <- function(names) {
  pattern <- "^((water|hydro|hydrological|calendar)[ ._]?)?(years?|yr|yyyy)$|^wy$"
  grepl(pattern, names, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}

# One row for each year, which are those of records and projections, or else rise as simulated ones
# do. Two rows are too few to tell.
are_years <- function(values) {
  length(values) >= 3 && all(abs(values) <= max_years & values == round(values)) &&
    !anyDuplicated(values) && (all(is_common_year(values)) || !is.unsorted(values))
}

is_common_year <- function(values) {
  values >= 1000 & values <= 2500
}

# aggregate() leaves years as text if they came from format().
as_years <- function(x) {
  is_text <- (is.character(x) || is.factor(x)) && all(grepl("^[0-9]{4}$", x, useBytes = TRUE))
  years <- if (is_text) as.integer(as.character(x))
  if (are_years(years)) years else x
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

text_kind <- function(x) {
  text <- filled_text(x)
  if (length(text) == 0) "empty" else if (all(is_iso(text))) "date" else "other"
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

# The columns by which dplyr or tsibble has split a table into groups.
grouping_keys <- function(x) {
  groups <- if (inherits(x, c("grouped_df", "rowwise_df"))) attr(x, "groups")
  setdiff(c(names(groups), if (inherits(x, "tbl_ts")) names(attr(x, "key"))), ".rows")
}
