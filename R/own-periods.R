# Questions whose values are return periods: each stands for its variable's own level.

# The same questions, with minus the log of each level's chance in one row for their values.
periods_as_rarities <- function(questions, model, per_year, climates) {
  asked <- list(
    unit = "years", periods = unique(c(questions$values)), columns = unique(questions$columns),
    climates = climates
  )
  stop_faults(model$fit, asked$columns, "years")
  record <- read_levels(model, asked, per_year, "`prob_joint()`")
  stop_faults(model$fit, asked$columns, "years", record$doubts)
  found <- find_levels(record, asked)
  columns <- rep(asked$columns, each = length(asked$periods))
  stop_faults(model$fit, asked$columns, "years", level_findings(found, record, asked, columns))
  check_waits(frame_from(found$table), found, asked, TRUE)
  # Where values are tied, a level is passed less often than its period says.
  chances <- t(matrix(found$check$expected, length(asked$periods))) / found$rows
  questions$values[] <- -log(chances[cbind(
    match(questions$columns, asked$columns)[col(questions$values)],
    match(questions$values, asked$periods)
  )])
  questions
}
