# The speed and memory of joint_model(), beside the fit of its groups. Prints Markdown for
# docs/performance.md. The real records need a folder: Rscript bench/model.R FOLDER

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
set.seed(1)

data("stockdata", package = "huge")
stocks <- unname(-diff(log(stockdata$data)))
tables <- list("Irish wind" = irish_wind, "S&P 500" = stocks)
if (length(commandArgs(TRUE)) > 0) {
  source("bench/records.R")
  tables <- c(tables, records[c("US industries", "Korean rain", "Iberian rain", "Flight delays")])
}
tables[["10⁶ × 20, one group"]] <- sim_logistic(1e6, list(1:20))$x
tables[["10⁴ × 1,000, 20 groups"]] <- sim_logistic(1e4, unname(split(1:1000, 0:999 %/% 50)))$x

heading("The model", "Work", "Seconds", "Over the fit of the groups")
beside_groups <- function(work, x, run, times = 3) {
  na <- if (anyNA(x)) "pairwise" else "fail"
  fit <- suppressWarnings(group_directions(x, na = na))
  time <- seconds(\() run(fit), \() group_directions(x, na = na), times = times)
  table_row(work, figure(time[[1]]), ratio(time))
}
for (name in names(tables)) {
  beside_groups(sprintf("`joint_model()`, %s", name), tables[[name]], joint_model)
}
beside_groups("The model and the level of a portfolio of 452 stocks", stocks, function(fit) {
  return_level(joint_model(fit), rows = 1000, weights = setNames(rep(1, 452), fit$variables))
}, times = 1)
wide <- rnorm(2000) + matrix(rnorm(6e6), 2000)
beside_groups("One new row of 3,000 variables", wide, \(fit) simulate(joint_model(fit)), 1)

for (folder in commandArgs(TRUE)) {
  source("bench/dated.R")
  peaks <- read_maxima(folder)[["UK peaks"]]
  time <- seconds(function() {
    # Other data, so that the pooling of the last run is not remembered.
    return_level(replace(peaks, 2, peaks[[2]] * runif(1)), years = c(2, 10, 100, 1000))
  }, \() lapply(peaks[-1], \(flow) evd::fgev(flow[!is.na(flow)], std.err = FALSE)))
  heading("Annual maxima", "Work", "Seconds", "Over a loop of `evd::fgev()`")
  table_row("Four levels with intervals, 484 UK gauges", figure(time[[1]]), ratio(time))
}

heading("Memory", "Work", "Peak, as a multiple of the data")
setup <- quote(groups <- group_directions(sim_logistic(1e6, list(1:20))$x))
table_row("10⁶ × 20", figure(extra_memory(setup, quote(joint_model(groups)), FALSE) / 16e7))
