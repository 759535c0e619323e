# The notes on seasons, which change what a direction means, but no probability.

find_seasons <- function(facts, timeline, rows) {
  for (cycle in names(facts$cycles)) {
    driven <- is_driven(facts, facts$cycles[[cycle]])
    if (any(driven)) {
      # A steep cycle still shows within a month.
      steep <- max(facts$cycles[[cycle]][driven]) > 0.6
      level <- if (cycle == "day") "%H" else if (steep) "%V" else "%m"
      return(finding(
        TRUE, FALSE,
        sprintf(
          "%s %s the time of %s.", name_columns(facts, driven), verb(driven, "follows", "follow"),
          cycle
        ),
        paste(
          "Columns that are high in the same season seem extreme together. That is as it should be",
          "for probabilities and return levels.", rank_within(level)
        )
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

# The share of a column's variation at which time makes it extreme with others.
# In 100 values, chance gives the eighths of a record such a share about once in 50,000 columns.
is_driven <- function(facts, share) {
  facts$measured & facts$size >= 100 & share >= 0.3
}
