# The trend that is fitted unasked: whether its intervals hold today's chance, and whether it
# foretells the later years of real records. Each of those is fitted on its first two thirds, and
# its levels get the quantile loss of the rest.
# Writes vignettes/studies/today.csv and foretold.csv: Rscript bench/default-trend.R FOLDER

library(sparserv)
source("bench/climate-models.R")
source("bench/dated.R")
options(cli.progress_show_after = Inf)

# The value is one that is passed today on one day in 1,000.
hold <- function(model, slow = 0) {
  set.seed(1)
  value <- true_level(model, 1e-3, 1)
  truth <- true_chance(model, value, 1)
  rowMeans(na.rm = TRUE, replicate(400, {
    x <- climate_record(model, width = 1, slow = slow)
    holds <- function(...) {
      found <- tryCatch(prob_joint(x, value, level = 0.9, ...), sparserv_error = \(e) NULL)
      c(found$lower <= truth & truth <= found$upper, NA)[[1]]
    }
    codes <- sparserv:::quietly(group_directions(x))$diagnostics$code
    c(fitted = "trend" %in% codes, default = holds(), none = holds(trend = "none"))
  }))
}

models <- c(climate_models, list("No change, but warm and cold decades" = climate_models[[1]]))
slow <- c(double(length(climate_models)), 0.01)
found <- do.call(rbind, parallel::mcmapply(hold, models, slow, SIMPLIFY = FALSE, mc.cores = 2))
table <- data.frame(model = names(models), round(found, 3))
print(table, row.names = FALSE)
write.csv(table, "vignettes/studies/today.csv", row.names = FALSE)

# The loss of the default over that without a trend, and whether a trend was fitted.
score <- function(x) {
  x <- stats::na.omit(x)
  early <- seq_len(nrow(x)) <= 2 * nrow(x) / 3
  rows <- if (nrow(x) > 200) c(100, 365, 1000) else c(2, 5, 10)
  loss <- function(fit) {
    excess <- outer(x[!early, 2], return_level(fit, rows = rows, level = NULL)$value, `-`)
    colMeans(excess * (rep(1 - 1 / rows, each = nrow(excess)) - (excess < 0)))
  }
  tryCatch(sparserv_error = function(e) c(NA, NA), {
    fits <- lapply(list(NULL, "none"), \(trend) group_directions(x[early, ], trend = trend))
    c(mean(loss(fits[[1]]) / loss(fits[[2]])), "slope" %in% names(tidy(joint_model(fits[[1]]))))
  })
}

records <- read_series(commandArgs(TRUE))
table <- do.call(rbind, parallel::mclapply(names(records), mc.cores = 2, function(name) {
  found <- stats::na.omit(t(vapply(records[[name]], score, double(2))))
  data.frame(
    record = name, series = nrow(found), fitted = sum(found[, 2]), better = sum(found[, 1] < 1),
    ratio = round(mean(found[, 1]), 3)
  )
}))
print(table, row.names = FALSE)
write.csv(table, "vignettes/studies/foretold.csv", row.names = FALSE)
