# The time of the checks that a record is one sample, and of a fit with a trend. Prints Markdown for
# docs/performance.md. The real records need a folder: Rscript bench/trends.R FOLDER

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
source("bench/dated.R")
set.seed(1)
folder <- commandArgs(TRUE)
records <- if (length(folder) > 0) read_dated(folder) else list("Irish wind" = irish_wind)
dated <- function(x, by) data.frame(date = seq(ISOdate(1900, 1, 1), by = by, length = nrow(x)), x)
records <- c(records, list(
  "10⁶ × 50, hourly" = dated(sim_blocks(1e6)$x, "hour"),
  "10⁴ × 5,000, daily" = dated(matrix(rexp(5e7), 1e4), "day")
))

# The checks rest on the profile, which a table of over `profiled` values does not get.
without_checks <- group_directions
environment(without_checks) <- list2env(parent = asNamespace("sparserv"), list(
  open_data = \(..., profiled) sparserv:::open_data(..., profiled = 0)
))

heading("Trends", "Record", "With the checks over without", "`trend` over that")
for (name in names(records)) {
  x <- records[[name]]
  time <- seconds(
    \() without_checks(x, na = "pairwise"), \() group_directions(x, na = "pairwise"),
    \() group_directions(x, na = "pairwise", trend = "time"),
    times = if (length(x) > 100) 7 else 31
  )
  table_row(name, vapply(time[2:3] / time[1:2], figure, ""))
}
