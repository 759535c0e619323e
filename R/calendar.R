# How many rows make a year. The core decides that, and this says when the dates leave a doubt.

# What `rs_calendar()` says of a record, or NULL if it has no dates that tell.
read_calendar <- function(record) {
  if (!is.null(record$times$line)) {
    days <- days_of(record$times$line, TRUE)
    kept <- if (length(record$times$rows) < length(days)) days[record$times$rows]
    native(rs_calendar(days, kept, record$data$values))
  }
}

# A record in which episodes count as one, with its rows `per_year`. It stays as it is if neither
# the caller nor its dates say how many those are. A year is that of the rows with all its values,
# unless `each` lists columns that stand alone. If their years differ, there is a number for each.
in_years <- function(record, per_year, each = NULL) {
  calendar <- if (is.null(per_year)) read_calendar(record)
  if (!is.null(calendar)) {
    parts <- if (is.null(each)) length(calendar$rows) else match(each, record$columns)
    per_year <- calendar$rows[parts]
    per_year <- if (all(per_year == per_year[[1]])) per_year[[1]] else per_year
    doubt <- doubt_of_table(calendar) %||% doubt_of_rows(calendar, parts, record) %||%
      if (is.null(each)) doubt_of_overlap(calendar, record)
    warn_calendar(doubt, per_year)
  } else if (!is.null(per_year) && is.null(record$times$line)) {
    warn_closed_season(record, per_year)
  }
  record$per_year <- per_year
  if (!is.null(per_year)) {
    record$steps <- record$times$steps
  }
  record
}

check_per_year <- function(per_year) {
  if (!is.null(per_year)) check_positive(without_unit(per_year, "per_year", "1/year"), "per_year")
}

# Rows without dates that are empty in the same months of each year were probably counted in
# `per_year`. A month is closed with under a tenth of the values of the fullest.
warn_closed_season <- function(record, per_year) {
  rows <- record$times$rows
  is_complete <- max(rows) == length(rows) && !anyNA(record$data$values)
  if (is_complete || per_year < 12 || max(rows) < 2 * per_year) {
    return()
  }
  months <- floor(12 * (rows - 1) / per_year) %% 12 + 1
  open <- vapply(seq_along(record$variables), function(j) {
    counts <- tabulate(months[!is.na(record$data$values[, j])], 12)
    sum(counts >= max(counts) / 10)
  }, 0)
  if (any(open < 12)) {
    warn_sparserv(
      "calendar",
      sprintf(
        "The same part of each year is missing from %s.", format_list(record$variables[open < 12])
      ),
      x = "`per_year` counts rows with values, so waits in years are too short if it has those.",
      i = "Give the rows their dates, or use the number of values in one season as `per_year`."
    )
  }
}

# A doubt is a problem and its remedy.
warn_calendar <- function(doubt, per_year) {
  if (!is.null(doubt)) {
    warn_sparserv(
      "calendar", doubt[[1]],
      x = sprintf("The dates were read %s.", describe_year(per_year)), i = doubt[[2]]
    )
  }
}

# Fewer rows without a date than this share move no wait by more.
least_undated <- 0.01

doubt_of_table <- function(calendar) {
  if (calendar$undated >= least_undated * calendar$size) {
    c(
      sprintf(
        "%s of the %s have no date.", format_count(calendar$undated), count_of(calendar$size, "row")
      ),
      "Mend the dates. If those after the 12th are missing, day and month were swapped."
    )
  } else if (!is.na(calendar$change)) {
    c(
      sprintf("The spacing of the rows changes on %s.", format_day(calendar$change)),
      "Finer rows weigh more, and catch higher peaks. Thin or average them to one spacing."
    )
  } else if (calendar$holes) {
    c(
      "The dates have many holes, and the missing rows are taken to be like the others.",
      "If they were left out as calm or dry, put them back, or give your own `per_year`."
    )
  }
}

doubt_of_rows <- function(calendar, parts, record) {
  whose <- function(flags) {
    own <- record$variables[flags[-length(flags)] == 1]
    if (length(own) > 0) sprintf("The values of %s", format_list(own)) else "The complete rows"
  }
  if (any(calendar$short[parts] == 1)) {
    c(
      paste(whose(calendar$short), "span less than a year, so their seasons are unknown."),
      "Use a longer record, or say how many such rows a year has with `per_year`."
    )
  } else if (any(calendar$patchy[parts] == 1)) {
    c(
      paste(whose(calendar$patchy), "seldom cover part of their season, which counts as a gap."),
      "If that part is out of season, drop it, or give your own `per_year`."
    )
  } else if (record$is_seasonal && any(calendar$uneven[parts] == 1)) {
    c(
      paste(whose(calendar$uneven), "cover the seasons unevenly, and the extremes follow those."),
      "Fit whole years."
    )
  }
}

# Gaps at the edge of a season move a year by less than a tenth.
doubt_of_overlap <- function(calendar, record) {
  own <- calendar$rows[seq_along(record$variables)]
  if (max(own) > 1.1 * calendar$rows[[length(calendar$rows)]]) {
    c(
      sprintf(
        "%s has values at times of the year or week when others have none.",
        format_list(record$variables[[which.max(own)]])
      ),
      "The answer mixes those times. Fit these variables with `na = \"omit\"`."
    )
  }
}

describe_year <- function(per_year) {
  rows <- unique(vapply(range(per_year), function(count) {
    if (count < 100) format(count, digits = 3) else format_count(count)
  }, ""))
  sprintf(
    "at %s %s a year", paste(rows, collapse = " to "), if (identical(rows, "1")) "row" else "rows"
  )
}

stop_no_year <- function(variables) {
  years <- utils::head(variables[is_year_name(variables)], 1)
  stop_sparserv(
    "argument", "`years` needs to know how many rows make a year.",
    x = "The rows of `fit` have no dates that tell.",
    x = if (length(years) > 0) {
      paste(format_list(years), "dates them only if no year has two rows. See `duplicated()`.")
    },
    i = "Give `per_year`: 1 for annual maxima, 365 for days or 252 for trading days.",
    i = "Or ask in `rows`."
  )
}
