# The speed and memory of simulate(years = ). Prints Markdown for docs/performance.md. The real
# records need a folder: Rscript bench/whole-years.R FOLDER
# The Delaware is also given to SynHydro, if the Python that the variable PYTHON names has that.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
source("bench/dated.R")
set.seed(1)
folder <- commandArgs(TRUE)
records <- if (length(folder) > 0) read_dated(folder) else list("Irish wind" = irish_wind)

heading("Whole years", "Record", "1,000 years, s", "Over `rnorm()`", "One year, s", "Memory")
for (name in names(records)) {
  model <- model_of(records[[name]])
  size <- dim(suppressWarnings(simulate(model, years = 1000)))
  time <- seconds(
    \() simulate(model, years = 1000), \() rnorm(prod(size - 0:1)), \() simulate(model, years = 1)
  )
  saveRDS(model, file <- tempfile())
  setup <- bquote(simulate(model <- readRDS(.(file)), years = 1))
  memory <- extra_memory(setup, quote(simulate(model, years = 1000)), FALSE) / 8 / prod(size)
  table_row(name, vapply(c(time[[1]], time[[1]] / time[[2]], time[[3]], memory), figure, ""))
}

# Its runs are put end to end, so each keeps its days of the year and takes the next years.
synhydro <- function(x, python) {
  write.csv(x, file <- tempfile(), row.names = FALSE)
  said <- system2(python, c("bench/synhydro_years.py", file, 1000), TRUE, FALSE)
  new <- read.csv(file)
  dates <- as.POSIXlt(as.Date(new$date))
  starts <- cumsum(dates$yday == 0)
  new$date <- as.Date(ISOdate(2000 + seq_len(max(starts)), 1, 1))[starts] + pmin(dates$yday, 364)
  list(years = new, time = scan(text = said[[length(said)]], quiet = TRUE))
}

python <- Sys.getenv("PYTHON", "python3")
status <- suppressWarnings(system2(python, c("-c", shQuote("import synhydro")), FALSE, FALSE))
if (status == 0 && length(folder) > 0) {
  x <- records$Delaware
  model <- model_of(x)
  ours <- list(
    years = simulate(model, years = 1000),
    time = c(once(\() model_of(x[-1, ])), seconds(\() simulate(model, years = 1000)))
  )
  bars <- vapply(x[-1], quantile, 0, 0.99)
  all_high <- \(table) mean(colSums(t(table[-1]) > bars) == length(bars))
  column <- function(own) {
    ratios <- c(figure_ratios(x, own$years), all_high = all_high(own$years) / all_high(x))
    time <- vapply(own$time / ours$time, figure, "")
    c(fit = time[[1]], draw = time[[2]], format(round(ratios, 2)))
  }
  columns <- cbind(column(ours), column(synhydro(x, python)))
  heading("The Delaware: ratios to our times, and to the record", "", "sparserv", "SynHydro")
  for (name in rownames(columns)) table_row(name, columns[name, ])
} else {
  cat("\nThe comparison with SynHydro needs that package, and the folder of records.\n")
}
