# The climate for which an answer holds, and the rows once they are moved there.

# A record whose data are in another climate.
in_climate <- function(record, at) {
  record$data$climate$at <- at
  record$data$values <- native(rs_move(record$data$climate, record$data$times))
  record
}

# `work(record)` in each climate. The record is in the first, if there are any.
in_each_climate <- function(record, climates, work) {
  c(list(work(record)), lapply(climates$values[-1], function(at) work(in_climate(record, at))))
}

# Each climate takes a fit of the margins and an answer of its own.
max_climates <- 1000

# The `values` of the covariate that `at` stands for, and their `labels`. NULL without a trend.
check_climates <- function(at, fit, one = FALSE) {
  trend <- fit$trend
  if (is.null(trend)) {
    if (!is.null(at)) {
      stop_sparserv(
        c("trend", "argument"), "`at` chooses a climate, but the fit has no trend.",
        i = "Fit again with `group_directions(x, trend = \"time\")`, or with a covariate."
      )
    }
    return(NULL)
  }
  if (is.null(at)) {
    return(list(values = trend$last, labels = trend$label))
  }
  if (length(at) > if (one) 1 else max_climates) {
    stop_argument("at", if (one) "one value" else "at most 1,000 values", format_count(length(at)))
  }
  climates <- if (trend$is_time) check_dated_climates(at) else check_numbered_climates(at, trend)
  check_distance(climates, fit)
  climates
}

check_numbered_climates <- function(at, trend) {
  if (!is.numeric(at)) {
    stop_argument("at", paste("a value of the covariate,", name_covariate(trend)), describe(at))
  }
  at <- check_numbers(at, "at")
  list(values = at, labels = at)
}

check_dated_climates <- function(at) {
  labels <- unname(as_labels(at))
  times <- if (length(at) > 0) block_times(list(labels = labels))
  days <- if (!is.null(times)) days_of(times, TRUE)
  if (length(days) == 0 || !all(is.finite(days))) {
    stop_argument(
      "at", "a date, since the trend is in time",
      if (is.null(days)) describe(at) else "a missing one",
      i = "For a year, use a day in it, such as `as.Date(\"2020-07-01\")`."
    )
  }
  list(
    values = days / days_in_year, labels = if (is.character(labels)) .Date(floor(days)) else labels
  )
}

# No record shows that a line stays straight. A third of its span is about as far ahead as the
# middle of a structure's life lies from 75 years of data.
most_extrapolated <- 1 / 3

check_distance <- function(climates, fit) {
  range <- fit$trend$range
  beyond <- pmax(climates$values - range[[2]], range[[1]] - climates$values) / diff(range)
  found <- sprintf(
    "The climate %s lies %s times the record's own range outside it.",
    name_climates(fit, climates$labels[which.max(beyond)]), format(signif(max(beyond), 2))
  )
  slopes <- fit$trend$slopes
  rises <- (abs(slopes$slope) + slopes$error) * (1 + max(beyond)) * diff(range)
  # Past these a value overflows, or is lost in the rounding of its rise.
  if (max(beyond) > 1e6 || any(rises[changes[slopes$change] == "scale"] > 100)) {
    stop_sparserv(c("trend", "argument"), "`at` is too far from the record to compute.", x = found)
  }
  if (max(beyond) > most_extrapolated) {
    warn_sparserv(
      "extrapolation", "`at` is far outside the record.",
      x = found, i = "The interval has the slope's error, but takes the change to stay straight."
    )
  }
}

name_climates <- function(fit, labels) {
  if (fit$trend$is_time) {
    paste("on", format(labels))
  } else {
    sprintf("at %s = %s", name_covariate(fit$trend), vapply(labels, format_number, ""))
  }
}

describe_climate <- function(fit, labels) {
  if (length(labels) > 1) {
    return("Each answer is for a climate that stays as its `at` says.")
  }
  sprintf("The answers are for a climate that stays as it is %s.", name_climates(fit, labels))
}

# For the caption of a plot.
describe_moved <- function(fit, labels) {
  if (!is.null(fit$trend)) {
    own <- if (length(labels) == 1) paste("the climate", name_climates(fit, labels))
    sprintf("The observed values are moved to %s.", own %||% "each climate")
  }
}
