# How many rows make a year. The core decides that, and this says when the dates leave a doubt.

# What `rs_calendar()` says of a record, or NULL if it has no dates that tell.
read_calendar <- function(record) {
  if (!is.null(record$times$line)) {
    days <- days_of(record$times$line, TRUE)
    kept <- if (length(record$times$rows) < length(days)) days[record$times$rows]
    # A blank line of the file is no row that lacks its date.
    if (!is.null(kept)) {
      days <- days[replace(is.finite(days), record$times$rows, TRUE)]
    }
    native(rs_calendar(days, kept, record$data$values))
  }
}

# A record in which episodes count as one, with its rows `per_year`, and with the `doubts` about
# those as findings. It stays as it is if neither the caller nor its dates say how many there are. A
# year is that of the rows with all its values, unless `each` lists columns that stand alone. If
# their years differ, there is a number for each. Annual maxima have no episodes, and
# `counts_years` says that a period is then one over the chance in a year.
in_years <- function(record, per_year, each = NULL) {
  record$counts_years <- all(record$is_maxima) &&
    (record$is_annual || !is.null(each) || length(record$columns) == 1)
  record <- if (record$counts_years) {
    with_annual_rows(record, per_year)
  } else {
    with_calendar(record, per_year, each)
  }
  if (is.null(record$times$line) && is.null(record$data$climate) && length(per_year) == 1) {
    record$doubts$trend <- find_undated_trends(record, per_year)
  }
  record
}

# Dates of which most lie two years apart or more could as well be a full list of rare events.
with_annual_rows <- function(record, per_year) {
  line <- record$times$line
  judged <- if (is.null(per_year) && !has_years(line)) seq_along(record$columns)
  waits <- vapply(judged, function(j) {
    days <- days_of(line, record$times$rows[!is.na(record$data$values[, j])])
    stats::median(diff(sort(days))) / days_in_year
  }, 0)
  record$doubts <- as_doubts(list(doubt_of_parts(
    record, which(waits >= 2), "have at most one date in a year, and most years have none.",
    paste(
      "If they are annual maxima, and the other years are unknown, use `per_year = 1`. If they are",
      "all the events that there were, give their number over the years as `per_year`."
    ),
    is_mild = FALSE
  )))
  record$per_year <- 1
  record
}

with_calendar <- function(record, per_year, each) {
  # A number for each column is one that the dates have given before.
  calendar <- if (length(per_year) <= 1) read_calendar(record)
  parts <- if (is.null(each)) length(calendar$rows) else match(each, record$columns)
  if (!is.null(calendar) && is.null(per_year)) {
    per_year <- replace(calendar$rows[parts], which(record$is_maxima[parts]), 1)
    per_year <- if (all(per_year == per_year[[1]])) per_year[[1]] else per_year
    doubts <- doubts_of_dates(calendar, parts, record)
    doubts <- c(doubts, list(if (is.null(each)) doubt_of_overlap(calendar, record)))
  } else if (!is.null(calendar)) {
    doubts <- list(
      doubt_of_spacing(calendar) %||% doubt_of_number(calendar, parts, record, per_year)
    )
  } else {
    doubts <- list(if (length(per_year) == 1) doubt_of_season(record, per_year))
  }
  record$doubts <- as_doubts(doubts)
  record$per_year <- per_year
  if (!is.null(per_year)) {
    record$steps <- record$times$steps
  }
  record
}

as_doubts <- function(doubts) {
  doubts <- Filter(length, doubts)
  stats::setNames(doubts, rep("calendar", length(doubts)))
}

check_per_year <- function(per_year) {
  if (!is.null(per_year)) check_positive(without_unit(per_year, "per_year", "1/year"), "per_year")
}

# Rows without dates that are empty in the same months of each year were probably counted in
# `per_year`. A month is closed with under a tenth of the values of the fullest.
doubt_of_season <- function(record, per_year) {
  rows <- record$times$rows
  is_complete <- max(rows) == length(rows) && !anyNA(record$data$values)
  if (is_complete || per_year < 12 || max(rows) < 2 * per_year) {
    return(NULL)
  }
  months <- floor(12 * (rows - 1) / per_year) %% 12 + 1
  open <- vapply(seq_along(record$variables), function(j) {
    counts <- tabulate(months[!is.na(record$data$values[, j])], 12)
    sum(counts >= max(counts) / 10)
  }, 0)
  closed <- which(open < 12)
  finding(
    FALSE, length(closed) > 0,
    sprintf("The same part of each year is missing from %s.", name_each(record, closed)),
    paste(
      "`per_year` counts rows with values, so waits would be too short. Give the rows their dates,",
      "or use the number of values in one season as `per_year`."
    ),
    record$columns[closed]
  )
}

doubt_of_table <- function(calendar, record) {
  undated <- finding(
    FALSE, calendar$undated >= least_undated * calendar$size,
    sprintf(
      "%s of the %s have no date.", format_count(calendar$undated), count_of(calendar$size, "row")
    ),
    "Mend the dates. If those after the 12th are missing, day and month were swapped."
  )
  undated %||% doubt_of_spacing(calendar) %||% finding(
    FALSE, calendar$holes, "A fifth or more of the dates are missing, in short holes.",
    sprintf(
      paste(
        "If those rows were left out as calm or dry, put them back, or use `per_year = %.4g`. If",
        "they were lost at random, use `per_year = %.4g`."
      ),
      rows_over_years(record, calendar$size), calendar$per_year
    )
  )
}

doubt_of_spacing <- function(calendar) {
  finding(
    FALSE, !is.na(calendar$change),
    sprintf("The spacing of the rows changes on %s.", format_day(calendar$change)),
    "Finer rows weigh more, and catch higher peaks. Bring them to the spacing of the others."
  )
}

rows_over_years <- function(record, count) {
  count / diff(range(days_of(record$times$line, TRUE), finite = TRUE)) * days_in_year
}

# The `parts` of a calendar are columns of the record, or the last is its complete rows.
doubt_of_parts <- function(record, parts, text, remedy, is_mild = TRUE) {
  is_own <- all(parts <= length(record$columns)) || length(record$columns) == 1
  parts <- pmin(parts, length(record$columns))
  whose <- if (is_own) paste("The values of", name_each(record, parts)) else "The complete rows"
  finding(
    FALSE, length(parts) > 0, paste(whose, text), remedy, if (is_own) record$columns[parts], is_mild
  )
}

# That of the whole table, or else those of some of its `parts`. The second are mild, and leave the
# chance in one row as it is, unless the rows miss a share of the season that the extremes follow.
doubts_of_dates <- function(calendar, parts, record) {
  whole <- doubt_of_table(calendar, record)
  if (!is.null(whole)) {
    return(list(whole))
  }
  doubt <- function(flags, ...) doubt_of_parts(record, parts[flags[parts] == 1], ...)
  list(
    doubt(
      calendar$short, "span less than a year, so their seasons are unknown.",
      "Use a longer record, or say how many such rows a year has with `per_year`."
    ),
    doubt(
      calendar$patchy, "seldom cover a part of the year.",
      "If they are meant for one season, drop the rest. If not, drop the years that lack it."
    ),
    doubt(
      calendar$uneven * record$is_seasonal * !calendar$patchy,
      "cover the seasons unevenly, and the extremes follow those.",
      "Drop the years that lack a part of theirs.", is_mild = FALSE
    ),
    doubt(
      calendar$sparse * !calendar$regular, "are missing from a fifth of the events in their years.",
      "If each variable has events of its own, fit it alone on those. If not, give `per_year`."
    )
  )
}

# Gaps at the edge of a season move a year by less than a tenth.
doubt_of_overlap <- function(calendar, record) {
  own <- calendar$rows[seq_along(record$variables)]
  finding(
    FALSE, max(own) > 1.1 * calendar$rows[[length(calendar$rows)]],
    sprintf(
      "%s has values at times of the year or week when others have none.",
      name_columns(record, which.max(own))
    ),
    "The answer would mix those times. Fit these variables with `na = \"omit\"`."
  )
}

# Whether the dates contradict a `per_year`. A quarter allows for any way of counting trading days
# or a season, and a list of events may have been kept for twice as long as its dates show. Where
# holes leave a doubt, the rows over their years are a fair reading too.
doubt_of_number <- function(calendar, parts, record, per_year) {
  rows <- calendar$rows
  slack <- if (calendar$regular) 1.25 else 2
  is_open <- calendar$holes | calendar$undated > 0 |
    calendar$patchy + calendar$uneven + calendar$sparse * !calendar$regular > 0
  counts <- function() {
    known <- !is.na(record$data$values)
    c(colSums(known), sum(rowSums(known) == ncol(known)))
  }
  least <- if (any(is_open)) ifelse(is_open, rows_over_years(record, counts()), rows) else rows
  is_wrong <- calendar$short == 0 & (per_year > slack * rows | slack * per_year < pmin(least, rows))
  parts <- parts[is_wrong[parts]]
  doubt_of_parts(
    record, parts,
    sprintf(
      "are dated %s, but `per_year` is %s.", vapply(rows[parts], describe_year, ""),
      format_number(per_year)
    ),
    "Leave `per_year` out, or mend the dates.", is_mild = FALSE
  )
}

describe_year <- function(per_year) {
  rows <- unique(vapply(range(per_year), function(count) {
    if (count < 100) format(count, digits = 3) else format_count(count)
  }, ""))
  sprintf(
    "at %s %s a year", paste(rows, collapse = " to "), if (identical(rows, "1")) "row" else "rows"
  )
}

stop_no_year <- function(fit) {
  years <- utils::head(fit$variables[is_year_name(fit$variables)], 1)
  index <- if (length(years) == 0) kept_faults(fit)$index_column
  stop_sparserv(
    "argument", "`years` needs to know how many rows make a year.",
    x = "The rows of `fit` have no dates that tell.", x = index$text, i = index$remedy,
    x = if (length(years) > 0) {
      paste(
        format_list(years), "dates them only if no year has two rows. Make dates with `ISOdate()`,",
        "or look for years that are mistyped or `duplicated()`."
      )
    },
    i = paste(
      "Give `per_year`, the number of values over the years in which they were kept. Annual maxima",
      "have 1, and the peaks above a threshold have as many as there are events in a year."
    ),
    i = "Or ask about rows: `rows` of `return_level()`, or quantiles of `prob_joint()`."
  )
}
