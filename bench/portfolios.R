# Fits a quarter of the days of 30 industries, and scores the one-in-1,000 losses of 100 random
# portfolios on the other days, into vignettes/studies/portfolios.csv.
#
#   Rscript bench/portfolios.R FOLDER

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/copulas.R")
source("bench/records.R")
losses <- records[["US industries"]]
p <- 1 / 1000

by_copula <- function(x, weights) {
  u <- uniform_scores(draw_student(x, 2e5))
  rows <- sapply(seq_len(ncol(x)), \(j) quantile(x[, j], u[, j], names = FALSE))
  apply(rows %*% weights, 2, quantile, 1 - p)
}

by_own_tail <- function(history) {
  fit <- evd::fpot(history, quantile(history, 0.95), std.err = FALSE)
  evd::qgpd(1 - p / fit$pat, fit$threshold, fit$estimate[["scale"]], fit$estimate[["shape"]])
}

try_once <- function(split) {
  seen <- cut(seq_len(nrow(losses)), 100, labels = FALSE) %in% sample(100, 25)
  weights <- replicate(100, {
    size <- sample(2:30, 1)
    replace(double(30), sample(30, size), prop.table(rexp(size)))
  })
  rownames(weights) <- colnames(losses)
  x <- losses[seen, ]
  fit <- joint_model(group_directions(x))
  levels <- list(
    groups = apply(weights, 2, \(w) return_level(fit, rows = 1 / p, weights = w)$value),
    history = apply(x %*% weights, 2, quantile, 1 - p), student = by_copula(x, weights),
    own_tail = apply(x %*% weights, 2, by_own_tail)
  )
  unseen <- t(losses[!seen, ] %*% weights)
  loss <- sapply(levels, \(level) mean((unseen - level) * ((unseen > level) - p)))
  passed <- sapply(levels, \(level) mean(unseen > level))
  data.frame(method = names(levels), split, loss = 1000 * loss, passed = passed / p)
}

set.seed(98000)
splits <- do.call(rbind, lapply(1:6, try_once))
print(xtabs(loss ~ split + method, splits), digits = 3)
result <- aggregate(cbind(loss, passed) ~ method, splits, \(values) round(mean(values), 2))
print(result, row.names = FALSE)
write.csv(result, "vignettes/studies/portfolios.csv", row.names = FALSE)
