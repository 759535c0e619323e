# The false alarms of compare_directions() on real records, whose years are dealt into two halves at
# random. The results go into vignettes/studies/year-splits.csv.
#
#   Rscript bench/year-splits.R FOLDER

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/series-models.R")
source("bench/records.R")
set.seed(26001)

dated <- function(path, sign = 1) {
  x <- read.csv(path)
  data.frame(date = as.Date(x[[1]]), sign * x[-1])
}

split_years <- function(case, x, times = 200) {
  years <- format(x$date, "%Y")
  fit <- function(rows) algorithm_1(x[rows, ], margins = "rank")
  result <- repeated(case, times, function() {
    half <- years %in% sample(unique(years), length(unique(years)) / 2)
    test_pair(fit(half), fit(!half))
  })
  cbind(result, differ = FALSE)
}

industries <- dated(file.path(folder, "industries.csv.gz"), -1)
result <- rbind(
  split_years("Years of the Irish wind", irish_wind, 400),
  split_years("Years of 30 US industries", industries),
  split_years("Years of the Delaware's flow", dated(file.path(folder, "delaware-flow.csv.gz")))
)
write.csv(result, "vignettes/studies/year-splits.csv", row.names = FALSE)
