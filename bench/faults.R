# How often a foreign stretch that is put into a real record stops its level.
# Writes vignettes/studies/faults.csv: Rscript bench/faults.R FOLDER

library(sparserv)
source("bench/dated.R")
options(cli.progress_show_after = Inf)
records <- read_dated(commandArgs(TRUE))

set.seed(1)

# Each fault spoils so many days of one variable, from a random day.
faults <- list(
  "Stuck high for a month" = list(30, \(own, all) quantile(all, 0.995, na.rm = TRUE)),
  "A month times 10" = list(30, \(own, all) 10 * own),
  "A year times 10" = list(365, \(own, all) 10 * own),
  "A year times 1.852" = list(365, \(own, all) 1.852 * own),
  "Eight years over 25.4" = list(2922, \(own, all) own / 25.4)
)

# Whether the 100-year level stops, and whether the fault moves it by over a tenth instead.
spoil <- function(x, fault) {
  x <- x[c(1, 1 + sample.int(length(x) - 1, 3))]
  level <- \(x) return_level(x, 100, variables = 1, level = NULL)$value
  before <- level(x)
  first <- x$date[[sample(which(x$date < max(x$date) - fault[[1]]), 1)]]
  rows <- x$date >= first & x$date < first + fault[[1]]
  x[rows, 2] <- fault[[2]](x[rows, 2], x[[2]])
  after <- tryCatch(level(x), sparserv_error_finding = function(e) NA)
  c(named = is.na(after), silent = isTRUE(abs(after / before - 1) > 0.1))
}

# Andong has a fault of its own.
records[["Korean rain"]]$Andong <- NULL
table <- do.call(rbind, lapply(names(records), function(name) {
  found <- sapply(faults, \(fault) rowMeans(replicate(50, spoil(records[[name]], fault))))
  data.frame(record = name, fault = names(faults), t(found))
}))
print(table, row.names = FALSE)
write.csv(table, "vignettes/studies/faults.csv", row.names = FALSE)
