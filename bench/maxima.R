# The 100-year level from annual maxima alone, beside a fit of the generalised extreme value law.
# Writes vignettes/studies/maxima.csv.

library(sparserv)
source("bench/unchecked.R")
unchecked()
set.seed(1)

score <- function(years, shape, times = 300) {
  truth <- evd::qgev(0.99, 100, 30, shape)
  found <- replicate(times, {
    peak <- evd::rgev(years, 100, 30, shape)
    own <- suppressWarnings(return_level(data.frame(Year = 1900 + 1:years, peak), 100, level = 0.9))
    law <- evd::fgev(peak, std.err = FALSE)$estimate
    c(own$value, evd::qgev(0.99, law[[1]], law[[2]], law[[3]]), own$lower, own$upper)
  })
  error <- function(levels) round(median(abs(levels / truth - 1)), 3)
  data.frame(
    years, shape, error = error(found[1, ]), gev = error(found[2, ]),
    held = round(mean(found[3, ] <= truth & truth <= found[4, ]), 2)
  )
}

cases <- expand.grid(shape = c(-0.1, 0.1), years = c(30, 50, 100))
(table <- do.call(rbind, Map(score, cases$years, cases$shape)))
write.csv(table, "vignettes/studies/maxima.csv", row.names = FALSE)
