# Stretches in which a column is stuck at one value, as when a station's years before it opened are
# zeros, or a sensor jams. The glimpse points to such columns, and their whole records settle it.

# A table with a row for each column that has one. The core's `constant` gives the bounds.
read_constant_stretches <- function(facts, data) {
  # The glimpse reads 8 rows at a time. A suspect run fills two such reads, and is twice the usual.
  is_long <- facts$longest_run >= pmax(16, 2 * facts$fourth_run)
  # Without a profile, only a top that is repeated for two weeks' worth of rows can tell.
  is_high <- (facts$stretches$stuck %||% (facts$suspect & facts$at_max >= 14)) == 1
  suspects <- which(facts$measured & !facts$sorted & (is_long | is_high))
  columns <- utils::head(suspects[order(-facts$longest_run[suspects])], most_reread(data))
  if (length(columns) == 0) {
    return(NULL)
  }
  read <- whole_columns(data, columns)
  steps <- as.double(steps_of(data$timeline, read$rows))
  # Rows without dates are taken for days.
  days <- if (is.null(data$timeline)) steps else days_of(data$timeline, read$rows)
  found <- native(rs_constant_stretches(read$values, steps, days))
  columns <- columns[lengths(found) > 0]
  found <- matrix(unlist(found), 5)
  new_frame(
    column = columns, value = found[1, ], share = found[2, ], from = read$rows[found[3, ]],
    to = read$rows[found[4, ]], is_high = found[5, ] == 1
  )
}

find_constant_stretches <- function(facts, data, stretches) {
  if (NROW(stretches) == 0) {
    return(NULL)
  }
  first <- stretches[which.max(stretches$share + stretches$is_high), ]
  ends <- name_times(data$timeline, c(first$from, first$to))
  others <- sort(setdiff(stretches$column, first$column))
  finding(
    TRUE, first$share >= 0.1 || first$is_high,
    sprintf(
      "%s is always %s from %s to %s.", name_columns(facts, first$column),
      format_number(first$value), ends[[1]], ends[[2]]
    ),
    paste0(
      if (first$is_high) {
        "If a sensor was stuck, those rows are false extremes. "
      } else {
        paste(
          "If nothing was measured then, such columns seem extreme together, and their extremes",
          "seem rarer than they are. "
        )
      },
      "Set those values to `NA`, and use `group_directions(na = \"pairwise\")`.",
      if (length(others) > 0) sprintf(" Check %s too.", name_columns(facts, others))
    ),
    stretches$column
  )
}

# A check reads no more whole columns than this, so that it stays a small part of a fit.
most_reread <- function(data) {
  min(50, data$source$room() %/% data$n)
}
