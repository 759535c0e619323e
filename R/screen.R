# Checks of the data themselves, the same for every estimator. ?sparserv-diagnostics states their
# bounds. `rows` are the extreme ones.

screen_data <- function(data, settings, rows) {
  facts <- column_facts(data)
  facts$variables <- data$variables
  # Rows without dates that are sorted by a measurement have no order in time.
  facts$in_time <- !is.null(data$timeline) ||
    !any(facts$sorted & facts$least < facts$max & facts$straightness < 0.99 & !facts$counter)
  facts$total <- facts$total & facts$in_time
  facts$index <- is_index(facts)
  facts$total <- facts$total & !facts$index
  # A column that is no measurement would trip the other checks too.
  facts$measured <- !facts$index & !facts$total & facts$size > 0 & facts$least < facts$max
  facts <- c(facts, judge_tops(facts, data$n))
  stuck <- read_constant_stretches(facts, data)
  foreign <- read_foreign_stretches(facts, data, stuck$column)
  list(
    one_variable = find_one_variable(data), index_column = find_index_columns(facts),
    running_total = find_running_totals(facts, data),
    repeated_extreme = find_repeated_extremes(facts, data$n),
    coarse_ties = find_coarse_ties(facts, data$margins),
    missing_share = find_missing_share(facts, data$n, settings$na),
    constant_stretch = find_constant_stretches(facts, data, stuck),
    foreign_stretch = find_foreign_stretches(facts, data, foreign),
    repeated_times = find_repeated_times(data), historic_rows = find_historic_rows(data, rows),
    repeated_column = find_repeated_columns(facts),
    trend = find_trends(facts, data, c(stuck$column, foreign$columns)),
    seasonal = find_seasons(facts, data$timeline, rows)
  )
}

find_one_variable <- function(data) {
  finding(
    FALSE, length(data$variables) == 1,
    sprintf("There is only one variable, %s.", format_list(data$variables)),
    paste(
      "It has nothing to be extreme with. If each row is one time at one place,",
      "give each place a column with `tidyr::pivot_wider()`."
    )
  )
}

# A row number has a correlation of 0.99 with the row even where rows are missing, and a time in
# decimal years one of 0.99999. Under 20 values may look so by chance.
is_index <- function(facts) {
  # Sorted measurements rise with the row too, but seldom this evenly.
  even <- facts$straightness > ifelse(facts$whole, 0.99, 0.99999) & !facts$total
  found <- even | facts$counter
  whole <- which(facts$whole == 1 & !found)
  found[whole] <- is_whole_index(facts, whole)
  facts$size >= 20 & facts$least < facts$max & found
}

# Whether some columns of whole numbers have the name and range of an index, or spell dates.
is_whole_index <- function(facts, columns) {
  within <- function(least, most) facts$least[columns] >= least & facts$max[columns] <= most
  names <- tolower(as_text(facts$variables[columns]))
  named <- function(...) names %in% c(...)
  is_first <- columns == 1 & facts$variables[columns] %in% numbering_names
  as_dates <- within(1e7, 3e7)
  as_dates[as_dates] <- vapply(columns[as_dates], function(j) {
    values <- stats::na.omit(facts$values[, j])
    all(values %% 100 %in% 1:31 & values %/% 100 %% 100 %in% 1:12)
  }, NA)
  as_dates | named("date", "time", "timestamp", "id", "index", "row") |
    (named("year", "yr", "yyyy") & within(0, 2300)) |
    (named("month", "mon", "mm") & within(1, 12)) |
    (named("day", "dd", "doy", "week") & within(0, 366)) | (named("hour", "hh") & within(0, 24)) |
    (is_first & facts$distinct[columns] & within(0, 2 * facts$nrow))
}

find_index_columns <- function(facts) {
  finding(
    FALSE, any(facts$index),
    sprintf(
      "%s %s like a date or a row number.", name_columns(facts, facts$index),
      verb(facts$index, "looks", "look")
    ),
    paste(
      "Such a column counts as a variable, and makes false extremes. Drop it, or make one",
      "column of dates with `as.Date()` or `ISOdate()`, which then labels the rows."
    ),
    which(facts$index)
  )
}

# Whether each column's largest value is `suspect`, and whether it is so far out as to be a `code`.
# A top is far out at three times the span from the median to the next value. It is a cap if it has
# twice the ties of the next few and four more, which rounding seldom gives.
judge_tops <- function(facts, n) {
  count <- facts$at_max
  rows_each <- (facts$nrow - facts$missing) / facts$size
  # How often each of the next few values occurs, in all the rows.
  usual <- 1 + (facts$second_ties - 1) * rows_each
  far <- facts$max - facts$second > 3 * (facts$second - facts$median) & facts$second > facts$median
  # After to_pareto(by = ), each level has the same largest rank.
  ranked <- count <= 8 * rows_each & count * facts$max >= n / 4 & count * facts$max <= 1.01 * n
  is_code <- facts$max == signif(facts$max, 7) | facts$max > 9e36
  is_code[is_code] <- looks_like_code(facts$max[is_code])
  code <- far & (count > 2 * usual - 1 | is_code)
  capped <- count > 2 * usual + 4 & facts$second > facts$least
  list(suspect = facts$measured & (code | capped) %in% TRUE & !ranked, code = code %in% TRUE)
}

# From sqrt(n) / 4 times, such a value makes a quarter of the default number of extremes.
find_repeated_extremes <- function(facts, n) {
  found <- facts$suspect
  count <- facts$at_max
  code <- facts$code
  if (!any(found)) {
    return(NULL)
  }
  first <- which(found)[[which.max((code + count / n)[found])]]
  value <- format(facts$max[[first]], digits = 7)
  others <- found & facts$max != facts$max[[first]]
  finding(
    TRUE, any(found & (code | count >= sqrt(n) / 4)),
    sprintf(
      "The top of %s is %s, %s: a code or a cap?", name_columns(facts, found & !others), value,
      count_of(count[[first]], "time")
    ),
    paste0(
      "A code for missing values makes false extremes, and a cap hides true ones. Set a code to ",
      "`NA`, or read it so with `na.strings`. Drop a capped column.",
      if (any(others)) sprintf(" Check the top of %s too.", name_columns(facts, others))
    ),
    which(found)
  )
}

# From this share of tied pairs, about three quarters of the top tenth are one value.
find_coarse_ties <- function(facts, margins) {
  coarse <- facts$measured & !facts$suspect & facts$tied > 0.58
  finding(
    any(coarse), any(coarse) && !margins$as_measured,
    sprintf("Most large values of %s are tied.", name_columns(facts, coarse)),
    paste(
      "Ties hide which rows are the most extreme, so joint extremes are lost. Use the measurements",
      "from which the classes were made. Failing that, `group_directions()` bears ties best."
    ),
    which(coarse)
  )
}

# A tenth of the rows starts to move a mass. A warning is for gaps that may decide the answer.
find_missing_share <- function(facts, n, na) {
  rows <- facts$nrow - facts$empty
  share <- (facts$missing - facts$empty) / rows
  pairwise <- "`group_directions(na = \"pairwise\")`"
  if (na == "omit" && n <= 0.9 * rows) {
    finding(
      TRUE, n <= rows / 2,
      sprintf(
        "Gaps in %s leave %s of the %s.", name_columns(facts, share >= max(share) / 2),
        format_count(n), count_of(rows, "row")
      ),
      paste("The answer holds for those rows only. Drop the column, or use", paste0(pairwise, "."))
    )
  } else if (na == "zero" && max(share) >= 0.1) {
    finding(
      TRUE, max(share) >= 0.25,
      sprintf(
        "Up to %s of %s is missing.", format_percent(max(share)), name_columns(facts, share >= 0.1)
      ),
      sprintf(
        "A gap counts as not extreme, so such a column drops out of its directions. Use %s, or %s.",
        "`na = \"omit\"`", pairwise
      ),
      which(share >= 0.1)
    )
  }
}

# Under 1% of the rows move no wait by more than that.
find_repeated_times <- function(data) {
  repeated <- data$timeline$repeated %||% 0
  finding(
    repeated > 0, repeated >= 0.01 * data$n,
    describe_repeats(repeated),
    paste(
      "All count towards one year. For members of an ensemble, put one after another, drop the",
      "dates, and give the `per_year` of one member. Separate losses on one day can stay, or be",
      "summed by day. For different places, use `tidyr::pivot_wider()`. Drop the rows that are",
      "only `duplicated()`."
    )
  )
}

find_historic_rows <- function(data, rows) {
  isolated <- data$timeline$isolated
  high <- intersect(isolated[order(steps_of(data$timeline, isolated) %||% 0)], rows)
  finding(
    FALSE, length(high) > length(isolated) / 2,
    sprintf(
      "%s years apart from the rest of the record: %s.",
      count_of(length(high), "extreme row stands", "extreme rows stand"),
      format_list(name_times(data$timeline, high), "", most = 3)
    ),
    paste(
      "Rows that were kept because they were great, such as historic floods, are no fair sample,",
      "and make rare levels too high. Fit without them, and check the levels against them."
    )
  )
}

find_repeated_columns <- function(facts) {
  found <- which(facts$measured[facts$copies] & !facts$sorted[facts$copies])
  finding(
    length(found) > 0, FALSE,
    paste0(
      name_columns(facts, facts$copies[found[1]]), " repeats ",
      name_columns(facts, facts$originals[found[1]]),
      if (length(found) > 1) sprintf(", one of %s", count_of(length(found), "copy", "copies")),
      "."
    ),
    paste(
      "They rank their rows alike, so they are always extreme together, and count twice. If that",
      "is one station, perhaps in other units, drop the copy."
    )
  )
}

find_seasons <- function(facts, timeline, rows) {
  for (cycle in names(facts$cycles)) {
    driven <- is_driven(facts, facts$cycles[[cycle]])
    if (any(driven)) {
      # A steep cycle still shows within a month.
      steep <- max(facts$cycles[[cycle]][driven]) > 0.6
      level <- if (cycle == "day") "%H" else if (steep) "%V" else "%m"
      return(finding(
        TRUE, sum(driven) > 1,
        sprintf(
          "%s %s the time of %s.", name_columns(facts, driven), verb(driven, "follows", "follow"),
          cycle
        ),
        paste(
          "Columns that are high in the same season seem extreme together. That is as it should be",
          "for probabilities and return levels.", rank_within(level)
        ),
        which(driven)
      ))
    }
  }
  if (!is.null(facts$turns$year)) find_stormy_season(facts, timeline, rows)
}

rank_within <- function(level) {
  sprintf(
    "For groups that the season does not explain, fit `to_pareto(x, by = format(dates, \"%s\"))`.",
    level
  )
}

# A mean phase of 0.3 makes the stormiest month about four times as stormy as the calmest. The other
# bound is beyond chance for so many months.
find_stormy_season <- function(facts, timeline, rows) {
  days <- stats::na.omit(days_of(timeline, rows))
  phase <- mean_phase(days / days_in_year) - mean_phase(facts$turns$year)
  # Extremes in the same month of the same year may be one episode.
  months <- length(unique(days %/% 30))
  finding(
    months > 0 && Mod(phase) >= max(0.3, 3 / sqrt(months)), FALSE,
    sprintf("The extremes come mostly around %s.", month.name[(Arg(phase) / pi * 6) %% 12 + 1]),
    paste("The answer is about that season.", rank_within("%m"))
  )
}
