# The climate for which an answer holds, and the rows once they are moved there.

# A record whose data are in another climate.
in_climate <- function(record, at) {
  record$data$climate$at <- at
  record$data$values <- native(rs_move(record$data$climate, record$data))
  record
}

# `work(record)` in each climate. The record is in the first, if there are any.
in_each_climate <- function(record, climates, work) {
  c(list(work(record)), lapply(climates$values[-1], function(at) work(in_climate(record, at))))
}

# Each climate takes a fit of the margins and an answer of its own.
max_climates <- 1000

# The `values` of the covariate that `at` stands for, and their `labels`. NULL unless one of the
# `columns` has a trend.
check_climates <- function(at, fit, columns, one = FALSE) {
  trend <- fit$trend
  fixed <- if (is.null(trend)) columns else columns[!has_slope(trend)[columns]]
  if (length(fixed) == length(columns) || (length(fixed) > 0 && !is.null(at))) {
    if (!is.null(at)) {
      stop_sparserv(
        c("trend", "argument"),
        sprintf("`at` chooses a climate, but %s has no trend.", if (is.null(trend)) {
          "the fit"
        } else {
          format_list(fit$variables[fixed[[1]]])
        }),
        i = "Fit again with `group_directions(x, trend = \"time\")`, or with a covariate.",
        i = if (!is.null(trend)) "Or ask only about the variables that have one."
      )
    }
    return(NULL)
  }
  if (is.null(at)) {
    return(last_climate(trend))
  }
  if (length(at) > if (one) 1 else max_climates) {
    stop_argument("at", if (one) "one value" else "at most 1,000 values", format_count(length(at)))
  }
  climates <- if (trend$is_time) {
    check_dated_climates(at, trend)
  } else {
    check_numbered_climates(at, fit)
  }
  check_distance(climates, fit)
  climates
}

last_climate <- function(trend) {
  list(values = trend$last, labels = trend$label)
}

check_numbered_climates <- function(at, fit) {
  trend <- fit$trend
  unit <- covariate_unit(fit)
  at <- if (is.null(unit)) at else convert_units(at, unit, "`at`")
  if (!is.numeric(at)) {
    stop_argument("at", paste("a value of the covariate,", name_covariate(trend)), describe(at))
  }
  at <- check_numbers(at, "at")
  list(values = at, labels = at)
}

check_dated_climates <- function(at, trend) {
  labels <- unname(as_labels(at))
  # Simulated years may be any, but other small numbers are more likely a covariate's.
  is_year <- is.numeric(at) && !is.object(at) &&
    isTRUE(all(at == round(at) & (is_common_year(at) | is.integer(trend$label))))
  times <- if (length(at) > 0) block_times(list(labels = labels, per_year = if (is_year) 1))
  days <- if (!is.null(times)) days_of(times, TRUE)
  if (length(days) == 0 || !all(is.finite(days))) {
    stop_argument(
      "at", "a date or a year, since the trend is in time",
      if (is.null(days)) describe(at) else "a missing one"
    )
  }
  labels <- if (is.character(labels)) .Date(floor(local_days(times, TRUE))) else labels
  list(values = days / days_in_year, labels = labels)
}

# By how many times a `range` the furthest of some climates lies outside it, and that in words.
measure_distance <- function(climates, fit, range, whose) {
  beyond <- pmax(climates$values - range[[2]], range[[1]] - climates$values) / diff(range)
  list(beyond = max(beyond), text = sprintf(
    "The climate %s lies outside the record%s, by %s times its range.",
    name_climates(fit, climates$labels[which.max(beyond)]), whose, format(signif(max(beyond), 2))
  ))
}

check_distance <- function(climates, fit) {
  found <- measure_distance(climates, fit, fit$trend$range, "")
  slopes <- fit$trend$slopes
  rises <- (abs(slopes$slope) + slopes$error) * (1 + found$beyond) * diff(fit$trend$range)
  # Past these a value overflows, or is lost in the rounding of its rise.
  if (found$beyond > 1e6 || any(rises[changes[slopes$change] == "scale"] > 100)) {
    stop_sparserv(
      c("trend", "argument"), "`at` is too far from the record to compute.", x = found$text
    )
  }
  if (found$beyond > most_extrapolated) {
    warn_sparserv(
      "extrapolation", "`at` is far outside the record.", x = found$text,
      i = "The interval has the slope's error, but takes the change to stay straight."
    )
  }
}

# Each variable with gaps has its own span, to which a few late values add nothing. A climate that
# is far outside the whole record was asked for, and is warned of.
find_closed_records <- function(record, fit, climates = last_climate(fit$trend)) {
  own <- record$data$climate
  if (!anyNA(own$given) || is.null(climates)) {
    return(NULL)
  }
  at <- which(has_slope(fit$trend)[record$columns] & colSums(is.na(own$given)) > 0)
  found <- lapply(at, function(j) {
    range <- stats::quantile(own$covariate[!is.na(own$given[, j])], c(0.01, 0.99), type = 1)
    measure_distance(climates, fit, range, paste(" of", name_each(fit, record$columns[[j]])))
  })
  whole <- max(measure_distance(climates, fit, fit$trend$range, "")$beyond, 0)
  is_far <- vapply(found, `[[`, 0, "beyond") > most_extrapolated + 2 * whole
  finding(
    FALSE, any(is_far), vapply(found[is_far], `[[`, "", "text"),
    paste(
      "Its slope says little of that climate. Fit only the years of its record, or choose one of",
      "them with the `at` of `return_level()`, `prob_joint()` or `simulate()`."
    ),
    record$columns[at[is_far]]
  )
}

name_climates <- function(fit, labels) {
  if (fit$trend$is_time) {
    paste(if (is.numeric(labels)) "in" else "on", format(labels, trim = TRUE))
  } else {
    sprintf("at %s = %s", name_covariate(fit$trend), vapply(labels, format_number, ""))
  }
}

describe_climate <- function(fit, labels) {
  if (length(labels) > 1) {
    return("Each answer is for a climate that stays as its `at` says.")
  }
  paste0(
    sprintf("The answers are for a climate that stays as it is %s.", name_climates(fit, labels)),
    if (isTRUE(fit$trend$is_default)) describe_default_trend(fit)
  )
}

describe_default_trend <- function(fit) {
  fitted <- has_slope(fit$trend)
  sprintf(
    " That follows the clear trend of %s. A fit with `trend = \"none\"` gives the average%s.",
    name_columns(fit, fitted), if (all(fitted)) "" else ", as the other variables have it"
  )
}

# For the caption of a plot.
describe_moved <- function(fit, labels) {
  if (length(labels) > 0) {
    own <- if (length(labels) == 1) paste("the climate", name_climates(fit, labels))
    sprintf("The observed values are moved to %s.", own %||% "each climate")
  }
}
