#' Findings: what is corrected, and what stops a call
#'
#' Every call checks its data, and ends each finding in one of three ways.
#'
#' * It **corrects** what has one right reading, and `print()` says so. Where it cannot, it stops.
#' * It **stops** for a fault, with an error of class `sparserv_error_<code>`. A fault stops only
#'   the calls that it spoils. In a table with a row for each variable the others are answered, and
#'   that row is `NA`, under one warning of class `sparserv_warning_withheld`.
#' * It **informs** of what changes no result, in `print()`, `summary()` and `fit$diagnostics`. That
#'   has the columns `code`, `finding`, `remedy` and `severity`, which is `"note"`, `"warning"`,
#'   `"ignored"`, or `"fault"` for one that will stop some answers.
#'
#' A published rule gives its published result on any sound data. Where that result means little, it
#' **warns**, with the class `sparserv_warning_<code>`. If you know that the data are sound, as with
#' a true record flood, give the code as `ignore`.
#'
#' `r format_outcomes()`
#'
#' *Published rules* are [sparse_rv_directions()] with `k`, `t` or `p`, MUSCLE, DAMEX, CLEF and
#' [direction_path()]. *Answers* are those of [prob_joint()], [return_level()], [joint_model()] and
#' `simulate()`. A finding with a * stops an estimator only if it can move a direction: a code that
#' repeats, a common cap, or a drift that explains 30% of two columns. `unaligned_maxima` stops
#' only joint answers.
#'
#' The checks are tests, which can miss a fault. `vignette("preparing-data")` gives their methods
#' and their rates of error, and shows the remedies.
#' @examples
#' slip <- irish_wind
#' slip$MAL[100] <- 250
#' try(return_level(slip, 100, variables = "MAL"))
#' return_level(slip, 100, variables = c("DUB", "MAL"))
#' return_level(slip, 100, variables = "MAL", ignore = "lone_extreme")
#' @name sparserv-diagnostics
NULL

# Fewer extremes than this say nothing of a tail, and few_extremes speaks of them.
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
