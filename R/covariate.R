# The covariate of a trend: where it comes from, and how it reaches the blocks.

# A trend has the `values` of its covariate, or the name of their `column`. That may be the dates.
check_trend <- function(trend, change) {
  if (identical(trend, "none") && !is.null(change)) {
    stop_sparserv("argument", "`change` says how to follow a `trend`, which is \"none\".")
  }
  if (is.null(trend) || identical(trend, "none")) {
    return(NULL)
  }
  if (rlang::is_string(trend)) {
    return(list(column = trend))
  }
  if (!holds_numbers(trend) || NCOL(trend) > 1 || length(dim(trend)) > 2) {
    stop_argument(
      "trend", "\"time\", \"none\", a number for each row, or the name of a column",
      describe(trend),
      i = if (inherits(trend, c("Date", "POSIXt"))) "Put the dates in `x`, and use \"time\"."
    )
  }
  list(values = as.double(trend), unit = unit_of(trend))
}

# Takes the column of that `name` out of the variables. "time" needs none, and nor do the dates.
split_covariate <- function(block, name) {
  if (any(name %in% block$years$name)) {
    block$covariate <- block$years$values
  } else if (any(name %in% block$variables) || !all(name %in% c("time", block$label_name))) {
    at <- check_columns(name, "trend", block$variables, "column", numbers = FALSE)
    block$covariate <- column_values(block, at)
    block$covariate_unit <- block_units(take_columns(block, at))[[1]]
    block <- take_columns(block, -at)
  }
  block
}

# For each row of the input, of which so many are `empty`. Time is in years from 1970.
read_covariate <- function(trend, survey, source, empty) {
  check_held(
    list(source = source), survey$nrow, "With a `trend`, the rows of `x` are",
    "Fit daily maxima, or another summary with fewer rows."
  )
  covariate <- trend$values %||% survey$covariate
  if (is.null(covariate)) {
    if (is.null(survey$times)) {
      stop_sparserv(
        "trend", "A trend in time needs dates, and the rows of `x` have none.",
        i = "Give `x` a column of class `Date` or `POSIXct`.",
        i = "Or give `trend` a number for each row, such as its year."
      )
    }
    covariate <- years_of_rows(survey$times, empty)
  }
  if (length(covariate) != survey$nrow) {
    stop_sparserv(
      c("trend", "argument"), "`trend` must have one number for each row of `x`.",
      x = sprintf(
        "It has %s, and `x` has %s.", count_of(length(covariate), "number"),
        count_of(survey$nrow, "row")
      ),
      i = "Give each row its year's value, as in `values[match(format(dates, \"%Y\"), years)]`."
    )
  }
  covariate
}

# Fewer rows without a date than this share move no answer by more.
least_undated <- 0.01

# So few go with the row before them. `empty` rows need no date.
years_of_rows <- function(times, empty) {
  years <- days_of(times, TRUE) / days_in_year
  dated <- which(is.finite(years))
  is_enough <- length(dated) > (1 - least_undated) * (length(years) - empty)
  if (is_enough && length(dated) < length(years)) {
    years <- years[dated][pmax(findInterval(seq_along(years), dated), 1)]
  }
  years
}

trend_of_rows <- function(trend, rows) {
  if (!is.null(trend)) replace(trend, "covariate", list(trend$covariate[rows]))
}

# A block with the covariate of its rows. If the trend has its slopes, a copy in its last climate.
apply_trend <- function(block, trend) {
  if (!is.null(trend)) {
    block$covariate <- if (is.null(block$rows)) trend$covariate else trend$covariate[block$rows]
  }
  if (!is.null(trend$slopes)) {
    block$values <- in_last_climate(block, block$covariate, trend)
    block$columns <- seq_along(block$columns)
  }
  block
}

# That of `n` new rows, in its `unit`. Where they do not tell, it is the last of the fit.
covariate_of_new <- function(trend, newdata, n, layout, unit) {
  newdata <- as_rows(newdata)
  column <- function(name) {
    if (any(name %in% colnames(newdata))) {
      if (is.list(newdata)) newdata[[name]] else newdata[, name]
    }
  }
  covariate <- if (trend$is_time) {
    dates <- column(trend$dates)
    dates <- if (holds_numbers(dates) && any(layout$dates %in% trend$dates)) {
      number_dates(dates)
    } else {
      dates
    }
    if (identical(layout$years, years_in_names)) {
      dates <- row_years(newdata)
    }
    labels <- as_labels(if (is.null(dates)) row_labels(newdata) else as_years(dates))
    per_year <- if (is.numeric(dates) || is.integer(labels)) 1 else yearly_labels(newdata)$per_year
    times <- block_times(list(labels = labels, per_year = per_year))
    if (!is.null(times)) days_of(times, TRUE) / days_in_year
  } else {
    convert_units(column(trend$column), unit, "The covariate in `newdata`")
  }
  if (!is.null(covariate) && !is.numeric(covariate)) {
    stop_argument(paste0("newdata$", as_text(trend$column)), "numeric", describe(covariate))
  }
  covariate <- rep_len(as.double(covariate %||% NA), n)
  replace(covariate, !is.finite(covariate), trend$last)
}

# In the order of the core's `Change`.
changes <- c("shift", "scale")

# Some values as src/rust/binding/src/change.rs describes them, which are those `columns` of a fit.
new_climate <- function(values, covariate, trend, columns = TRUE) {
  slopes <- lapply(trend$slopes, `[`, columns)
  list(given = values, covariate = covariate, at = trend$last, slopes = slopes)
}

# The same values, moved to the climate of the last row, and not rounded again.
in_last_climate <- function(values, covariate, trend, columns = TRUE) {
  if (is.null(trend)) {
    return(values)
  }
  native(rs_move(new_climate(values, covariate, trend, columns), NULL))
}

name_covariate <- function(trend) {
  if (trend$is_time) "time" else format_list(trend$column %||% "trend")
}
