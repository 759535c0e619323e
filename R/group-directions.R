#' Find the groups that one shock drives
#'
#' A flood never reaches exactly the same gauges twice, so counting exact directions misses its
#' basin. This finds *groups*: the sets of variables that one shock drives, each the maximal
#' direction of that shock. Groups may overlap or lie inside each other, like a basin and its
#' rivers. There is nothing to tune. Start here with a network of stations or a market.
#'
#' The method is this package's own. `vignette("groups")` gives it in full, with the evidence, which
#' is simulation and real data, and with the cases where it fails.
#'
#' @section The method:
#' 1. In each column the `k` largest values are *extreme* and the `3 k` largest are *high*. A high
#'    value scores the logarithm of how rare it is. The scores of a long episode are scaled down, so
#'    that it counts as one event: rows without dates should be in order of time, or in none.
#' 2. The *tail correlation* of two variables is that of their scores. A copy of a column leaves the
#'    search to its original, and on a fine grid some cells that lie far apart stand for the rest.
#' 3. Their matrix is factorised into non-negative loadings, and a group stays only if it explains
#'    enough. The rows settle what correlations cannot: one triple or three pairs, and which part of
#'    a group has a shock of its own.
#' 4. The members of a group are the variables with high loadings.
#' 5. Where groups overlap, the search is made four more times, each without a quarter of the
#'    record. A group stays if three of the five searches find it, or if it is the best of a
#'    variable that three of them put in some group. It is *unsure* unless all five find it.
#'
#' [Annual maxima][prob_joint] are too few for that. Their groups are clusters of the F-madogram,
#' which uses every year. Those do not overlap, and `k` only says which rows are extreme.
#'
#' The order of the columns changes nothing. A fit that takes over two seconds shows its progress.
#'
#' @section A changing climate:
#' A variable whose high values clearly rise or fall over ten or more years of dates gets a trend in
#' time, and the others get none. With `trend = "time"`, or a covariate, all get one. Under a trend,
#' a variable's values *shift* by a slope times the covariate, or *scale* by the exponential of
#' that (Philip and others, 2020). All rows are moved to the climate of the last, so a shared
#' warming makes no group. [prob_joint()], [return_level()] and
#' [simulate()][simulate.extremal_directions] then answer for today, or for any climate `at`.
#' A fall in annual maxima must be surer than a rise, since it lowers every design level.
#' Rows without dates are taken for one sample, and a clear trend in them stops a wait in years.
#'
#' * The slope is that of the high values: the annual maxima, steadied by each year's top tenth.
#'   It needs ten years, and leaves out those that lack a fifth of their values. Rows without dates,
#'   lists of events, and a covariate that varies mostly within years are compared in equal blocks,
#'   by rising covariate.
#' * By default a variable scales if it is never negative, its 99% level is at least twice its
#'   median, and that level is 1.5 times as far from the median as the 1% level is. So rain, flows
#'   and most winds scale, and temperatures shift. Values that lie about zero scale too if their
#'   mean does not follow their high values, as that of returns does not. `print()` shows the
#'   choice and the change.
#' * Today is the date of the latest row, apart from any that stand years from the rest. A date or
#'   a covariate that lies far from all others is an error. A variable whose own record ends long
#'   before the table's has answers only for an `at` near its own years.
#' * Rounding, caps and floors are read from the values as given, and stay. So does the sign of a
#'   variable that has only one.
#' * The dependence, the seasons and the length of storms are taken not to change.
#'
#' Chunks with ten years of dates are read once more for the test, and again for any slopes, or
#' several times if their columns do not all fit within
#' `getOption("sparserv.max_held")`. One column must.
#'
#' @section The result:
#' [directions()] gives the groups, each of two or more variables, and
#' [coef()][coef.extremal_directions] the loadings. [as.data.frame()][extremal_directions] has:
#' * `count`: the extreme rows that the group accounts for. A row is extreme when any of its values
#'   is. It goes to the group that best explains its largest value, if enough other members are
#'   high, or else to that variable alone, which `all = TRUE` lists.
#'   `mass` is the group's share of those rows. With very many groups, several strike in the same
#'   row, and the counts are too low.
#' * `strength`: the mean chance that one member is extreme when another is.
#' * `fades`: whether the dependence clearly dies away at higher levels, as Gaussian dependence
#'   does. Such a group is real at the levels in the data, but is no direction of the limit.
#' * `lasts`: the same verdict the other way round, but `NA` where the data cannot tell. The test is
#'   that of [auto_directions()].
#'
#' @inheritParams sparse_rv_directions
#' @param x The data, with observations in rows and at most 10,000 variables in columns: a matrix, a
#'   data frame, [chunked_data()], or anything else in [sparserv-data]. Only the ranks are used.
#' @param k The number of extreme values in a column, from 1 to \eqn{n - 1}. A column with missing
#'   values has fewer, in proportion. By default the median column, of \eqn{m} values and copies
#'   apart, has the lesser of \eqn{2 \sqrt{m}} and \eqn{m / 12}. For one series it is also at
#'   least the number of values that are tied at the top.
#' @param na What to do with missing values. `"pairwise"` compares each two variables on the rows
#'   where both are present, which suits records of unequal length. `"fail"` stops, `"omit"` leaves
#'   out their rows, and `"zero"` treats them as not extreme.
#' @param trend What the climate changes with. By default a clear trend in time is fitted, and
#'   `"none"` gives the record's average. `"time"` fits one to every variable, and needs dates. It
#'   may also be a number for each row, such as the smoothed global temperature of its year, or the
#'   name of a column of `x` that holds those, which is then no variable. That suits chunks.
#' @param change `"shift"` or `"scale"`, for all variables, or for some by name, as in
#'   `c(rain = "scale")`. By default a rule chooses.
#' @inherit sparse_rv_directions return
#' @references Philip, S. and others (2020). A protocol for probabilistic extreme event attribution
#'   analyses. *Advances in Statistical Climatology, Meteorology and Oceanography*, 6(2), 177-203.
#' @family estimators
#' @seealso [prob_joint()], for how often a group's variables pass given values together, and
#'   [simulate()][simulate.extremal_directions], for new rows.
#' @examples
#' fit <- group_directions(irish_wind)
#' fit
#' plot(fit, type = "map", places = irish_stations)
#'
#' set.seed(1)
#' sim <- sim_logistic(5000, list(1:12, 1:4, 11:16), d = 20)
#' plot(group_directions(sim$x))
#'
#' # The wind at Kilkenny fell over these years.
#' group_directions(irish_wind[c("date", "KIL", "BIR", "MAL")], trend = "time")
#' @export
group_directions <- function(x, k = NULL, ..., na = c("pairwise", "fail", "omit", "zero"),
                             keep_data = TRUE, trend = NULL, change = NULL, ignore = NULL) {
  check_dots(...)
  fit_groups(x, k, na, keep_data, trend, change, ignore)
}

# An answer from data may also know their rows `per_year`.
fit_groups <- function(x, k = NULL, na = group_estimator()$na, keep_data = TRUE, trend = NULL,
                       change = NULL, ignore = NULL, per_year = NULL) {
  keep_data <- check_flag(keep_data, "keep_data")
  ignore <- check_ignore(c(check_ignore(ignore), if (identical(trend, "none")) "trend"))
  settings <- new_settings("rank", 1, na, group_estimator()$na)
  settings$k <- check_levels(k, one = TRUE)
  trend <- check_trend(trend, change)
  roles <- list(covariate = trend$column, plain = any(per_year != 1))
  source <- as_source(x, vector = TRUE, roles = roles)
  data <- open_data(source, settings, sketch = FALSE, profiled = Inf, trend = trend)
  check_grouped_columns(length(data$variables))
  change <- check_change(change, data$variables)
  data$is_annual <- has_annual_rows(data$n, data$census$nrow, data$timeline, per_year)
  if (!is.null(trend)) {
    data$trend <- fit_trend(data, trend, change, keep_data)
  } else if (!"trend" %in% ignore) {
    data <- with_clear_trend(data, change, ignore)
  }
  levels <- settle_levels(data, settings)
  k <- levels$k
  tops <- levels$tops
  found <- in_time_order(tops, data$timeline, function(tops) find_groups(tops, data, k))
  if (length(found$rows) == 0) {
    stop_sparserv(
      "no_extremes", sprintf("No row of `x` is extreme at `k` = %s.", format_count(k)),
      x = "In every column, more values than that are tied at the top.",
      i = if (k < data$n - 1) "Use a larger `k`.",
      i = "Check whether the values are capped, rounded or a code."
    )
  }
  found <- c(found, count_directions(found$sets), levels)
  found$labels <- top_labels(tops, found$rows)
  found$lone <- largest_cells(tops, found$lone, data)
  found <- tabulate_groups(found)
  found$own$is_annual <- if (data$is_annual) TRUE
  found$own$is_complete <- if (all(data$sizes == data$n)) TRUE
  new_fit("group", data, settings, found, keep_data, ignore)
}

# The data with a trend in time for each variable that clearly has one. That takes the checks' facts
# first, which of chunks is one more pass, so it is tried only where the dates span enough years.
with_clear_trend <- function(data, change, ignore) {
  line <- data$timeline
  if (!isTRUE(years_spanned(line, data$census$nrow) >= least_trend_years - 1.5)) {
    return(data)
  }
  data$facts <- read_facts(data, ignore)
  columns <- which(data$facts$sign != 0 | data$facts$drifts)
  years <- if (length(columns) > 0) years_of_rows(line, data$census$empty)
  if (length(years) > 0 && !anyNA(years)) {
    data$covariate <- years
    data$trend <- fit_clear_trend(data, columns, change)
    data$source$follow(list(covariate = years))
  }
  data
}

# The level `k`, what rs_group_levels() makes of it, and the `tops` that reach down to it. The
# default suits the median length of a column. A copy must not move that, and only the tops show
# one.
settle_levels <- function(data, settings) {
  at_level <- function(k) {
    levels <- native(rs_group_levels(data$n, check_level_range(k, data$n)))
    gaps <- settings$na == "pairwise" && any(data$sizes < data$n)
    c(levels, list(k = k, tops = find_tops(data, levels$high, gaps)))
  }
  default <- function(sizes) {
    k <- native(rs_default_group_level(data$n, stats::median(sizes)))
    # One series has no groups for `k` to decide, so it may as well reach past a cap.
    if (length(data$variables) == 1) max(k, min(data$census$at_max, data$n - 1)) else k
  }
  found <- at_level(settings[["k"]] %||% default(data$sizes))
  if (is.null(settings[["k"]]) && any(data$sizes < data$n)) {
    k <- default(data$sizes[!duplicated(cbind(data$sizes, column_keys(found$tops)))])
    found <- if (k == found$k) found else at_level(k)
  }
  found
}

# The core gets the columns in the order of their keys, so that theirs breaks no tie.
find_groups <- function(tops, data, k) {
  keys <- column_keys(tops)
  sorted <- key_order(list(keys = keys, variables = data$variables))
  tops <- lapply(tops[c("cutoffs", "rows", "values", "gaps")], `[`, sorted)
  maxima <- if (data$is_annual) read_maxima(data, sorted)
  found <- with_progress("Finding groups", function(show) {
    native(rs_groups(tops, maxima, data$sizes[sorted], data$n, k, show))
  })
  for (name in c("groups", "episodes", "faint", "sets")) {
    found[[name]] <- rename_members(found[[name]], sorted)
  }
  found$loadings <- lapply(found$loadings, function(own) {
    rising <- order(sorted[own$variables])
    list(variables = sorted[own$variables][rising], values = own$values[rising])
  })
  found[c("high", "longest")] <- lapply(found[c("high", "longest")], `[`, order(sorted))
  found$lone <- sorted[found$lone]
  c(found, list(keys = keys))
}

# Whole columns, in the last climate, and the times of their rows as shares of the record.
read_maxima <- function(data, columns) {
  check_held(data, data$n * length(columns))
  read <- whole_columns(data, columns)
  values <- in_last_climate(read$values, data$covariate[read$rows], data$trend, columns)
  list(values = values, times = shares_of_time(steps_of(data$timeline, read$rows)))
}

check_grouped_columns <- function(d) {
  if (d > max_grouped_columns) {
    stop_sparserv(
      "limit", sprintf(
        "`x` has %s, and the limit for groups is %s.",
        count_of(d, "column"), format_count(max_grouped_columns)
      ),
      i = "Every two columns are compared. Thin them out, or take one region at a time."
    )
  }
}

# The table holds the groups, also any that no row went to, and the variables that rows went to.
tabulate_groups <- function(found) {
  groups <- unpack_sets(found$groups)
  unseen <- groups[is.na(match_sets(groups, found$members))]
  members <- c(found$members, unseen[order(lengths(unseen))])
  at <- match_sets(members, groups)
  count <- c(found$count, integer(length(unseen)))
  lasts <- as.logical(found$lasts)
  found$table <- list(
    members = members, count = count, selected = !is.na(at), mass = count / sum(count),
    strength = found$strength[at], fades = (lasts %in% FALSE)[at], lasts = lasts[at]
  )
  found$own <- list(
    loadings = found$loadings[at[!is.na(at)]], faint = unpack_sets(found$faint), keys = found$keys,
    support = found$support[at[!is.na(at)]]
  )
  found
}

group_estimator <- function() {
  marking_estimator(
    name = "group_directions()", format = 5L, refit = fit_groups,
    call = "groups", na = c("pairwise", "fail", "omit", "zero"),
    directions = function(fit, values) {
      pairwise <- fit$settings$na == "pairwise"
      sorted <- if (is.null(fit$keys)) seq_along(fit$variables) else key_order(fit)
      groups <- rename_members(pack_sets(directions(fit)), order(sorted))
      values <- take_columns(as_block(values), sorted)
      rename_members(native(rs_assign_groups(values, groups, fit$n, fit$k, pairwise)), sorted)
    },
    loadings = function(fit, which) {
      part <- function(name) lapply(fit$loadings[which], `[[`, name)
      spread_loadings(length(fit$variables), part("variables"), unlist(part("values")))
    },
    dependent_sets = function(fit) c(directions(fit), fit$faint),
    incomparable = c(
      x = "A group's mass depends on which other groups were found, and on its exact members.",
      i = "Compare two fits of `damex_directions()` or `auto_directions()` on the same rows."
    ),
    match = match_groups,
    wording = group_wording,
    checks = list(
      fragmented = NULL, few_extremes = find_low_level, nothing_selected = find_no_group,
      lone_extreme = find_lone_extremes, long_episode = find_long_episodes,
      flag_column = find_flagged, lagged = find_lag, not_compared = find_uncompared,
      unaligned_maxima = find_unaligned_maxima
    )
  )
}

# Borders move from sample to sample, so a group may differ by one member, or by a fifth of them.
match_groups <- function(members, table) {
  closest <- closest_sets(members, table)
  replace(closest$position, closest$overlap < 0.8 & closest$differ > 1, NA)
}

group_wording <- list(
  noun = "group",
  title = function(fit) "Extremal directions: the groups that one shock drives",
  count = function(fit, table) {
    fading <- sum(table$fades)
    paste0(
      count_of(nrow(table), "group"),
      if (fading > 0) sprintf(", of which %s at higher levels", count_of(fading, "fades", "fade"))
    )
  },
  columns = function(table) {
    list(
      size = format_count(table$size), strength = sprintf("%.2f", table$strength),
      fades = replace(ifelse(table$fades, "yes", "no"), which(is.na(table$lasts)), "unsure")
    )
  },
  footer = function(fit) {
    alone <- fit$variables[setdiff(seq_along(fit$variables), unlist(directions(fit)))]
    unsure <- short_labels(directions(fit)[which(fit$support < 1)], fit$variables, 30)
    text <- c(
      if (length(unsure) > 0) {
        others <- if (length(unsure) > 3) count_of(length(unsure) - 3, "other group")
        unsure <- paste(c(utils::head(unsure, 3), others), collapse = "; ")
        paste("Unsure, since other readings fit alike:", unsure)
      },
      if (length(alone) > 0) paste("In no group:", format_list(alone, "", most = 12))
    )
    c(if (length(text) > 0) c("", strwrap(text, getOption("width"), exdent = 2)), format_trend(fit))
  }
)
