# Levels from samples that are no annual maxima, beside published errors and a plain fit above a
# fixed threshold. Writes vignettes/studies/thresholds.csv, and with real data daily-levels.csv.
#
#   Rscript bench/thresholds.R [FOLDER]

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/dated.R")

# The maximum likelihood fit to the top 3 sqrt(m) of m values.
plain_levels <- function(x, rows) {
  x <- x[!is.na(x)] / (unit <- sd(x, na.rm = TRUE))
  threshold <- sort(x, TRUE)[[3 * sqrt(length(x)) + 1]]
  fit <- evd::fpot(x, threshold, std.err = FALSE, method = "Nelder-Mead")
  unit * evd::qgpd(1 - 1 / rows / fit$pat, threshold, fit$estimate[[1]], fit$estimate[[2]])
}

# A law is the value that is passed with each chance. The first four, and their `published` errors,
# are from Murphy, Tawn and Varty (2025).
spliced <- function(shape) {
  function(p) ifelse(p < 5 / 6, 1 + ((1.2 * p)^-shape - 1) / shape / 2, 3.5 - 3 * p)
}
upper <- function(quantile, ...) function(p) quantile(p, ..., lower.tail = FALSE)
laws <- list(
  "Pareto 0.1, spliced" = list(spliced(0.1), 1200, published = c(0.563, 1.258, 2.447)),
  "Pareto 0.1, spliced" = list(spliced(0.1), 480, published = c(0.599, 1.488, 3.119)),
  "Pareto -0.05, spliced" = list(spliced(-0.05), 2400, published = c(0.190, 0.323, 0.483)),
  Normal = list(upper(qnorm), 2000, published = c(0.214, 0.430, 0.703)),
  "Gamma 0.6" = list(upper(qgamma, 0.6), 5000), "Log-normal" = list(upper(qlnorm), 5000),
  "Student 4" = list(upper(qt, 4), 5000), "Weibull 2" = list(upper(qweibull, 2), 5000)
)

score_law <- function(name, law, times = 500) {
  rows <- law[[2]] * c(1, 10, 100)
  truth <- law[[1]](1 / rows)
  found <- replicate(times, {
    x <- law[[1]](runif(law[[2]]))
    own <- return_level(x, rows = rows)
    c(own$value - truth, plain_levels(x, rows) - truth, own$lower <= truth & truth <= own$upper)
  })
  errors <- sqrt(rowMeans(found[1:6, ]^2))
  ratio <- function(others) round(exp(mean(log(errors[1:3] / others))), 2)
  data.frame(
    law = name, rows = law[[2]], plain = ratio(errors[4:6]),
    published = ratio(if (is.null(law$published)) NA else law$published),
    held = round(mean(found[7:9, ]), 2)
  )
}

# A quarter of the years is seen. The levels are of once in those, and once in the rest.
score_record <- function(name, series, times = 12) {
  years <- substr(series[[1]][[1]], 1, 4)
  x <- sapply(utils::head(series, 60), `[[`, 2)
  found <- replicate(times, {
    seen <- years %in% sample(unique(years), length(unique(years)) / 4)
    rows <- sum(seen) * c(1, 3)
    own <- x[, colMeans(!is.na(x[seen, ]) & x[seen, ] != 0) > 0.1]
    levels <- suppressWarnings(return_level(own[seen, ], rows = rows, level = NULL))$value
    levels <- rbind(matrix(levels, 2), apply(own[seen, ], 2, plain_levels, rows))
    kept <- !is.na(colSums(levels))
    unseen <- own[!seen, kept]
    vapply(1:4, function(i) {
      excess <- scale(unseen, levels[i, kept], apply(unseen, 2, sd, TRUE)) * rep(rows, 2)[[i]]
      chance <- 1 / rep(rows, 2)[[i]]
      rowMeans(rbind(c(excess * ((excess > 0) - chance)), c(excess > 0) / chance), TRUE)
    }, double(2))
  })
  means <- apply(found, 1:2, mean)
  data.frame(
    record = name, loss = round(sum(means[1, 1:2]) / sum(means[1, 3:4]), 2),
    passed = round(mean(means[2, 1:2]), 1), plain_passed = round(mean(means[2, 3:4]), 1)
  )
}

set.seed(39001)
print(result <- do.call(rbind, Map(score_law, names(laws), laws)), row.names = FALSE)
write.csv(result, "vignettes/studies/thresholds.csv", row.names = FALSE)

for (folder in commandArgs(TRUE)) {
  daily <- Filter(function(series) nrow(series[[1]]) > 1000, read_series(folder))
  print(result <- do.call(rbind, Map(score_record, names(daily), daily)), row.names = FALSE)
  write.csv(result, "vignettes/studies/daily-levels.csv", row.names = FALSE)
}
