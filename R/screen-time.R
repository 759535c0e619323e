# The checks that a record is one sample: for a running total, a foreign stretch and a trend.
# ?sparserv-diagnostics states their bounds.

# From the first to the last of the glimpsed rows in which some columns have values.
name_span <- function(facts, data, columns) {
  rows <- facts$rows
  if (all(facts$size[columns] < length(rows))) {
    rows <- rows[rowSums(!is.na(facts$values[, columns, drop = FALSE])) > 0]
  }
  steps <- steps_of(data$timeline, rows)
  rows <- rows[c(which.min(steps), which.max(steps))]
  days <- local_days(data$timeline, rows)
  if (is.null(days)) {
    return("from the first row to the last")
  }
  years <- unique(year_of(days))
  if (length(years) == 1) paste("in", years) else sprintf("from %d to %d", years[[1]], years[[2]])
}

find_running_totals <- function(facts, data) {
  finding(
    FALSE, any(facts$total),
    sprintf(
      "%s %s like a running total, %s.", name_columns(facts, facts$total),
      verb(facts$total, "looks", "look"), name_span(facts, data, facts$total)
    ),
    paste(
      "It rises, and falls only to start again, so its high values are no events. Use its",
      "differences, `c(NA, diff(x))`, and where one is negative the value itself."
    ),
    which(facts$total)
  )
}

# In the order of the core's `Span`.
spans <- c("rows", "month", "year")

# The `columns` that have a foreign stretch, unless it is `explained` already, and the `stretch` of
# the first.
read_foreign_stretches <- function(facts, data, explained) {
  found <- facts$stretches
  if (is.null(found)) {
    return(NULL)
  }
  # A column that is wet less than once a month has no level for a month to depart from.
  is_dry <- colMeans(t(t(facts$values) > facts$least), na.rm = TRUE) < 1 / 30
  judged <- setdiff(which(facts$measured & facts$in_time & !is_dry), explained)
  judged <- judged[order(-found$apart[judged])]
  high <- utils::head(judged[found$plateau[judged] == 1], most_reread(data))
  abrupt <- if (length(high) > 0) {
    read <- whole_columns(data, high)
    ends <- native(rs_abrupt_stretches(read$values, as.double(steps_of(data$timeline, read$rows))))
    lapply(ends, function(own) read$rows[own])
  }
  columns <- union(high[lengths(abrupt) > 0], judged[found$foreign[judged] == 1])
  # The rows must bear out one of the three plainest.
  for (first in utils::head(columns, 3)) {
    periods <- c(found$first[[first]], found$last[[first]])
    stretch <- read_stretch(data, first, periods, unlist(abrupt[high == first]))
    if (!is.null(stretch$ends)) {
      return(list(columns = columns[match(first, columns):length(columns)], stretch = stretch))
    }
  }
}

find_foreign_stretches <- function(facts, data, found) {
  if (is.null(found)) {
    return(NULL)
  }
  columns <- found$columns
  others <- sort(columns[-1])
  finding(
    TRUE, TRUE,
    paste(name_columns(facts, columns[[1]]), describe_stretch(found$stretch, data)),
    paste0(
      "Other units, another sensor or a slipped decimal point can do that, and the record is then ",
      "no fair sample. Convert those values, or set them to `NA` and use `na = \"pairwise\"`.",
      if (length(others) > 0) sprintf(" Check %s too.", name_columns(facts, others))
    ),
    columns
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

find_trends <- function(facts, data, explained) {
  judged <- setdiff(which(facts$measured & facts$in_time), explained)
  found <- drift_of_high_values(facts, data, judged)
  # In a record of a few years, the eighths differ by their seasons.
  is_large <- is_driven(facts, facts$trend) & facts$trend > (facts$cycles$year %||% 0)
  large <- if (is.null(data$trend)) intersect(judged, which(is_large))
  is_warning <- any(found$material) || length(large) > 1
  columns <- sort(union(found$columns[found$material | !is_warning], large))
  if (length(columns) == 0) {
    return(NULL)
  }
  signs <- unique(as.double(found$sign)[match(columns, found$columns)])
  names <- name_columns(facts, columns)
  subject <- if (anyNA(signs)) {
    paste(names, verb(columns > 0, "drifts", "drift"))
  } else {
    way <- if (length(signs) > 1) "rise or fall" else if (signs > 0) "rise" else "fall"
    paste("The high values of", names, paste0(if (!is.null(data$trend)) "still ", way))
  }
  finding(
    TRUE, is_warning, paste0(subject, " ", name_span(facts, data, columns), "."),
    advise_on_trend(data, length(large) > 0), columns
  )
}

# The `columns` whose high values have a trend, its `sign`, and whether it is `material`.
drift_of_high_values <- function(facts, data, judged) {
  span <- spans[facts$profile$span %||% 1]
  if (span == "rows" || length(judged) == 0 || isTRUE(data$trend$is_time)) {
    return(NULL)
  }
  covariate <- if (!is.null(data$trend)) {
    sizes <- data$periods$sizes
    years <- (seq_along(sizes) - 1L) %/% if (span == "month") 12L else 1L
    values <- data$covariate[data$periods$rows]
    sums <- rowsum(cbind(values, !is.na(values)), rep(years, sizes), na.rm = TRUE)
    unname(sums[, 1] / sums[, 2])[match(unique(years), unique(years[sizes > 0]))]
  }
  found <- native(rs_drifts(facts$profile, judged, covariate))
  at <- found$sign != 0
  list(columns = judged[at], sign = found$sign[at], material = found$material[at] == 1L)
}

advise_on_trend <- function(data, is_large) {
  if (!is.null(data$trend)) {
    return(paste(
      "The `trend` that was fitted does not explain that. Try another covariate or `change`, and",
      "look at `plot(joint_model(fit), \"trend\")`."
    ))
  }
  paste(c(
    "Answers are then for the record's average climate, and columns that are high in the same",
    "years seem extreme together. Use `group_directions(trend = \"time\")`, or give `trend` a",
    "covariate.", if (is_large) "For prices, fit their changes, such as `diff(log(x))`.",
    if (is.null(data$timeline)) "If the rows are not in order of time, ignore this."
  ), collapse = " ")
}

# The share of a column's variation at which time makes it extreme with others.
# In 100 values, chance gives the eighths of a record such a share about once in 50,000 columns.
is_driven <- function(facts, share) {
  facts$measured & facts$size >= 100 & share >= 0.3
}
