# Fits 10^8 rows of 20 columns (16 GB), made chunk by chunk from fixed seeds. Linux only.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
options(sparserv.threads = 1)

sizes <- rep(2:3, 4)
chunks <- chunked_data(1:100, function(i) {
  set.seed(i)
  sim_blocks(1e6, sizes)$x
})

# Counts the serialised size of each job that goes out and each result that comes back.
traffic <- new.env()
count <- function(way, object) traffic[[way]] <- c(traffic[[way]], length(serialize(object, NULL)))
suppressMessages({
  trace("launch", quote(count("out", job)), print = FALSE, where = asNamespace("sparserv"))
  # A result may be looked at twice, but it travels once.
  back <- quote(if (is.null(future$counted)) future$counted <- count("back", returnValue()))
  trace("await", exit = back, print = FALSE, where = asNamespace("sparserv"))
}) |> invisible()

fits <- list(
  "Algorithm 1" = algorithm_1,
  "Algorithm 1, rank margins" = function(x) algorithm_1(x, margins = "rank"),
  "`auto_directions()`" = auto_directions
)
heading(
  "10⁸ × 20 in 100 chunks, on 2 workers", "Fit", "Errors", "Reads", "Seconds", "Coordinator, MB",
  "Worker, MB", "To a worker, MB a chunk", "Back, MB a chunk", "Coordinator's CPU, s"
)
for (name in names(fits)) {
  cluster <- parallel::makePSOCKcluster(2)
  future::plan(future::cluster, workers = cluster)
  traffic$out <- traffic$back <- NULL
  gc()
  writeLines("5", "/proc/self/clear_refs")
  time <- system.time(fit <- fits[[name]](chunks))
  workers <- unlist(parallel::clusterCall(cluster, resident, "VmHWM"))
  table_row(
    name, sum(direction_errors(fit, sim_blocks(1, sizes)$truth)), length(traffic$back) / 100,
    figure(time[["elapsed"]]), figure(resident("VmHWM") / 1e6), figure(max(workers) / 1e6),
    figure(sum(traffic$out) / 1e8), figure(sum(traffic$back) / 1e8), figure(sum(time[1:2]))
  )
  future::plan(future::sequential)
  parallel::stopCluster(cluster)
}
