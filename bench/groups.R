# Runs group_directions() and its rivals on the same samples of every model with groups, into
# vignettes/studies/groups.csv, and counts the groups that are said to last, into fading.csv.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/models.R")
source("bench/group-models.R")
source("bench/rivals.R")
times <- 50

# False groups plus missed ones. The clusterings are told the number of groups, and get one more
# cluster for each variable in no group.
errors <- function(sim) {
  clusters <- length(sim$truth) + ncol(sim$x) - length(unique(unlist(sim$truth)))
  vapply(all_methods(sim$x, clusters), function(found) {
    wrong <- c(best_overlaps(found, sim$truth), best_overlaps(sim$truth, found)) < 0.8
    if (is.null(found)) NA else sum(wrong)
  }, 0)
}

compare <- function(name, seed) {
  message(name)
  model <- group_models[[name]]
  set.seed(seed)
  means <- rowMeans(replicate(times, errors(model$simulate())))
  sim <- model$simulate()
  data.frame(model = name, set = model$set, n = nrow(sim$x), truth = length(sim$truth), t(means))
}

result <- do.call(rbind, Map(compare, names(group_models), 90000 + seq_along(group_models)))
write.csv(result, "vignettes/studies/groups.csv", row.names = FALSE)

sizes <- c(2, 2, 8, 8)
gaussian <- function(n, rho) sim_student(n, sizes, 1e9, rho)$x
laws <- list(
  "Logistic 0.5" = function(n) sim_logistic(n, blocks(sizes), 0.5)$x,
  "Logistic 0.85" = function(n) sim_logistic(n, blocks(sizes), 0.85)$x,
  "Student 3, correlation 0.6" = function(n) sim_student(n, sizes, 3, 0.6)$x,
  "Inverted logistic 0.5" = function(n) -sim_logistic(n, blocks(sizes), 0.5)$x,
  "Gaussian 0.5" = function(n) gaussian(n, 0.5),
  "Gaussian 0.7" = function(n) gaussian(n, 0.7),
  "Gaussian 0.9" = function(n) gaussian(n, 0.9),
  "sim_gaussian()" = function(n) sim_gaussian(n)$x
)
fading <- expand.grid(n = c(1e3, 1e4), law = names(laws), stringsAsFactors = FALSE)
set.seed(91000)
fading[c("found", "lasting", "unsure")] <- t(mapply(function(n, law) {
  rowMeans(replicate(200, {
    lasts <- as.data.frame(group_directions(laws[[law]](n)))$lasts
    c(length(lasts), sum(lasts %in% TRUE), sum(is.na(lasts)))
  }))
}, fading$n, fading$law))
write.csv(fading, "vignettes/studies/fading.csv", row.names = FALSE)
