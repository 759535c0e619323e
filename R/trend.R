# The trend of a fit: how each variable's high values follow a covariate. Besides what check_trend()
# gives, it has
#   is_time      whether the covariate is the rows' time, from any column of `dates`
#   range, last  its least and greatest value, and that of the latest row, whose `label` is `at`'s
#   slopes       what rs_slopes() gives for each variable

# The core's `LEAST_YEARS`. Fewer cannot tell a trend from a few like years in a row.
least_trend_years <- 10

fit_trend <- function(data, trend, change, keep_data) {
  found <- read_slopes(data, seq_along(data$variables), check_change(change, data$variables))
  rows <- found$rows
  steps <- data$timeline$steps[rows]
  latest <- rows[[if (is.null(steps)) length(rows) else max(which(steps == max(steps)))]]
  is_time <- is.null(trend$values) && !data$has_column
  last <- data$covariate[[latest]]
  list(
    column = trend$column, values = if (keep_data) trend$values, is_time = is_time,
    dates = data$timeline$name, range = found$range, last = last,
    label = if (is_time) .Date(floor(local_days(data$timeline, latest))) else last,
    slopes = found$slopes[setdiff(names(found$slopes), c("fault", "covariates", "maxima"))]
  )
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
  check_slopes(found, data$variables[columns])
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
check_slopes <- function(slopes, variables) {
  whose <- function(fault) format_list(variables[slopes$fault == fault])
  if (any(slopes$fault == 1)) {
    stop_sparserv(
      c("trend", "negative"), "Only values that are never negative can scale.",
      x = sprintf("There are negative values in %s.", whose(1)),
      i = "Use `change = \"shift\"` for those, as for temperatures."
    )
  }
  if (any(slopes$fault == 2)) {
    stop_sparserv(
      "trend", sprintf("Too few years show a trend: it takes %d.", least_trend_years),
      x = sprintf("Fewer years of %s are nearly complete, and not wholly dry.", whose(2)),
      i = if (!all(slopes$fault == 2)) "Leave out such short variables.",
      i = "Use a longer record, or fit without `trend`."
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
  list(change = changes[slopes$change], slope = slopes$slope, slope_se = slopes$error)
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
  shown <- utils::head(seq_along(fit$variables), most_printed_parts)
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
    left_out(length(shown), length(fit$variables), "variables")
  )
}
