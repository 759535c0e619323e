# Checks the 100-year total of five days, from 60 years of known series, against long runs of them.
# The results go into vignettes/studies/totals.csv.
#
#   Rscript bench/totals.R

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/storm-models.R")
options(cli.progress_show_after = Inf)
set.seed(1)

season <- function(n) cospi(2 * seq_len(n) / 365.2425)
normal_with <- function(n, memory) qnorm(exp(-1 / autoregression(memory)(n)))
series <- c(
  list(
    "Rain, with dry days and a season" = function(n) {
      pmax(normal_with(n, 0.5) + 0.3 * season(n) - 0.3, 0)^1.8
    },
    "Lognormal flows, with a season" = \(n) exp(0.8 * normal_with(n, 0.9) + 0.4 * season(n))
  ),
  lapply(storm_models, \(model) \(n) to_data(model$draw(n) + 1, 0.15))
)

# Of the first variable's annual maxima.
century_total <- function(values) {
  totals <- rowSums(embed(values, 5))
  quantile(apply(matrix(head(totals, length(totals) %/% 365 * 365), 365), 2, max), 0.99)
}

study <- function(draw, name) {
  truth <- century_total(c(replicate(20, draw(365000)[, 1])))
  found <- replicate(40, {
    date <- seq(as.Date("1951-01-01"), as.Date("2010-12-31"), 1)
    model <- suppressWarnings(joint_model(group_directions(data.frame(date, draw(length(date))))))
    years <- suppressWarnings(simulate(model, years = 3000))
    c(century_total(years[[2]]), century_total(suppressWarnings(simulate(model, 730000))[[1]]))
  }) / truth
  ends <- quantile(found[1, ], c(0.1, 0.9), names = FALSE)
  medians <- apply(found, 1, median)
  ratios <- c(years = medians[[1]], low = ends[[1]], high = ends[[2]], rows = medians[[2]])
  data.frame(series = name, t(round(ratios, 2)))
}
totals <- do.call(rbind, Map(study, series, names(series)))
write.csv(totals, "vignettes/studies/totals.csv", row.names = FALSE)
