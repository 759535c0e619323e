#' What the data may be
#'
#' Every function that takes data reads it through the same checks. Observations go in rows and
#' variables in columns. The data are read in place and never changed.
#'
#' | Input | Result |
#' |---|---|
#' | Numeric matrix, data frame, tibble, data.table, `ts`, zoo, xts, Matrix | The same answer |
#' | One series, also from `tapply()` over years | One variable, for the groups and their model |
#' | [chunked_data()] | The same answer again, from the estimators and [tail_index()] |
#' | `integer64`, labelled, units or `difftime` columns | Their numeric values |
#' | One column of dates or date-times, also as ISO text | Labels the rows; not a variable |
#' | Dates as numbers, such as `19610131` or a spreadsheet's serial numbers | The same |
#' | A `ts` of years, quarters or months | Its times date the rows; another needs `per_year` |
#' | A column such as `Year`, with one row for each | Labels the rows, as annual maxima |
#' | Row names that are all years from 1800 to 2100 | The same |
#' | A first column that numbers the rows, as `write.csv()` leaves | Labels them, with a message |
#' | Other text, factor, logical or list columns | An error that names them |
#' | A table that is grouped, other than by its dates | An error that shows how to fit each group |
#' | Wholly empty rows or columns | Dropped, with a message |
#' | `NA` or `NaN` | As the argument `na` says |
#' | `Inf`, or a negative value with `margins = "none"` | An error that gives its place |
#' | Missing column names | `V1`, `V2` and so on, by position |
#' | Repeated or unusual column names | Kept as written |
#'
#' The estimators also look for [faults, seasons and trends][sparserv-diagnostics];
#' `vignette("preparing-data")` shows how to mend them. A sparse Matrix is made dense, within the
#' [limits][sparserv-limits].
#'
#' @section Units:
#' A fit remembers the units of `units` and `difftime` columns. Later chunks, new rows and the
#' values in a question or in `at` are converted to those. Plain numbers are taken to be in them,
#' and results are. A threshold `t` or a `per_year` with a unit is converted too, and so is any
#' number in per cent. Other units in an argument are refused.
#'
#' @section Time:
#' Where the rows have dates or times, in a column, an index or ISO row names, then runs, episodes,
#' clusters and blocks follow those, in any order of the rows. Time goes in steps of the data's
#' usual spacing, so a month, or a day on which the clocks change, is one step. In daily data
#' without weekends, Monday follows Friday, and a holiday is no gap. Of chunks with more rows than
#' `getOption("sparserv.max_held")`, the times only label the rows.
#'
#' Text has the date that was written, in any zone, and so has a `POSIXlt`. Numbers are dates if
#' they spell `yyyymm` or `yyyymmdd`, perhaps with hours and minutes. They are serial numbers if
#' they lie from 1910 to 2100, reach 1960, and keep to a step of the calendar or have a name such as
#' `date`. In chunks the first decides that.
#'
#' @section Conditions:
#' Errors inherit from `sparserv_error`, warnings from `sparserv_warning` and messages from
#' `sparserv_message`. Each has a finer class too, such as `sparserv_error_missing` or
#' `sparserv_warning_withheld`.
#' @name sparserv-data
NULL

# The gate. One pass checks the values and settles which rows and columns are used. The result is
# the `data` that all later stages take:
#
#   source, margins  where the rows come from, and how they are put on the scale of the fit
#   n, sizes         the number of rows in use, and of values in each column
#   variables, units the names of the columns in use, and their units if any has one
#   layout, omitted  which rows and columns were left out, and how many rows for their gaps
#   timeline         when the rows are, or NULL
#   census, periods  for the checks of the data
#   covariate        of a `trend`, for each row of the input
#
# The pass does what it can for later ones. `sketch` says whether they will need sketches. `wanted`,
# a function of the number of rows, says which `leaders` they will ask for. `keep` tells
# keep_columns() what is to be `kept`. The checks follow a table over time if it has at most
# `profiled` values. A `trend` that has its slopes moves all the rows to one climate.
open_data <- function(source, settings, sketch = !margins$as_measured, wanted = NULL, keep = NULL,
                      profiled = most_profiled, trend = NULL) {
  margins <- margins_of(settings)
  survey <- source$survey(list(
    nonnegative = margins$as_measured, omit = settings$na == "omit", sketch = sketch, keep = keep,
    scale = new_scale(settings$power), wanted = if (!sketch) wanted
  ))
  used <- settle_missing(source, survey, settings$na)
  inform_numbering(survey$numbering)
  layout <- used$layout
  timeline <- new_timeline(survey$times)
  periods <- plan_periods(timeline, survey$nrow, length(layout$columns), profiled, source$room())
  source$use(layout, periods)
  empty <- count_empty_rows(survey$census)
  if (!is.null(trend)) {
    trend$covariate <- read_covariate(trend, survey, source, empty)
    source$follow(trend[intersect(c("covariate", "slopes", "last"), names(trend))])
  }
  census <- lapply(survey$census[c("min", "max", "at_max", "missing")], `[`, layout$columns)
  c(used, list(
    source = source, margins = margins, variables = survey$variables[layout$columns],
    timeline = timeline, periods = periods, covariate = trend$covariate, kept = survey$kept,
    units = survey$units[layout$columns], has_column = !is.null(survey$covariate),
    covariate_unit = survey$covariate_unit,
    census = c(census, nrow = survey$nrow, empty = empty),
    # Leaders found before rows were dropped may be among those rows.
    leaders = if (is.null(layout$drop_at)) survey$leaders
  ))
}
