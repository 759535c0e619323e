# From the census of all rows: the number of rows to use, how many values each column has in them,
# and the layout, which says what columns to keep and how many missing values drop a row.
settle_missing <- function(source, survey, na) {
  census <- survey$census
  d <- length(survey$variables)
  columns <- which(census$missing < survey$nrow)
  if (length(columns) == 0) {
    stop_sparserv(
      "empty", "`x` must hold some numbers.",
      x = sprintf(
        "It has %s and %s%s.", count_of(survey$nrow, "row"), count_of(d, "numeric column"),
        if (survey$nrow > 0 && d > 0) ", all empty" else ""
      )
    )
  }
  empty_rows <- count_empty_rows(census)
  complete_rows <- census$rows_by_missing[[d - length(columns) + 1]]
  n <- if (na == "omit") complete_rows else survey$nrow - empty_rows
  if (na == "fail") {
    refuse_missing(census, survey$variables, columns, "x", source)
  }
  if (n == 0) {
    stop_sparserv(
      "missing", "`na = \"omit\"` leaves no rows: each row of `x` has a missing value.",
      i = "Use `na = \"zero\"`, or drop the columns with the most gaps."
    )
  }
  inform_empty(empty_rows, survey$variables[-columns])
  drop_at <- if (n < survey$nrow) (if (na == "omit") 1 else length(columns))
  layout <- list(ncol = d, named = survey$named, columns = columns, drop_at = drop_at)
  layout$numbered <- if (!is.null(survey$numbering)) TRUE
  layout$years <- survey$years
  layout$dates <- survey$dates
  list(
    omitted = if (n < survey$nrow - empty_rows) survey$nrow - empty_rows - n,
    n = as.double(n), sizes = pmin(survey$nrow - census$missing[columns], n), layout = layout
  )
}

count_empty_rows <- function(census) {
  census$rows_by_missing[[length(census$rows_by_missing)]]
}

apply_layout <- function(block, layout) {
  block <- take_columns(block, layout$columns)
  if (is.null(layout$drop_at)) block else drop_rows(block, layout$drop_at)
}

# Missing values in wholly empty rows do not count.
refuse_missing <- function(census, variables, columns, arg, source = plain_rows()) {
  count <- sum(census$missing[columns] - count_empty_rows(census))
  if (count > 0) {
    empty <- count_empty_rows(census)
    rows <- sum(census$rows_by_missing) - empty
    days <- name_day_columns(variables[columns], census$missing[columns] - empty, rows)
    first <- columns[[which.min(census$first_missing[columns])]]
    stop_sparserv(
      c(source$error_class, "missing"),
      sprintf("`%s` has %s.", arg, count_of(count, "missing value")),
      x = sprintf(
        "The first is in column %s, %s.",
        format_list(variables[[first]]), source$name_row(census$first_missing[[first]])
      ),
      if (is.null(days)) {
        c(
          i = "Use `na = \"omit\"` to leave out those rows.",
          i = "Use `na = \"zero\"` to treat a missing value as not extreme.",
          i = "For records of unequal length, use `group_directions()` without `na`."
        )
      } else {
        stats::setNames(days, c("x", "i"))
      }
    )
  }
}

inform_empty <- function(rows, variables) {
  dropped <- c(
    if (rows > 0) count_of(rows, "empty row"),
    if (length(variables) > 0) {
      sprintf("%s (%s)", count_of(length(variables), "empty column"), format_list(variables))
    }
  )
  if (length(dropped) > 0) {
    inform_sparserv("empty", sprintf("Dropped %s of `x`.", paste(dropped, collapse = " and ")))
  }
}

# How errors speak of rows that are all in one table.
plain_rows <- function() {
  list(name_row = function(row) paste("row", format_count(row)), error_class = NULL)
}
