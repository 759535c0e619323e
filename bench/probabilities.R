# Runs prob_joint() and its rivals on the same samples of every model, and writes their errors
# into vignettes/studies/probabilities.csv.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/models.R")
source("bench/probability-models.R")
source("bench/rivals.R")

judge <- function(model) {
  x <- model$simulate(model$n)
  fit <- suppressWarnings(group_directions(x))
  above <- setNames(rep(model$level, length(model$columns)), fit$variables[model$columns])
  own <- suppressWarnings(prob_joint(fit, above, units = "quantile", level = 0.9))
  by_parts <- function(method) prod(vapply(model$parts, \(part) method(x[, part], model$level), 0))
  estimates <- c(
    groups = own$probability, copula = by_parts(by_copula), shift = by_parts(by_shift),
    projection = by_parts(by_projection)
  )
  c(
    abs(log10(estimates / model$truth)),
    covered = own$lower <= model$truth && model$truth <= own$upper,
    width = log10(own$upper / own$lower)
  )
}

result <- do.call(rbind, Map(function(name, model, seed) {
  set.seed(seed)
  means <- round(rowMeans(replicate(if (model$n > 5000) 10 else 30, judge(model))), 3)
  data.frame(model = name, set = model$set, truth = signif(model$truth, 3), t(means))
}, names(probability_models), probability_models, 95000 + seq_along(probability_models)))
write.csv(result, "vignettes/studies/probabilities.csv", row.names = FALSE)
print(result, row.names = FALSE)
