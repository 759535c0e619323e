wind <- joint_model(group_directions(irish_wind))
flows <- withr::with_seed(1, lagged_flows(60))
rivers <- quietly(joint_model(group_directions(flows)))

# What makes a record of the wind more than its rows.
wind_figures <- function(x) {
  values <- as.matrix(x[-1])
  high <- t(t(values) > vapply(irish_wind[-1], quantile, 0, 0.99))
  area <- rowMeans(values) - mean(as.matrix(irish_wind[-1]))
  worst <- function(days) {
    median(tapply(stats::filter(area, rep(1, days)), year_of(x), max, na.rm = TRUE))
  }
  winter <- (as.double(x$date) + 61) %% 365.2425 < 120
  c(
    worst(1), worst(5), worst(30), run = sum(high) / sum(diff(high) == 1),
    step = quantile(abs(diff(values)), 0.99), season = sum(high[winter, ]) / sum(high),
    spread = sd(tapply(area, year_of(x), mean))
  )
}

test_that("new years have the record's maxima, runs, steps, season and spread", {
  years <- simulate(wind, years = 500, seed = 1)
  expect_named(years, names(irish_wind))
  expect_equal(years$date, seq(as.Date("1979-01-01"), as.Date("2478-12-31"), 1))
  expect_ratio(wind_figures(years), wind_figures(irish_wind), 0.15)
  expect_true(all(vapply(years[-1], max, 0) > vapply(irish_wind[-1], max, 0)))
})

test_that("runs of one year are like one long run", {
  model <- joint_model(group_directions(irish_wind[c("date", "MAL", "BEL")]))
  figures <- function(x) {
    c(median(tapply(x$MAL, x$year, max)), sd(tapply(x$MAL, x$year, mean)), mean(x$MAL > 30))
  }
  short <- lapply(1:80, function(year) cbind(simulate(model, years = 1, seed = year), year))
  long <- simulate(model, years = 1000, seed = 1)
  ratios <- figures(do.call(rbind, short)) / figures(cbind(long, year = year_of(long)))
  expect_true(all(abs(ratios - 1) < c(0.04, 0.25, 0.15)))
})

test_that("margins and waits are those of the model", {
  years <- quietly(simulate(rivers, years = 30000, seed = 1))
  levels <- quietly(return_level(rivers, years = c(20, 100)))
  for (i in seq_len(nrow(levels))) {
    above <- setNames(levels$value[[i]], levels$variable[[i]])
    rows <- which(years[[names(above)]] > above)
    expect_ratio(30000 / sum(diff(c(-Inf, rows)) > 7), levels$years[[i]], 0.2)
    expect_ratio(length(rows) / nrow(years), quietly(prob_joint(rivers, above))$probability, 0.25)
  }
  # The last lies in the fitted tail, which smooths the record.
  for (level in c(0.1, 0.5, 0.9, 0.99)) {
    share <- mean(years$a > quantile(flows$a, level))
    expect_ratio(share, 1 - level, if (level < 0.99) 0.04 else 0.08)
  }
})

test_that("joint events beyond the record come as often as the model says", {
  west <- c("VAL", "BEL", "MAL")
  model <- joint_model(group_directions(irish_wind[c("date", west, "DUB")]))
  years <- simulate(model, years = 10000, seed = 1)
  for (period in c(20, 200)) {
    design <- return_level(model, years = period, variables = west, at_least = 3)$value
    rows <- which(years$VAL > design[[1]] & years$BEL > design[[2]] & years$MAL > design[[3]])
    expect_within(10000 / sum(diff(c(-Inf, rows)) > 7), period, log10(1.5))
  }
})

test_that("the 100-year total of five days is that of a known series", {
  withr::local_seed(2)
  # Over the level of one day, since the error of one fitted tail would hide that of the runs.
  days <- function(x) {
    century <- function(totals) quantile(tapply(totals, year_of(x), max, na.rm = TRUE), 0.99)
    century(stats::filter(x$a, rep(1, 5))) / century(x$a)
  }
  found <- replicate(5, days(quietly(simulate(group_directions(lagged_flows(60)), years = 1500))))
  expect_ratio(median(found), days(lagged_flows(6000)), 0.1)
})

test_that("a flood reaches the next gauge two days later, also the greatest", {
  years <- quietly(simulate(rivers, years = 500, seed = 1))
  rows <- setdiff(which(years$a > quantile(years$a, 0.9995)), c(1:5, nrow(years) - 0:5))
  later <- vapply(-4:4, function(lag) mean(log(years$b[rows + lag])), 0)
  expect_identical((-4:4)[which.max(later)], 2L)
  cross <- function(x) cor(log(head(x$a, -2)), log(tail(x$b, -2)))
  expect_ratio(cross(years), cross(flows), 0.02)
})

test_that("dry days stay dry, in spells of the same length", {
  rain <- flows
  rain[-1] <- round(pmax(as.matrix(flows[-1]) - 1.5, 0), 1)
  years <- quietly(simulate(group_directions(rain), years = 500, seed = 1))
  spells <- function(x) with(rle(x$a == 0), quantile(lengths[values], c(0.75, 0.95)))
  expect_ratio(mean(years$a == 0), mean(rain$a == 0), 0.015)
  expect_ratio(spells(years), spells(rain), 0.12)
  expect_equal(years$a, round(pmax(years$a, 0), 1))
})

test_that("gaps are filled with the variable's runs and its ties to the others", {
  withr::local_seed(1)
  x <- irish_wind
  x$MAL[runif(nrow(x)) < 0.3] <- NA
  x$BEL[2000:4500] <- NA
  x <- x[-c(5000:5400, 1:50 * 97), ]
  years <- simulate(group_directions(x, na = "pairwise"), years = 300, seed = 1)
  expect_false(anyNA(years))
  expect_identical(unique(diff(as.double(years$date))), 1)
  figures <- function(x) {
    own <- as.matrix(x[c("MAL", "BEL")])
    c(cor(own, x$CLO), diag(cor(own[-1, ], own[-nrow(x), ])), colMeans(own), apply(own, 2, sd))
  }
  expect_ratio(figures(years), figures(irish_wind), 0.1)
})

test_that("rows that are wholly missing leave the steps as smooth as they were", {
  kept <- flows[withr::with_seed(1, runif(nrow(flows))) > 0.15, ]
  years <- quietly(simulate(group_directions(kept), years = 300, seed = 1))
  figures <- function(x) c(quantile(abs(diff(x$a)), c(0.5, 0.99)), cor(x$a[-1], head(x$a, -1)))
  expect_ratio(figures(years), figures(flows), 0.08)
})

test_that("filling the days between weekly values is refused", {
  x <- irish_wind[1:3]
  x$VAL[seq_len(nrow(x)) %% 7 != 0] <- NA
  fit <- quietly(group_directions(x, na = "pairwise"))
  expect_stop(simulate(fit, years = 1), "calendar", "`VAL` keep to")
  expect_identical(nrow(quietly(simulate(group_directions(x, na = "omit"), years = 28))), 1461L)
})

test_that("a short record of uneven seasons keeps its margins", {
  short <- flows[1:2000, ]
  years <- quietly(simulate(group_directions(short), years = 2000, seed = 1, units = "quantile"))
  expect_ratio(vapply(c(0.5, 0.9, 0.99), function(q) mean(years$a > q), 0), c(0.5, 0.1, 0.01), 0.12)
})

test_that("winters, trading days and a variable's own season are kept", {
  month <- function(x) format(x$date, "%m")
  is_winter <- function(x) month(x) %in% c("12", "01", "02")
  new <- function(x, ...) quietly(simulate(group_directions(x, ...), years = 40, seed = 1))
  all_days <- new(irish_wind[1:3])
  winters <- all_days$date[is_winter(all_days)]
  expect_identical(new(irish_wind[is_winter(irish_wind), 1:3])$date, winters)

  x <- irish_wind[1:3]
  x$VAL[!is_winter(x)] <- NA
  expect_identical(new(x, na = "omit")$date, winters)
  own <- new(x, na = "pairwise")
  expect_identical(is.na(own$VAL), !is_winter(own))
  expect_false(any(is.nan(own$VAL)) || anyNA(own$RPT))

  is_open <- function(x) format(x$date, "%u") < "6" & !format(x$date, "%m%d") %in% c("0704", "1225")
  expect_identical(new(irish_wind[is_open(irish_wind), 1:3])$date, all_days$date[is_open(all_days)])
})

test_that("hours keep their time of day, and days their day of the week", {
  withr::local_seed(1)
  time <- as.POSIXct("2001-01-01", "UTC") + 3600 * (seq_len(43824) - 1)
  cycles <- function(time) {
    cbind(cospi(as.double(time) / 43200), (as.double(time) %/% 86400) %% 7 == 2)
  }
  x <- data.frame(time, a = lasting_normals(43824, 0.95) + drop(cycles(time) %*% c(1, 1)))
  x$b <- x$a + rnorm(43824)
  years <- quietly(simulate(group_directions(x[-(1:200 * 199), ]), years = 30))
  expect_identical(as.double(years$time), as.double(time[[43824]]) + 3600 * seq_len(262968))
  effects <- function(x) stats::lm.fit(cbind(1, cycles(x$time)), x$a)$coefficients[-1]
  expect_ratio(effects(years), effects(x), 0.08)
  expect_ratio(sd(diff(years$a)), sd(diff(x$a)), 0.08)
})

test_that("the seed fixes the years, whatever the threads, columns, units or chunks", {
  x <- irish_wind[1:2500, 1:5]
  new <- function(x) as.list(simulate(group_directions(x), years = 20, seed = 1))[names(x)]
  years <- new(x)
  expect_identical(withr::with_options(list(sparserv.threads = 1), new(x)), years)
  expect_identical(withr::with_options(list(sparserv.threads = 5), new(x[5:1]))[names(x)], years)
  expect_equal(new(transform(x, RPT = 1.852 * RPT))$RPT, 1.852 * years$RPT, tolerance = 0.002)
  parts <- in_chunks(x, c(1, 900))
  expect_identical(simulate(group_directions(parts), years = 20, seed = 1)$VAL, years$VAL)
  expect_identical(withr::with_seed(1, simulate(group_directions(x), years = 20))$VAL, years$VAL)
  expect_false(identical(simulate(group_directions(x), years = 20, seed = 2)$VAL, years$VAL))

  shuffled <- x[withr::with_seed(1, sample(2500)), ]
  memory <- function(values) cor(values[-1], values[-length(values)])
  expect_ratio(memory(new(shuffled)$VAL), memory(x$VAL), 0.1)
})

test_that("what cannot give years is refused with its cause", {
  refused <- function(x, cause) {
    fit <- quietly(group_directions(x))
    expect_error(simulate(fit, years = 10), cause, class = "sparserv_error_calendar")
  }
  x <- irish_wind[1:3]
  refused(x[-1], "needs dates")
  refused(x[1:1461, ], "4.0 years")
  refused(x[x$RPT > 20, ], "list of events")
  refused(rbind(x, x), "6,574 rows have the time")
  refused(transform(x, date = replace(date, 1:100, NA)), "100 of the 6,574")
  refused(x[c(1:3000, seq(3007, 6574, 7)), ], "changes on 1969-03-19")
  hours <- rep(24 * 1:2192, each = 3) + c(7, 14, 21)
  refused(transform(x, date = .POSIXct(3600 * hours[-(1:2)], "UTC")), "irregular")
  refused(transform(x[1:100, ], date = date + 730 * 1:100), "most years have none")
  expect_identical(nrow(simulate(group_directions(x[1:1826, ]), years = 1)), 365L)

  for (other in list(list(nsim = 1), list(above = c(MAL = 9)), list(at_least = 1))) {
    expect_error(
      do.call(simulate, c(list(wind, years = 10), other)), names(other),
      class = "sparserv_error_argument"
    )
  }
  for (years in list(0, 1.5, NA, "9", 1:2, 1e7, as.difftime(9, units = "days"))) {
    expect_error(simulate(wind, years = years), "`years`", class = "sparserv_error_argument")
  }
  expect_error(simulate(wind, years = 1e6), "fewer `years`", class = "sparserv_error_limit")
})
