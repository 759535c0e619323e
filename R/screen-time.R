# The checks that a record is one sample, for a running total and for a trend.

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

# Fewer rows, or a column that is mostly dry, may show no more than one season or one flood.
least_drifting <- 200

# How each column that is not `explained` moves over its record:
#   sign     of a clear trend in its high values that any covariate leaves, or 0
#   drifts   whether time explains much of all its values
#   wanders  whether it is a random walk, as prices are
read_drifts <- function(facts, data, explained) {
  is_judged <- facts$measured & facts$in_time
  is_judged[explained] <- FALSE
  # In a record of a few years the eighths differ by their seasons, and under two years of dates
  # cannot tell those from a trend.
  years <- diff(range(steps_of(data$timeline, facts$rows))) / (data$timeline$in_year %||% 0)
  is_large <- is_judged & is_driven(facts, facts$trend) & facts$size >= least_drifting &
    facts$at_min < facts$size / 2 &
    facts$trend > (facts$cycles$year %||% 0) & !isTRUE(years < 1.9)
  # Von Neumann's ratio times n is under 45, and the eighths explain 60%, in about nine random walks
  # of ten. A stationary series needs a memory of a twentieth of its record to pass for one. Past
  # five years of days no river has that, so the bounds widen to take in nearly all walks.
  size <- facts$nrow - facts$missing
  is_long <- size > 1826
  is_smooth <- size * facts$roughness < ifelse(is_long, 60, 45)
  wanders <- (is_large & (is_long | facts$trend >= 0.6) & is_smooth) %in% TRUE
  # The slope must be six standard errors from none, given the correlation from step to step.
  effective <- size * pmin(facts$roughness / (4 - pmin(facts$roughness, 2)), 1)
  share <- facts$linearity
  drifts <- (is_large & share >= 0.3 & effective * share >= 36 * (1 - share)) %in% TRUE
  sign <- double(length(size))
  sign[is_judged] <- drift_of_high_values(facts, data, which(is_judged))
  list(sign = sign * !wanders, drifts = drifts & !wanders, wanders = wanders)
}

drift_of_high_values <- function(facts, data, judged) {
  span <- spans[facts$profile$span %||% 1]
  if (span == "rows" || length(judged) == 0) {
    return(0)
  }
  sizes <- data$periods$sizes
  years <- (seq_along(sizes) - 1L) %/% if (span == "month") 12L else 1L
  covariate <- if (!is.null(data$covariate)) {
    values <- data$covariate[data$periods$rows]
    sums <- rowsum(cbind(values, !is.na(values)), rep(years, sizes), na.rm = TRUE)
    unname(sums[, 1] / sums[, 2])[match(unique(years), unique(years[sizes > 0]))]
  }
  # Stray dates would hide a trend.
  profile <- facts$profile
  ends <- main_span(years[sizes > 0])
  is_stray <- sizes > 0 & (years < ends[[1]] | years > ends[[2]])
  if (any(is_stray)) {
    profile$summaries[rep(is_stray, each = nrow(profile$summaries) / length(sizes)), ] <- 0
  }
  native(rs_drifts(profile, judged, covariate))
}

# Only two columns that drift or wander can seem extreme together for that.
find_trends <- function(facts, data) {
  trend <- data$trend
  is_fitted <- if (is.null(trend)) FALSE else has_slope(trend)
  is_large <- facts$wanders | (facts$drifts & !is_fitted)
  is_left <- is_large | (facts$sign != 0 & !(is_fitted & isTRUE(trend$is_time)))
  columns <- which(if (any(is_left)) is_left else is_fitted & isTRUE(trend$is_default))
  if (length(columns) == 0) {
    return(NULL)
  }
  columns <- columns[order(!is_large[columns])]
  way <- c("fall", "drift", "rise")[facts$sign[columns] + 2]
  texts <- sprintf(
    "The high values of %s %s %s.", name_each(facts, columns),
    ifelse(facts$wanders[columns], "wander", way), name_span(facts, data, columns)
  )
  remedy <- if (any(is_left)) {
    advise_on_trend(data, any(facts$wanders))
  } else {
    "That trend is fitted, and answers are for today. `trend = \"none\"` gives the average."
  }
  finding(TRUE, any(is_left), texts, remedy, columns, is_mild = sum(is_large) < 2)
}

# `per_year` makes years of rows without dates, but cannot say which end is today.
find_undated_trends <- function(record, per_year) {
  days <- (record$times$rows - 0.5) * days_in_year / per_year
  sign <- native(rs_sure_drifts(record$data$values, days))
  at <- which(sign != 0)
  # Maxima that are sorted by size have no order in time.
  is_sorted <- function(j) {
    values <- record$data$values[, j]
    !is.unsorted(values, na.rm = TRUE) || !is.unsorted(-values, na.rm = TRUE)
  }
  finding(
    FALSE, length(at) > 0 && !(record$is_annual && any(vapply(at, is_sorted, NA))),
    sprintf(
      "The high values of %s %s from the first row to the last.", name_each(record, at),
      ifelse(sign[at] > 0, "rise", "fall")
    ),
    paste(
      "For today's answer, give the rows their dates, or if the last is the latest their numbers",
      "as `trend`. A fit with `trend = \"none\"` gives the average."
    ),
    record$columns[at]
  )
}

advise_on_trend <- function(data, wanders) {
  if (wanders) {
    paste(
      "Values that never settle, as prices do not, have no usual level and no extremes. Fit their",
      "changes: for the losses from prices, `-diff(log(x))`."
    )
  } else if (!is.null(data$trend) && !data$trend$is_time) {
    "The covariate does not explain that. Try another, or `trend = \"time\"`."
  } else {
    paste(
      "The rows are then no sample of one climate. `group_directions()` and its answers allow for",
      "that, given ten years of dates, or else a number for each row as `trend`."
    )
  }
}
