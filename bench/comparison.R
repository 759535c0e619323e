# Runs the five estimators of directions on every model, into vignettes/studies/comparison.csv. No
# constant of the package's own was chosen on these seeds.

library(sparserv)
options(cli.progress_show_after = Inf, sparserv.threads = 1)
source("bench/models.R")

compare <- function(name, seed) {
  model <- models[[name]]
  set.seed(seed)
  study <- recovery_study(
    model$simulate,
    list(
      auto = function(x) auto_directions(x, margins = model$margins),
      muscle = function(x) muscle_directions(x, margins = model$margins),
      sparse_rv = function(x) sparse_rv_directions(x, p = 0.3, margins = model$margins),
      damex = damex_directions
    ),
    times = 200
  )
  # CLEF refuses large dependent groups, which must not stop the others. It gets the same samples.
  set.seed(seed)
  clef <- tryCatch(
    recovery_study(model$simulate, list(clef = clef_directions), times = 200),
    sparserv_error_study = function(e) if (!inherits(e$parent, "sparserv_error_limit")) stop(e)
  )
  message(name)
  truth <- length(model$simulate()$truth)
  data.frame(model = name, set = model$set, margins = model$margins, truth, rbind(study, clef))
}

result <- do.call(rbind, parallel::mcMap(compare, names(models), 70000 + seq_along(models)))
numbers <- vapply(result, is.double, NA)
result[numbers] <- round(result[numbers], 3)
write.csv(result, "vignettes/studies/comparison.csv", row.names = FALSE)
