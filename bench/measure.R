# How the benchmarks measure time and memory.

options(cli.progress_show_after = Inf)

algorithm_1 <- function(x, ...) sparse_rv_directions(x, p = 0.3, ...)

once <- function(run) {
  gc()
  start <- Sys.time()
  suppressWarnings(run())
  as.double(Sys.time() - start, units = "secs")
}

# Median seconds of each function. They take turns, so that a slow spell of the machine hits all.
seconds <- function(..., times = 11) {
  runs <- list(...)
  lapply(runs, once)
  apply(matrix(replicate(times, vapply(runs, once, 0)), length(runs)), 1, median)
}

resident <- function(field) {
  line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
  1024 * as.double(gsub("\\D", "", line))
}

# How far a call raises the peak resident memory, in bytes; Linux only. It runs in a new process in
# which glibc returns freed buffers at once, so that it cannot hide in memory left from earlier.
# A call that needs only `x` is first made on small data, to load its code.
extra_memory <- function(setup, call, warm_up = TRUE) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA)
  }
  call <- bquote(fit <- .(call))
  script <- tempfile(fileext = ".R")
  writeLines(c(
    "library(sparserv); source('bench/measure.R'); set.seed(1)",
    "source('bench/unchecked.R'); unchecked()",
    "x <- sim_blocks(1e4)$x", if (warm_up) deparse(call), deparse(setup),
    "gc(); writeLines('5', '/proc/self/clear_refs'); before <- resident('VmRSS')",
    deparse(call), "cat('\\n', resident('VmHWM') - before)"
  ), script)
  said <- system2(
    file.path(R.home("bin"), "Rscript"), script,
    stdout = TRUE, stderr = FALSE, env = "MALLOC_MMAP_THRESHOLD_=65536"
  )
  as.double(said[[length(said)]])
}

heading <- function(title, ...) {
  columns <- c(...)
  cat("\n## ", title, "\n\n", sep = "")
  table_row(columns)
  cat("|", strrep("---|", length(columns)), "\n", sep = "")
}

table_row <- function(...) {
  cat("|", paste(c(...), collapse = " | "), "|\n")
}

figure <- function(x) {
  format(signif(x, 3), big.mark = ",")
}

# The first of two times over the second.
ratio <- function(times) {
  figure(times[[1]] / times[[2]])
}

# Marks as many values as group_directions() does, and is told the number of groups.
plain_groups <- function(x, count) {
  below <- nrow(x) - 6 * floor(sqrt(nrow(x)))
  marks <- apply(x, 2, function(v) v > sort(v, partial = below)[[below]])
  cutree(hclust(as.dist(1 - cor(marks)), "average"), count)
}
