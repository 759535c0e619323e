# The checks that each row is one time, and each column one measurement.

find_one_variable <- function(data) {
  finding(
    length(data$variables) == 1, FALSE,
    sprintf("There is only one variable, %s.", format_list(data$variables)),
    "It has nothing to be extreme with."
  )
}

find_wide <- function(data) {
  d <- length(data$variables)
  finding(
    d > data$n && is.null(data$timeline), FALSE,
    sprintf("There are more columns (%s) than rows (%s).", format_count(d), format_count(data$n)),
    "Each row is taken for one time, and each column for one variable."
  )
}

find_times_in_columns <- function(facts, data) {
  days <- name_day_columns(data$variables, data$census$missing - data$census$empty, data$n) %||%
    name_padded_days(data$variables, facts$values, facts$rows)
  if (!is.null(days)) {
    return(finding(TRUE, TRUE, days[[1]], days[[2]]))
  }
  finding(
    FALSE, is.null(data$timeline) && are_time_names(data$variables),
    sprintf("The columns are named by times, such as %s.", format_list(data$variables[[2]])),
    "Times belong in rows, and places in columns. Use `t(x)` of the columns that hold values."
  )
}

# Dates or years in a row, also as read.csv() spells them. A first column may name the places.
are_time_names <- function(names) {
  if (length(names) < 11) {
    return(FALSE)
  }
  names <- chartr(".", "-", sub("^X", "", as_text(utils::head(names, 21)[-1])))
  years <- as_years(names)
  all(is_iso(names)) || (is.integer(years) && all(is_common_year(years)) && all(diff(years) == 1))
}

# Whether each column tells the rows of one place from those of another. Each of its values then has
# many rows, which are together although the times are not in order, or are all at different times.
is_key <- function(facts, data) {
  line <- data$timeline
  found <- facts$whole == 1 & facts$kinds >= 2 & 5 * facts$kinds <= facts$size - facts$at_min &
    facts$at_max >= 3 & length(facts$size) > 1
  if (!any(found)) {
    return(found)
  }
  found <- found & !is_year_name(facts$variables)
  times <- steps_of(line, facts$rows)
  is_jumbled <- is.null(line) || (is.unsorted(times) && is.unsorted(rev(times)))
  each_time <- facts$nrow / (facts$nrow - (line$repeated %||% 0))
  # Years that repeat are no dates, but they may be the times of a long table.
  for (year in utils::head(which(is_year_name(facts$variables) & is.null(line)), 1)) {
    times <- facts$values[, year]
    each_time <- facts$nrow / facts$kinds[[year]]
    found <- found & !(facts$counter & facts$min <= 1 & facts$max %in% c(4, 12))
  }
  tells <- found & each_time >= 1.5 & facts$kinds <= 2 * each_time
  tells[tells] <- vapply(which(tells), \(j) !anyDuplicated(cbind(times, facts$values[, j])), NA)
  tells | (found & facts$in_runs == 1 & is_jumbled)
}

find_long_table <- function(facts) {
  key <- which(facts$key)[1]
  finding(
    FALSE, !is.na(key),
    sprintf(
      "%s looks like the number of a place, so the rows are not one record.",
      name_columns(facts, key)
    ),
    paste(
      pivot_advice(facts$variables[[key]], utils::tail(facts$variables[!facts$key], 1)),
      "That needs dates or years. Where each place has dates of its own, it is better to `split()`",
      "the rows, and fit each alone. If the column numbers parts of one record, drop it."
    )
  )
}

# A row number has a correlation of 0.99 with the row even where rows are missing, and a time in
# decimal years one of 0.99999. Under 20 values may look so by chance.
is_index <- function(facts) {
  # Sorted measurements rise with the row too, but seldom this evenly.
  even <- facts$straightness > ifelse(facts$whole, 0.99, 0.99999) & !facts$total
  found <- even | facts$counter
  whole <- which(facts$whole == 1 & !found)
  found[whole] <- is_whole_index(facts, whole)
  facts$size >= 20 & facts$least < facts$max & found
}

# Whether some columns of whole numbers have the name and range of an index, or spell dates.
is_whole_index <- function(facts, columns) {
  within <- function(least, most) facts$least[columns] >= least & facts$max[columns] <= most
  names <- tolower(as_text(facts$variables[columns]))
  named <- function(...) names %in% c(...)
  is_first <- columns == 1 & facts$variables[columns] %in% numbering_names
  as_dates <- within(1e7, 3e7)
  as_dates[as_dates] <- vapply(columns[as_dates], function(j) {
    end_in_days(stats::na.omit(facts$values[, j]))
  }, NA)
  as_dates | named("date", "time", "timestamp", "id", "index", "row") |
    (named("year", "yr", "yyyy") & within(0, 2300)) |
    (named("month", "mon", "mm") & within(1, 12)) |
    (named("day", "dd", "doy", "week") & within(0, 366)) | (named("hour", "hh") & within(0, 24)) |
    (is_first & (facts$kinds == facts$size)[columns] & within(0, 2 * facts$nrow))
}

find_index_columns <- function(facts) {
  finding(
    FALSE, any(facts$index),
    sprintf(
      "%s %s like a date or a row number.", name_columns(facts, facts$index),
      verb(facts$index, "looks", "look")
    ),
    paste(
      "Such a column would count as a variable. Drop it, or make one column of dates with",
      "`as.Date()` or `ISOdate()`, which then labels the rows."
    ),
    which(facts$index)
  )
}

# Under 20 values may be in order by chance.
find_sorted_rows <- function(facts) {
  finding(
    FALSE, any(facts$orders & facts$size - facts$at_min >= 20),
    sprintf("The rows are sorted by %s, and have no dates.", name_columns(facts, facts$orders)),
    paste(
      "The largest values then pass for one episode. Give the rows their dates, or their order in",
      "time. Annual maxima need only a column of years, and other independent rows a random order."
    )
  )
}

# Under 1% of the rows move no wait by more than that. Separate events fall on one day by chance,
# but in a list that leaves most days out, under a third of them do.
find_repeated_times <- function(data) {
  line <- data$timeline
  share <- (line$repeated %||% 0) / data$census$nrow
  is_list <- function() {
    !isTRUE(native(rs_calendar(days_of(line, TRUE), double(), matrix(0, 0, 1)))$regular)
  }
  finding(
    share > 0, share > 1 / 3 || (share >= 0.01 && !is_list()),
    describe_repeats(line$repeated),
    paste(
      "They would all count towards one year. If they are copies, drop them. If they are different",
      "places, give each a column. If they are members of an ensemble, put one after another, drop",
      "the dates, and give the `per_year` of one member. Separate losses on one day are sound."
    )
  )
}

find_historic_rows <- function(facts, data, rows) {
  isolated <- data$timeline$isolated
  if (isTRUE(data$is_annual) && length(isolated) > 0) {
    rows <- great_years(facts, isolated)
  }
  high <- intersect(isolated[order(steps_of(data$timeline, isolated) %||% 0)], rows)
  # Of days, a storm may come with a few before and after it.
  is_daily <- isTRUE(data$timeline$in_year > 100) && length(high) > 1
  share <- if (is_daily) min(max(1 / 6, 4 * length(rows) / data$n), 0.5) else 0.5
  finding(
    FALSE, length(high) > share * length(isolated),
    sprintf(
      "%s years apart from the rest of the record: %s.",
      count_of(length(high), "extreme row stands", "extreme rows stand"),
      format_list(name_times(data$timeline, high), "", most = 3)
    ),
    paste(
      "Rows that were kept because they were great, such as historic floods, are no fair sample,",
      "and make rare levels too high. Fit without them, unless only their dates are wrong."
    ),
    if (isTRUE(data$is_annual)) {
      which(colSums(!is.na(facts$values[facts$rows %in% high, , drop = FALSE])) > 0)
    }
  )
}

# Those of some `rows` of annual maxima that are above the median, if together they are too high for
# chance by Fisher's test. That is at 5% for one year, and down to 1% for more, which can show it.
# A year's place is its mean over the stations.
great_years <- function(facts, rows) {
  at <- which(facts$rows %in% rows)
  places <- apply(-facts$values, 2, \(own) (rank(own, "keep")[at] - 0.5) / sum(!is.na(own)))
  places <- rowMeans(matrix(places, length(at)), TRUE)
  chance <- stats::pgamma(-sum(log(places), na.rm = TRUE), sum(!is.na(places)), lower.tail = FALSE)
  if (chance < max(0.05 / length(at), 0.01)) facts$rows[at[which(places < 0.5)]]
}

find_repeated_columns <- function(facts) {
  found <- which(facts$measured[facts$copies] & !facts$sorted[facts$copies])
  finding(
    length(found) > 0, FALSE,
    paste0(
      name_columns(facts, facts$copies[found[1]]), " repeats ",
      name_columns(facts, facts$originals[found[1]]),
      if (length(found) > 1) sprintf(", one of %s", count_of(length(found), "copy", "copies")),
      "."
    ),
    paste(
      "They rank their rows alike, so they are always extreme together, and count twice. If that",
      "is one station, perhaps in other units, drop the copy."
    )
  )
}
