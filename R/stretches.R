# Stretches in which a column is stuck at one value, as when a station's years before it opened are
# zeros, or a sensor jams. The glimpse points to such columns, and their whole records settle it.

# A table with a row for each column that has one, or NULL.
read_constant_stretches <- function(facts, data) {
  is_long <- facts$longest_run >= pmax(16, 2 * facts$fourth_run)
  is_high <- (facts$stretches$stuck %||% (facts$suspect & facts$at_max >= least_stuck)) == 1
  suspects <- which(facts$measured & !facts$sorted & (is_long | is_high))
  suspects <- suspects[order(-facts$longest_run[suspects])]
  columns <- utils::head(suspects, most_reread(data))
  if (length(columns) > 0) {
    read <- read_in_time(data, columns)
    do.call(rbind, lapply(seq_along(columns), function(at) {
      own <- known_values(read, at)
      runs <- rle(own$values)
      found <- high_stretch(runs, own$rows) %||% longest_stretch(runs, own$rows, data$timeline)
      if (!is.null(found)) cbind(column = columns[[at]], found)
    }))
  }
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

known_values <- function(read, at) {
  values <- read$values[, at]
  if (anyNA(values)) {
    list(rows = read$rows[!is.na(values)], values = values[!is.na(values)])
  } else {
    list(rows = read$rows, values = values)
  }
}

# The first and last of the `rows` in one of their `runs`.
ends_of_run <- function(runs, at, rows) {
  rows[sum(runs$lengths[seq_len(at)]) - c(runs$lengths[[at]] - 1, 0)]
}

# A heat wave can hold one whole degree for a week, but not for two.
least_stuck <- 14

# A run in the top tenth that is three times as long as all but two others there, or NULL.
high_stretch <- function(runs, rows) {
  cutoff <- stats::quantile(inverse.rle(runs), 0.9, names = FALSE, type = 1)
  sizes <- runs$lengths * (runs$values > cutoff)
  at <- which.max(sizes)
  if (sizes[[at]] >= least_stuck && sum(3 * sizes > sizes[[at]]) <= 3 && sum(sizes > 0) >= 10) {
    ends <- ends_of_run(runs, at, rows)
    new_frame(
      value = runs$values[[at]], share = sizes[[at]] / length(rows), from = ends[[1]],
      to = ends[[2]], is_high = TRUE
    )
  }
}

# NULL if chance or a dry season could explain it. A run is like the longest from a third of its
# length, and more than three such are a habit of the column. Chance is given one in a billion,
# since a table has many runs and dry days follow each other.
longest_stretch <- function(runs, rows, timeline) {
  at <- which.max(runs$lengths)
  size <- runs$lengths[[at]]
  ends <- ends_of_run(runs, at, rows)
  own <- runs$lengths[runs$values == runs$values[[at]]]
  long <- own[3 * own > size]
  usual <- (sum(own) - sum(long) + 1) / (length(rows) - sum(long) + 1)
  # Rows without dates are taken for days.
  years <- function(rows) diff(if (is.null(timeline)) rows else days_of(timeline, rows)) / 365
  # A dry season comes again, or else the record is short.
  may_be_season <- length(long) > 1 || (usual > 0.05 && years(rows[c(1, length(rows))]) < 2)
  is_season <- !isFALSE(may_be_season && years(ends) < 1)
  # Between a few rare events, any wait may be long.
  is_chance <- usual^size > 1e-9 || length(rows) - sum(own) < 50
  if (length(long) <= 3 && size >= length(rows) / 50 && !is_chance && !is_season) {
    new_frame(
      value = runs$values[[at]], share = sum(long) / length(rows), from = ends[[1]],
      to = ends[[2]], is_high = FALSE
    )
  }
}
