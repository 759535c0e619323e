# The checks that only the groups have.

# Under 20 extremes only strong groups pay their penalty, and under `least_high` hardly any does.
find_low_level <- function(fit, found) {
  if (isTRUE(fit$is_annual)) {
    return(find_few_years(fit, found))
  }
  has_pairs <- length(fit$variables) > 1
  finding(
    has_pairs && fit$k < 20, has_pairs && fit$k < found$least_high,
    sprintf("Each column has only %s, so groups may be missed.", count_of(fit$k, "extreme")),
    "Use a larger `k`, or more data."
  )
}

find_few_years <- function(fit, found) {
  finding(
    !found$can_tell, FALSE,
    "The years are too few to tell which variables are extreme together, unless very strongly.",
    "Joint answers take the correlations as they are measured. Fewer variables need fewer years."
  )
}

find_no_group <- function(fit, found) {
  can_tell <- found$can_tell && is.null(find_unaligned_maxima(fit, found))
  finding(
    length(fit$variables) > 1 && !any(fit$table$selected) && can_tell, FALSE,
    "No variables are extreme together clearly beyond chance.",
    "Weak groups need more rows. Only large values count: for small ones, use `-x`."
  )
}

# The longest column shows best whether the values come once a year.
find_unaligned_maxima <- function(fit, found) {
  facts <- found$facts
  sizes <- facts$nrow - facts$missing
  are_few <- length(maxima_candidates(sizes, facts$nrow, found$timeline, NULL)) == length(sizes)
  longest <- function() facts$rows[!is.na(facts$values[, which.max(sizes)])]
  finding(
    FALSE, are_few && !isTRUE(fit$is_annual) && are_maxima(longest(), found$timeline, NULL),
    "The columns hold annual maxima, but those of one year are in different rows.",
    paste(
      "Groups and joint answers compare values within a row. Give each year or water year one row,",
      "as `tapply(peak, list(year, gauge), max)` does. Each column's own levels are sound."
    )
  )
}

# An episode weighs as one event, so one with many of the high values leaves the column few.
find_long_episodes <- function(fit, found) {
  share <- found$longest / pmax(found$high, 2 * found$least_high)
  share[found$longest < found$least_high] <- 0
  columns <- sort(unique(c(which(share >= 0.25), found$episodes$members)))
  columns <- setdiff(columns, found$screened$running_total$columns)
  finding(
    length(columns) > 0 && !isTRUE(fit$is_annual), FALSE,
    sprintf("One episode holds many high values of %s.", name_columns(fit, columns)),
    "It counts as one event, so answers about it are less sure than its rows suggest."
  )
}

# Every two columns are compared at each lag, so more would slow a wide fit. The core takes no more.
most_lagged_columns <- 64

find_lag <- function(fit, found) {
  if (isTRUE(fit$is_annual)) {
    return(NULL)
  }
  groups <- unpack_sets(found$groups)
  columns <- key_order(fit)
  columns <- utils::head(columns[order(columns %in% unlist(groups))], most_lagged_columns)
  times <- lapply(columns, function(j) {
    values <- found$tops$values[[j]]
    rows <- found$tops$rows[[j]][values >= native(rs_cutoffs(values, fit$k - 1))]
    as.double(steps_of(found$timeline, rows))
  })
  groups <- pack_sets(lapply(groups, function(members) which(columns %in% members)))
  lag <- native(rs_lag(times, groups, fit$n))
  if (is.null(lag)) {
    return(NULL)
  }
  names <- vapply(columns[lag$columns], name_columns, "", facts = fit)
  finding(
    TRUE, FALSE,
    sprintf(
      "%s follows %s by %s, in %s of their extremes.", names[[2]], names[[1]],
      count_of(lag$lag, "row"), format_percent(lag$share)
    ),
    paste(
      "Groups and joint probabilities compare values within a row. Shift one column by that lag,",
      "or take each event's peaks with `decluster_runs()`. `simulate(years = )` keeps the lag."
    )
  )
}

find_uncompared <- function(fit, found) {
  if (isTRUE(fit$is_annual)) {
    return(find_short_maxima(fit, found))
  }
  columns <- which(found$high < found$least_high)
  finding(
    length(columns) > 0, FALSE,
    sprintf("Too few values are high to place %s in any group.", name_columns(fit, columns)),
    "Such a column is short, or tied at the top. A larger `k` may help."
  )
}

# The core compares two variables in `least_common` years or more.
find_short_maxima <- function(fit, found) {
  is_short <- found$facts$nrow - found$facts$missing < found$least_common
  finding(
    length(is_short) > 1 && any(is_short), FALSE,
    sprintf("Too few years have a value to place %s in any group.", name_columns(fit, is_short)),
    sprintf("It takes %d in common with another variable.", found$least_common)
  )
}

# A flag has one value in four rows of five, and a few other whole ones. It spoils a column if it is
# raised at half of that one's 20 largest values. Flags that are raised in more rows than are high
# are seen only if their own level is asked for.
find_flagged <- function(fit, found) {
  facts <- found$facts
  is_flag <- facts$whole == 1 & facts$kinds <= 10 & facts$at_min >= 0.8 * facts$size
  flags <- Filter(function(j) {
    values <- found$tops$values[[j]]
    length(values) >= 10 && length(unique(values)) <= 5 && all(values == round(values))
  }, utils::head(which(is_flag), 50))
  series <- if (length(flags) > 0) which(!is_flag)
  marks <- vapply(series, function(j) {
    largest <- utils::head(found$tops$rows[[j]][order(-found$tops$values[[j]])], 20)
    counts <- vapply(found$tops$rows[flags], function(rows) sum(largest %in% rows), 0)
    if (max(counts) >= 10) flags[[which.max(counts)]] else NA_integer_
  }, 0L)
  at <- which(!is.na(marks))
  finding(
    FALSE, length(at) > 0,
    sprintf(
      "%s looks like a flag, and is raised at the largest values of %s.",
      name_each(fit, marks[at]), name_each(fit, series[at])
    ),
    flag_remedy, series[at]
  )
}

flag_remedy <- "If it flags bad values, set those to `NA`, and then drop it."

# Those whose high values another finding explains.
faulty_columns <- function(found) {
  codes <- c(
    "index_column", "running_total", "repeated_extreme", "constant_stretch", "foreign_stretch",
    "after_gaps"
  )
  unlist(lapply(found$screened[codes], function(own) if (isTRUE(own$is_fault)) own$columns))
}

find_lone_extremes <- function(fit, found) {
  lone <- found$lone[!found$lone$column %in% faulty_columns(found), ]
  finding(
    FALSE, nrow(lone) > 0,
    sprintf(
      "%s is %s in row %s%s, too high for the tail of the rest.", name_each(fit, lone$column),
      format_each(lone$value), format_count(lone$row),
      if (is.null(lone$label)) "" else sprintf(" (%s)", shorten(as_text(format(lone$label)), 25))
    ),
    paste(
      "One wrong value, such as a slip of the pen or a stock split, can make a rare level look",
      "common. There may be more. Check the column's largest values, and set wrong ones to `NA`."
    ),
    lone$column
  )
}
