#' The level that is passed once in a period
#'
#' What is the 100-year flood at each gauge, or at three at once? What does a portfolio lose on its
#' worst day in 1,000? This is the inverse of [prob_joint()], from the same model, and there is
#' nothing to tune. `vignette("probability")` works through both jobs.
#'
#' | With | `value` is |
#' |---|---|
#' | `variables` alone | Each variable's own level |
#' | `at_least = m` | A *design event*: equally rare values, of which `m` are passed together |
#' | `weights` | The level of that weighted sum, whose `variable` is `"sum"` |
#'
#' Annual maxima need only a column of years, and at least 30 rows to go past their largest. The
#' daily values behind them give a much surer level.
#'
#' A variable's level is rounded as its data are. Where they are coarse, tied or capped, no value
#' may have the period that you ask for. You then get the nearest, and `print()` gives its true
#' period. If that is out by more than a factor of 2, there is a warning of class
#' `sparserv_warning_period`.
#'
#' If the record passed a level far more often than it should have, or far less often, there is a
#' warning of class `sparserv_warning_misfit`. A tail whose shape is 1 or more has no mean. Its
#' `shortfall` is then `Inf`, with a warning of class `sparserv_warning_shortfall`. The levels of a
#' sum are sampled with a fixed seed, and are good to about 0.5%.
#'
#' @inheritSection prob_joint Years
#' @inheritSection prob_joint A changing climate
#' @inheritSection prob_joint The interval
#' @inheritParams prob_joint
#' @param years,rows The periods, of which exactly one kind must be given. In `years`, a period is
#'   the wait between episodes, so a storm counts once. In `rows` every row counts: one in `rows` is
#'   above the level. It must be longer than one row, and at most 1e30 rows.
#' @param variables Names or numbers of columns. The default is all.
#' @param at_least For a design event, how many of `variables` must be above their values.
#' @param weights For a sum, a vector of weights that are not negative, named by their variables.
#'   They need not sum to 1. For a short position, fit the data with that column negated.
#' @return A data frame of class `return_levels`, with a row for each variable and period:
#'   * `variable`, and `years` or `rows`.
#'   * `at`, if it has several values. The rows are then repeated for each.
#'   * `value`: the level, in the units of the data.
#'   * `lower`, `upper`: its interval.
#'   * `shortfall`: the mean of the values that are above it, which for losses is the expected
#'     shortfall. It is `NA` for a design event.
#'
#'   It refers to the fit and its data. [as.data.frame()] gives a plain table to save or share.
#' @seealso [plot.return_levels()], which checks the levels against the data, and
#'   [simulate()][simulate.extremal_directions], for rows in which a design event happens.
#' @examples
#' return_level(irish_wind$MAL, years = 100, per_year = 365)
#'
#' model <- joint_model(group_directions(irish_wind))
#' west <- c("VAL", "BEL", "MAL")
#' century <- return_level(model, years = 100, variables = west)
#' century
#' plot(century)
#'
#' # The storm that passes these speeds at all three, once in 100 years.
#' return_level(model, years = 100, variables = west, at_least = 3)
#'
#' # Their mean, on one day in 1,000.
#' return_level(model, rows = 1000, weights = c(VAL = 1, BEL = 1, MAL = 1) / 3)
#' @export
return_level <- function(fit, years = NULL, ..., rows = NULL, variables = NULL, at_least = NULL,
                         weights = NULL, per_year = NULL, level = 0.95, at = NULL) {
  model <- model_of(fit, list(...))
  fit <- model$fit
  asked <- c(check_periods(years, rows), check_quantity(fit, variables, at_least, weights))
  asked$level <- if (!is.null(level)) check_confidence(level, "level")
  asked$climates <- check_climates(at, fit)
  per_year <- check_per_year(per_year)
  repeat_warnings(fit, asked$columns, is_joint(asked) && length(asked$columns) > 1)
  record <- read_levels(model, asked, per_year)
  parts <- in_each_climate(record, asked$climates, function(record) find_levels(record, asked))
  found <- c(
    stack_parts(parts, c("table", "periods", "check")), parts[[1]][c("margins", "rarity", "rows")]
  )
  if (length(parts) > 1) {
    at <- rep(asked$climates$labels, each = nrow(parts[[1]]$table))
    found$table <- frame_from(append(found$table, list(at = at), 2))
  }
  check_tails(
    found$margins, max(found$rarity) > log(found$margins$size),
    "Ask for a shorter period, or leave that variable out. Daily values tell more than maxima."
  )
  warn_pareto_scale(record, asked$columns, has_quantiles = FALSE)
  result <- found$table
  warn_periods(result, found$periods, asked$unit)
  warn_shortfall(result)
  warn_passed(found, !is.null(asked$at_least))
  basis <- list(
    format_version = 4L, fit = fit, links = record$links, asked = asked,
    per_year = record$per_year, table = result, periods = found$periods,
    record = range(found$rows / (record$per_year %||% 1))
  )
  structure(result, basis = basis, class = c("return_levels", class(result)))
}

check_periods <- function(years, rows) {
  if (is.null(years) == is.null(rows)) {
    stop_sparserv(
      "argument", "Exactly one of `years` and `rows` must be given.",
      x = if (is.null(years)) "Neither is." else "Both are.",
      i = "Use `years = 100` for a 100-year level, or `rows = 1000` for one row in 1,000."
    )
  }
  unit <- if (is.null(rows)) "years" else "rows"
  if (!is.null(unit_of(years %||% rows))) {
    stop_argument(unit, "plain numbers", "numbers with a unit")
  }
  periods <- check_numbers(years %||% rows, unit, 0, open = "min")
  if (length(periods) > max_periods) {
    stop_argument(unit, paste("at most", count_of(max_periods, "period")), describe(periods))
  }
  list(unit = unit, periods = periods)
}

# The `columns` to read, with `at_least` for a design event or `weights` for a sum.
check_quantity <- function(fit, variables, at_least, weights) {
  if (!is.null(weights)) {
    if (!is.null(variables) || !is.null(at_least)) {
      stop_sparserv(
        "argument", "`weights` cannot go with `variables` or `at_least`.",
        i = "The names of `weights` say which variables are summed."
      )
    }
    return(check_sum_units(check_sum(weights, fit$variables), fit))
  }
  variables <- variables %||% seq_along(fit$variables)
  columns <- unique(check_columns(variables, "variables", fit$variables))
  list(columns = columns, at_least = if (!is.null(at_least)) {
    check_count(at_least, "at_least", max = length(columns))
  })
}

check_sum <- function(weights, variables) {
  if (!is.numeric(weights) || !rlang::is_named(weights) || anyDuplicated(names(weights))) {
    stop_argument(
      "weights", "a numeric vector that names each of its variables once", describe(weights),
      i = sprintf("The variables are %s.", format_list(variables))
    )
  }
  columns <- check_columns(names(weights), "weights", variables, numbers = FALSE)
  weights <- check_numbers(weights, "weights")
  if (any(weights < 0)) {
    stop_sparserv(
      "argument", "`weights` must not be negative, since only upper tails are fitted.",
      x = sprintf("That fails for %s.", format_list(variables[columns[weights < 0]])),
      i = "For a short position, fit the data with that column negated."
    )
  }
  if (!any(weights > 0)) {
    stop_sparserv("argument", "`weights` must not all be zero.")
  }
  list(columns = columns[weights > 0], weights = weights[weights > 0])
}

check_sum_units <- function(asked, fit) {
  measures <- unique(Filter(length, fit_units(fit)[asked$columns]))
  if (length(measures) > 1) {
    stop_sparserv(
      "units", "The variables of a sum must be in one unit.",
      x = sprintf("They are in %s.", format_list(vapply(measures, name_unit, ""), "")),
      i = "Convert the columns, and fit again."
    )
  }
  asked
}

is_joint <- function(asked) {
  !is.null(asked$at_least) || !is.null(asked$weights)
}

read_levels <- function(model, asked, per_year, purpose = "`return_level()`") {
  sets <- if (is_joint(asked)) sets_of(model$fit)
  record <- read_model(model, asked$columns, purpose, sets, asked$climates$values[1])
  if (asked$unit == "years") {
    record <- in_years(record, per_year, each = if (!is_joint(asked)) asked$columns)
    if (is.null(record$per_year)) {
      stop_no_year(model$fit$variables)
    }
  }
  rows <- outer(asked$periods, record$per_year %||% 1)
  for (bad in utils::head(rows[rows <= 1 | rows > 1e30], 1)) {
    stop_sparserv(
      "argument", "A period must be longer than one row, and at most 1e30 rows.",
      x = sprintf("One of `%s` is %s rows.", asked$unit, format_number(bad)),
      i = if (bad < 1 && asked$unit == "rows") "For a chance `p` in one row, use `rows = 1 / p`."
    )
  }
  record
}

# The `table` of levels, each one's true period and `check`, and for each quantity its `peaks` in so
# many `rows`.
find_levels <- function(record, asked) {
  per_period <- rep_len(record$per_year %||% 1, length(asked$columns))
  positions <- match(record$columns, asked$columns)
  weights <- asked$weights[positions]
  periods <- lapply(per_period[positions], `*`, asked$periods)
  found <- with_progress("Finding levels", function(show) {
    native(
      rs_levels(record, periods, asked$at_least, weights, asked$level, show),
      variables = record$variables
    )
  })
  curves <- if (is.null(weights)) match(asked$columns, record$columns) else 1
  count <- length(asked$periods)
  at <- rep((curves - 1) * count, each = count) + seq_len(count)
  # With `na = "zero"` a gap is the lowest value.
  known <- function(values) replace(values, is.nan(values) | values == -Inf, NA)[at]
  table <- c(
    list(variable = rep(if (is.null(weights)) record$variables[curves] else "sum", each = count)),
    stats::setNames(list(rep(asked$periods, length(curves))), asked$unit),
    lapply(c(found$level, found["shortfall"]), known)
  )
  list(
    table = frame_from(table), peaks = found$peaks[curves], rows = found$rows[curves],
    periods = found$period[at] / rep(per_period[seq_along(curves)], each = count),
    rarity = found$margins$rarity,
    check = lapply(found$check, `[`, at),
    margins = c(found$margins, list(variables = record$variables))
  )
}

# Which levels have a true period that is out by more than a factor, the worst first.
missed_periods <- function(wanted, periods, factor) {
  miss <- abs(log(periods / wanted))
  utils::head(order(-miss), sum(miss > log(factor), na.rm = TRUE))
}

describe_miss <- function(table, periods, unit, i) {
  sprintf(
    "For %s %s, the level %s of %s is %s.", format_number(table[[unit]][[i]]), unit,
    format_number(table$value[[i]]), format_list(table$variable[[i]]),
    if (is.finite(periods[[i]])) {
      sprintf("passed once in %s %s", format(periods[[i]], digits = 3), unit)
    } else {
      "never passed"
    }
  )
}

# A period is seldom known to better than a factor of 2, so a smaller miss is left to print().
warn_periods <- function(table, periods, unit) {
  for (i in utils::head(missed_periods(table[[unit]], periods, 2), 1)) {
    warn_sparserv(
      "period", "No value has the period that was asked for.",
      x = describe_miss(table, periods, unit, i),
      i = paste0(
        "The values may be capped, tied or coarse.",
        if (unit == "years") " And episodes of a low level merge, so no wait is very short."
      )
    )
  }
}

warn_shortfall <- function(table) {
  infinite <- unique(table$variable[table$shortfall %in% Inf])
  if (length(infinite) > 0) {
    warn_sparserv(
      "shortfall", sprintf("The shortfall of %s is infinite.", format_list(infinite)),
      x = "A fitted tail has a shape of 1 or more, so its values have no mean.",
      i = "The levels themselves still hold."
    )
  }
}
