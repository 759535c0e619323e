# Stretches in which a column is stuck at one value, as when a station's years before it opened are
# zeros, or a sensor jams. The glimpse points to such columns, and their whole records settle it.

# A table with a row for each column that has one. The core's `constant` and `months` judge.
read_constant_stretches <- function(facts, data) {
  # The glimpse reads 8 rows at a time. A suspect run fills two such reads, and is twice the usual.
  # Among dry days, it also lacks ten wet ones.
  wet <- (facts$size - facts$at_min) / (facts$size - facts$longest_run)
  is_long <- facts$longest_run >= pmax(16, 2 * facts$fourth_run, 10 / wet, na.rm = TRUE)
  # Without a profile, only a top that is repeated for two weeks' worth of rows can tell.
  is_stuck <- (facts$stretches$stuck %||% (facts$suspect & facts$at_max >= 14)) == 1
  suspects <- which(facts$measured & !facts$orders & (is_long | is_stuck))
  found <- reread(data, suspects[order(-facts$longest_run[suspects])], 5, 50, \(read, steps) {
    # Rows without dates are taken for days.
    in_year <- data$timeline$in_year %||% NA
    days <- if (is.finite(in_year)) steps * days_in_year / in_year else steps
    months <- if (isTRUE(in_year > 200)) months_of(data$timeline, read$rows)
    native(rs_constant_stretches(read$values, steps, days, months))
  })
  own <- found$values
  if (length(own) > 0) {
    new_frame(
      column = found$columns, value = own[1, ], share = own[2, ], from = found$rows[own[3, ]],
      to = found$rows[own[4, ]], is_fault = own[5, ] == 1
    )
  }
}

find_constant_stretches <- function(facts, data) {
  found <- facts$stuck
  if (is.null(found)) {
    return(NULL)
  }
  is_fault <- found$is_fault
  found <- found[is_fault | !any(is_fault), ]
  found <- found[order(-found$share), ]
  finding(
    TRUE, any(is_fault),
    sprintf(
      "%s is always %s from %s to %s, and such runs are %s of its rows.",
      name_each(facts, found$column), format_each(found$value),
      name_times(data$timeline, found$from), name_times(data$timeline, found$to),
      ifelse(found$share < 0.01, "under 1%", format_percent(found$share))
    ),
    "If nothing was measured then, or a sensor was stuck, set all such runs to `NA`.", found$column
  )
}
