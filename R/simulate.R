#' Draw new rows, a scenario or whole years
#'
#' Draws from the [joint_model()]. That is also where [prob_joint()] answers from, unless it says
#' that the counts of a question overruled it.
#'
#' | With | The result is |
#' |---|---|
#' | `nsim` | Independent rows: a set of events that is far longer than the record |
#' | `nsim`, and `above` or `below` | Only rows in which that event happens, however rare it is |
#' | `years` | One dated record, with seasons, runs and lags |
#'
#' Before you rely on them, set them beside the data with
#' [`plot(fit, type = "hits")`][plot.extremal_directions], `type = "pairs"` and `type = "years"`.
#' `vignette("probability")` gives the methods and their errors.
#'
#' * An ordinary value is one that was observed, so a dry day stays dry. A large one comes from the
#'   variable's fitted tail, rounded as the data are, and may pass the largest seen. A variable that
#'   is capped, or has too few distinct large values, keeps to those seen. Annual maxima all come
#'   from their fitted law, and their `years` are independent rows, dated in the middle of each.
#' * Without `years`, no storm lasts two rows. Do not cut such rows into years.
#' * Rows have no gaps, except with `na = "zero"`, where a gap is a variable's lowest value.
#' * All rows come from one model. Its tails are averaged over their doubt, but the rows do not show
#'   how uncertain a level is.
#' * The rows of a scenario are spread from a pool of at least 2,048 draws. Shares among them are
#'   good to a few per cent, and less far beyond the data.
#'
#' @section Whole years:
#' The new record is made of pieces of the data, of about three months, which are joined where two
#' years are alike. Each rare episode gets a new peak from the model, and keeps its course. It needs
#' about five years of rows at one spacing, and refuses others with an error of class
#' `sparserv_error_calendar`.
#'
#' * It starts on the first of January after the data end, and has their calendar: hours, trading
#'   days, months or winters only. Holidays fall on fixed dates. Gaps are filled, but a variable
#'   that is only measured in one season is `NA` outside it.
#' * Each variable passes its [return_level()] about as often as that says. On four records of
#'   weather and rivers the factor was 0.85 to 1.1 at 20 years, and 0.85 to 1.3 at 100.
#' * Their joint events with waits of 20 to 500 years came 0.8 to 2.1 times as often as
#'   [prob_joint()] says. For stock losses the factor was 0.75 to 3.3. It was 0.2 to 14 for the one
#'   event in 9 whose own counts overruled the model.
#' * Only the rare episodes are new. No drought, and no spell of ordinary days, is of a kind that
#'   the record lacks. All years are from one climate. A trend that was not fitted comes back as
#'   good and bad years, in no order.
#'
#' @param object A result of [group_directions()] that kept its data, or its [joint_model()].
#'   Chunks must fit within `getOption("sparserv.max_held")`.
#' @param nsim The number of rows.
#' @param seed `NULL` to use R's stream, so that [set.seed()] fixes the rows. A number fixes them
#'   and leaves the stream as it was. The number of threads changes nothing.
#' @param above,below,at_least One event, as in [prob_joint()]. `below` may stand alone.
#' @param units `"data"` or `"quantile"`, for the event and for the result. On the quantile scale a
#'   value that is heavily tied, such as a dry day, has the level at which its tie starts.
#'   Values at a cap are spread over their levels.
#' @param years The number of calendar years, in place of `nsim` and of an event.
#' @param at For a fit with a [trend][group_directions], the one climate to draw from, as in
#'   [prob_joint()]. It stays as it is there, whatever the dates of the new years.
#' @inheritParams sparse_rv_directions
#' @return A data frame with a column for each variable, and the attribute `seed` of
#'   [stats::simulate()]. With `years` its first column has the dates, under the data's name and
#'   class. Dates that were an index or row names are called `date`. Under a trend, the attribute
#'   `at` says which climate the rows are from.
#' @examples
#' fit <- group_directions(irish_wind)
#' century <- simulate(fit, years = 100, seed = 1)
#' head(century, 3)
#' rbind(observed = sapply(irish_wind[-1], max), simulated = sapply(century[-1], max))
#' plot(fit, type = "years", variables = "MAL")
#'
#' # The rest of Ireland, on days with a gale along the whole west coast.
#' gales <- simulate(fit, 1000, seed = 1, above = c(VAL = 34, BEL = 34, MAL = 34))
#' sapply(gales, quantile, c(0.1, 0.5, 0.9))
#' @export
simulate.extremal_directions <- function(object, nsim = 1, seed = NULL, ..., above = NULL,
                                         below = NULL, at_least = NULL,
                                         units = c("data", "quantile"), years = NULL,
                                         at = NULL, ignore = NULL) {
  model <- ignoring(as_model(object, "object"), ignore)
  object <- model$fit
  check_dots(...)
  columns <- seq_along(object$variables)
  if (is.null(years)) {
    nsim <- check_count(nsim, "nsim")
    check_cells(nsim, length(columns), "The simulation", "Draw it in parts.")
  } else {
    years <- check_years(years, !missing(nsim), mget(c("above", "below", "at_least")))
  }
  units <- check_choice(units, "units", eval(formals()$units))
  event <- check_event(above, below, at_least, units, object)
  if (!is.null(seed)) {
    check_count(seed, "seed", -.Machine$integer.max)
  }
  climate <- check_climates(at, object, columns, one = TRUE)
  stop_faults(object, columns, findings = faults_for(object, units))
  record <- if (is.null(years)) {
    read_model(model, columns, "`simulate()`", at = climate$values)
  } else {
    read_years(model, years, "`simulate(years = )`", climate$values)
  }
  stop_unshared_extremes(object, record, units)
  event <- snap_to_record(event, record)
  stop_faults(object, columns, findings = list(
    closed_record = if (units == "data") find_closed_records(record, object, climate),
    pareto_scale = if (units == "data") find_pareto_scale(record, event$columns)
  ))
  result <- with_seed_attribute(seed, function() {
    if (is.null(years)) {
      frame_from(as_variables(draw_columns(record, nsim, event, units), record, object))
    } else {
      drawn <- draw_years(record, years, units)
      frame_from(c(as_dates(drawn[[1]], record), as_variables(drawn[-1], record, object)))
    }
  })
  attr(result, "at") <- climate$labels
  result
}

#' @rdname simulate.extremal_directions
#' @export
simulate.joint_model <- simulate.extremal_directions

# The columns of a record as the variables of its fit. With `na = "zero"` a gap is the lowest value,
# and a value out of its season is NaN.
as_variables <- function(values, record, fit) {
  values <- lapply(values, function(column) {
    has_gaps <- fit$settings$na == "zero" || anyNA(column)
    if (has_gaps) replace(column, is.na(column) | column == -Inf, NA) else column
  })
  stats::setNames(values[order(record$columns)], fit$variables)
}
