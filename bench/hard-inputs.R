# Time on awkward data over time on ordinary data.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
set.seed(1)

n <- 2e5
ordinary <- sim_blocks(n)$x
hard <- list(
  "Heavy ties" = pmin(floor(ordinary), 30),
  "Mostly zeros" = ordinary * (runif(length(ordinary)) < 0.01),
  "Sorted up" = apply(ordinary, 2, sort),
  "Sorted down" = apply(ordinary, 2, sort, decreasing = TRUE),
  "Half the columns constant" = cbind(ordinary[, 1:25], matrix(1, n, 25)),
  "500 orders of magnitude" = matrix(10^runif(50 * n, -250, 250), n),
  "Nearly equal values" = 1e9 + matrix(runif(50 * n), n)
)
work <- list(
  "Algorithm 1" = algorithm_1,
  "On ranks" = function(x) algorithm_1(x, margins = "rank"),
  "Default" = auto_directions,
  "Groups" = group_directions,
  "MUSCLE" = muscle_directions,
  "DAMEX" = damex_directions,
  "`to_pareto()`" = to_pareto,
  "`proj_simplex()`" = proj_simplex
)

heading("Hard inputs, 2·10⁵ × 50", "Input", names(work))
for (input in names(hard)) {
  table_row(input, vapply(work, function(run) {
    refusal <- tryCatch(suppressWarnings(run(hard[[input]])), sparserv_error_no_extremes = identity)
    if (inherits(refusal, "error")) {
      return("no extremes")
    }
    time <- seconds(\() run(hard[[input]]), \() run(ordinary), times = 5)
    sprintf("%.1f", time[[1]] / time[[2]])
  }, ""))
}
