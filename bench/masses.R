# Scores three estimates of the law of Z on rank margins, into vignettes/studies/masses.csv, and
# counts how often one set of ten variables stays whole, into whole.csv.

library(sparserv)
source("bench/unchecked.R")
unchecked()
options(cli.progress_show_after = Inf, sparserv.threads = 1)
source("bench/models.R")
source("bench/mass-laws.R")

estimators <- list(
  auto = auto_directions, sparse_rv = \(x) sparse_rv_directions(x, p = 0.3, margins = "rank"),
  muscle = \(x) muscle_directions(x, margins = "rank")
)
labels <- function(sets) vapply(sets, paste, "", collapse = "+")

# `missed` and `held` are of the directions with a mass of 0.02 or more.
score <- function(fit, law) {
  table <- tidy(fit, all = TRUE, conf.int = TRUE, conf.level = 0.9)
  seen <- labels(table$members)
  truth <- tapply(law$mass, labels(law$members), sum)
  large <- truth[truth >= 0.02]
  own <- table[match(names(large), seen), ]
  maximal <- c(seen[table$maximal], labels(law$maximal))
  c(
    maximal = sum(table(maximal) == 1),
    distance = sum(abs(tapply(c(table$mass, -truth), c(seen, names(truth)), sum))) / 2,
    false = sum(table$selected & !seen %in% names(truth)), missed = sum(!own$selected %in% TRUE),
    held = mean((own$conf.low < large + 1e-9 & large - 1e-9 < own$conf.high) %in% TRUE)
  )
}

scores <- parallel::mcMap(function(law, name, seed) {
  set.seed(seed)
  means <- rowMeans(dims = 2, replicate(50, {
    x <- law$draw()
    vapply(estimators, \(estimator) score(suppressWarnings(estimator(x)), law), double(5))
  }))
  data.frame(law = name, set = law$set, estimator = names(estimators), round(t(means), 3))
}, mass_laws, names(mass_laws), 37000 + seq_along(mass_laws))
write.csv(do.call(rbind, scores), "vignettes/studies/masses.csv", row.names = FALSE)

whole <- expand.grid(df = c(3, 5, 8, Inf), n = c(2500, 1e4))
set.seed(37100)
whole[c("lasts", "unsure", "split")] <- t(mapply(function(df, n) {
  rowMeans(replicate(400, {
    tests <- auto_directions(sim_student(n, 10, min(df, 1e9), 0.5)$x)$tests
    verdict <- c(tests$lasts[lengths(tests$members) == 10], FALSE)[[1]]
    c(isTRUE(verdict), is.na(verdict), isFALSE(verdict))
  }))
}, whole$df, whole$n))
write.csv(whole, "vignettes/studies/whole.csv", row.names = FALSE)
