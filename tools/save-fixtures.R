# Saves the results that the latest format adds, with what they give today, for
# test-compatibility.R. Run it once for each new format version.
# Old files must never be rewritten.

library(sparserv)
x <- irish_wind[1:1500, c("date", "ROS", "DUB", "BEL", "MAL")]
x[c("A", "B", "C")] <- withr::with_seed(1, round(sim_logistic(1500, list(1:3), 0.3)$x, 1))
newdata <- x[1401:1500, ]
x <- x[1:1400, ]
fits <- list(
  group = group_directions(x), auto = sparse_rv_directions(x),
  sparse_rv = sparse_rv_directions(x, k = 60)
)
path <- direction_path(x, c(30, 60))
set.seed(1)
halves <- lapply(split(x, 1:1400 > 700), auto_directions)
comparisons <- lapply(list(NULL, 30), function(block) {
  table <- compare_directions(halves[[1]], halves[[2]], block = block)
  list(table = table, glance = glance(table))
})
# One variable has a trend, one has none, and one has a fault. The dates are numbers.
maxima <- data.frame(date = 1e4 * 1951:2010 + 701, a = rexp(60) + 1:60 / 10, b = rexp(60))
maxima$c <- c(9999, rexp(59))
tables <- list(suppressWarnings(return_level(maxima, 50)))
law <- fit_theta(fits$auto)
chi <- tail_dependence(fits$auto)
theta <- list(law = law, faces = tidy(law, all = TRUE), chi = chi, pairs = as.data.frame(chi))
laws <- list(law, theta_logistic(3, 0.5), theta_max_linear(cbind(1:3, c(2, 0, 1)), 2))
laws <- lapply(laws, function(own) list(law = own, directions = z_directions(own)))

file <- sprintf("tests/testthat/fixtures/format-%d.rds", sparserv:::format_version)
stopifnot(!file.exists(file))
saveRDS(
  list(
    fits = fits, frames = lapply(fits, as.data.frame, all = TRUE), newdata = newdata,
    predictions = lapply(fits, predict, newdata), coefficients = lapply(fits, coef),
    comparisons = comparisons, tables = tables, path = path, path_frame = as.data.frame(path),
    theta = theta, laws = laws
  ),
  file,
  compress = "xz"
)
