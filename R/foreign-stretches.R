# Stretches that are unlike the rest of a column, as a year in other units is. The profile points to
# them, and the column's whole record settles it.

# The `column` and the `text` of each, unless it is `explained` already.
read_foreign_stretches <- function(facts, data, explained) {
  years <- if (isTRUE(data$is_annual) && facts$in_time) read_split_years(facts, data, explained)
  others <- read_profiled_stretches(facts, data, c(explained, years$column))
  list(column = c(years$column, others$column), text = c(years$text, others$text))
}

# Annual maxima are so few that the glimpse holds them.
read_split_years <- function(facts, data, explained) {
  in_time <- order(steps_of(data$timeline, facts$rows))
  judged <- setdiff(which(facts$measured & !facts$coded & !facts$code), explained)
  ends <- native(rs_split_years(facts$values[in_time, judged], length(in_time)))
  found <- which(lengths(ends) > 0)
  list(column = judged[found], text = vapply(found, function(i) {
    exact <- facts$rows[in_time][ends[[i]]]
    describe_stretch(read_stretch(data, judged[[i]], NULL, exact), data)
  }, ""))
}

read_profiled_stretches <- function(facts, data, explained) {
  found <- facts$stretches
  if (is.null(found)) {
    return(NULL)
  }
  # A column that is wet less than once a month has no level for a month to depart from.
  is_dry <- facts$size - facts$at_min < facts$size / 30
  judged <- setdiff(which(facts$measured & facts$in_time & !is_dry & !facts$coded), explained)
  judged <- judged[order(-found$apart[judged])]
  abrupt <- reread(data, judged[found$plateau[judged] == 1], 2, 50, function(read, steps) {
    native(rs_abrupt_stretches(read$values, steps))
  })
  columns <- union(abrupt$columns, judged[found$foreign[judged] == 1])
  texts <- vapply(columns, function(j) {
    exact <- abrupt$rows[abrupt$values[, abrupt$columns == j]]
    stretch <- read_stretch(data, j, c(found$first[[j]], found$last[[j]]), exact)
    if (is.null(stretch$ends)) NA_character_ else describe_stretch(stretch, data)
  }, "")
  list(column = columns[!is.na(texts)], text = texts[!is.na(texts)])
}

find_foreign_stretches <- function(facts) {
  found <- facts$foreign
  finding(
    FALSE, length(found$column) > 0, paste(name_each(facts, found$column), found$text),
    paste(
      "Other units, another sensor or a slipped decimal point can do that, and so can a dam.",
      "Convert those values, or set to `NA` the part that is not like today."
    ),
    found$column
  )
}

# The `rows` and `values` of a column, and which of them are the `ends` of a stretch, if any. That
# covers about some `periods`, unless its `exact` first and last row are known. Of chunks that are
# too long to hold, the rows of the profile must do.
read_stretch <- function(data, column, periods, exact) {
  plan <- data$periods
  own <- read_in_time(data, column, if (data$n > data$source$room()) plan$rows)
  if (length(exact) > 0) {
    return(c(own, list(ends = match(exact, own$rows))))
  }
  positions <- c(0, cumsum(plan$sizes))[periods + 0:1] + 1:0
  rough <- steps_of(data$timeline, plan$rows[positions])
  steps <- steps_of(data$timeline, own$rows)
  ends <- range(which(steps >= rough[[1]] & steps <= rough[[2]]))
  odds <- odds_of_change(data$timeline, own$rows)
  c(own, list(ends = native(rs_locate_stretch(own$values, ends, odds))))
}

# For each row and for the end, the prior odds that something changes just before it. Instruments
# and files change as often with a new year as with any other month, and as often with a new month
# as on any other day. A stretch may well reach to an end of the record.
odds_of_change <- function(timeline, rows) {
  odds <- rep(1, length(rows) + 1)
  days <- local_days(timeline, rows)
  if (!is.null(days)) {
    dates <- as.POSIXlt(.Date(floor(days)))
    months <- c(FALSE, diff(12 * dates$year + dates$mon) != 0, FALSE)
    years <- c(FALSE, diff(dates$year) != 0, FALSE)
    odds[months] <- length(rows) / (sum(months) + 1)
    odds[years] <- length(rows) / (sum(years) + 1)
  }
  replace(odds, c(1, length(odds)), length(rows)) / max(odds)
}

describe_stretch <- function(stretch, data) {
  ends <- stretch$ends
  inside <- seq_along(stretch$rows) %in% ends[[1]]:ends[[2]]
  high <- function(values) {
    format(signif(mean(utils::head(sort(values, TRUE), ceiling(length(values) / 10))), 3))
  }
  if (inside[[1]] == inside[[length(inside)]]) {
    times <- name_times(data$timeline, stretch$rows[ends])
    return(sprintf(
      "does not belong from %s to %s: its high values are about %s, and %s elsewhere.", times[[1]],
      times[[2]], high(stretch$values[inside]), high(stretch$values[!inside])
    ))
  }
  before <- inside == inside[[1]]
  times <- name_times(data$timeline, stretch$rows[sum(before) + 0:1])
  sprintf(
    "jumps between %s and %s: its high values are about %s before, and %s after.", times[[1]],
    times[[2]], high(stretch$values[before]), high(stretch$values[!before])
  )
}
