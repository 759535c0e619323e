# The speed and memory of simulate() and prob_joint(). Prints Markdown for docs/performance.md.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
source("bench/copulas.R")
set.seed(1)

data("stockdata", package = "huge")
stocks <- unname(-diff(log(stockdata$data)))
few <- stocks[, 1:30]

heading("New rows", "Work", "Seconds", "Over `rnorm()` of as many values")
against_normal <- function(work, x, count, ...) {
  draw <- function() simulate(joint_model(group_directions(x)), count, ...)
  time <- seconds(draw, \() rnorm(count * ncol(x)), times = 3)
  table_row(work, figure(time[[1]]), ratio(time))
}
against_normal("10⁶ rows of 30 stocks", few, 1e6)
against_normal("10⁶ rows of 30 logistic variables", sim_logistic(5000, list(1:30, 1:9))$x, 1e6)
against_normal("10⁴ rows of 452 stocks", stocks, 1e4)
crash <- c(V1 = 1 - 1e-6, V2 = 1 - 1e-6, V3 = 1 - 1e-6)
against_normal("10⁵ rows of 30 stocks in a crash", few, 1e5, above = crash, units = "quantile")

heading("Memory", "Work", "Peak, as a multiple of the result")
setup <- quote(groups <- group_directions(sim_logistic(5000, list(1:30, 1:9))$x))
table_row("10⁶ rows of 30", figure(extra_memory(setup, quote(simulate(groups, 1e6)), FALSE) / 24e7))

heading("Beside other copulas", "Fit 30 stocks, and draw 30,000 rows", "Seconds", "Ratio")
times <- vapply(drawing_methods(), function(draw) once(\() draw(few, 3e4)), 0)
for (name in names(times)) {
  table_row(name, figure(times[[name]]), figure(times[[name]] / times[[1]]))
}

heading("Questions", "Work", "Seconds")
ask <- function(work, x, size, count = 1, ...) {
  model <- suppressWarnings(joint_model(x))
  above <- matrix(1 - 10^-runif(count * size, 2, 5), count)
  colnames(above) <- model$fit$variables[seq_len(size)]
  time <- once(\() prob_joint(model, above, ..., units = "quantile"))
  table_row(work, figure(time))
}
ask("All of 3 wind stations", irish_wind, 3)
ask("1,000 such questions", irish_wind, 3, 1000)
ask("1,000 questions of 2 of 3", irish_wind, 3, 1000, at_least = 2)
ask("All of 3 of the 452 stocks", stocks, 3)
ask("1,000 such questions", stocks, 3, 1000)
ask("10 of 30 of the 452 stocks", stocks, 30, at_least = 10)
groups <- unname(split(1:5000, rep(1:100, each = 50)))
ask("All of 3 of 10⁴ × 5,000", sim_logistic(1e4, groups)$x, 3)
parts <- lapply(1:10, \(i) sim_logistic(1e5, list(1:20))$x)
ask("All of 3 of 10⁶ × 20, in chunks", chunked_data(parts, identity), 3)

heading("Long records", "Work on 20 variables", "10⁴ rows, s", "10⁶ rows, s", "Ratio")
models <- lapply(c(1e4, 1e6), \(n) joint_model(sim_logistic(n, list(1:20))$x))
above <- matrix(1 - 10^-runif(300, 2, 5), 100, dimnames = list(NULL, c("V1", "V2", "V3")))
works <- list(
  "100 questions" = \(model) prob_joint(model, above, units = "quantile"),
  "Without intervals" = \(model) prob_joint(model, above, units = "quantile", level = NULL),
  "Isolines" = \(model) plot(model, "isolines", rows = 1000)
)
for (work in names(works)) {
  time <- seconds(\() works[[work]](models[[2]]), \() works[[work]](models[[1]]), times = 3)
  table_row(work, figure(time[[2]]), figure(time[[1]]), ratio(time))
}

heading("Grids", "400 questions of", "Without intervals, s", "Over one question with them")
model <- joint_model(irish_wind)
grid <- expand.grid(VAL = seq(20, 35, length.out = 20), MAL = seq(25, 42, length.out = 20))
for (questions in list(grid, cbind(grid, BEL = 30))) {
  time <- seconds(
    \() prob_joint(model, questions, level = NULL), \() prob_joint(model, questions[210, ])
  )
  table_row(paste(ncol(questions), "wind stations"), figure(time[[1]]), ratio(time))
}
