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
#' Annual maxima need only their years, and ten values. Their level for `years = T` has the chance
#' 1 / T in a year, so the median annual flood has `years = 2`. The stations of a table share their
#' shape as far as they are alike. `vignette("tails")` gives the methods and their errors.
#'
#' A variable's level is rounded as its data are. Where they are coarse, tied or capped, no value
#' may have the period that you ask for. You then get the nearest, and `print()` gives its true
#' period.
#'
#' A variable with a [fault][sparserv-diagnostics] has `NA`, under one warning, and the others are
#' answered. So has one whose record passed its level far more often than it should have, or far
#' less often. If no row is left, or it is of a sum, that is an error. A design event or a sum may
#' have its own model, and a design event follows its count, as in [prob_joint()].
#'
#' A tail whose shape is clearly 1 or more has no mean, and its `shortfall` is `Inf`. The levels of
#' a sum are sampled with a fixed seed, and are good to about 0.5%.
#'
#' @inheritSection prob_joint Years
#' @inheritSection prob_joint A changing climate
#' @inheritSection prob_joint The interval
#' @inheritParams prob_joint
#' @param years,rows The periods, of which exactly one kind must be given. In `years`, a period is
#'   the wait between episodes, so a storm counts once. In `rows` every row counts: one in `rows` is
#'   above the level. For annual maxima the two agree. It must be longer than one row, and at most
#'   1e30 rows.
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
#'   * `change`, `change_lower`, `change_upper`, with several values of `at`: the level less that at
#'     the first, and its interval.
#'
#'   A saved result holds no data, so its only plot is the map.
#' @seealso [plot.return_levels()], which checks the levels against the data, and
#'   [simulate()][simulate.extremal_directions], for rows in which a design event happens.
#' @examples
#' return_level(irish_wind$MAL, years = 100, per_year = 365)
#'
#' # From the 18 annual maxima alone.
#' maxima <- tapply(irish_wind$MAL, format(irish_wind$date, "%Y"), max)
#' return_level(maxima, years = c(2, 100))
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
                         weights = NULL, per_year = NULL, level = 0.95, at = NULL, ignore = NULL) {
  per_year <- check_per_year(per_year)
  model <- model_of(fit, list(...), ignore, per_year)
  fit <- model$fit
  asked <- c(check_periods(years, rows), check_quantity(fit, variables, at_least, weights))
  asked$level <- if (!is.null(level)) check_confidence(level, "level")
  asked$climates <- check_climates(at, fit, asked$columns)

  # Each stage adds the faults that it finds among the columns that are still sound.
  faults <- list()
  sound <- asked$columns
  judge <- function(findings) {
    faults <<- c(faults, faults_in(fit, sound, kind_of_call(asked), findings, !is_joint(asked)))
    sound <<- sound_columns(faults, fit, asked$columns, apart = !is_joint(asked))
    faults <<- if (length(sound) < length(asked$columns)) faults else list()
  }
  judge(kept_faults(fit))
  record <- read_levels(model, asked, per_year)
  judge(record_findings(record, fit, asked))
  parts <- in_each_climate(record, asked$climates, function(record) {
    found <- find_levels(record, asked)
    c(found, list(limit = find_limited_design(record, asked, found)))
  })
  found <- c(
    stack_parts(parts, c("table", "periods", "check")),
    parts[[1]][c("margins", "rarity", "rows", "own")]
  )
  if (length(parts) > 1) {
    at <- rep(asked$climates$labels, each = nrow(parts[[1]]$table))
    found$table <- c(append(found$table, list(at = at), 2), compare_levels(parts, asked$level))
  }
  result <- frame_from(found$table)
  columns <- rep_len(rep(asked$columns, each = length(asked$periods)), nrow(result))
  judge(list(flag_column = find_flags(found$margins, record)))
  judge(level_findings(found, record, asked, columns))
  judge(list(physical_limit = Find(Negate(is.null), lapply(parts, `[[`, "limit"))))
  check_waits(result, found, asked, columns %in% sound)

  withheld <- setdiff(asked$columns, sound)
  result[columns %in% withheld, setdiff(names(result), c("variable", asked$unit, "at"))] <- NA
  warn_withheld(faults, fit, format_list(fit$variables[withheld]))
  basis <- list(
    format_version = 5L, fit = outline_of(fit, asked$columns), model = new_unsaved(model),
    asked = asked, per_year = record$per_year, table = result,
    periods = replace(found$periods, columns %in% withheld, NA),
    record = range(found$rows / (record$per_year %||% 1)),
    maxima = sort(record$columns[record$is_maxima]),
    is_own = found$own$is_own, pair = found$own$pair,
    pooling = summarise_pooling(record$pooling, sound)
  )
  basis$withheld <- if (length(withheld) > 0) {
    list(columns = withheld, text = describe_withheld(faults, fit))
  }
  structure(result, basis = basis, class = c("return_levels", class(result)))
}

# The change of each level from that in the first climate, which is taken within each replicate.
compare_levels <- function(parts, level) {
  changes <- lapply(parts, function(part) {
    value <- part$table$value - parts[[1]]$table$value
    ends <- if (is.null(level)) {
      list(lower = NA * value, upper = NA * value)
    } else {
      native(rs_differences(part$replicates, parts[[1]]$replicates, level))[c("lower", "upper")]
    }
    lapply(c(list(value = value), ends), replace, is.na(value), NA)
  })
  changes <- stack_parts(changes, c("value", "lower", "upper"))
  stats::setNames(changes, c("change", "change_lower", "change_upper"))
}

kind_of_call <- function(asked) {
  if (asked$unit == "years") "years" else "answers"
}

record_findings <- function(record, fit, asked) {
  c(record$doubts, list(
    closed_record = find_closed_records(record, fit, asked$climates),
    pareto_scale = find_pareto_scale(record, asked$columns)
  ))
}

# The rows of the table of levels are for some `columns`, unless it is of a sum.
level_findings <- function(found, record, asked, columns) {
  margins <- found$margins
  at_cap <- found$table$value >= margins$largest[match(columns, record$columns)]
  # Too few maxima tell nothing even of the periods that they span.
  is_needed <- max(found$rarity) > log(margins$size) |
    (record$is_maxima & beyond_kinds[margins$beyond] == "short")
  remedy <- if (all(record$is_maxima)) {
    "It takes ten annual maxima above zero, of which three differ."
  } else {
    "Ask for a period that the record reaches."
  }
  list(
    tail = find_lacking_tails(margins, record$columns, is_needed, remedy),
    repeated_extreme = find_caps(
      margins, record$columns, !is.null(asked$weights) | record$columns %in% columns[at_cap]
    ),
    level_count = find_miscounted_levels(found, replace(columns, is_joint(asked), columns[[1]]))
  )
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
      stop_no_year(model$fit)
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
    rarity = found$margins$rarity, own = name_pair(found$own, record),
    replicates = c(matrix(found$replicates, ncol = length(at))[, at]),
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

# The episodes of a level that a tenth of the rows pass run into each other, so no wait is very
# short. A period is seldom known to better than a factor of 2, and print() gives any other miss.
check_waits <- function(table, found, asked, is_answered) {
  is_common <- found$check$observed > min(found$rows) / 10
  is_missed <- asked$unit == "years" & found$periods > 2 * table[[asked$unit]]
  for (i in utils::head(which(is_answered & is_common & is_missed), 1)) {
    stop_sparserv(
      c("period", "argument"), "No level has so short a wait, since its episodes would merge.",
      x = describe_miss(table, found$periods, "years", i),
      i = "Ask for more `years`, or count every row with `rows`."
    )
  }
}
