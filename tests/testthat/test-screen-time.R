w <- irish_wind
year <- format(w$date, "%Y")

found <- function(x, code, ...) {
  findings <- quietly(group_directions(x, ...))$diagnostics
  findings$finding[findings$code == code & (findings$severity == "fault" | code == "trend")]
}

times <- function(x, column, rows, factor) {
  with_values(x, column, rows, factor * x[rows, column])
}

test_that("a trend that the seasons hide is found, and seldom by chance", {
  withr::local_seed(1)
  count <- function(rise) sum(replicate(60, length(found(warming(rise, d = 1), "trend"))))
  expect_gte(count(2), 57)
  expect_lte(count(0), 3)
  expect_match(found(warming(-2), "trend"), "of `a` fall from 1970 to 2019. Likewise `b`")
  expect_length(found(w, "trend"), 0)
})

test_that("only the variables with a trend are named, in any order and units", {
  withr::local_seed(2)
  x <- cbind(warming(0, d = 3), hot = warming(3, d = 1)$a)
  expect_identical(found(x, "trend"), "The high values of `hot` rise from 1970 to 2019.")
  for (same in list(x[sample(nrow(x)), 5:1], transform(x, hot = 1.8 * hot + 32))) {
    expect_identical(found(same, "trend"), found(x, "trend"))
  }
})

test_that("a trend that is fitted is not reported, but one that the covariate leaves is", {
  withr::local_seed(3)
  x <- warming(3)
  years <- as.POSIXlt(x$date)$year - 69
  expect_length(found(x, "trend", trend = "time"), 0)
  expect_length(found(x, "trend", trend = years + 5 * sin(years)), 0)
  expect_stop(return_level(x, 10, trend = rnorm(50)[years]), "trend", "does not explain")
})

test_that("a foreign stretch is named by its dates, and spoils only its own answers", {
  x <- times(w, "MAL", year == "1969", 1.852)
  expect_match(found(x, "foreign_stretch"), "^`MAL` does not belong from 1969-01-01 to 1969-12-31")
  fit <- quietly(group_directions(x))
  expect_stop(prob_joint(fit, c(MAL = 30, BEL = 30)), "foreign_stretch", "1969")
  expect_stop(simulate(fit), "foreign_stretch")
  expect_no_warning(return_level(fit, 100, variables = "VAL"))
  expect_length(found(with_values(x, "MAL", year == "1969", NA), "foreign_stretch", na = "omit"), 0)
})

test_that("other units for half of the record are named by the day on which they change", {
  withr::local_seed(1)
  x <- rainfall()
  inches <- x$date < "1991-01-01"
  x[inches, -1] <- round(x[inches, -1] / 25.4, 2)
  fit <- quietly(group_directions(x))
  expect_identical(codes(fit, "fault"), "foreign_stretch")
  expect_match(fit$diagnostics$finding[[1]], "jumps between 1990-12-31 and 1991-01-01")
  expect_setequal(fit$suspects$foreign_stretch, 1:2)
  eight <- times(rainfall(), "a", x$date >= "1980-01-01" & x$date < "1988-01-01", 1 / 25.4)
  expect_match(found(eight, "foreign_stretch"), "from 1980-01-01 to 1987-12-31")
  for (first in 1963:1968) {
    low <- times(w, "MAL", year %in% (first + 0:7), 1 / 25.4)
    expect_match(found(low, "foreign_stretch"), sprintf("%d-01-01 to %d-12-31", first, first + 7))
  }
})

test_that("so they are in monthly and annual maxima", {
  x <- withr::with_seed(1, times(rainfall(d = 1), "a", 1:10957, 1 / 25.4))
  for (by in c("%Y-%m-01", "%Y-01-01")) {
    maxima <- tapply(x$a, format(x$date, by), max)
    own <- data.frame(date = as.Date(names(maxima)), a = c(maxima))
    expect_match(found(own, "foreign_stretch"), "and 1991-01-01")
  }
})

test_that("a month times 10 is a stretch, and no single wrong value", {
  july <- format(w$date, "%Y-%m") == "1970-07"
  x <- times(w, "MAL", july, 10)
  expect_identical(codes(quietly(group_directions(x)), "fault"), "foreign_stretch")
  expect_match(found(x, "foreign_stretch"), "from 1970-07-01 to 1970-07-31")
  expect_match(found(x[-1], "foreign_stretch"), "from row 3,46. to row 3,(49|50).")
  # Two of a kind do not hide each other.
  expect_length(found(times(x, "MAL", 500:530, 10), "foreign_stretch"), 1)
})

test_that("a river's slipped month is found by its edges, though floods are as high", {
  withr::local_seed(1)
  pulses <- (runif(nrow(w)) < 0.03) * (runif(nrow(w))^-0.4 - 1)
  x <- data.frame(w[1], flow = 0.2 + c(stats::filter(pulses, 0.9, "recursive")))
  expect_length(found(x, "foreign_stretch"), 0)
  rows <- order(-x$flow)[[100]] + -9:20
  expect_match(found(times(x, "flow", rows, 10), "foreign_stretch"), format(x$date[rows[[30]]]))
})

test_that("a stretch is the same in any order, units and chunks, and on any clock", {
  withr::local_seed(1)
  x <- times(w, c("MAL", "DUB"), year == "1969", 1.852)
  dates <- function(x, ...) sub(":.*", "", found(x, "foreign_stretch", ...))
  local <- transform(x, date = as.POSIXct(format(date), tz = "Asia/Tokyo"))
  alike <- list(
    x[sample(nrow(x)), 13:1], replace(x, -1, 3 * x[-1] + 5), in_chunks(x, c(1, 3000, 3100)), local
  )
  for (same in alike) {
    expect_identical(dates(same), dates(x))
  }
  expect_identical(dates(x, trend = "time"), dates(x))
  expect_identical(dates(with_values(x, "VAL", 1:400, NA), na = "omit"), dates(x))
})

test_that("a sensor that is stuck high for a month is named, even under the record", {
  for (value in c(33, 45)) {
    expect_match(
      found(with_values(w, "MAL", 3000:3029, value), "constant_stretch"),
      sprintf("`MAL` is always %d from 1969-03-19 to 1969-04-17", value)
    )
  }
  expect_length(found(replace(w, -1, 5 * round(w[-1] / 5)), "constant_stretch"), 0)
})

test_that("trends, turmoil, heavy tails and dry seasons are no foreign stretch", {
  withr::local_seed(1)
  n <- 8000
  slow <- function(memory) c(stats::filter(rnorm(n), memory, "recursive")) * sqrt(1 - memory^2)
  sound <- list(
    function() rnorm(n) + 1:n / 500, function() rnorm(n) * exp(0.6 * slow(0.99)),
    function() exp(slow(0.95)), function() 1 / runif(n), function() cumsum(rnorm(n)),
    function() rexp(n) * (runif(n) < 0.6 * sin(2 * pi * 1:n / 365.25))
  )
  for (draw in sound) {
    x <- data.frame(date = .Date(1:n), replicate(10, draw()))
    expect_false("foreign_stretch" %in% codes(quietly(group_directions(x))))
  }
  for (x in more_records()) {
    own <- codes(quietly(group_directions(x, na = "pairwise")))
    expect_false(any(c("foreign_stretch", "running_total") %in% own))
  }
})

test_that("the one great flood of a short record is no foreign stretch", {
  withr::local_seed(1)
  stopped <- replicate(60, {
    score <- c(stats::filter(rnorm(730, sd = 0.3), 0.95, "recursive"))
    x <- data.frame(date = .Date(1:730), river = exp(score), wadi = pmax(exp(rev(score)) - 3, 0))
    length(codes(quietly(group_directions(x)), "fault"))
  })
  expect_lte(sum(stopped), 1)
  expect_match(found(times(w[1:730, ], "MAL", 366:424, 10), "foreign_stretch"), "1962-01-01")
})

test_that("the one crash of ten years is no foreign stretch, but a decimal point is", {
  withr::local_seed(1)
  stops <- function(factors, f) {
    sum(replicate(10, {
      turmoil <- c(stats::filter(rnorm(2520, sd = 0.04), 0.98, "recursive"))
      losses <- f(factors * exp(turmoil) * matrix(rt(5 * 2520, 5), 2520))
      length(found(data.frame(date = .Date(round(1:2520 * 1.45)), losses), "foreign_stretch"))
    }))
  }
  # The spread trebles overnight, and is half of the way back after nine months.
  crash <- c(rep(1, 1500), 1 + 2 * stats::plogis(1:1020, 190, 30, lower.tail = FALSE))
  for (f in list(identity, abs)) {
    expect_lte(stops(crash, f), 1)
    expect_identical(stops(ifelse(1:2520 %in% 1501:1750, 10, 1), f), 10L)
  }
})

test_that("a wet season is foreign only if the other years lack it", {
  withr::local_seed(1)
  stops <- function(days) {
    sum(replicate(10, {
      rain <- matrix(rexp(5 * days) * (runif(5 * days) < 0.6), days)
      length(found(rain * ifelse(seq_len(days) %in% 180:260, 10, 1), "foreign_stretch"))
    }))
  }
  expect_lte(stops(365), 1)
  expect_gte(stops(1500), 9)
})

test_that("the default estimator finds a foreign stretch in a table of any size", {
  x <- withr::with_seed(1, warming(0, d = 20))
  rows <- format(x$date, "%Y") == "1990"
  x <- with_values(x, "c", rows, 1.8 * x$c[rows] + 32)
  expect_gt(nrow(x) * 20, most_profiled)
  expect_stop(sparse_rv_directions(x), "foreign_stretch", "`c` does not belong from 1990")
  expect_stop(sparse_rv_directions(x, k = 200), "foreign_stretch")
})

test_that("nearly all long random walks stop", {
  withr::local_seed(1)
  stops <- replicate(100, {
    found <- rlang::catch_cnd(return_level(exp(cumsum(rnorm(5000)) / 100), rows = 1e4), "error")
    inherits(found, "sparserv_error_trend")
  })
  expect_gte(mean(stops), 0.96)
})

test_that("years of returns in per cent among fractions are found, either way round", {
  withr::local_seed(1)
  turmoil <- c(stats::filter(rnorm(14610, sd = 0.06), 0.99, "recursive"))
  x <- data.frame(date = as.Date("1980-01-01") + 0:14609, a = rt(14610, 4) * exp(turmoil) - 0.2)
  expect_silent(return_level(x, 100))
  rows <- format(x$date, "%Y") %in% 1990:1997
  for (factor in c(100, 1 / 100)) {
    spoilt <- with_values(x, "a", rows, factor * x$a[rows])
    expect_stop(return_level(spoilt, 100), "foreign_stretch", "from 1990-01-01 to 1997-12-31")
  }
})
