#' The probability of a joint extreme
#'
#' How often will all five rivers be over their banks, or at least 10 of 30 stocks fall by 5%? This
#' estimates the probability that such an event happens in one row of the data, also if it never
#' has. There is nothing to choose or tune. Answers come from the model of the rows that
#' [simulate()][simulate.extremal_directions] draws from, unless the record contradicts it.
#'
#' [joint_model()] describes that model. A call on a fit has to learn it first, which the model
#' itself spares. Always look at [`plot()`][plot.joint_probabilities] of the answer.
#' `vignette("probability")` gives the method in full, and measures its errors.
#'
#' @section Accuracy and checks:
#' The model's probability is found by sampling with a fixed seed. That is good to about 0.5% when
#' all of a few variables must pass, and to a few per cent for a smaller `at_least`, or some tens of
#' per cent if that event is far rarer than its single values.
#'
#' The record has the last word, in two steps. `print()` says when either was taken.
#' 1. If the variables of a question are high together clearly more or less often than the model
#'    says, they get a model of their own. That does not depend on the levels, so all answers about
#'    the same variables agree. Those about other sets of variables may then disagree with them.
#'    The least dependent two of them may get their own model too, which can only lower a chance.
#' 2. If the count of an event, at its own level or at those that 20, 60 or 180 rows reach, is still
#'    out by three to four standard errors, the probability follows its count. One that is too rare
#'    to count follows that of 20 rows. Such an answer need not add up with others. It falls as its
#'    levels rise together, but can rise where one alone does.
#'
#' A [fault][sparserv-diagnostics] in one of the variables is an error, though a `lone_extreme` that
#' another of them shares does not stop a question about quantiles. It is also an error if the
#' dependence of a rare event collapses on the way up while one variable's extremes confine the
#' others, as under a physical limit.
#'
#' @section Years:
#' **Annual maxima** have a period of T years if their chance in a year is 1 / T. A variable holds
#' those if the rows have years, if `per_year = 1`, or if it has at most one dated value in each
#' year, for some start of the year. If most years have no date, `per_year` must say whether the
#' values are maxima or a full list of rare events.
#'
#' **For all other rows** a period in years is the mean wait between separate *episodes*, so a storm
#' of 30 hourly rows is one. For the level that their annual maximum passes with the chance 1 / T,
#' ask for `years = -1 / log(1 - 1 / T)`. So from daily flows the "2-year" flood, which is the
#' median annual one, has `years = 1.44`, and the "10-year" one has 9.49. A wait needs two things
#' besides the chance in one row.
#'
#' * **How many rows make a year.** Dates tell, unless you give `per_year`. Where most rows follow
#'   the last at one spacing, a year holds the seasons, weekdays and hours that the record covers:
#'   about 90 rows for winters, and 252 for trading days. Each variable has its own, and a joint
#'   event has that of the rows with all its values. Other holes are gaps, which change nothing.
#'   Irregular dates are taken for a list of events, and counted over their years. `print()` shows
#'   the number, so check it.
#' * **How many rows an episode has.** The rows that come nearest to the event are cut into episodes
#'   wherever they pause for longer than is clearly common. Rows without dates must be in order of
#'   time. The wait is the mean length of the 40 highest episodes, over the chance in one row. If
#'   episodes grow shorter as the level rises, a long wait is somewhat overstated, and the intervals
#'   leave that out. An event that was seen in six episodes or more has their own length, and its
#'   wait leans on their count, the more the longer they are.
#'
#' Where the dates leave a doubt there is no wait, and the finding is `calendar`:
#' * 1% of the rows have no date, or their spacing changes.
#' * A fifth are missing in short holes, as in a list of wet days.
#' * `per_year` is a quarter more or less than the dates say, or counts a season that is empty.
#' * The variables of a joint event are measured in different seasons.
#' * Five or more years of values follow the seasons, and cover those unevenly.
#' * The values span less than a year, or seldom cover a part of it, or lack a fifth of a list of
#'   events. A probability among such rows is then still given.
#'
#' @section A changing climate:
#' If the fit has a [trend][group_directions], each answer is for a climate that stays as it is at
#' `at`. So a 100-year level is one that has a chance of about 1% in that year, and not one that
#' comes once in the next hundred. The record's rows are moved to that climate, also where they are
#' counted or drawn, and quantiles are that climate's own.
#'
#' Every interval has the error of the slopes, which grows with the distance from the middle of the
#' record. It takes the change to be straight in the covariate. If `at` is outside the record by
#' over a third of its range, there is a warning of class `sparserv_warning_extrapolation`.
#'
#' @section The interval:
#' The links and correlations are fitted again to 47 halves of the record, in blocks of time, and
#' the interval spans their answers. Each half draws its tails from their posterior. They share out
#' the shapes of dependence that the counts allow, and bend them at random where the counts say
#' nothing. So the interval includes the doubt about the margins, about the shape and strength of
#' the dependence, and about correlations too weak to see. It widens as a question goes further past
#' the data, and when extremes come in runs. It cannot allow for a kind of event that the data do
#' not hint at, nor for a change that no `trend` describes.
#'
#' Where it is unsure whether some variables need their own model, the halves share out the two. The
#' interval of a variable's own level from annual maxima is between two quantiles of its posterior.
#'
#' @param fit A result of [group_directions()] that kept its data, or its [joint_model()], or the
#'   [data][sparserv-data] themselves: a table or one series. Those are fitted anew in each call.
#'   Chunks are read once in a call, and the columns needed must fit within
#'   `getOption("sparserv.max_held")`.
#' @param ... With data in place of a fit, `k`, `na`, `trend` and `change` for [group_directions()].
#'   Otherwise empty.
#' @param above The values that the variables must exceed: a named vector, or a data frame or matrix
#'   with a column for each variable and a row for each question. For one series, plain numbers.
#' @param below Values that other variables must not exceed, in the same form.
#' @param at_least How many of `above` must be exceeded: one number, or one for each question. The
#'   default is all.
#' @param units `"data"` for values in the units of the data. With `"quantile"` a value is a level
#'   between 0 and 1: each variable is above 0.999 once in 1,000 rows, or less often if ties
#'   hold that quantile. A tie at the top, as under a cap, stands for values that differ, so its
#'   levels keep their chances, though no row is `observed` above them. With `"years"` a value is
#'   a period, and stands for the variable's own [return_level()].
#' @param level The level of the interval, between 0 and 1. With `NULL` its ends are `NA`, and a
#'   grid of questions is several times quicker.
#' @param given Values in the form of `above`. The question is then asked of the rows in which all
#'   of these are exceeded. A variable may be in both.
#' @param per_year How many rows with values make a year. The default is what their dates say.
#'   With 1 they are annual maxima.
#' @param at For a fit with a `trend`, the climates to answer for: dates or years if the trend is
#'   in time, and otherwise values of its covariate. The default is that of the latest row.
#' @inheritParams sparse_rv_directions
#' @return A data frame of class `joint_probabilities`, with a row for each question:
#'   * `probability`: that the event happens in one row.
#'   * `lower`, `upper`: its interval.
#'   * `return_period`: `1 / probability`, in rows.
#'   * `observed`: the number of rows in which it happened, with what is given. Where that is
#'     some dozens or more, it may be a better guide than the model.
#'   * `years`: the mean wait between its episodes. It is there when the rows have dates or
#'     `per_year` is given, and nothing is `given`. If episodes come at random, the chance of any in
#'     a year is `1 - exp(-1 / years)`. For annual maxima that chance is `probability`.
#'
#'   With several values of `at` the questions are repeated for each, and there are also:
#'   * `at`, in the first column.
#'   * `ratio`, `ratio_lower`, `ratio_upper`: the *probability ratio*, which is the probability over
#'     that at the first value, and its interval. It is `Inf` for an event that could not happen
#'     there, and `NA` if it can in neither.
#'
#'   When an event is rarer than once in the record, `print()` says by how much, and what the answer
#'   rests on. A saved result holds no data, so it prints but cannot be plotted.
#' @seealso [return_level()], which is the inverse, and [simulate()][simulate.extremal_directions],
#'   for rows in which the event happens.
#' @examples
#' model <- joint_model(group_directions(irish_wind))
#' gale <- prob_joint(model, c(VAL = 34, BEL = 34, MAL = 34))
#' gale
#' plot(gale)
#'
#' # A one-in-1,000 day at 3, 6 or all 12 stations.
#' levels <- setNames(rep(0.999, 12), names(irish_wind)[-1])
#' prob_joint(model, levels, at_least = c(3, 6, 12), units = "quantile")
#'
#' # At least five pass their own 10-year levels, and the chance of that in a year.
#' tens <- setNames(rep(10, 12), names(irish_wind)[-1])
#' (five <- prob_joint(model, tens, at_least = 5, units = "years"))
#' 1 - exp(-1 / five$years)
#'
#' # A storm in the south that spares the north.
#' prob_joint(model, c(RPT = 28, ROS = 28), below = c(MAL = 20))
#'
#' # A windy day in Dublin, when there is a gale at Malin Head.
#' prob_joint(model, c(DUB = 25), given = c(MAL = 34))
#'
#' # How much rarer a windy day became inland.
#' inland <- group_directions(irish_wind[c("date", "KIL", "BIR")], trend = "time")
#' prob_joint(inland, c(KIL = 16, BIR = 16), at = range(irish_wind$date))
#' @export
prob_joint <- function(fit, above, ..., below = NULL, at_least = NULL,
                       units = c("data", "quantile", "years"), level = 0.95, given = NULL,
                       per_year = NULL, at = NULL, ignore = NULL) {
  per_year <- check_per_year(per_year)
  model <- model_of(fit, list(...), ignore, per_year)
  fit <- model$fit
  units <- check_choice(units, "units", eval(formals()$units), first = 2)
  level <- if (!is.null(level)) check_confidence(level, "level")
  if (!is.null(below) && (missing(above) || is.null(above))) {
    stop_only_below()
  }
  questions <- check_questions(above, below, given, at_least, units, fit)
  columns <- unique(questions$columns)
  climates <- check_climates(at, fit, columns)
  stop_faults(fit, columns, if (is.null(given)) "years" else "answers", faults_for(fit, units))
  record <- read_model(model, columns, "`prob_joint()`", at = climates$values[1])
  stop_unshared_extremes(fit, record, units)
  questions <- snap_to_record(questions, record)
  posed <- if (units == "years") periods_as_rarities(questions, model, per_year, climates)
  if (is.null(given)) {
    record <- in_years(record, per_year)
  }
  faults <- faults_in(fit, columns, "years", c(record$doubts, list(
    closed_record = if (units == "data") find_closed_records(record, fit, climates),
    pareto_scale = if (units == "data") find_pareto_scale(record, columns)
  )))
  # A mild doubt about the calendar spoils only the wait in years.
  is_mild <- vapply(faults, `[[`, NA, "is_mild")
  stop_findings(faults[!is_mild], fit)
  parts <- in_each_climate(record, climates, function(record) {
    answer_questions(record, posed %||% questions, if (is.null(posed)) units else "rarity", level)
  })
  found <- c(stack_parts(parts, answered_fields), parts[[1]][c("pieces", "own", "cap")])
  found$ends <- Find(Negate(is.null), lapply(parts, `[[`, "ends"))
  stop_faults(fit, columns, findings = list(repeated_extreme = found$cap))
  check_possible(found)

  result <- new_frame(
    probability = exp(found$log$value), lower = exp(found$log$lower), upper = exp(found$log$upper),
    return_period = exp(-found$log$value), observed = found$observed,
    years = if (!is.null(record$per_year)) found$wait / record$per_year
  )
  count <- nrow(questions$values)
  if (length(parts) > 1) {
    result <- frame_from(c(
      list(at = rep(climates$labels, each = count)), result, compare_climates(parts, level)
    ))
    questions$values <- questions$values[rep(seq_len(count), length(parts)), , drop = FALSE]
    questions$at_least <- rep(questions$at_least, length(parts))
  }
  result <- withhold_answers(result, found, faults[is_mild], fit)
  basis <- c(
    questions, found[c("levels", "unseen", "pieces", "among", "length")], found$own,
    list(
      rarity = replace(-found$log$value, is.na(result$probability), NA),
      joint = -found$joint, fit = outline_of(fit, columns), model = new_unsaved(model),
      units = units, level = level, per_year = record$per_year, follows_count = found$is_counted,
      ends = found$ends[["x"]],
      withheld = attr(result, "withheld"), counts_years = record$counts_years,
      pooling = summarise_pooling(record$pooling, columns), format_version = 5L
    )
  )
  basis$climates <- if (!is.null(climates)) lapply(climates, rep, each = count)
  structure(result, withheld = NULL, basis = basis, class = c("joint_probabilities", class(result)))
}

# The table without the answers that meet a physical limit, and without its waits if there are
# `doubts`. The attribute `withheld` says why.
withhold_answers <- function(result, found, doubts, fit) {
  rows <- if (!"physical_limit" %in% fit$ignore) collapsing(found)
  event <- if (nrow(result) > 1) sprintf("Event %d", rows[1]) else "The event"
  limit <- if (length(rows) > 0) list(physical_limit = find_physical_limit(found, event))
  if (length(rows) == nrow(result)) {
    stop_findings(limit, fit)
    rows <- limit <- NULL
  }
  result[rows, setdiff(names(result), c("at", "observed"))] <- NA
  if (length(doubts) > 0) {
    result$years <- NA_real_
  }
  what <- c(count_of(length(rows), "event"), "`years`")[c(length(rows), length(doubts)) > 0]
  warn_withheld(c(limit, doubts), fit, format_list(what, ""))
  structure(result, withheld = describe_withheld(c(limit, doubts), fit))
}

# Those of answer_questions() that have an entry for each question.
answered_fields <- c(
  "log", "joint", "among", "observed", "is_counted", "lower_lift", "lift", "length", "wait",
  "levels", "unseen"
)

# The ratio of each answer to that in the first climate. It is NA where both are zero.
compare_climates <- function(parts, level) {
  logs <- lapply(parts, function(part) {
    if (is.null(level)) {
      return(replace(part$log, "value", list(part$log$value - parts[[1]]$log$value)))
    }
    native(rs_differences(part$replicates, parts[[1]]$replicates, level))
  })
  ratios <- lapply(stack_parts(logs, c("value", "lower", "upper")), exp)
  ratios <- lapply(ratios, replace, is.na(ratios$value), NA)
  stats::setNames(ratios, c("ratio", "ratio_lower", "ratio_upper"))
}

check_possible <- function(found) {
  if (anyNA(found$log$value)) {
    stop_sparserv(
      "impossible", "`given` cannot happen in the model, so nothing follows from it.",
      x = found$ends[["x"]] %||% "Its chance is too small to compute.",
      i = "Give lower values, or use `units = \"quantile\"`."
    )
  }
}
