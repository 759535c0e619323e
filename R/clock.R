# Between the labels of a timeline and days on their own clock. A clock has the `days` of the rows,
# and a function that gives any days a `label` of the data's class.

read_clock <- function(line) {
  days <- days_of(line, TRUE)
  like <- line$like
  if (inherits(like, "POSIXct")) {
    zoned_clock(round(days * 86400, 3), like)
  } else if (inherits(like, "Date")) {
    list(days = days, label = function(days) {
      structure(if (is.integer(unclass(like))) as.integer(days) else days, class = class(like))
    })
  } else if (has_years(line)) {
    list(days = days, label = function(days) as.integer(1970 + floor(days / days_in_year)))
  } else if (is.character(like)) {
    # The rows keep to the clock as it was written, unless that repeats an hour as summer ends.
    wall <- days + (line$ahead %||% 0)
    if (anyDuplicated(round(86400 * stats::na.omit(wall))) > 0 && line$repeated == 0) {
      wall <- days + c(read_iso(like)$ahead, 0)[[1]]
    }
    list(days = wall, label = function(days) iso_text(days, like))
  } else {
    # A month is known by its middle, which no leap day can move into another year.
    list(days = days + 15, label = function(days) {
      structure(1970 + round((days - 15) / days_in_year * 12) / 12, class = oldClass(like))
    })
  }
}

# From 2100 on, summer times repeat with the dates, after 400 years. R is slow with far dates, so it
# sees none that repeats.
settled_day <- 47482

# The columns that `find` gives for whole days, at each of some that rise, with the `cycles` passed.
by_cycle <- function(days, find) {
  # The slack keeps midnight in its own day.
  whole <- floor(days + 1e-7)
  cycles <- pmax((whole - max(whole[[1]], settled_day)) %/% days_in_cycle, 0)
  whole <- whole - cycles * days_in_cycle
  found <- find(seq(whole[[1]], max(whole)))
  c(lapply(found, `[`, whole - whole[[1]] + 1), list(cycles = cycles))
}

civil_dates <- function(days) {
  found <- by_cycle(days, function(whole) {
    unclass(as.POSIXlt(.Date(whole)))[c("year", "mon", "mday")]
  })
  year <- found$year + 1900L + 400L * as.integer(found$cycles)
  list(year = year, month = found$mon + 1L, day = found$mday)
}

# Rows keep to the wall clock if that gives them fewer times of day. If it gives as many, they do so
# when they rest for hours, as at midnight or in an office. Others are read in winter time.
zoned_clock <- function(seconds, like) {
  zone <- attr(like, "tzone")[1] %||% ""
  known <- is.finite(seconds)
  offsets <- replace(seconds, known, zone_offset(seconds[known], zone))
  hours <- function(seconds) sort(unique(round(seconds[known]) %% 86400))
  wall <- hours(seconds + offsets)
  rests <- max(diff(c(wall, wall[1] + 86400)), 0, na.rm = TRUE) > 6 * 3600
  as_label <- function(seconds) .POSIXct(round(seconds, 3), attr(like, "tzone"))
  if (length(wall) >= length(hours(seconds)) + rests) {
    winter <- min(offsets[known], 86400)
    return(list(
      days = (seconds + winter) / 86400, label = function(days) as_label(86400 * days - winter)
    ))
  }
  list(days = (seconds + offsets) / 86400, label = function(days) {
    offset_at <- function(days) {
      wall <- round(86400 * days)
      zone_offset(wall - zone_offset(wall - offsets[known][[1]], zone), zone)
    }
    found <- by_cycle(days, function(whole) {
      ends <- offset_at(c(whole, max(whole) + 1))
      list(offset = ends[-length(ends)], changes = diff(ends) != 0)
    })
    at <- which(found$changes)
    found$offset[at] <- offset_at(days[at] - found$cycles[at] * days_in_cycle)
    as_label(86400 * days - found$offset)
  })
}

# With a time if `like` has one, and in its zone.
iso_text <- function(days, like) {
  dates <- civil_dates(days)
  like <- sub("^[0-9]+", "0000", trimws(like))
  seconds <- floor(86400 * ((days + 1e-7) %% 1))
  times <- if (nchar(like) > 10) {
    sprintf(
      "%s%02.0f:%02.0f:%02.0f%s", substr(like, 11, 11), seconds %/% 3600, seconds %/% 60 %% 60,
      seconds %% 60, sub("^[0-9:.,]*", "", substring(like, 12))
    )
  }
  paste0(sprintf("%04d-%02d-%02d", dates$year, dates$month, dates$day), times)
}
