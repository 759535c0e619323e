# Makes data/irish_wind.rda from `wind` in the package gstat (GPL >= 2).
#
#   Rscript data-raw/irish-wind.R [library that holds gstat]
#
# gstat need not be able to load. On Debian, `apt-get download r-cran-gstat` and `dpkg -x` give a
# library, usr/lib/R/site-library, without its many dependencies.

source_data <- new.env()
data("wind", package = "gstat", lib.loc = c(commandArgs(TRUE), .libPaths()), envir = source_data)
wind <- source_data$wind

irish_wind <- data.frame(
  date = as.Date(ISOdate(1900 + wind$year, wind$month, wind$day)),
  wind[setdiff(names(wind), c("year", "month", "day"))],
  row.names = NULL
)
stopifnot(dim(irish_wind) == c(6574, 13), !anyNA(irish_wind), diff(irish_wind$date) == 1)
save(irish_wind, file = "data/irish_wind.rda", compress = "xz", version = 3)
