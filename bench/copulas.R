# Ways to fit a table and draw new rows from it, on any margins. The vine needs the Python package
# pyvinecopulib, through the interpreter that the variable PYTHON names (python3 by default).

uniform_scores <- function(x) {
  apply(x, 2, rank, ties.method = "random") / (nrow(x) + 1)
}

draw_elliptical <- function(count, correlation, df = Inf) {
  normal <- matrix(rnorm(count * ncol(correlation)), count) %*% chol(correlation)
  if (is.finite(df)) normal / sqrt(rchisq(count, df) / df) else normal
}

draw_gaussian <- function(x, count) {
  draw_elliptical(count, cor(qnorm(uniform_scores(x))))
}

# The degrees of freedom are the likeliest, with the correlations of the scores that they give.
draw_student <- function(x, count) {
  u <- uniform_scores(x)
  likelihood <- function(df) {
    t <- qt(u, df)
    sum(mvtnorm::dmvt(t, sigma = cor(t), df = df)) - sum(dt(t, df, log = TRUE))
  }
  df <- exp(optimize(\(log) likelihood(exp(log)), log(c(3, 60)), maximum = TRUE, tol = 0.1)$maximum)
  draw_elliptical(count, cor(qt(u, df)), df)
}

draw_vine <- function(x, count) {
  file <- tempfile()
  writeBin(as.vector(uniform_scores(x)), file)
  arguments <- c("bench/vine.py", file, nrow(x), format(count, scientific = FALSE))
  stopifnot(system2(Sys.getenv("PYTHON", "python3"), arguments) == 0)
  matrix(readBin(file, "double", count * ncol(x)), count)
}

draw_groups <- function(x, count) {
  suppressWarnings(simulate(joint_model(group_directions(x)), count, units = "quantile"))
}

has_vine <- function() {
  test <- c("-c", shQuote("import pyvinecopulib"))
  suppressWarnings(system2(Sys.getenv("PYTHON", "python3"), test, FALSE, FALSE)) == 0
}

drawing_methods <- function() {
  methods <- list(groups = draw_groups, gaussian = draw_gaussian, student = draw_student)
  c(methods, if (has_vine()) list(vine = draw_vine))
}
