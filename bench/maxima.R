# 100-year levels and groups from annual maxima, beside a fit by L-moments. Writes maxima.csv,
# pooling.csv and regions.csv in vignettes/studies, and with real data maxima-held-out.csv.
#
#   Rscript bench/maxima.R [FOLDER]

library(sparserv)
source("bench/dated.R")

save_study <- function(rows, name) {
  print(table <- do.call(rbind, rows), row.names = FALSE)
  write.csv(table, sprintf("vignettes/studies/%s.csv", name), row.names = FALSE)
}

with_years <- function(x) data.frame(Year = 1900 + seq_len(NROW(x)), x)
century <- function(x, ...) suppressMessages(suppressWarnings(return_level(x, 100, ...)))

# Hosking, Wallis and Wood (1985), from the probability weighted moments.
by_moments <- function(x) {
  x <- sort(x)
  below <- (seq_along(x) - 1) / (length(x) - 1)
  twice_below <- below * (seq_along(x) - 2) / (length(x) - 2)
  spread <- 2 * mean(below * x) - mean(x)
  skew <- spread / (3 * mean(twice_below * x) - mean(x)) - log(2) / log(3)
  shape <- -7.859 * skew - 2.9554 * skew^2
  scale <- spread * shape / gamma(1 - shape) / (2^shape - 1)
  evd::qgev(0.99, mean(x) - scale * (gamma(1 - shape) - 1) / shape, scale, shape)
}

error_of <- function(ratios) sqrt(mean(log(ratios)^2))

one_series <- function(years, shape, times = 1000) {
  found <- replicate(times, {
    peak <- evd::rgev(years, 100, 30, shape)
    c(unlist(century(with_years(peak))[c("value", "lower", "upper")]), by_moments(peak))
  }) / evd::qgev(0.99, 100, 30, shape)
  data.frame(
    years, shape, error = round(error_of(found[1, ]) / error_of(found[4, ]), 2),
    above = mean(found[2, ] > 1), below = mean(found[3, ] < 1)
  )
}

# The first of 20 stations with 40 years, pooled and alone.
first_station <- function(case, shapes, dependence, times = 400) {
  found <- replicate(times, {
    frechet <- sim_logistic(40, list(1:20), dependence = dependence)$x
    x <- with_years(t(100 + 30 * (t(frechet)^shapes - 1) / shapes))
    own <- century(x, variables = 1, trend = "none")
    c(own$value, own$lower, own$upper, century(x[1:2], trend = "none", level = NULL)$value)
  }) / evd::qgev(0.99, 100, 30, shapes[[1]])
  data.frame(
    case, error = round(error_of(found[1, ]) / error_of(found[4, ]), 2),
    held = round(mean(found[2, ] <= 1 & 1 <= found[3, ]), 2)
  )
}

# A group that is missed is one error, and so is one that is not true.
regions <- function(years, dependence, times = 500) {
  truth <- list(1:4, 5:12, 13:24)
  groups <- function(x) unname(directions(group_directions(with_years(log(x)), trend = "none")))
  errors <- replicate(times, {
    found <- groups(sim_logistic(years, truth, dependence = dependence)$x)
    length(found) + 3 - 2 * sum(vapply(found, \(own) any(vapply(truth, setequal, NA, own)), NA))
  })
  false <- replicate(times, length(groups(matrix(rexp(24 * years), years))) > 0)
  data.frame(years, dependence, errors = round(mean(errors), 2), false = mean(false))
}

# 25 random years are seen, at the stations that have 15 of them.
held_out <- function(record, x, times = 20) {
  found <- replicate(times, {
    is_seen <- seq_len(nrow(x)) %in% sample(nrow(x), 25)
    x <- x[colSums(!is.na(x[is_seen, ])) >= 15]
    # Among thousands of draws, a few leave great years standing apart.
    alone <- function(j) {
      century(x[is_seen, c(1, j)], level = NULL, trend = "none", ignore = "historic_rows")$value
    }
    levels <- cbind(
      century(x[is_seen, ], level = NULL)$value,
      century(x[is_seen, ], level = NULL, trend = "none")$value,
      vapply(seq_along(x)[-1], alone, 0), vapply(x[is_seen, -1], by_moments, 0)
    )
    kept <- 1 + which(!is.na(levels[, 1]))
    c(apply(levels[kept - 1, ], 2, function(own) {
      excess <- t((t(x[!is_seen, kept]) - own) / vapply(x[kept], sd, 0, TRUE))
      c(mean(excess * ((excess > 0) - 0.01), na.rm = TRUE), 100 * mean(excess > 0, na.rm = TRUE))
    }))
  })
  means <- rowMeans(found)
  losses <- round(means[c(1, 3, 5)] / means[[7]], 2)
  data.frame(
    record, default = losses[[1]], no_trend = losses[[2]], alone = losses[[3]],
    passed = round(means[[2]], 1), moments_passed = round(means[[8]], 1)
  )
}

set.seed(39002)
cases <- expand.grid(shape = c(-0.2, 0.01, 0.15, 0.3), years = c(15, 30, 60))
save_study(Map(one_series, cases$years, cases$shape), "maxima")
save_study(list(
  first_station("All have the shape 0.1, and are independent", 0.1, 0.999),
  first_station("The same, with the logistic dependence 0.5", 0.1, 0.5),
  first_station("The same, with 0.2", 0.1, 0.2),
  first_station("It has 0.3, and independent others -0.2", c(0.3, rep(-0.2, 19)), 0.999)
), "pooling")
save_study(Map(regions, c(25, 50, 100, 50), c(0.5, 0.5, 0.5, 0.7)), "regions")

for (folder in commandArgs(TRUE)) {
  tables <- read_maxima(folder)
  save_study(Map(held_out, names(tables), tables), "maxima-held-out")
}
