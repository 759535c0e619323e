w <- irish_wind
faults <- function(fit) codes(fit, "fault")

# Every estimator stops for just this fault, in memory and in chunks, and names `text`. Told to
# ignore it, it answers.
expect_fault <- function(x, code, text, ..., spared = NULL) {
  path <- function(x, ...) direction_path(x, margins = "rank", ...)
  all <- c(estimators, path = path)
  for (estimator in all[setdiff(names(all), spared)]) {
    said <- expect_stop(suppressWarnings(estimator(x, ...)), code)
    testthat::expect_match(said, text, fixed = TRUE)
    testthat::expect_match(said, sprintf("`ignore = \"%s\"`.$", code))
    fit <- suppressWarnings(estimator(x, ..., ignore = code))
    testthat::expect_identical(codes(fit, "ignored"), code)
  }
  if (requireNamespace("future", quietly = TRUE)) {
    fits <- quietly(lapply(list(x, in_chunks(x, c(1, 700, 1001))), auto_directions, ...))
    testthat::expect_identical(fits[[2]]$diagnostics, fits[[1]]$diagnostics)
  }
}

# No estimator stops for it, but the answers about its variable do.
expect_mild <- function(x, code, text, variable) {
  testthat::expect_true(code %in% codes(testthat::expect_silent(auto_directions(x)), "note"))
  fit <- testthat::expect_silent(group_directions(x))
  expect_stop(return_level(fit, rows = 1000, variables = variable), code, text)
}

expect_mended <- function(x, expected = directions(auto_directions(w)), ...) {
  fit <- quietly(auto_directions(x, ...))
  testthat::expect_identical(faults(fit), character())
  testthat::expect_setequal(keys(directions(fit)), keys(expected))
}

test_that("dates and counters among the numbers are found", {
  part <- function(format) as.integer(format(w$date, format))
  expect_fault(cbind(day = as.double(w$date), w[-1]), "index_column", "`day`")
  dated <- cbind(yr = part("%Y"), b = part("%m"), c = part("%d"), w[-1])
  expect_fault(dated, "index_column", "`yr`, `b` and `c`")
  rows <- withr::with_seed(1, sample(6574))
  shuffled <- cbind(Year = part("%Y"), w[-1])[rows, ]
  expect_fault(shuffled, "index_column", "`Year`")
  expect_mended(data.frame(date = ISOdate(dated$yr, dated$b, dated$c), dated[-(1:3)]))
})

test_that("codes and caps are found, with their value", {
  x <- w
  x[seq(100, 6000, 200), c("VAL", "DUB")] <- 999.9
  expect_fault(x, "repeated_extreme", "`VAL` is 999.9, 30 times: a code or a cap? Likewise `DUB`")
  x[x == 999.9] <- NA
  expect_identical(auto_directions(x, na = "omit")$tests$members, list(1:12))

  losses <- -diff(log(EuStockMarkets))
  losses[c(50, 700, 1500), 1:2] <- 99.99
  expect_fault(as.data.frame(losses), "repeated_extreme", "`DAX` is 99.99")
  expect_mild(with_values(w, "BIR", 77, 9999), "repeated_extreme", "9999, 1 time", "BIR")
  expect_mild(transform(w, MAL = pmin(MAL, 39)), "repeated_extreme", "39, 7 times", "MAL")
  expect_fault(with_values(w, "MAL", w$MAL > 30, 30), "repeated_extreme", "`MAL` is 30")
  expect_fault(data.frame(round(w[2:12]), MAL = pmin(round(w$MAL), 26)), "repeated_extreme", "26")
  expect_mended(w[-13], directions(auto_directions(w[1:12])))

  # Too rare to be among the rows that are looked at.
  long <- withr::with_seed(1, matrix(rexp(1e6), ncol = 5))
  long[c(11, 1e5), 2] <- 500
  expect_identical(faults(quietly(algorithm_1(long, power = 5))), "repeated_extreme")
})

test_that("a code under the values is found, in any units, and a dry day or a floor is none", {
  withr::local_seed(1)
  rows <- sample(6574, 1300)
  expect_fault(with_values(w, c("VAL", "MAL"), rows, -999), "missing_code", "the value -999")
  two <- rep(c(-999, -998), c(1250, 50))
  expect_fault(with_values(w, "MAL", rows, two), "missing_code", "`MAL`")
  expect_fault(with_values(w, "MAL", rows, -1), "missing_code", "`MAL`")
  expect_fault(with_values(transform(w, MAL = MAL + 1000), "MAL", rows, 0), "missing_code", "`MAL`")
  signed <- transform(w, MAL = MAL - 9)
  expect_mild(with_values(signed, "MAL", 9, -99.9), "missing_code", "-99.9", "MAL")
  rain <- rainfall(years = 20)
  sound <- list(
    transform(rain, a = a * (a > 1)), transform(rain, a = log(a + 0.01)), -pareto_matrix(3000, 2),
    transform(w, MAL = ifelse(MAL < 6, 3, MAL)), round(w[-1] - 3)
  )
  for (x in sound) {
    expect_false("missing_code" %in% codes(group_directions(x)))
  }
})

test_that("totals after gaps are found, whether the gaps are empty rows or none", {
  withr::local_seed(1)
  x <- rainfall(years = 40)
  starts <- 365 * 0:39 + sample(340, 40)
  gaps <- c(outer(0:19, starts, `+`))
  lost <- with_values(x, "a", gaps, NA)
  expect_silent(return_level(lost, 100))
  summed <- with_values(lost, "a", starts + 20, sapply(starts, \(first) sum(x$a[first + 0:20])))
  for (own in list(summed[1:2], na.omit(summed[1:2]), summed$a, summed[sample(nrow(x)), 2:1])) {
    expect_stop(return_level(own, rows = 1e4), "after_gaps", "of its 40 gaps")
  }
  expect_stop(auto_directions(summed, na = "omit"), "after_gaps", "`a`")
  mended <- with_values(summed, "a", starts + 20, NA)
  expect_ratio(return_level(mended, 10)$value, return_level(x, 10)$value, 0.05)
})

test_that("a negative code gets advice of its own", {
  for (code in c(-9999, -99.9, -32768)) {
    coded <- with_values(w, "VAL", 9, code)
    error <- expect_error(algorithm_1(coded), "code for a missing")
    expect_no_match(conditionMessage(error), "abs")
  }
  expect_error(algorithm_1(with_values(w, "VAL", 9, -0.9)), "abs")
})

test_that("coarse classes are found, and the groups bear them", {
  beaufort <- sapply(w[-1], findInterval, c(1, 4, 7, 11, 17, 22, 28, 34, 41, 48))
  expect_fault(beaufort, "coarse_ties", "`VAL`", spared = "group")
  expect_fault(round(w[-1] / 8), "coarse_ties", "are tied", spared = "group")
  pairs <- withr::with_seed(1, sim_logistic(2000, list(1:2, 3:4), 0.4)$x)
  classes <- apply(pairs, 2, function(own) findInterval(rank(own), c(1200, 1800, 1940)))
  expect_stop(sparse_rv_directions(classes), "coarse_ties")
  expect_maximal(group_directions(classes), list(1:2, 3:4))
  expect_identical(maximal_directions(group_directions(beaufort)), list(1:12))
})

test_that("large gaps are found, and the rows left out are counted", {
  losses <- as.data.frame(-diff(log(EuStockMarkets)))
  losses$FTSE[1:1400] <- NA
  expect_fault(losses, "missing_share", "75% of `FTSE`", na = "zero")
  expect_no_warning(mended <- group_directions(losses, na = "pairwise"))
  expect_identical(directions(mended), list(1:4))

  x <- with_values(w, "MAL", 1:5900, NA)
  expect_match(auto_directions(x, na = "omit")$diagnostics$finding[[1]], "leave 674 of the 6,574")
  expect_output(print(quietly(auto_directions(x, na = "omit"))), "5,900 rows with gaps left out")
  expect_mended(x[-13], directions(auto_directions(w[1:12])), na = "omit")
  some <- auto_directions(with_values(w, "MAL", 1:1000, NA), na = "omit")
  expect_true("missing_share" %in% codes(some, "note"))
})

test_that("rows given twice are found", {
  x <- rbind(w, w[1:1500, ])
  for (own in list(x, transform(x, date = format(date))[order(x$date), ])) {
    expect_stop(return_level(expect_silent(group_directions(own)), 10), "repeated_times", "1,500")
  }
  expect_mended(x[!duplicated(x$date), ])
})

test_that("seasons are found, and ranks within them mend it", {
  withr::local_seed(1)
  noise <- matrix(rnorm(4 * 6574), 6574)
  hours <- as.POSIXct("2020-01-01", tz = "UTC") + 3600 * 1:6574
  for (case in list(list(w$date, 10, 365.25), list(w$date, 1.2, 365.25), list(hours, 3, 24))) {
    x <- data.frame(dates = case[[1]], noise + case[[2]] * sin(2 * pi * 1:6574 / case[[3]]))
    expect_true("seasonal" %in% codes(expect_silent(group_directions(x)), "note"))
    remedy <- with(auto_directions(x)$diagnostics, remedy[code == "seasonal"])
    mended <- eval(str2lang(sub(".*`(to_pareto.*)`.*", "\\1", remedy)), x)
    expect_mended(mended, as.list(1:4))
  }
  monthly <- ts(noise[1:600, ] + 3 * sin(pi * 1:600 / 6), start = 1950, frequency = 12)
  expect_true("seasonal" %in% codes(group_directions(monthly), "note"))
})

test_that("trends and prices are found, and changes mend it", {
  withr::local_seed(1)
  x <- matrix(rnorm(2e4), 5000) + 1:5000 / 500
  expect_fault(x, "trend", "`V1`")
  expect_mended(diff(x), as.list(1:4))
  dated <- data.frame(date = w$date[1:5000], x)[sample(5000), ]
  expect_fault(dated, "trend", "`X1`", spared = "group")
  expect_identical(directions(group_directions(dated)), list())
  expect_identical(directions(group_directions(x, trend = 1:5000)), list())
  expect_stop(return_level(EuStockMarkets[, "DAX"], rows = 1e4), "trend", "wander")
  prices <- data.frame(date = .Date(1:7300), a = exp(cumsum(rnorm(7300, 3e-4, 0.01))))
  expect_stop(return_level(prices, 100), "trend", "-diff\\(log")
  expect_ratio(return_level(-diff(log(prices$a)), rows = 100)$value, 0.01 * qnorm(0.99) - 3e-4, 0.1)
  expect_fault(as.data.frame(EuStockMarkets), "trend", "`DAX`")
  expect_identical(faults(auto_directions(-diff(log(EuStockMarkets)))), character())
})

test_that("a running total is found, and its differences mend it", {
  withr::local_seed(1)
  yearly <- ave(w$MAL, format(w$date, "%Y"), FUN = cumsum)
  totals <- list(cumsum(w$MAL), cumsum(round(w$MAL)), yearly)
  for (total in totals) {
    expect_fault(transform(w, MAL = total), "running_total", "`MAL` looks like a running total")
  }
  rain <- rainfall(years = 40, d = 9)
  rain$b <- ave(rain$b, format(rain$date, "%Y-%m"), FUN = cumsum)
  expect_fault(rain, "running_total", "`b` looks like a running total, from 1961 to 2000")
  expect_mended(transform(w, MAL = diff(c(0, totals[[1]]))))
})

test_that("a year in other units is found by every estimator", {
  x <- transform(w, MAL = ifelse(format(date, "%Y") == "1969", 1.852, 1) * MAL)
  expect_fault(x, "foreign_stretch", "`MAL` does not belong from 1969-01-01 to 1969-12-31")
})

test_that("the seasons of a short record are no trend", {
  withr::local_seed(1)
  for (years in 1:5) {
    expect_false("trend" %in% codes(group_directions(warming(0, years))))
  }
})

test_that("one variable is a note", {
  expect_identical(codes(expect_silent(auto_directions(w["VAL"])))[[1]], "one_variable")
})

test_that("sound data raise no alarm", {
  withr::local_seed(1)
  rain <- round(pmax(elliptical_blocks(5000, c(4, 4), 0.6) - 1.28, 0) * 12)
  sound <- list(
    w, round(w[-1]), 2 * round(w[-1] / 2), w[order(w$VAL), -1], rain, rain[1:900, ],
    to_pareto(w, format(w$date, "%m")), to_pareto(w, format(w$date, "%V")), stock_losses()$x
  )
  for (x in sound) {
    expect_identical(faults(quietly(auto_directions(x))), character())
  }
  notes <- auto_directions(w)$diagnostics
  expect_match(notes$finding[notes$code == "seasonal"], "January")

  simulators <- list(
    \(n) sim_gaussian(n, 10), sim_blocks, \(n) sim_nested(n, copies = 3),
    \(n) sim_logistic(n, list(1:5)), \(n) sim_max_linear(n, cbind(1:3, 3:1))
  )
  for (simulate in simulators) {
    sizes <- rep(c(100, 500, 2e4), c(8, 8, 2))
    found <- lapply(sizes, \(n) faults(quietly(damex_directions(simulate(n)$x))))
    expect_identical(unlist(found), character())
  }
})

test_that("a print has the worst finding first, and a line for each", {
  x <- rbind(w, w[1:10, ])
  x[1:30, c("VAL", "DUB")] <- 999.9
  expect_snapshot(print(quietly(auto_directions(x)), n = 2))
})

test_that("a station that is listed twice is named, also in other units", {
  for (copy in list(irish_wind$VAL, round(irish_wind$VAL * 0.5144, 1), irish_wind$VAL^2)) {
    found <- quietly(auto_directions(cbind(irish_wind, twin = copy)))$diagnostics
    expect_identical(found$finding[found$code == "repeated_column"], "`twin` repeats `VAL`.")
  }
  close <- withr::with_seed(1, elliptical_blocks(2000, 30, 0.99))
  expect_false("repeated_column" %in% codes(quietly(auto_directions(close))))
})
