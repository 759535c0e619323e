pareto_matrix <- function(n, d) {
  matrix(1 / runif(n * d), n)
}

# Columns of the kinds that break fast paths. The first is ordinary, so that some row is extreme.
awkward_matrix <- function(n, d) {
  kinds <- list(
    function() 1 / runif(n),
    function() pmin(floor(1 / runif(n)), 20),
    function() (runif(n) < 0.05) / runif(n),
    function() as.double(seq_len(n)),
    function() as.double(n:1),
    function() rep(3, n),
    function() 10^runif(n, -100, 3)
  )
  vapply(c(1, sample(length(kinds), d - 1, TRUE)), function(kind) kinds[[kind]](), double(n))
}

random_atoms <- function(m, d) {
  atoms <- matrix(sample(0:4, m * d, TRUE) * (runif(m * d) < 0.7), m)
  atoms[cbind(seq_len(m), sample(d, m, TRUE))] <- 3
  atoms / rowSums(atoms)
}

algorithm_1 <- function(x, k = NULL, p = 0.3, ...) {
  sparse_rv_directions(x, k, p, ...)
}

estimators <- list(
  sparse_rv = function(x, ...) algorithm_1(x, margins = "rank", ...),
  muscle = function(x, ...) muscle_directions(x, margins = "rank", ...),
  auto = auto_directions,
  damex = damex_directions,
  clef = clef_directions,
  group = group_directions
)

# What a fit says, without where its data came from.
answer <- function(fit) {
  unclass(fit)[setdiff(names(fit), c("data", "fingerprint", "label_fingerprint"))]
}

codes <- function(fit, severity = c("note", "warning", "fault", "ignored")) {
  fit$diagnostics$code[fit$diagnostics$severity %in% severity]
}

blocks <- function(sizes) {
  unname(split(seq_len(sum(sizes)), rep(seq_along(sizes), sizes)))
}

# Independent blocks, each with one correlation: Gaussian, or Student's with `df` degrees of
# freedom.
elliptical_blocks <- function(n, sizes, rho, df = Inf) {
  do.call(cbind, lapply(sizes, function(size) {
    normal <- sqrt(rho) * rnorm(n) + sqrt(1 - rho) * matrix(rnorm(n * size), n)
    if (is.finite(df)) normal / sqrt(rchisq(n, df) / df) else normal
  }))
}

markets <- -diff(log(EuStockMarkets))

stock_losses <- function() {
  testthat::skip_if_not(nzchar(system.file(package = "huge")), "huge is not installed")
  found <- new.env()
  utils::data("stockdata", package = "huge", envir = found)
  losses <- -diff(log(found$stockdata$data))
  colnames(losses) <- found$stockdata$info[, 1]
  list(x = losses, sectors = split(seq_len(ncol(losses)), found$stockdata$info[, 2]))
}

counts_of <- function(fit) {
  as.list(as.data.frame(fit, all = TRUE)[c("members", "count")])
}

named_counts <- function(fit) {
  table <- as.data.frame(fit)
  stats::setNames(table$count, table$direction)
}

in_chunks <- function(x, starts) {
  testthat::skip_if_not_installed("future")
  ends <- c(starts[-1] - 1, nrow(x))
  parts <- Map(
    function(from, to) x[seq_len(to - from + 1) + from - 1, , drop = FALSE], starts, ends
  )
  chunked_data(parts, identity)
}

draw <- function(plot) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  ggplot2::ggplotGrob(plot)
}

# What a script prints in a new R process, for tests of crashes, signals and limits.
run_script <- function(code, before = "") {
  script <- withr::local_tempfile(fileext = ".R")
  writeLines(c("library(sparserv)", deparse(code)), script)
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  command <- paste(before, shQuote(file.path(R.home("bin"), "Rscript")), shQuote(script), "2>&1")
  suppressWarnings(system(command, intern = TRUE, timeout = 120))
}

with_values <- function(x, column, rows, value) {
  x[rows, column] <- value
  x
}

# Daily heat at tied stations, with seasons and memory, which rises by so much from first to last.
warming <- function(rise = 2, years = 50, d = 2) {
  date <- seq(as.Date("1970-01-01"), as.Date(sprintf("%d-12-31", 1969 + years)), "day")
  noise <- function() c(stats::filter(rnorm(length(date), sd = 0.66), 0.75, "recursive"))
  shared <- 14 + 8 * cos(2 * pi * (as.double(date) - 200) / 365.2425) + 2.8 * noise() +
    seq(0, rise, length.out = length(date))
  data.frame(date, sapply(letters[seq_len(d)], function(name) shared + 2.1 * noise()))
}

# The chance that one of those is above a value on a day, once it has risen by so much.
warm_chance <- function(value, rise) {
  mean(pnorm(14 + 8 * cos(2 * pi * 1:365 / 365) + rise - value, sd = 3.5 * 0.66 / sqrt(1 - 0.75^2)))
}

# Daily rain, which grows by a factor from first to last.
rainfall <- function(factor = 1, years = 60, d = 2) {
  date <- seq(as.Date("1961-01-01"), as.Date(sprintf("%d-12-31", 1960 + years)), "day")
  n <- length(date)
  shared <- 0.7 * rnorm(n) + 0.3 * cos(2 * pi * as.double(date) / 365.2425)
  data.frame(date, sapply(letters[seq_len(d)], function(name) {
    wet <- pmin(pnorm(shared + 0.7 * rnorm(n), lower.tail = FALSE) / 0.35, 1)
    round(60 * (wet^-0.1 - 1) * factor^(seq_len(n) / n), 1)
  }))
}

# Logistic rows in storms of four days.
storms <- function(n, dependence = 0.5, d = 4) {
  x <- sim_logistic(n + 3, list(seq_len(d)), dependence)$x
  x <- do.call(pmax, Map(function(lag, weight) weight * x[seq_len(n) + 3 - lag, ], 0:3, 5:2 / 5))
  structure(x, dimnames = list(NULL, letters[seq_len(d)]))
}

# The call stops for the fault with this code, and its message has the `text`.
expect_stop <- function(call, code, text = "") {
  error <- testthat::expect_error(suppressMessages(call), class = paste0("sparserv_error_", code))
  said <- gsub("\\s+", " ", conditionMessage(error))
  testthat::expect_match(said, text)
  invisible(said)
}

with_trend <- function(x, trend = "time", ...) {
  quietly(group_directions(x, trend = trend, ...))
}

# The maximum of one logistic shock for each column of `loadings`.
logistic_shocks <- function(n, loadings, dependence) {
  d <- nrow(loadings)
  shock <- function(own) sim_logistic(n, list(seq_len(d)), dependence)$x * rep(own, each = n)
  do.call(pmax, apply(loadings, 2, shock, simplify = FALSE))
}

# The loadings of Mourahib, Kiriliouk and Segers.
four_faces <- rbind(c(1, 0, 1, 1) / 3, c(0, 1, 1, 0) / 2, c(3, 0, 0, 1) / 4, c(1, 1, 0, 0) / 2)
four_maximal <- list(c(1, 3, 4), 1:2, c(2, 4))

expect_maximal <- function(fit, truth) {
  testthat::expect_setequal(keys(maximal_directions(fit)), keys(truth))
}
