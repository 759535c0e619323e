# How well a trend gives today's level and the probability ratio. The results go
# into the file vignettes/studies/climate.csv.
#
# Beside it stand a fit without a trend, and two plain rules that move the rows by a least squares
# slope before such a fit: that of the annual maxima, and that of each year's mean of its top 5%.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/climate-models.R")
options(cli.progress_show_after = Inf)
samples <- as.integer(c(commandArgs(TRUE), 400)[[1]])
chance <- 1e-4

level_of <- function(fit) {
  unlist(return_level(fit, rows = 1 / chance, level = 0.9)[c("value", "lower", "upper")])
}

plain_rule <- function(x, figure, scales) {
  year <- as.POSIXlt(x$date)$year
  figures <- c(tapply(x$a, year, figure))
  slope <- cov(if (scales) log(figures) else figures, unique(year)) / var(unique(year))
  rise <- slope * as.double(max(x$date) - x$date) / 365.2425
  x$a <- if (scales) x$a * exp(rise) else x$a + rise
  level_of(group_directions(x))[[1]]
}

score <- function(model, name) {
  truth <- true_level(model, chance, 1)
  # The ratio is of a value that today is passed on one day in 1,000.
  value <- true_level(model, 1e-3, 1)
  ratio <- true_chance(model, value, 1) / true_chance(model, value, 0)
  scales <- grepl("Rain", name)
  runs <- replicate(samples, suppressWarnings({
    x <- climate_record(model, width = 1)
    fit <- group_directions(x, trend = "time")
    odds <- prob_joint(fit, c(a = value), level = 0.9, at = range(x$date))[2, ]
    c(
      level_of(fit), level_of(group_directions(x)), plain_rule(x, max, scales),
      plain_rule(x, \(values) mean(head(sort(values, TRUE), length(values) / 20)), scales),
      odds$ratio_lower, odds$ratio_upper
    )
  }))
  error <- \(row) signif(sqrt(mean((runs[row, ] - truth)^2)), 3)
  held <- \(row, truth) round(mean((runs[row, ] <= truth & truth <= runs[row + 1, ]) %in% TRUE), 2)
  data.frame(
    model = name, error = error(1), held = held(2, truth), ratio_held = held(9, ratio),
    error_without = error(4), held_without = held(5, truth), maxima = error(7), top = error(8)
  )
}

set.seed(1)
table <- do.call(rbind, Map(score, climate_models, names(climate_models)))
print(table, row.names = FALSE)
write.csv(table, "vignettes/studies/climate.csv", row.names = FALSE)
