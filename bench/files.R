# Fits of real CSV files, beside one plain read of them. All in this process.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
set.seed(1)

files <- file.path(tempdir(), sprintf("part-%02d.csv", 1:10))
for (file in files) {
  utils::write.csv(round(sim_blocks(1e5, rep(2:3, 4))$x, 4), file, row.names = FALSE)
}
readers <- list("`read.csv()`" = function(file) utils::read.csv(file, colClasses = "numeric"))
if (requireNamespace("data.table", quietly = TRUE)) {
  readers[["`fread()`"]] <- function(file) data.table::fread(file, nThread = 2)
}
fits <- list(
  "Algorithm 1" = algorithm_1,
  "`group_directions()`" = group_directions,
  "Algorithm 1, rank margins" = function(x) algorithm_1(x, margins = "rank"),
  "`auto_directions()`" = auto_directions
)

heading(
  sprintf("10⁶ × 20 in 10 CSV files, %.0f MB", sum(file.size(files)) / 1e6),
  "Fit", "Reader", "Reads", "Seconds", "Over one read"
)
for (reader in names(readers)) {
  read <- readers[[reader]]
  counted <- local({
    reads <- 0
    function(file) {
      reads <<- reads + 1
      read(file)
    }
  })
  for (name in names(fits)) {
    before <- environment(counted)$reads
    time <- seconds(
      \() fits[[name]](chunked_data(files, counted)), \() for (file in files) read(file),
      times = 3
    )
    # Each fit ran once more, to warm up.
    reads <- (environment(counted)$reads - before) / length(files) / 4
    table_row(name, reader, reads, figure(time[[1]]), ratio(time))
  }
}
