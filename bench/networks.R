# Runs group_directions() and its rivals on two real networks whose structure is known, into
# vignettes/studies/networks.csv. The figures are each known set's best Jaccard index.
#
#   Rscript bench/networks.R FOLDER
#
# The folder holds danube.csv: the 428 events at 31 gauges of Asadi, Davison and Engelke (2015),
# which are `danube$data_clustered` in the package graphicalExtremes.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/rivals.R")
folder <- commandArgs(TRUE)
if (length(folder) != 1) {
  stop("Name the folder of danube.csv: make real-data DATA=folder", call. = FALSE)
}

data("stockdata", package = "huge")
sectors <- split(seq_len(ncol(stockdata$data)), stockdata$info[, 2])
networks <- list(
  Danube = list(
    x = as.matrix(read.csv(file.path(folder, "danube.csv"))), clusters = 8,
    known = list(Isar = 14:19, Naab = 23:24, Regen = 25:27, "Inn and Salzach" = c(13, 28:31))
  ),
  Stocks = list(
    x = -diff(log(stockdata$data)), clusters = length(sectors),
    known = sectors[c("Energy", "Utilities", "Financials", "Information Technology")]
  )
)

set.seed(1)
result <- do.call(rbind, Map(function(name, network) {
  overlaps <- vapply(all_methods(network$x, network$clusters), function(found) {
    best_overlaps(network$known, found) * if (is.null(found)) NA else 1
  }, double(length(network$known)))
  data.frame(network = name, known = rownames(overlaps), round(overlaps, 2))
}, names(networks), networks))
write.csv(result, "vignettes/studies/networks.csv", row.names = FALSE)
print(result, row.names = FALSE)
