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
  check_waits(frame_from(found$table), found, asked, TRUE)
  cells <- cbind(
    match(questions$values, asked$periods),
    match(questions$columns, record$columns)[col(questions$values)]
  )
  questions$values[] <- matrix(found$rarity, length(asked$periods))[cells]
  questions
}
