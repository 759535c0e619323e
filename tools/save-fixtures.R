# Saves the results that the latest format adds, with what they give today, for
# test-compatibility.R. Run it once for each new format version.
# Old files must never be rewritten.

library(sparserv)
x <- irish_wind[1:1000, c("date", "ROS", "DUB", "BEL", "MAL")]
newdata <- irish_wind[2001:2100, names(x)]
fits <- list(group = group_directions(x))
path <- direction_path(x, c(30, 60), power = 8)
tables <- list(
  prob_joint(fits$group, c(DUB = 25), given = c(MAL = 30)), return_level(fits$group, c(2, 10)),
  return_level(fits$group, rows = 500, at_least = 2),
  return_level(fits$group, 10, weights = c(BEL = 1, MAL = 2))
)
set.seed(1)
laws <- list(
  theta_logistic(names(x)[-1], 0.6), theta_husler_reiss(dist(c(0, 1, 4))),
  theta_max_linear(cbind(c(a = 3, b = 1), 0:1), 2)
)
laws <- lapply(laws, \(law) list(law = law, directions = withr::with_seed(1, z_directions(law))))
halves <- lapply(split(x, 1:1000 > 500), sparse_rv_directions, k = 50, margins = "rank")
comparisons <- lapply(list(halves[[2]], laws[[1]]$law), function(other) {
  table <- compare_directions(halves[[1]], other)
  list(table = table, glance = glance(table))
})
long <- irish_wind[seq(1, 6574, 7), c("date", "BEL", "MAL")]
moving <- joint_model(group_directions(long, trend = "time"))
trend <- list(
  model = moving, answer = prob_joint(moving, c(BEL = 35, MAL = 35), at = range(long$date)),
  levels = return_level(moving, 10, at = range(long$date))
)
maxima <- data.frame(Year = 1971:2020, peak = -log(rexp(50)))
series <- list(return_level(maxima, c(10, 100)), return_level(x$MAL, rows = 500, level = NULL))

file <- sprintf("tests/testthat/fixtures/format-%d.rds", sparserv:::format_version)
stopifnot(!file.exists(file))
saveRDS(
  list(
    fits = fits, frames = lapply(fits, as.data.frame, all = TRUE), newdata = newdata,
    predictions = lapply(fits, predict, newdata), coefficients = lapply(fits, coef),
    answer = prob_joint(fits$group, c(BEL = 35, MAL = 35)), tables = tables,
    model = joint_model(fits$group), tails = tidy(joint_model(fits$group)),
    laws = laws, comparisons = comparisons, path = path, path_frame = as.data.frame(path),
    trend = trend, series = series
  ),
  file,
  compress = "xz"
)
