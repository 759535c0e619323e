# simulate(years = ): a dated record. The core draws it, in days on the data's own clock.

# A shorter record has too few years to draw from, and too few storms. Five years pass even if a
# sixth of their rows are missing.
least_years <- 4.2

check_years <- function(years, has_nsim, event) {
  others <- c(if (has_nsim) "nsim", names(Filter(Negate(is.null), event)))
  if (length(others) > 0) {
    stop_sparserv(
      "argument", sprintf("`years` cannot go with %s.", format_list(others, last = "or")),
      i = if (has_nsim) {
        "`years` gives one dated record. For several, draw a longer one and cut it."
      } else {
        "Draw whole years, and pick the rows in which the event happens."
      }
    )
  }
  if (!is.null(unit_of(years))) {
    stop_argument("years", "a plain number", "a number with a unit")
  }
  check_count(years, "years", max = max_years)
}

# A record of all columns, with the `clock` of its dates and the `days` of its rows. Its links are
# learnt last, so that an error comes quickly.
read_years <- function(model, years, purpose, at = NULL) {
  refuse <- function(need, ...) stop_sparserv("calendar", paste(purpose, "needs", need), ...)
  record <- read_record(model$fit, seq_along(model$fit$variables), purpose, at = at)
  if (!is.null(record$times$line)) {
    record$clock <- read_clock(record$times$line)
    record$times$line[c("values", "day")] <- list(record$clock$days, 1)
    record$days <- record$clock$days[record$times$rows]
  }
  if (record$is_annual) {
    check_cells(years, length(record$columns) + 1, "The simulation", "Ask for fewer `years`.")
    stop_faults(model$fit, record$columns, "years", with_annual_rows(record, NULL)$doubts)
    return(with_links(record, model))
  }
  table <- read_calendar(record)
  check_dates(table, record, refuse)
  # Rows that were dropped may be a whole season, which the new years must then lack too.
  kept <- if (length(record$days) < table$size) {
    native(rs_calendar(record$days, NULL, record$data$values))
  } else {
    table
  }
  check_rows(kept, refuse)
  check_cells(
    ceiling(years * kept$per_year), length(record$columns) + 1, "The simulation",
    "Ask for fewer `years`, several times over."
  )
  parts <- seq_along(record$columns)
  record$per_year <- table$rows[parts]
  doubts <- c(
    doubts_of_dates(table, parts, record),
    list(doubt_of_parts(
      record, which(kept$sparse[parts] == 1),
      "keep to some of the table's times, and new years would fill all the others.",
      "They would then pass their return levels too often. To keep the times, use `na = \"omit\"`."
    ))
  )
  stop_faults(model$fit, record$columns, "years", as_doubts(doubts))
  with_links(record, model)
}

check_dates <- function(calendar, record, refuse) {
  repeated <- record$times$line$repeated
  if (is.null(calendar)) {
    refuse(
      "dates, and the rows of the fit have none that tell.",
      i = "Give the data a column of class `Date` or `POSIXct`, and fit again.",
      i = "For independent rows, use `nsim`."
    )
  }
  if (calendar$undated >= least_undated * calendar$size || !is.na(calendar$change)) {
    doubt <- doubt_of_table(calendar, record)
    refuse("dates at one spacing.", x = doubt$text, i = doubt$remedy)
  }
  if (repeated >= least_undated * calendar$size) {
    refuse(
      "one row for each time.", x = describe_repeats(repeated),
      i = "Sum separate losses by day, or fit one member of an ensemble."
    )
  }
}

check_rows <- function(calendar, refuse) {
  if (!isTRUE(calendar$regular)) {
    refuse(
      "dates at one spacing.", x = "Those of the fit's rows are irregular, as in a list of events.",
      i = "Give every day a row, with zeros where nothing happened, or use `nsim`.",
      i = "If gaps have cost many rows, fit without `na`."
    )
  }
  if (calendar$per_year < 0.9) {
    refuse("a row in every year.", i = "For independent rows, use `nsim`.")
  }
  held <- calendar$size / calendar$per_year
  if (held < least_years) {
    refuse(
      "about five years of data.", x = sprintf("The rows make %.1f years.", floor(10 * held) / 10),
      i = "Fewer have too few storms and seasons to draw from. For independent rows, use `nsim`."
    )
  }
}

# A list of the days, and then of the record's columns.
draw_years <- function(record, years, units) {
  # A stray date is not where the record ends.
  days <- record$clock$days
  days <- days[!seq_along(days) %in% record$times$line$isolated]
  after <- max(days[is.finite(days)])
  # Annual maxima are independent rows, each in the middle of its year.
  if (record$is_annual) {
    middles <- floor((floor(after / days_in_year) + seq_len(years) + 0.5) * days_in_year)
    return(c(list(middles), draw_columns(record, years, no_event(), units)))
  }
  request <- list(
    days = record$days, steps = record$times$steps, per_year = record$per_year,
    after = after, years = as.double(years),
    units = match(units, c("data", "quantile"))
  )
  with_progress("Drawing years", function(show) {
    native(rs_draw_years(record, request, draw_seed(), show), variables = record$variables)
  })
}

# A list of one column. Dates that were an index or row names have no name of their own.
as_dates <- function(days, record) {
  name <- record$times$line$name %||% utils::tail(make.unique(c(record$variables, "date")), 1)
  stats::setNames(list(record$clock$label(days)), name)
}
