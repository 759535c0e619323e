# The one place where dates are read: from ISO text, from numbers, and from R's own classes. Each is
# read as its writer meant it, whatever the time zone of the session.

days_in_year <- 365.2425
# Dates and weekdays repeat after 400 years.
days_in_cycle <- 146097

filled_text <- function(x) {
  text <- as.character(x[!is.na(x)])
  text[grepl("\\S", text, perl = TRUE, useBytes = TRUE)]
}

is_iso <- function(text) {
  time <- "[T ]\\d\\d:\\d\\d(:\\d\\d([.,]\\d+)?)? ?(Z|UTC|[+-][0-9:]+)?"
  grepl(sprintf("^\\s*\\d{4,7}-\\d\\d-\\d\\d(%s)?\\s*$", time), text, perl = TRUE, useBytes = TRUE)
}

# The `values` of ISO text, in days from 1970 in UTC. If some has a zone, each is `ahead` of that by
# so many days as it was written.
read_iso <- function(text) {
  text <- trimws(replace(text, !is_iso(text), NA))
  start <- regexpr("[T ]|$", text, perl = TRUE)
  days <- by_value(substr(text, 1, start - 1), function(dates) {
    # R reads no year past 9999.
    year <- as.integer(sub("-.*", "", dates))
    within <- as.Date(paste0(2000 + year %% 400, sub("^[0-9]+", "", dates)), "%Y-%m-%d")
    as.double(within) + (year %/% 400 - 5) * days_in_cycle
  })
  clock <- substring(text, start + 1)
  in_days <- function(clock, zone = "+0000") {
    as.double(as.POSIXct(paste0("1970-01-01 ", clock, zone), "UTC", "%F %H:%M:%OS%z")) / 86400
  }
  hours <- by_value(clock, function(clock) {
    written <- chartr(",", ".", sub("[ ZU+-].*", "", clock))
    in_days(paste0(written, substring("00:00:00", nchar(written) + 1)))
  })
  ahead <- by_value(clock, function(clock) {
    zone <- gsub("^[^+-]*|:", "", clock)
    -in_days("00:00:00", paste0(zone, substring("+0000", nchar(zone) + 1)))
  })
  list(values = days + hours - ahead, ahead = if (any(ahead != 0, na.rm = TRUE)) ahead)
}

# The seconds from 1970 that a POSIXlt's wall clock shows.
wall_seconds <- function(x) {
  86400 * as.double(as.Date(x)) + 3600 * x$hour + 60 * x$min + x$sec
}

# A POSIXlt that names no zone is a wall clock, which would be another instant in each session.
as_written <- function(x) {
  if (nzchar(c(attr(x, "tzone"), "")[[1]])) as.POSIXct(x) else .POSIXct(wall_seconds(x), "UTC")
}

# The first day of the month of each time in years, such as those of a `ts`.
month_days <- function(years) {
  months <- round(12 * as.double(unclass(years)))
  read_iso(sprintf("%04.0f-%02.0f-01", months %/% 12, months %% 12 + 1))$values
}

# tsibble's weeks, months and quarters, which hold the days from 1970 on which they start.
period_classes <- c("yearweek", "yearmonth", "yearquarter")

# Spreadsheets count days from the end of 1899, and these are 1910, 1960 and 2100. A count that ends
# before 1960 could as well be R's own, from 1970, of a record that ends by 2030.
serial_origin <- -25569
serial_range <- c(3654, 21916, 73051)

# The dates that some numbers spell: yyyymm, yyyymmdd, those with hours and minutes, or a
# spreadsheet's serial numbers.
number_dates <- function(x) {
  values <- as.double(unclass(x))
  usual <- stats::median(values, na.rm = TRUE)
  days <- if (inherits(x, period_classes) || is.na(usual)) {
    values
  } else if (usual < 1e5) {
    values + serial_origin
  } else {
    text <- sprintf("%.0f", replace(values, values != round(values), NA))
    digits <- nchar(sprintf("%.0f", usual))
    text <- paste0(replace(text, nchar(text) != digits, NA), substring("000001010000", digits + 1))
    as.double(as.POSIXct(text, "UTC", "%Y%m%d%H%M")) / 86400
  }
  if (all(days == round(days), na.rm = TRUE)) .Date(days) else .POSIXct(round(86400 * days), "UTC")
}

is_date_name <- function(names) {
  grepl("^(dat(e|um)|date.?time)$", names, ignore.case = TRUE, useBytes = TRUE)
}

# Whether numbers are such dates. Nearly all must be valid. Any number is a valid serial one, so
# those must have the name of a date, or else mostly keep to a step of the calendar, which ten tell.
# Those that could all be yymmdd are left to the user.
are_dates <- function(values, name) {
  values <- values[!is.na(values)]
  if (length(values) < (if (is_date_name(name)) 1 else 10) || min(values) < serial_range[[1]]) {
    return(FALSE)
  }
  if (max(values) > serial_range[[3]]) {
    is_spelt <- nchar(sprintf("%.0f", stats::median(values))) %in% c(6, 8, 10, 12)
    return(is_spelt && mean(is_common_date(number_dates(values))) >= 0.95)
  }
  is_short <- length(values) >= 10 && end_in_days(values)
  max(values) >= serial_range[[2]] && (is_date_name(name) || keeps_step(diff(values))) &&
    !(is_short && diff(range(values)) > 100)
}

# Whether the last four digits of all the numbers are a month and a day.
end_in_days <- function(values) {
  all(values %% 100 %in% 1:31 & values %/% 100 %% 100 %in% 1:12)
}

keeps_step <- function(steps) {
  usual <- stats::median(steps)
  is_usual <- abs(usual) <= 1 || abs(usual) %in% c(7, 30, 30.5, 31, 365)
  is_usual && all(steps * usual > 0) && mean(abs(steps / usual - 1) < 1 / 8) > 0.7
}

is_common_date <- function(dates) {
  (as.POSIXlt(dates)$year + 1900) %in% 1000:2500
}
