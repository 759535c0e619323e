# This version beside the last release, on the same inputs. Prints Markdown for docs/performance.md.
#   Rscript bench/releases.R LIBRARY [FOLDER]
# The library holds the release, and the folder the real records. Each version has a process of its
# own, and they take turns.

library(sparserv)
source("bench/measure.R")
arguments <- commandArgs(TRUE)
workers <- parallel::makeCluster(2)
versions <- parallel::clusterApply(workers, list(arguments[[1]], NULL), function(library) {
  library(sparserv, lib.loc = library)
  source("bench/measure.R")
  source("bench/unchecked.R")
  unchecked(heeded = "trend")
  format(packageVersion("sparserv", library))
})

# One process makes the data, so that both have the same.
use <- function(data) {
  x <- parallel::clusterCall(workers[2], eval, call("{", quote(set.seed(1)), data), globalenv())
  parallel::clusterExport(workers, "x", list2env(list(x = x[[1]])))
}

in_turn <- function(work, call, times = 11, setup = NULL) {
  invisible(parallel::clusterCall(workers, function(setup) {
    suppressWarnings(eval(setup, globalenv()))
    NULL
  }, setup))
  run <- function(i) {
    parallel::clusterCall(workers[i], function(call) once(\() eval(call, globalenv())), call)[[1]]
  }
  time <- apply(replicate(times + 1, vapply(1:2, run, 0))[, -1, drop = FALSE], 1, median)
  table_row(work, ratio(rev(time)))
}

groups <- function(work, na = NULL, times = 7) {
  call <- as.call(c(quote(group_directions), quote(x), na = na))
  found <- parallel::clusterCall(workers, eval, bquote(directions(suppressWarnings(.(call)))))
  in_turn(paste0(work, if (!identical(found[[1]], found[[2]])) " (other groups)"), call, times)
}

heading("Beside the last release", "Work", paste("This over", versions[[1]]))
use(quote(sim_blocks(1e6)$x))
in_turn("Algorithm 1, 10⁶ × 50", quote(algorithm_1(x)), 21)
in_turn("The same on rank margins", quote(algorithm_1(x, margins = "rank")))
in_turn("`auto_directions()`, 10⁶ × 50", quote(auto_directions(x)), 21)
groups("Groups, 10⁶ × 50")
use(quote(sim_blocks(1e5)$x))
in_turn("DAMEX, 10⁵ × 50", quote(damex_directions(x)), 21)
in_turn("CLEF, 10⁵ × 50", quote(clef_directions(x)), 21)
in_turn("`to_pareto()`, 10⁵ × 50", quote(to_pareto(x)))
in_turn("`predict()`, 10⁵ × 50", quote(predict(fit)), setup = quote(fit <- auto_directions(x)))
in_turn("Projection, rows of 10⁵ × 50", quote(proj_simplex(x)), 21)
use(quote(sim_gaussian(3e4)$x))
in_turn("MUSCLE, 3·10⁴ × 40", quote(muscle_directions(x)), 21)
use(quote(sim_blocks(1e4, rep(2:3, each = 1000))$x))
in_turn("Algorithm 1, 10⁴ × 5,000", quote(algorithm_1(x)), 31)
in_turn("The same on rank margins", quote(algorithm_1(x, margins = "rank")))
in_turn("`auto_directions()`, 10⁴ × 5,000", quote(auto_directions(x)), 11)
use(quote(sim_logistic(1e4, split(1:5000, rep(1:100, each = 50)))$x))
groups("100 groups in 10⁴ × 5,000", times = 3)
use(quote(-diff(log(get(data("stockdata", package = "huge"))$data))))
groups("Groups, S&P 500")
if (length(arguments) > 1) {
  source("bench/records.R")
  for (name in c("US industries", "Korean rain", "Iberian rain")) {
    use(records[[name]])
    groups(paste0("Groups, ", name), "pairwise", 11)
  }
}
use(quote(pmin(floor(sim_blocks(2e5)$x), 30)))
in_turn("Algorithm 1, 2·10⁵ × 50 with heavy ties", quote(algorithm_1(x)), 21)
use(quote(sim_blocks(2e5)$x * (runif(1e7) < 0.01)))
in_turn("The same with mostly zeros", quote(algorithm_1(x)), 21)

use(quote(irish_wind))
in_turn("`auto_directions()`, Irish wind", quote(auto_directions(x)), 31)
groups("Groups, Irish wind", times = 31)
# Both versions have learnt all that they keep of the fit by the second run.
fitted <- quote(fit <- group_directions(x))
west <- c(VAL = 34, BEL = 34, MAL = 34)
in_turn("One question of the wind", bquote(prob_joint(fit, .(west))), setup = fitted)
grid <- outer(seq(0.6, 1.1, length.out = 100), west)
in_turn("100 questions", bquote(prob_joint(fit, .(grid))), 3)
in_turn("Each station's 100-year level", quote(return_level(fit, 100)))
in_turn("A design event", bquote(return_level(fit, 100, variables = .(names(west)), at_least = 3)))
in_turn("The level of a sum", bquote(return_level(fit, 100, weights = .(west))), 5)
in_turn("10⁵ new rows", quote(simulate(fit, 1e5)))
parallel::stopCluster(workers)
