# Scores prob_joint() on laws outside its own family, at two sizes of the record, into
# vignettes/studies/learning.csv. Errors and widths are in orders of magnitude.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/learning-laws.R")

judge <- function(law, n) {
  fit <- suppressWarnings(group_directions(unname(law$draw(n))))
  above <- setNames(rep(1 - 1 / 2000, length(law$columns)), fit$variables[law$columns])
  found <- suppressWarnings(prob_joint(fit, above, units = "quantile", level = 0.9))
  c(
    error = abs(log10(found$probability / law$truth)),
    # The truth was counted, and may itself be out by 5%.
    held = found$lower <= 1.05 * law$truth && found$upper >= 0.95 * law$truth,
    width = log10(found$upper / found$lower)
  )
}

result <- do.call(rbind, Map(function(name, law, seed) {
  set.seed(seed)
  short <- rowMeans(replicate(15, judge(law, 5000)))
  long <- rowMeans(replicate(5, judge(law, 5e4)))
  scores <- round(c(short = short, long = long), 3)
  data.frame(law = name, set = law$set, truth = law$truth, t(scores))
}, names(learning_laws), learning_laws, 99000 + seq_along(learning_laws)))
write.csv(result, "vignettes/studies/learning.csv", row.names = FALSE)
print(result, row.names = FALSE)
