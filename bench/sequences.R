# Sets simulated years beside real records, and beside the model's own waits. The results go into
# vignettes/studies/sequences.csv and waits.csv.
#
#   Rscript bench/sequences.R FOLDER

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/dated.R")
options(cli.progress_show_after = Inf)
records <- read_dated(commandArgs(TRUE))
models <- lapply(records, model_of)

score <- function(x, model, name) {
  ratios <- lapply(1:4, function(seed) {
    years <- suppressWarnings(simulate(model, years = 1000, seed = seed))
    rows <- data.frame(years[1], suppressWarnings(simulate(model, nrow(years), seed = seed)))
    rbind(figure_ratios(x, years), figure_ratios(x, rows))
  })
  data.frame(record = name, method = c("years", "rows"), round(Reduce(`*`, ratios)^(1 / 4), 2))
}
scores <- do.call(rbind, Map(score, records, models, names(records)))
write.csv(scores, "vignettes/studies/sequences.csv", row.names = FALSE)

# Each event has the levels that are all passed, and its wait.
events_of <- function(model) {
  own <- return_level(model, years = c(20, 100))
  levels <- Map(setNames, own$value, own$variable)
  variables <- model$fit$variables
  sets <- lapply(c(rep(2, 8), rep(3, 4), min(length(variables), 12)), sample, x = variables)
  for (set in sets) {
    design <- return_level(model, c(20, 100, 500), variables = set, at_least = length(set))
    levels <- c(levels, split(setNames(design$value, design$variable), design$years))
  }
  answers <- lapply(levels, \(above) prob_joint(model, above, level = NULL))
  # The new years do not follow an answer for which its counts overruled the groups.
  is_apart <- vapply(lapply(answers, attr, "basis"), function(own) {
    own$is_own || own$follows_count || length(own$pair) > 0
  }, NA)
  kind <- c(paste0("own_", own$years), rep("joint", 3 * length(sets)))
  list(
    levels = levels, wait = vapply(answers, `[[`, 0, "years"),
    kind = replace(kind, is_apart, "overruled")
  )
}

# Rows that are over a week apart are two episodes.
count_episodes <- function(above, years) {
  rows <- seq_len(nrow(years))
  for (name in names(above)) rows <- rows[years[[name]][rows] > above[[name]]]
  sum(diff(c(-Inf, rows)) > 7)
}

# In 50,000 years, chance alone moves the count of a 100-year event by 4%.
check_waits <- function(model, name) {
  set.seed(1)
  events <- events_of(model)
  counts <- replicate(25, vapply(events$levels, count_episodes, 0, simulate(model, years = 2000)))
  ratios <- rowSums(counts) * events$wait / 5e4
  end <- \(f) round(tapply(ratios, events$kind, f), 2)
  data.frame(
    record = name, kind = names(end(min)), events = end(length), least = end(min), most = end(max)
  )
}
waits <- do.call(rbind, suppressWarnings(Map(check_waits, models, names(models))))
write.csv(waits, "vignettes/studies/waits.csv", row.names = FALSE)
