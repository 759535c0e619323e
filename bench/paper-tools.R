# The speed of the test and of the laws. Prints Markdown for docs/performance.md.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
set.seed(1)

against <- function(work, run, baseline, base) {
  found <- seconds(run, base, times = 3)
  table_row(work, figure(found[[1]]), baseline, ratio(found))
}

fit <- function(x) suppressWarnings(algorithm_1(x, margins = "rank"))
halves <- function(work, x, fits = 999) {
  parts <- lapply(split(seq_len(nrow(x)), seq_len(nrow(x)) > nrow(x) / 2), \(rows) x[rows, ])
  both <- lapply(parts, fit)
  against(
    work, \() compare_directions(both[[1]], both[[2]]),
    paste(fits, "fits of one half"), \() for (i in seq_len(fits)) fit(parts[[1]])
  )
}

heading("Tests and laws", "Work", "Seconds", "Baseline", "Ratio")
halves("999 permutations of the wind's halves, with intervals", irish_wind)
halves("The same for 10⁵ × 20", sim_logistic(1e5, list(1:20))$x, fits = 99)
against(
  "`z_directions()` of one atom in 10,000 dimensions", \() z_directions(1:1e4 / sum(1:1e4)),
  "5,000 dimensions, a quarter of the result", \() z_directions(1:5e3 / sum(1:5e3))
)
x <- sim_blocks(1e5)$x
blocks <- sparse_rv_directions(x)
against(
  "`fit_theta()` of `sim_blocks(1e5)`", \() fit_theta(blocks),
  "Its `sparse_rv_directions()`", \() sparse_rv_directions(x)
)
