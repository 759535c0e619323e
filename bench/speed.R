# Speed and memory, as ratios within one run. Prints Markdown for docs/performance.md.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
set.seed(1)

compare <- function(work, run, baseline, base, times = 11) {
  options(sparserv.threads = 2)
  on_one_thread <- function() {
    options(sparserv.threads = 1)
    on.exit(options(sparserv.threads = 2))
    run()
  }
  two <- seconds(run, base, times = times)
  one <- seconds(on_one_thread, base, times = ceiling(times / 2))
  table_row(work, figure(1000 * two[[1]]), baseline, ratio(two), ratio(one))
}

against_read <- function(work, x, fit, times = 11) {
  compare(work, function() fit(x), "`anyNA(x)`", function() anyNA(x), times)
}

on_ranks <- function(x) algorithm_1(x, margins = "rank")

plain_projection <- function(v) {
  u <- sort(v, decreasing = TRUE)
  pmax(v - max((cumsum(u) - 1) / seq_along(u)), 0)
}

heading("Speed", "Work", "ms", "Baseline", "Ratio", "Ratio, 1 thread")
x <- sim_blocks(1e6)$x
against_read("Algorithm 1, 10⁶ × 50", x, algorithm_1)
named <- x
colnames(named) <- paste0("v", 1:50)
compare("The same after `colnames<-`", \() algorithm_1(named), "`anyNA(x)`", \() anyNA(x))
frame <- as.data.frame(x)
compare(
  "The same as a data frame", \() algorithm_1(frame),
  "the matrix", \() algorithm_1(x)
)
rm(named, frame)
against_read("The same on rank margins", x, on_ranks)
settings <- sparserv:::new_settings("none", 1, "fail")
checked <- sparserv:::open_data(sparserv:::as_source(x), settings)
compare(
  "The checks of the data alone", \() sparserv:::screen_data(checked, settings, 1),
  "Algorithm 1", \() algorithm_1(x)
)
against_read("`auto_directions()`, 10⁶ × 50", x, auto_directions)
against_read("`sparse_rv_directions()`, which chooses its margins", x, sparse_rv_directions)
against_read("`group_directions()`, 10⁶ × 50", x, group_directions)
fit <- on_ranks(x)
against_read("`predict(fit)` on all 10⁶ rows, rank margins", x, \(x) predict(fit), times = 5)
other <- sim_blocks(1e6)$x
against_read("The same on 10⁶ new rows", other, \(x) predict(fit, x), times = 3)
rm(other)
compare(
  "`to_pareto()`, 10⁶ × 50", \() to_pareto(x),
  "radix `order()`", \() for (j in 1:50) order(x[, j], method = "radix"),
  times = 5
)
short <- x[1:1e5, ]
against_read("DAMEX, 10⁵ × 50", short, damex_directions, times = 31)
against_read("CLEF, 10⁵ × 50", short, clef_directions, times = 31)
against_read("MUSCLE, 3·10⁴ × 40", sim_gaussian(3e4)$x, muscle_directions, times = 31)
wide <- sim_blocks(1e4, rep(2:3, each = 1000))$x
against_read("Algorithm 1, 10⁴ × 5,000", wide, algorithm_1)
against_read("The same on rank margins", wide, on_ranks, times = 5)
against_read("`auto_directions()`, 10⁴ × 5,000", wide, auto_directions, times = 7)
wide <- sim_blocks(1e4, rep(1, 5000))$x
against_read("`group_directions()`, 10⁴ × 5,000, no groups", wide, group_directions, times = 5)
wide <- sim_logistic(1e4, split(1:5000, rep(1:100, each = 50)))$x
against_read("The same with 100 groups", wide, group_directions, times = 7)
normals <- matrix(rnorm(5e7), 1e6)
compare("Projection, rows of 10⁶ × 50", \() proj_simplex(normals), "`x + 1`", \() normals + 1)
rm(normals)
v <- rnorm(1e7)
compare("Projection, one vector of 10⁷", \() proj_simplex(v), "`v + 1`", \() v + 1)
v <- rnorm(50)
compare(
  "Projection, 10⁴ calls on 50 values", \() for (i in 1:1e4) proj_simplex(v),
  "plain R", \() for (i in 1:1e4) plain_projection(v)
)

heading("Groups beside `cor()` and `hclust()`", "Data", "Times faster", "Same groups")
beside_plain <- function(data, x) {
  found <- directions(fit <- group_directions(x))
  own <- seconds(\() group_directions(x), times = 3)
  plain <- system.time(clusters <- plain_groups(x, length(found)))[["elapsed"]]
  same <- sum(direction_errors(fit, unname(split(seq_len(ncol(x)), clusters)))) == 0
  table_row(data, figure(plain / own), same)
}
beside_plain("20 groups in 10⁶ × 50", x)
beside_plain("100 groups in 10⁴ × 5,000", wide)
rm(wide)

memory <- function(n, copies, call, then = NULL) {
  extra_memory(bquote({
    x <- sim_blocks(.(n), rep(2:3, each = .(copies)))$x
    .(then)
  }), call)
}
fits <- list(
  "Algorithm 1" = quote(algorithm_1(x)),
  "The same on rank margins" = quote(algorithm_1(x, margins = "rank")),
  "`auto_directions()`" = quote(auto_directions(x)),
  "`group_directions()`" = quote(group_directions(x)),
  "DAMEX" = quote(damex_directions(x)),
  "MUSCLE" = quote(muscle_directions(x))
)
heading("Extra memory, % of the input", "Work", "10⁶ × 50", "10⁴ × 5,000")
share <- function(work, call, then = NULL) {
  bytes <- c(memory(1e6, 10, call, then), memory(1e4, 1000, call, then))
  table_row(work, vapply(bytes / 4e6, figure, ""))
}
share("Algorithm 1 after `colnames<-`", fits[[1]], quote({
  shared <- x
  colnames(x) <- paste0("v", seq_len(ncol(x)))
}))
invisible(Map(share, names(fits), fits))

heading("Ten times the size, from 10⁵ × 50", "Work", "More", "Time", "Extra memory")
larger <- list(rows = list(x, 1e6, 10), columns = list(sim_blocks(1e5, rep(2:3, 100))$x, 1e5, 100))
for (work in names(fits)[c(1, 2, 4)]) {
  for (more in names(larger)) {
    fit <- function(x) function() eval(fits[[work]], list(x = x))
    case <- larger[[more]]
    time <- seconds(fit(case[[1]]), fit(short))
    space <- memory(case[[2]], case[[3]], fits[[work]]) / memory(1e5, 10, fits[[work]])
    table_row(work, more, ratio(time), figure(space))
  }
}
