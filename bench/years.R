# Checks waits in years and 100-year levels against long runs of known series. The
# results go into vignettes/studies/years.csv.
#
#   Rscript bench/years.R

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/storm-models.R")
per_year <- 365
samples <- 100

# The level that the episodes of `severity` pass once in so many years.
true_level <- function(severity, years, run) {
  count <- round(length(severity) / per_year / years)
  high <- which(severity > -sort(-severity, partial = 30 * count)[[30 * count]])
  peaks <- tapply(severity[high], cumsum(c(TRUE, diff(high) > run)), max)
  sort(peaks, decreasing = TRUE)[[count]]
}

study <- function(name, model, shape) {
  long <- do.call(rbind, replicate(20, to_data(model$draw(1000 * per_year), shape), FALSE))
  kinds <- list(own = long[, "a"], all = pmin(long[, 1], long[, 2], long[, 3]), sum = rowSums(long))
  truth <- lapply(kinds, \(severity) sapply(c(2, 100), true_level, severity = severity, model$run))
  found <- replicate(samples, {
    x <- to_data(model$draw(50 * per_year), shape)
    fit <- suppressWarnings(joint_model(group_directions(x)))
    wait <- function(above) suppressWarnings(prob_joint(fit, above, per_year = per_year)$years)
    holds <- function(kind, ...) {
      found <- suppressWarnings(return_level(fit, 100, ..., per_year = per_year, level = 0.9))
      found$lower[[1]] <= truth[[kind]][[2]] && truth[[kind]][[2]] <= found$upper[[1]]
    }
    c(
      own = wait(data.frame(a = truth$own)) / c(2, 100),
      all = wait(data.frame(a = truth$all, b = truth$all, c = truth$all)) / c(2, 100),
      held_own = holds("own", variables = "a"), held_all = holds("all", at_least = 3),
      held_sum = holds("sum", weights = c(a = 1, b = 1, c = 1))
    )
  })
  figures <- c(apply(found[1:4, ], 1, median), rowMeans(found[5:7, ]))
  data.frame(model = name, shape = shape, t(round(figures, 2)))
}

set.seed(97000)
shapes <- rep_len(c(0.1, 0, -0.15, 0.25), length(storm_models))
result <- do.call(rbind, Map(study, names(storm_models), storm_models, shapes))
print(result, row.names = FALSE)
write.csv(result, "vignettes/studies/years.csv", row.names = FALSE)
