# When the rows are. A timeline has
#   values, day  the time of each row of the input from 1970, and how many of its units make a day
#   ahead        by how many days each was written ahead of that, if it was text with a zone
#   like, name   a label of their class, and the name of their column
#   steps        each row's time in steps of the usual spacing; NULL if the rows are a step apart
#   in_year      how many steps pass in a year
#   repeated     the number of rows with the time of another
#   isolated     the rows that stand years apart from the rest
# Data without dates or times have no timeline, and their rows count as a step apart.

new_timeline <- function(times) {
  if (!is.null(times)) c(times, native(rs_time_steps(times$values, times$day)))
}

steps_of <- function(timeline, rows) {
  if (is.null(timeline$steps)) rows else timeline$steps[rows]
}

# The share of the rows that are earlier than each.
shares_of_time <- function(steps) {
  in_order <- !is.unsorted(steps, strictly = TRUE)
  ((if (in_order) seq_along(steps) else rank(steps, ties.method = "min")) - 1) / length(steps)
}

# Whether the rows are dated by their years alone.
has_years <- function(timeline) {
  identical(timeline$like, integer())
}

days_of <- function(timeline, rows) {
  as.double(.subset(timeline$values, rows)) / timeline$day
}

# Some rows by their dates or years, or else by their numbers.
name_times <- function(timeline, rows) {
  days <- local_days(timeline, rows)
  if (is.null(days)) {
    paste("row", format_count(rows))
  } else if (has_years(timeline)) {
    as.character(year_of(days))
  } else {
    format_day(days)
  }
}

# The same as days_of(), but with dates that change at the midnight of their own zone. NULL unless
# all the rows have one.
local_days <- function(timeline, rows) {
  days <- if (!is.null(timeline)) days_of(timeline, rows)
  if (length(days) == 0 || !all(is.finite(days))) {
    return(NULL)
  }
  if (inherits(timeline$like, "POSIXct")) {
    days <- days + zone_offset(round(86400 * days), attr(timeline$like, "tzone")[1] %||% "") / 86400
  }
  # A slack of a millisecond keeps midnight in its own day.
  days + (timeline$ahead[rows] %||% 0) + 1e-8
}

# The times of a block's rows, if its labels are dates or times.
block_times <- function(block) {
  labels <- block$written %||% block$labels
  times <- if (inherits(labels, c("Date", "POSIXct"))) {
    list(values = labels, day = if (inherits(labels, "Date")) 1 else 86400, like = labels[0])
  } else if (identical(block$per_year, 1)) {
    # A year is known by its middle, which no leap day can move into another.
    list(values = (as.double(labels) + 0.5 - 1970) * days_in_year, day = 1, like = integer())
  } else if (inherits(labels, c("yearmon", "yearqtr")) || !is.null(block$per_year)) {
    list(values = month_days(labels), day = 1, like = structure(double(), class = oldClass(labels)))
  } else if (is.character(labels)) {
    first <- filled_text(utils::head(labels, 1e3))
    # R leaves out the time of a midnight, so the longest shows the form.
    if (isTRUE(is_iso(first[1]))) {
      first <- first[is_iso(first)]
      c(read_iso(labels), list(day = 1, like = first[[which.max(nchar(first))]]))
    }
  }
  if (!is.null(times)) c(times, list(name = block$label_name))
}

# Of two chunks in turn. The coordinator keeps no more times than `sparserv.max_held`.
join_times <- function(a, b) {
  in_days <- function(part) {
    if (is.null(part$times)) rep(NA_real_, part$nrow) else days_of(part$times, TRUE)
  }
  blank <- function(part) is.null(part$times) && all(part$census$missing == part$nrow)
  dated <- c(!is.null(a$times), !is.null(b$times))
  if (any(dated) && all(dated | c(blank(a), blank(b))) && a$nrow + b$nrow <= max_held()) {
    times <- (a$times %||% b$times)[c("like", "name")]
    if (!is.null(a$times$ahead %||% b$times$ahead)) {
      times$ahead <- c(a$times$ahead %||% double(a$nrow), b$times$ahead %||% double(b$nrow))
    }
    c(list(values = c(in_days(a), in_days(b)), day = 1), times)
  }
}

# By how many seconds a zone's wall clock is ahead.
zone_offset <- function(seconds, zone) {
  round(wall_seconds(as.POSIXlt(.POSIXct(seconds, zone))) - seconds)
}

format_day <- function(days) {
  format(.Date(floor(days)))
}

year_of <- function(days) {
  as.POSIXlt(.Date(floor(days)))$year + 1900
}

# The calendar month of some rows, from 1 for a January. NULL unless they all have dates.
months_of <- function(timeline, rows) {
  days <- local_days(timeline, rows)
  if (!is.null(days)) {
    years <- year_of(range(days))
    findInterval(days, month_days(seq(12 * years[[1]], 12 * years[[2]] + 11) / 12))
  }
}

describe_repeats <- function(repeated) {
  sprintf("%s the time of another.", count_of(repeated, "row has", "rows have"))
}
