# The real records, from the folder that the command line names last. It holds the tables of
# `files`, with a row for each day or event. vignette("probability") credits them.

folder <- utils::tail(commandArgs(TRUE), 1)
if (length(folder) == 0) {
  stop("Name the folder of the records: make real-data DATA=folder", call. = FALSE)
}

files <- c(
  "US industries" = "industries.csv.gz", "Korean rain" = "korean-rain.csv.gz",
  "Flight delays" = "flight-delays.csv.gz", "Iberian rain" = "iberian-rain.csv.gz",
  Danube = "danube.csv", "Dutch gusts" = "dutch-gusts.csv"
)
records <- lapply(file.path(folder, files), \(file) as.matrix(Filter(is.numeric, read.csv(file))))
names(records) <- names(files)
records[["US industries"]] <- -records[["US industries"]]
# A station that opened late has only zeros in the first year.
records[["Korean rain"]] <- (\(x) x[, colSums(x[1:365, ]) > 0])(records[["Korean rain"]])
data("stockdata", package = "huge")
records[["Irish wind"]] <- as.matrix(irish_wind[-1])
records[["S&P 500"]] <- -diff(log(stockdata$data))
records[["Industries, gains"]] <- -records[["US industries"]]
