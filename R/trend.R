# The trend of a fit: how each variable's high values follow a covariate. Besides what check_trend()
# gives, it has
#   is_time      whether the covariate is the rows' time, from any column of `dates`
#   is_default   whether it was fitted unasked. Only the variables with a clear trend then have one
#   range, last  its least and greatest value, and that of the latest row, whose `label` is `at`'s
#   unit         that of the covariate, if it has one
#   slopes       what rs_slopes() gives for each variable

# The core's `LEAST_YEARS`. Fewer cannot tell a trend from a few like years in a row.
least_trend_years <- 10

# No record shows that a line stays straight. A third of its span is about as far ahead as the
# middle of a structure's life lies from 75 years of data.
most_extrapolated <- 1 / 3

# What a variable without a trend has for its slope.
no_slope <- list(
  change = 1L, slope = 0, floor = -Inf, cap = Inf, centre = 0, level = NA_real_, error = 0
)

has_slope <- function(trend) {
  !is.na(trend$slopes$level)
}

fit_trend <- function(data, trend, change, keep_data) {
  is_time <- is.null(trend$values) && !data$has_column
  check_strays(data, is_time)
  found <- read_slopes(data, seq_along(data$variables), change)
  check_slopes(found$slopes, data$variables)
  c(new_trend(data, found, is_time), list(
    column = trend$column, values = if (keep_data) trend$values,
    unit = trend$unit %||% data$covariate_unit
  ))
}

# The trend in time of some `columns`, or of those that have enough years, or else NULL.
fit_clear_trend <- function(data, columns, change) {
  check_strays(data, TRUE)
  found <- read_slopes(data, columns, change[columns])
  check_signs(found$slopes, data$variables[columns])
  fitted <- found$slopes$fault == 0
  if (any(fitted)) {
    absent <- c(no_slope, list(errors = list(0 * found$slopes$errors[[1]])))
    found$slopes <- Map(function(none, own) {
      replace(rep(none, length(data$variables)), columns[fitted], own[fitted])
    }, absent, found$slopes[names(absent)])
    c(new_trend(data, found, TRUE), list(column = NULL, is_default = TRUE))
  }
}

# Rows that stand years apart from the rest are not its latest.
new_trend <- function(data, found, is_time) {
  rows <- found$rows
  if (length(data$timeline$isolated) > 0 && !all(rows %in% data$timeline$isolated)) {
    rows <- setdiff(rows, data$timeline$isolated)
  }
  steps <- data$timeline$steps[rows]
  latest <- rows[[if (is.null(steps)) length(rows) else max(which(steps == max(steps)))]]
  last <- data$covariate[[latest]]
  day <- local_days(data$timeline, latest) %||% (last * days_in_year)
  date <- if (has_years(data$timeline)) as.integer(year_of(day)) else .Date(floor(day))
  list(
    is_time = is_time, dates = data$timeline$name, range = found$range, last = last,
    label = if (is_time) date else last,
    slopes = found$slopes[c(names(no_slope), "errors")]
  )
}

# The first and last of some years, less any stretch at either end that has under a fifth of them,
# and lies further from the rest than a line is trusted.
main_span <- function(years) {
  years <- sort(unique(years))
  while (length(years) > 5) {
    gap <- which.max(diff(years))
    rest <- if (2 * gap < length(years)) years[-seq_len(gap)] else years[seq_len(gap)]
    is_near <- years[[gap + 1]] - years[[gap]] <= 1 + most_extrapolated * diff(range(rest))
    if (is_near || length(rest) < 0.8 * length(years)) {
      break
    }
    years <- rest
  }
  range(years)
}

# Rows that lie far from all the others would tilt the slope, or be moved far along it. Early years
# that stand apart are common, and do little harm within the record's own length of it.
stray_dates <- function(values) {
  years <- floor(values)
  ends <- main_span(years[is.finite(years)])
  which(years > ends[[2]] | years < ends[[1]] - diff(ends))
}

check_strays <- function(data, is_time) {
  values <- data$covariate
  find <- if (is_time) stray_dates else far_ends
  rows <- if (any(is.finite(values))) find(values)
  if (length(rows) > 0) {
    stop_sparserv(
      c("stray", "trend"), "A trend cannot be fitted to rows that lie far from all the others.",
      x = sprintf(
        "The %s is %s in %s.", if (is_time) "date" else "covariate",
        if (is_time) name_times(data$timeline, rows[[1]]) else format_number(values[[rows[[1]]]]),
        data$source$name_row(rows[[1]])
      ),
      i = paste("Correct or drop", if (length(rows) == 1) "it." else "all such rows.")
    )
  }
}

# The rows at either end of some values, if that is a code or three times their range from the rest.
far_ends <- function(values) {
  known <- values[is.finite(values)]
  ends <- c(min(known), max(known))
  rest <- known[known != ends[1] & known != ends[2]]
  if (length(rest) == 0 || min(rest) == max(rest)) {
    return(which(values %in% ends[looks_like_code(ends)]))
  }
  gaps <- abs(ends - c(min(rest), max(rest))) / (max(rest) - min(rest))
  which(values %in% ends[gaps > 3 | (gaps > 1 & looks_like_code(ends))])
}

# The number of each variable's change, or 0 for the rule to choose.
check_change <- function(change, variables) {
  chosen <- integer(length(variables))
  if (is.null(change)) {
    return(chosen)
  }
  if (!is.character(change) || !(rlang::is_named(change) || length(change) == 1)) {
    must <- "\"shift\" or \"scale\", for all variables or by name"
    stop_argument("change", must, describe(change))
  }
  if (anyDuplicated(names(change))) {
    stop_sparserv("argument", "`change` must name each variable once.")
  }
  columns <- if (rlang::is_named(change)) {
    check_columns(names(change), "change", variables, numbers = FALSE)
  }
  kinds <- vapply(change, check_choice, "", "change", changes)
  replace(chosen, columns %||% TRUE, match(kinds, changes))
}

# The `slopes` of some columns, the `rows` in use and the `range` of their covariate. Chunks give as
# many whole columns at a time as there is room for.
read_slopes <- function(data, columns, change) {
  size <- max(min(data$source$room() %/% data$n, length(columns)), 1)
  found <- NULL
  for (batch in split(seq_along(columns), (seq_along(columns) - 1L) %/% as.integer(size))) {
    read <- whole_columns(data, columns[batch])
    in_use <- function(all) if (length(all) > length(read$rows)) all[read$rows] else all
    covariate <- in_use(data$covariate)
    range <- check_covariate(covariate, read$rows, data$source)
    wanted <- list(
      change = change[batch], at_max = as.double(data$census$at_max[columns[batch]]),
      day = data$timeline$day %||% 1
    )
    own <- native(rs_slopes(read$values, covariate, in_use(data$timeline$values), wanted))
    found <- if (is.null(found)) own else Map(c, found, own)
  }
  list(slopes = found, rows = read$rows, range = range)
}

check_covariate <- function(covariate, rows, source) {
  ends <- c(min(covariate), max(covariate))
  if (!all(is.finite(ends))) {
    gaps <- rows[!is.finite(covariate)]
    stop_sparserv(
      c("trend", "missing"), "`trend` must be known in every row.",
      x = sprintf(
        "It is missing or infinite in %s, first in %s.", count_of(length(gaps), "row"),
        source$name_row(gaps[[1]])
      ),
      i = "Fill the gaps of the covariate or the dates, or drop those rows."
    )
  }
  if (ends[[2]] - ends[[1]] <= 1e-12 * max(abs(ends))) {
    stop_sparserv(
      "trend", "`trend` is constant, so it tells nothing of a change.",
      x = sprintf("It is %s in every row.", format_number(ends[[1]]))
    )
  }
  ends
}

# The faults are in the order of the core's `Fault`.
check_signs <- function(slopes, variables) {
  if (any(slopes$fault == 1)) {
    stop_sparserv(
      c("trend", "negative"), "Only values that are never negative, or lie about zero, can scale.",
      x = sprintf("There are negative values in %s.", format_list(variables[slopes$fault == 1])),
      i = "Use `change = \"shift\"` for those, as for temperatures."
    )
  }
}

check_slopes <- function(slopes, variables) {
  whose <- function(fault) format_list(variables[slopes$fault == fault])
  check_signs(slopes, variables)
  if (any(slopes$fault == 2)) {
    stop_sparserv(
      "trend", sprintf("Too few years show a trend: it takes %d.", least_trend_years),
      x = sprintf("Fewer years of %s are nearly complete, and not wholly dry.", whose(2)),
      i = if (!all(slopes$fault == 2)) "Leave out such short variables.",
      i = "Use a longer record, or leave `trend` out."
    )
  }
  if (any(slopes$fault == 3)) {
    stop_sparserv(
      "trend", sprintf("`trend` hardly changes from year to year in the record of %s.", whose(3)),
      i = "Use a covariate that differs for whole years, or leave out a variable with few of them."
    )
  }
}

tidy_trend <- function(trend) {
  slopes <- trend$slopes
  is_absent <- !has_slope(trend)
  list(
    change = replace(changes[slopes$change], is_absent, "none"), slope = slopes$slope,
    slope_se = replace(slopes$error, is_absent, NA)
  )
}

# How far each variable goes over the range of the covariate.
format_changes <- function(trend) {
  rise <- trend$slopes$slope * diff(trend$range)
  scales <- changes[trend$slopes$change] == "scale"
  ifelse(scales, sprintf("%+.0f%%", 100 * expm1(rise)), sprintf("%+.3g", rise))
}

format_trend <- function(fit) {
  trend <- fit$trend
  if (is.null(trend)) {
    return(NULL)
  }
  shown <- utils::head(which(has_slope(trend)), most_printed_parts)
  table <- lapply(c(tidy_trend(trend), list(whole = format_changes(trend))), `[`, shown)
  ends <- if (trend$is_time) year_of(trend$range * days_in_year + 0.5) else signif(trend$range, 3)
  columns <- list(table$change, with_error(table$slope, table$slope_se, "%.3g"), table$whole)
  names(columns) <- c(
    "change", if (trend$is_time) "slope a year (s.e.)" else "slope (s.e.)",
    paste(ends, collapse = " to ")
  )
  title <- sprintf("The change of the high values with %s", name_covariate(trend))
  c(
    "", title, format_sets("variable", as.list(shown), fit$variables, columns),
    left_out(length(shown), sum(has_slope(trend)), "variables that change")
  )
}
