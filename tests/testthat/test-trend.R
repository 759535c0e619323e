slopes <- function(...) tidy_trend(with_trend(...)$trend)

test_that("the slope is right, and so is its error", {
  withr::local_seed(1)
  found <- replicate(60, unlist(slopes(warming(2, d = 1))[-1])) * 50
  expect_lt(abs(mean(found["slope", ]) - 2), 0.3)
  expect_gte(mean(abs(found["slope", ] - 2) < 1.68 * found["slope_se", ]), 0.85)
  expect_lt(mean(found["slope_se", ]), 1.6 * sd(found["slope", ]))
  growth <- replicate(20, slopes(rainfall(1.5, d = 1))$slope) * 60
  expect_ratio(exp(mean(growth)), 1.5, 0.05)
})

test_that("it agrees with a GEV law of the annual maxima", {
  skip_if_not_installed("evd")
  x <- withr::with_seed(2, warming(3, d = 4))
  year <- as.POSIXlt(x$date)$year
  own <- slopes(x, year)
  for (j in 1:4) {
    gev <- evd::fgev(c(tapply(x[[j + 1]], year, max)), nsloc = data.frame(t = 1:50 - 25))
    expect_lt(abs(own$slope[[j]] - gev$estimate[["loct"]]), gev$std.err[["loct"]])
  }
})

test_that("a heavy tail that shifts has a slope as good as that of its top 5%", {
  withr::local_seed(1)
  x <- warming(0, 40, d = 1)
  year <- as.POSIXlt(x$date)$year
  errors <- replicate(30, {
    x$a <- rt(nrow(x), 3) + year / 20
    top <- tapply(x$a, year, function(values) mean(sort(values, TRUE)[1:18]))
    c(slopes(x)$slope, coef(lm(top ~ seq_along(top)))[[2]]) - 0.05
  })
  expect_lt(sqrt(sum(errors[1, ]^2) / sum(errors[2, ]^2)), 1.3)
})

test_that("the rule shifts heat in any units and scales rain, unless it is told", {
  withr::local_seed(1)
  x <- cbind(warming(years = 15, d = 1), rain = rainfall(years = 16)$a[1:5479])
  x <- transform(x, fahrenheit = 1.8 * a + 32, kelvin = a + 273.15, warm = a - min(a))
  found <- slopes(x)
  expect_identical(found$change, c("shift", "scale", "shift", "shift", "shift"))
  expect_equal(found$slope[3:4], found$slope[[1]] * c(1.8, 1))
  expect_identical(slopes(x, change = c(kelvin = "scale"))$change[3:4], c("shift", "scale"))
  expect_identical(unique(slopes(x, change = "shift")$change), "shift")
})

test_that("years that are cut short, and one wrong value, do not tilt it", {
  x <- withr::with_seed(1, warming(2, 30, d = 1))
  whole <- slopes(x)
  winter <- x$date >= "1999-01-01" & x$date < "1999-03-01"
  changed <- list(
    x[x$date < "1999-01-02", ], with_values(x, "a", x$date >= "1999-01-01" & !winter, NA),
    with_values(x, "a", nrow(x) - 100, 999), x[-(1:300), ]
  )
  for (own in changed) {
    expect_lt(abs(slopes(own)$slope - whole$slope), whole$slope_se)
  }
})

test_that("rows without dates, winters, events, maxima and a quick covariate have their slopes", {
  withr::local_seed(1)
  x <- warming(4, d = 1)
  age <- seq(0, 1, length.out = nrow(x))
  month <- as.POSIXlt(x$date)$mon
  maxima <- data.frame(age = 0:49 / 49, a = c(tapply(x$a, as.POSIXlt(x$date)$year, max)))
  quick <- rnorm(nrow(x))
  found <- list(
    slopes(x[-1], age), slopes(cbind(x, age)[month %in% c(11, 0, 1), ], "age"),
    slopes(cbind(x, age)[sort(sample(nrow(x), 2000)), ], "age"), slopes(maxima, "age"),
    slopes(transform(warming(0, d = 1), a = a + 4 * quick), quick)
  )
  for (own in found) {
    expect_lt(abs(own$slope - 4), min(2.5 * own$slope_se, 2))
  }
  dry <- rainfall(2, d = 1)
  dry$a[format(dry$date, "%Y") %in% c(1961:1963, 2000)] <- 0
  expect_ratio(exp(60 * slopes(dry)$slope), 2, 0.2)
})

test_that("a shared warming is no shared storm", {
  withr::local_seed(1)
  x <- data.frame(date = .Date(1:18262), sim_logistic(18262, list(1:2), d = 4)$x)
  x[-1] <- log(x[-1]) + seq(0, 12, length.out = nrow(x))
  shuffled <- x[sample(nrow(x)), -1]
  expect_true(any(lengths(directions(quietly(group_directions(shuffled)))) > 2))
  expect_identical(directions(with_trend(x)), list(1:2))
  expect_identical(directions(with_trend(shuffled, as.double(rownames(shuffled)))), list(1:2))
})

test_that("the groups are those of the rows that are moved by hand", {
  x <- withr::with_seed(1, cbind(warming(3, 12), r = rainfall(2, 13)[1:4383, -1]))
  fit <- with_trend(x)
  own <- tidy_trend(fit$trend)
  rises <- outer(as.double(max(x$date) - x$date) / 365.2425, own$slope)
  x[2:3] <- x[2:3] + rises[, 1:2]
  x[4:5] <- x[4:5] * exp(rises[, 3:4])
  plain <- quietly(group_directions(x))
  expect_identical(fit[c("table", "extremes")], plain[c("table", "extremes")])
  expect_equal(predict(fit), predict(plain))
  expect_equal(predict(fit, fit$data[1:400, ])$direction, predict(plain)$direction[1:400])
  expect_equal(predict(fit, x[1:400, -1])$direction, predict(plain)$direction[1:400])
  expect_equal(confint(fit, block = 30), confint(plain, block = 30))
  stability <- function(fit) withr::with_seed(1, direction_stability(fit, 3, 30))
  expect_identical(stability(fit), stability(plain))
})

test_that("the order of rows and columns, and the form of the covariate, change nothing", {
  withr::local_seed(1)
  x <- warming(2, 15, d = 3)
  years <- as.double(x$date) / 365.2425
  level <- function(x, ...) quietly(return_level(with_trend(x, ...), 50, variables = "b"))[3:5]
  alike <- list(
    level(x[sample(nrow(x)), 4:1]), level(x, years), level(x, 7 - 3 * years), level(x, "date"),
    level(cbind(t = years, x), "t"),
    level(`rownames<-`(cbind(as.matrix(x[-1]), years), format(x$date)), "years")
  )
  for (own in alike) {
    expect_equal(as.data.frame(own), as.data.frame(level(x)), tolerance = 1e-6)
  }
})

test_that("chunks give the same, also when their columns come a few at a time", {
  withr::local_seed(1)
  x <- cbind(warming(2, 12, d = 4), r = rainfall(1.3, 13)[1:4383, -1], index = 1:4383 %/% 365)
  x[c(5, 900:1000), "b"] <- NA
  x[7, -1] <- NA
  cases <- list(list("time", "pairwise", -8), list("index", "omit", 1:8), list(x$index, "zero", -8))
  for (case in cases) {
    own <- x[case[[3]]]
    fit <- with_trend(own, case[[1]], na = case[[2]])
    chunked <- withr::with_options(
      list(sparserv.max_held = 14000),
      with_trend(in_chunks(own, c(1, 950, 3000)), case[[1]], na = case[[2]])
    )
    expect_equal(answer(chunked), answer(fit))
    ask <- function(fit) as.data.frame(quietly(prob_joint(fit, c(a = 28, b = 28))))
    expect_equal(ask(chunked), ask(fit))
  }
})

test_that("a covariate that has changed since the fit is noticed", {
  fit <- with_trend(cbind(irish_wind[1:3], t = 1:6574), "t")
  fit$data$t <- sqrt(fit$data$t)
  expect_error(return_level(fit, 10), class = "sparserv_error_changed")
})

test_that("the change is printed, tidied and drawn", {
  fit <- with_trend(irish_wind[c("date", "KIL", "MAL")], change = c(MAL = "shift"))
  model <- joint_model(fit)
  expect_snapshot(print(model))
  expect_output(print(fit), "KIL +scale .* -[23].%")
  expect_identical(tidy(model)$slope, fit$trend$slopes$slope)
  points <- ggplot2::layer_data(plot(model, "trend"), 3)
  expect_identical(max(points$y[points$PANEL == 2]), max(irish_wind$MAL))
  expect_error(plot(joint_model(group_directions(irish_wind[1:3])), "trend"), "has none")
  expect_identical(fit$format_version, 5L)
})

test_that("a trend that cannot be fitted gets a clear error", {
  w <- irish_wind[1:3]
  n <- nrow(w)
  expect_snapshot(error = TRUE, {
    group_directions(w, trend = 1:18)
    group_directions(w, trend = rep(0.8, n))
    group_directions(w, trend = replace(1:n, 50:52, NA))
    group_directions(w, trend = "warming")
    group_directions(w, trend = w$date)
    group_directions(w[-1], trend = "time")
    group_directions(w[1:2000, ], trend = "time")
    group_directions(with_values(w, "VAL", 1:4000, NA), trend = "time", na = "pairwise")
    group_directions(w, trend = +(1:n < 9))
    group_directions(transform(w, VAL = VAL - 5), trend = "time", change = "scale")
    group_directions(w, trend = "none", change = "shift")
    group_directions(w, trend = "time", change = "tilt")
    group_directions(w, trend = "time", change = c("shift", "scale"))
    group_directions(w, trend = "time", change = c(MAL = "shift"))
  })
})

test_that("a clear trend is fitted unasked, and no other column changes an answer", {
  withr::local_seed(2)
  x <- cbind(warming(0, d = 1), hot = warming(3, d = 1)$a)
  x[-1] <- round(x[-1], 1)
  ask <- function(x, ...) as.data.frame(return_level(x, c(2, 100), ...))
  both <- expect_silent(ask(x))
  expect_equal(both[1:2, ], ask(x[1:2], trend = "none"))
  expect_equal(both[3:4, ], ask(x[-2], trend = "time"), ignore_attr = TRUE)
  expect_equal(ask(in_chunks(x, c(1, 9000))), both)
  expect_equal(ask(with_values(x, "date", c(7, 9000), NA))$value, both$value, tolerance = 0.005)
  expect_lt(ask(x, trend = "none")$value[[3]], both$value[[3]] - 0.5)
  expect_identical(ask(x, ignore = "trend"), ask(x, trend = "none"))
  expect_output(print(return_level(x, 10)), "clear\\s+trend\\s+of\\s+`hot`")
  model <- joint_model(x)
  expect_identical(tidy(model)$change, c("none", "shift"))
  expect_identical(nlevels(plot(model, "trend")$data$panel), 1L)
  expect_stop(return_level(model, 10, at = x$date[[1]]), "trend", "`a` has no trend")
  expect_equal(predict(model$fit, x)$extreme, predict(model$fit)$extreme)
})

test_that("default intervals hold today's chance, with a warming and without", {
  withr::local_seed(1)
  for (rise in c(0, 2)) {
    held <- replicate(40, {
      found <- prob_joint(warming(rise, d = 1), 31, level = 0.9)
      found$lower < warm_chance(31, rise) && warm_chance(31, rise) < found$upper
    })
    expect_gte(mean(held), 0.8)
  }
})

test_that("returns whose spread grows scale about zero, and anomalies that rise shift", {
  withr::local_seed(1)
  age <- 1:14610 / 14610
  x <- data.frame(
    date = .Date(1:14610), loss = rnorm(14610) * 2^age, heat = rnorm(14610) + age - 0.5
  )
  model <- joint_model(x)
  expect_identical(tidy(model)$change, c("scale", "shift"))
  found <- return_level(model, rows = c(4, 1000))$value
  expect_ratio(found, c(2 * qnorm(c(0.75, 0.999)), 0.5 + qnorm(c(0.75, 0.999))), 0.1)
})

test_that("a stray date or covariate stops a trend, and a near one is not today", {
  x <- withr::with_seed(1, warming(3, d = 1))
  for (date in c("2078-03-19", "9999-12-31", "1878-03-19")) {
    typed <- with_values(x, "date", 3000, as.Date(date))
    expect_stop(return_level(typed, 100), "stray", paste(date, "in row 3,000"))
    expect_stop(group_directions(typed, trend = "time"), "stray")
    new <- simulate(group_directions(typed, trend = "none"), years = 1)
    expect_identical(new$date[[1]], as.Date("2020-01-01"))
  }
  near <- group_directions(with_values(x, "date", 3000, as.Date("2028-03-19")))
  expect_identical(format(near$trend$label), "2019-12-31")
  for (covariate in list(seq(0, 1, along.with = x$a), +(x$date > "1995-01-01"))) {
    expect_stop(group_directions(x, trend = replace(covariate, 77, -999)), "stray", "-999 in row")
  }
})

test_that("a station that has closed gets no answer for today, and one for its own years", {
  x <- withr::with_seed(1, warming(8, 60))
  x$b[x$date >= "2005-01-01"] <- NA
  for (trend in list(NULL, "time")) {
    fit <- group_directions(x, trend = trend)
    expect_warning(found <- return_level(fit, 10), class = "sparserv_warning_closed_record")
    expect_identical(is.na(found$value), c(FALSE, TRUE))
    expect_stop(prob_joint(fit, c(a = 30, b = 30)), "closed_record", "record of `b`")
    expect_stop(simulate(fit), "closed_record")
    expect_warning(model <- joint_model(fit), class = "sparserv_warning_closed_record")
    expect_identical(tidy(model)$kind, c("tail", "fault"))
    expect_identical(is.na(tidy(model)$threshold), c(FALSE, TRUE))
    expect_identical(tidy(joint_model(model, ignore = "closed_record"))$kind, c("tail", "tail"))
    for (type in c("hits", "pairs", "years")) {
      expect_stop(plot(fit, type = type), "closed_record")
    }
    line <- plot(model, type = "trend", variables = "b")$data
    expect_lt(max(abs(range(line$x) - c(1970.5, 2004.5))), 1)
    own <- expect_silent(return_level(fit, 10, at = as.Date("2004-12-31")))
    expect_equal(own$value[[2]], return_level(na.omit(x[-2]), 10)$value, tolerance = 0.002)
    expect_equal(return_level(model, 10, at = as.Date("2004-12-31"))$value, own$value)
  }
})

test_that("a clear trend in rows without dates stops a wait in years, and each remedy works", {
  withr::local_seed(1)
  x <- warming(3, d = 1)
  ask <- function(values, ...) return_level(values, 100, per_year = 365.25, level = NULL, ...)$value
  expect_stop(ask(x$a), "trend", "rise from the first row")
  expect_stop(ask(ts(rev(x$a), 1970, frequency = 365)), "trend", "fall from the first row")
  expect_stop(prob_joint(group_directions(x$a), 30, per_year = 365.25), "trend")
  expect_ratio(ask(x$a, trend = seq_along(x$a)), return_level(x, 100)$value, 0.002)
  expect_ratio(ask(x$a, trend = "none"), return_level(x, 100, trend = "none")$value, 0.002)
  expect_warning(both <- ask(cbind(x$a, warming(0, d = 1)$a)), class = "sparserv_warning_trend")
  expect_identical(is.na(both), c(TRUE, FALSE))
})

test_that("a variable with few of a table's rows has the trend that it has alone", {
  withr::local_seed(1)
  trend_of <- function(x) {
    fit <- quietly(group_directions(x))
    lapply(fit$trend$slopes[c("change", "slope", "error")], `[`, fit$variables == "peak")
  }
  date <- as.Date(sprintf("%d-01-01", 1921:2020)) + sample(0:364, 100, TRUE)
  peaks <- data.frame(date, peak = 100 + 0.8 * 1:100 - 15 * log(rexp(100)))
  alone <- trend_of(peaks)
  expect_ratio(alone$slope, 0.8, 0.25)
  for (date in list(as.Date("1900-07-01") + 0:44000, as.Date("1970-05-09") + sample(18000, 2000))) {
    others <- data.frame(date, other = rexp(length(date)))
    expect_equal(trend_of(merge(peaks, others, all = TRUE)), alone)
  }
})

test_that("whole years of wrong dates neither set the climate nor hide the trend", {
  x <- withr::with_seed(1, warming(3, d = 1))
  for (rows in list(18000 + 1:12, which(x$date < "1978-01-01"))) {
    expect_stop(prob_joint(with_values(x, "date", rows, x$date[rows] + 36525), 30), "stray")
  }
  maxima <- withr::with_seed(1, data.frame(year = 1961:2020, q = 1:60 - 10 * log(rexp(60))))
  expect_stop(return_level(with_values(maxima, "year", 55, 1815), 100), "stray", "1815 in row 55")
})

test_that("a note, an ignored fault or a short record does not hide a plain trend", {
  x <- withr::with_seed(1, warming(3, d = 1))
  today <- prob_joint(x, 31)$probability
  expect_ratio(prob_joint(with_values(x, "a", 4000:4400, 14), 31)$probability, today, 0.25)
  coded <- with_values(x, "a", c(5, 500, 900), -99)
  expect_ratio(prob_joint(coded, 31, ignore = "missing_code")$probability, today, 0.05)
  expect_gt(return_level(AirPassengers, 2)$value, max(AirPassengers))
})

test_that("the interval of a trend that has bent reaches today", {
  withr::local_seed(1)
  x <- data.frame(year = 1821:2020, heat = (1:200 / 200)^3 + rnorm(200, sd = 0.1))
  found <- return_level(x, rows = 2)
  expect_true(found$lower < 1 && 1 < found$upper)
})
