#' Diagnostics: when not to trust a fit
#'
#' An estimator returns directions for any data, also when they mean nothing. So every fit checks
#' its data and its extremes for the usual causes. A result that is probably meaningless gives a
#' warning of class `sparserv_warning_<code>`, such as `sparserv_warning_light_tail`. A milder
#' finding is a note. Both appear in `print()`, warnings first, with their remedies in `summary()`,
#' and in the data frame `fit$diagnostics`, whose columns are `code`, `severity`, `finding` and
#' `remedy`. [prob_joint()], [return_level()] and `simulate()` repeat the warnings about the
#' variables that they use. They leave out `seasonal` and `one_variable`, which do not spoil an
#' answer, and `few_extremes` unless it is a joint one.
#'
#' The bounds below are rules of thumb, and a fit that passes them can still be wrong.
#'
#' @section Faults of the data:
#' These checks are the same for every estimator. Each column's largest value and its gaps are
#' counted in all rows. The rest is judged on at most 100,000 values, or 128 to 2,000 rows spread
#' over larger data. `vignette("preparing-data")` shows the remedies.
#'
#' | Code | Found when | A warning when |
#' |---|---|---|
#' | `index_column` | A column counts, or is a date, by its values or its name | Always |
#' | `running_total` | A column rises by uneven steps, and falls only to start again | Always |
#' | `repeated_extreme` | A column's top repeats, or is like 999 | It is far out or common |
#' | `coarse_ties` | 58% of the pairs in a column's top tenth are tied | On ranks |
#' | `missing_share` | `"zero"` fills, or `"omit"` loses, a tenth of the rows | A quarter, or half |
#' | `constant_stretch` | One value fills a fiftieth of a column without a break | A tenth |
#' | | Or a high one fills 14 rows, and three times as many as is usual | Always |
#' | `foreign_stretch` | Some weeks or years stand far apart from the rest | Always |
#' | `repeated_column` | Two columns' ranks have a correlation of 0.9995 | Never |
#' | `repeated_times` | Rows share a date or time | 1% do |
#' | `historic_rows` | Most of the rows that stand years from any others are extreme | Always |
#' | `seasonal` | The time of year or day explains 30% of a column's ranks | In two columns |
#' | `trend` | The eighths of the record explain 30% of a column's ranks | In two columns |
#' | | Or its high values rise or fall over the years | It is large and sure |
#' | `one_variable` | There is one numeric column | Always |
#'
#' It is also a `seasonal` note when the extremes gather at one time of year, as storms do. A
#' fit that tests its maximal directions has only notes on seasons, since the dependence that they
#' make fades. A constant stretch must be unlike the column's others, or last a year, so a dry
#' season is none. To give its dates, chunks are read once more.
#'
#' @section `foreign_stretch`:
#' A year in other units, or a month with a slipped decimal point, can double a return level. The
#' check follows how high each column runs from month to month, or in blocks of rows without dates.
#' A stretch is foreign if it stands at least 2.75 times as far from the rest as any other of its
#' length, starts and ends at once, and moves the bulk of its values. Short or wide tables must go
#' further. It is judged with and without what the other columns share. A stretch is foreign too if
#' it holds the largest value, and starts or ends with a step that is far larger than any other. The
#' warning gives its dates. A column that is above its least value in under one row of 30 has none.
#'
#' Where nature varies much, a fault can hide: a month of rain or of stock losses that is ten times
#' too high mostly does. `vignette("preparing-data")` has the rates.
#'
#' @section `trend`:
#' Seasons can hide a trend that makes a rare level several times as common. So in ten or more years
#' of dated rows, the years' high months are tested for a slope, at 1%, in each column and in their
#' mean. A slope in all the months counts too, if the high ones agree. The test allows for years
#' that are like the last, but takes warm and cold decades for a trend about once in seven. It is a
#' note if the change is under 0.3 of the spread of those months, or if there are under 20 years and
#' the slope is within four standard errors. The remedy is `trend` in [group_directions()], after
#' which only a trend that the covariate does not explain is reported.
#'
#' This test and the one above read every month of the data. The estimators other than the groups
#' make them only on tables of up to 262,144 values.
#'
#' @section `light_tail`:
#' The projection makes a coordinate zero only when an extreme is well above the threshold. With a
#' light tail none is, and every extreme lands on all the variables. The check takes Hill's index of
#' the extremes' sums, less two standard errors: above 2 is a note, and above 3 a warning. Use
#' `margins = "rank"`, or set `power` to the [tail_index()]. On rank margins the cause is the many
#' ordinary values that add up in each sum, which the default estimator leaves out. It has this
#' check and the next only if it is told to take the values as they are. DAMEX, CLEF and the groups
#' never have.
#'
#' @section `dominant_column`:
#' With `margins = "none"`, a column in larger units makes all the extremes by itself. It is a
#' warning when one column is the largest in 95% of the extremes and makes up three quarters of
#' their sums on average, or under the default estimator stands alone in 95%.
#' It is a note when, among four columns or more, one is the largest in two thirds. If the
#' difference is real, the answer stands. If it is one of units, use `margins = "rank"`.
#'
#' @section `fragmented`:
#' A shock that drives many variables reaches a slightly different set of them each time, so no set
#' gathers a count, and single variables are selected in its place. The check looks among the
#' extremes for two variables that share no selected direction, though one is large in clearly more
#' than 28% of the rows where the other is, beyond chance. It is a note of the published rules.
#' Use [sparse_rv_directions()] without `p`, or [group_directions()].
#'
#' @section `no_pruning`:
#' When the cut \eqn{p k / r} is below 1, even a direction seen once is selected. That is a note if
#' there are such directions, and a warning if they hold more than half of the extremes. Raise `k`
#' or `p`, or leave `p` out. With `p = 0` you asked for no pruning, and nothing is said.
#'
#' @section `collapsed`:
#' A row that barely passes the threshold keeps nearly all its variables. If a few such rows pass
#' the cut, their direction holds the true ones, and is the only maximal one. The check sets aside
#' each direction that has at most 7.5% of the extremes, and over twice as many members as 80% of
#' them have. The other selected directions fall into pieces that share no variable. It is a
#' warning, which [maximal_directions()] repeats, when a direction that was set aside joins half of
#' the pieces, and at least three. Use the `p` that it names, which also prunes any true direction
#' that is as rare, or leave `p` out. The direction may be real, as under weak dependence, but
#' few rows speak for it.
#'
#' @section `few_extremes`:
#' Fewer than 30 extremes is a note, and fewer than 10 a warning: the masses are then very
#' uncertain. Raise `k`, or get more data. For the groups it is `k` that counts, with the bounds 20
#' and 8, and weak groups are then missed. The default estimator has those bounds too, below 240
#' and 96 rows.
#'
#' @section `nothing_selected`:
#' A note when no direction passes the estimator's rule. The extremes may be too few for the number
#' of variables. For CLEF and the groups it may simply be that no two variables are extreme
#' together.
#'
#' @section `lone_extreme`:
#' Ranks hide one wrong value from the groups, but it sets its column's tail, and can turn a wait of
#' centuries into years. [group_directions()] asks how likely the gap under each of a column's five
#' highest peaks is, for a heavy or exponential tail fitted to the 150 below. A gap counts for more
#' if the rest of the column's groups were calm in that row, and for less in a crash that moved them
#' all. It is a warning when the chance is under 0.2% over all columns. The warning gives the row
#' and the value. A wrong value that is only half again the true record may pass unseen, so look at
#' the [plot of return levels][plot.return_levels] too.
#'
#' @section `long_episode`:
#' [group_directions()] counts an episode as one event. It is a note when that removes a group, or
#' when one episode holds a quarter of a column's high values, and a warning at three quarters. The
#' rows may be sorted by size, or the column may have a trend or a fault.
#'
#' @section `lagged`:
#' [group_directions()] compares values within a row, so it misses a flood that reaches the next
#' gauge two days later. It is a note when two variables share no group, though 30% of the extremes
#' of one are followed by those of the other at one lag, and under half as many without a lag. It
#' tries lags of up to 64 steps among 64 columns, taking those without a group first.
#'
#' @section `not_compared`:
#' [group_directions()] cannot compare a column that has fewer than 8 high values, because its
#' record is short or its largest values are tied. It is then in no group, and this is a note.
#' @examples
#' fit <- tryCatch(
#'   sparse_rv_directions(irish_wind, p = 0.3),
#'   sparserv_warning_light_tail = function(w) sparse_rv_directions(irish_wind)
#' )
#' fit$diagnostics[c("code", "severity")]
#' @name sparserv-diagnostics
NULL

# Fewer extremes than this say nothing of a tail, and few_extremes warns of them.
has_shape <- function(fit) {
  fit$k >= 10 && length(fit$variables) > 1
}

# The projection is built for an index of 1. Past 2 the directions grow, and past 3 nearly all are
# full. The estimate is lowered by two of its standard errors.
find_light_tail <- function(fit, found) {
  if (!has_shape(fit)) {
    return(NULL)
  }
  k <- fit$k
  alpha <- native(rs_hill(c(sort(found$sums, decreasing = TRUE), fit$threshold)))[[k]]
  least <- alpha * (1 - 2 / sqrt(k))
  finding(
    least > 2, least > 3,
    sprintf(
      "The tail is light (Hill index %s), which makes directions too large.",
      format(alpha, digits = 3)
    ),
    margins_of(fit$settings)$wording$light_tail
  )
}

# A real leader, such as the most exposed station, seldom has two thirds of the extremes among four
# columns. One in other units has nearly all, and most of their sums too.
find_dominant <- function(fit, found) {
  if (!has_shape(fit) || !margins_of(fit$settings)$as_measured) {
    return(NULL)
  }
  # A row's largest column is in its direction, which rules out most fits without a look at a value.
  if (max(tabulate(unlist(fit$extremes$members))) <= fit$k * 2 / 3) {
    return(NULL)
  }
  shares <- tabulate(max.col(found$values, "first"), length(fit$variables)) / fit$k
  j <- which.max(shares)
  finding(
    length(shares) >= 4 && shares[[j]] > 2 / 3,
    shares[[j]] >= 0.95 && mean(found$values[, j] / found$sums) >= 0.75,
    sprintf(
      "Column %s is the largest in %s of the extremes.",
      format_list(fit$variables[[j]]), format_percent(shares[[j]])
    ),
    "If that comes from its units, use `margins = \"rank\"`."
  )
}

# The same for a fit that keeps no whole rows.
find_lone_column <- function(fit, found) {
  leader <- fit$table$members[[1]]
  share <- fit$table$mass[[1]]
  finding(
    FALSE, has_shape(fit) && length(leader) == 1 && share >= 0.95,
    sprintf(
      "Column %s stands alone in %s of the extremes.",
      format_list(fit$variables[leader]), format_percent(share)
    ),
    "If that comes from its units, use `margins = \"rank\"`."
  )
}

find_no_pruning <- function(fit, found) {
  count <- fit$table$count
  once <- if (fit$settings$p > 0 && fit$cut < 1) sum(count == 1) else 0
  finding(
    once > 0, once > sum(count) / 2,
    sprintf(
      "The cut, %s, prunes nothing: %s of the %s were seen once.",
      format(fit$cut, digits = 2), format_count(once), count_of(length(count), "direction")
    ),
    "Raise `k` or `p`, or leave `p` out."
  )
}

# A mass of a half has a standard error of 0.09 from 30 extremes, and of 0.16 from 10.
find_few_extremes <- function(fit, found, remedy = "Use a larger `k`, or more data.") {
  count <- nrow(fit$extremes)
  finding(
    count < 30, count < 10,
    sprintf("The result rests on only %s.", count_of(count, "extreme")),
    remedy
  )
}

# The search has the level of the groups, and so their bounds: see find_low_level().
find_short_record <- function(fit, found) {
  k <- if (length(fit$variables) > 1) native(rs_default_group_level(fit$n, fit$n)) else Inf
  finding(
    k < 20, k < 8,
    sprintf("Each column has only %s, so dependence may be missed.", count_of(k, "extreme")),
    "A variable that stands alone may only lack the evidence to join others. Use more rows."
  ) %||% find_few_extremes(fit, found, "Use more rows.")
}

find_nothing_selected <- function(fit, found) {
  finding(
    !any(fit$table$selected), FALSE, "No direction is frequent enough to select.",
    paste(
      "`as.data.frame(fit, all = TRUE)` lists those seen. More rows or fewer columns would help.",
      "Where the columns are many, `group_directions()` finds the sets that one shock drives."
    )
  )
}
