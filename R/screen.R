# Checks of the data themselves, the same for every estimator.

# The facts of column_facts(), and what the checks make of them before any fit. A fault
# explains any drift of its column, unless it is one to `ignore`.
read_facts <- function(data, ignore = NULL) {
  facts <- column_facts(data)
  facts$variables <- data$variables
  facts$key <- is_key(facts, data)
  # Rows without dates that are sorted by a measurement have no order in time.
  facts$orders <- is.null(data$timeline) & facts$sorted & facts$least < facts$max &
    facts$straightness < 0.99 & !facts$counter & !facts$key
  facts$in_time <- !any(facts$orders) && !any(facts$key)
  facts$total <- facts$total & facts$in_time
  facts$index <- is_index(facts) & !facts$key
  facts$total <- facts$total & !facts$index
  # A column that is no measurement would trip the other checks too.
  facts$measured <- !facts$index & !facts$key & !facts$total & facts$size > 0 &
    facts$min < facts$max
  facts <- c(facts, judge_tops(facts, data$n))
  facts$coded <- has_low_code(facts)
  facts$stuck <- read_constant_stretches(facts, data)
  facts$foreign <- read_foreign_stretches(facts, data, facts$stuck$column)
  faulty <- list(
    repeated_extreme = which(facts$code), missing_code = which(facts$coded),
    constant_stretch = facts$stuck$column[facts$stuck$is_fault],
    foreign_stretch = facts$foreign$column
  )
  c(facts, read_drifts(facts, data, unlist(faulty[setdiff(names(faulty), ignore)])))
}

# `rows` are the extreme ones.
screen_data <- function(data, settings, rows) {
  facts <- data$facts %||% read_facts(data)
  list(
    times_in_columns = find_times_in_columns(facts, data), long_table = find_long_table(facts),
    index_column = find_index_columns(facts), one_variable = find_one_variable(data),
    wide = find_wide(data), constant = find_constant_columns(facts),
    running_total = find_running_totals(facts, data),
    repeated_extreme = find_repeated_extremes(facts, data$n),
    missing_code = find_low_codes(facts), coarse_ties = find_coarse_ties(facts, data$margins),
    missing_share = find_missing_share(facts, data$n, settings$na),
    constant_stretch = find_constant_stretches(facts, data),
    foreign_stretch = find_foreign_stretches(facts), after_gaps = find_after_gaps(facts, data),
    sorted_rows = if (!isTRUE(data$is_annual)) find_sorted_rows(facts),
    repeated_times = find_repeated_times(data),
    historic_rows = find_historic_rows(facts, data, rows),
    repeated_column = find_repeated_columns(facts),
    trend = find_trends(facts, data),
    seasonal = if (!isTRUE(data$is_annual)) find_seasons(facts, data$timeline, rows)
  )
}
