per_year_of <- function(times) {
  x <- data.frame(times, a = runif(length(times)), b = runif(length(times)))
  attr(quietly(prob_joint(group_directions(x), c(a = 0.9))), "basis")$per_year
}

test_that("dates tell how many rows make a year", {
  withr::local_seed(1)
  days <- seq(as.Date("1991-01-01"), as.Date("2010-12-31"), 1)
  month <- as.integer(format(days, "%m"))
  open <- days[format(days, "%u") < "6" & !format(days, "%d") %in% "15"]
  hours <- seq(as.POSIXct("2001-01-01", "America/New_York"), by = "hour", length.out = 3 * 8760)
  office <- hours[format(hours, "%u") < "6" & format(hours, "%H") %in% 10:16]
  summer <- days[month %in% 6:8]
  cases <- list(
    list(days, 365.25), list(sample(days), 365.25), list(days[-(1000:3000)], 365.25),
    list(sort(sample(days, 5000)), 365.25), list(rep(days, each = 4), 1461),
    list(open, length(open) / 20), list(open[-(1000:2000)], length(open) / 20),
    list(days[month %in% c(12, 1, 2)], 90.25), list(days[1:400], 365.25),
    list(hours, 8766), list(hours[-(2000:12000)], 8766), list(office, length(office) / 3),
    list(seq(days[[1]], by = "week", length.out = 500), 52.18),
    list(seq(days[[1]], by = "month", length.out = 500), 12),
    list(seq(days[[1]], by = "year", length.out = 200), 1),
    list(as.Date(paste0(1901:2000, "-05-01")) + round(100 * runif(100)), 1),
    list(days[format(days, "%d") %in% c("01", "15")], 24),
    list(days[c(1:150, 220:450)], 365.25),
    list(as.character(days), 365.25), list(days[format(days, "%u") %in% c(1, 3, 5)], 156.5),
    list(sort(sample(days, 300)), 15), list(sort(sample(summer, 160)), 8),
    list(sort(sample(days[-(1000:3922)], 240)), 20)
  )
  for (case in cases) {
    expect_ratio(per_year_of(case[[1]]), case[[2]], if (case[[2]] == 20) 0.08 else 0.02)
  }
  expect_null(per_year_of(rep(days[[1]], 200)))
  expect_null(per_year_of(rep(as.Date(NA), 200)))
})

test_that("holes that may not be gaps leave no wait in years", {
  ask <- function(kept, ...) prob_joint(group_directions(irish_wind[kept, ]), c(MAL = 35), ...)
  winter <- format(irish_wind$date, "%m") %in% c("12", "01", "02")
  last <- irish_wind$date >= "1978-01-01"
  summer <- format(irish_wind$date, "%m") %in% sprintf("%02d", 4:9)
  longer <- winter | (last & !summer)
  said <- expect_stop(ask(irish_wind$MAL > 12), "calendar", "calm or dry.*at random")
  advised <- as.double(sub("`.*", "", strsplit(said, "per_year = ")[[1]][-1]))
  expect_ratio(ask(irish_wind$MAL > 12, per_year = advised[[1]])$years, ask(TRUE)$years, 0.1)
  expect_equal(advised[[2]], 365.2)
  for (kept in list(winter | last, summer | last, longer)) {
    expect_warning(found <- ask(kept), "seldom cover", class = "sparserv_warning_calendar")
    expect_true(is.na(found$years) && found$probability > 0)
    expect_stop(return_level(irish_wind[kept, ], 10), "calendar")
    expect_silent(ask(kept, per_year = sum(kept) / 18))
  }
  for (kept in list(winter, -(1000:4000), irish_wind$MAL > 25)) {
    expect_silent(ask(kept))
  }
})

test_that("a `per_year` that the dates contradict stops", {
  wind <- irish_wind[c("date", "VAL")]
  expect_stop(return_level(wind, 100, per_year = 1), "calendar", "365 rows a year, but .* is 1")
  expect_stop(prob_joint(wind, 30, per_year = 252), "calendar")
  maxima <- withr::with_seed(1, data.frame(Year = 1951:2000, flow = rexp(50)))
  expect_stop(return_level(maxima, 100, per_year = 365), "calendar", "1 row a year")
  expect_ratio(return_level(wind, 100, per_year = 360)$value, return_level(wind, 100)$value, 0.002)
  expect_silent(return_level(maxima, 100, per_year = 1))
})

# Thirty years of independent days, in which `a` passes log(x) on one day in x.
plain_days <- function() {
  date <- seq(as.Date("1981-01-01"), as.Date("2010-12-31"), 1)
  withr::with_seed(1, data.frame(date, a = rexp(length(date)), b = rexp(length(date))))
}

doubts <- function(answer) {
  inherits(rlang::catch_cnd(answer, "warning"), "sparserv_warning_calendar")
}

test_that("each variable has its own rows a year", {
  x <- plain_days()
  kinds <- list(
    list(format(x$date, "%m") %in% c("06", "07", "08", "09"), 122),
    list(format(x$date, "%m") %in% c("12", "01", "02"), 90.25),
    list(format(x$date, "%u") < "6", 260.9), list(format(x$date, "%u") == "3", 52.18),
    list(withr::with_seed(1, runif(nrow(x))) < 0.1, 365.25), list(x$date > "2005-06-01", 365.25)
  )
  for (kind in kinds) {
    own <- x
    own$a[!kind[[1]]] <- NA
    for (na in c("pairwise", "omit")) {
      fit <- quietly(group_directions(own, na = na))
      expect_false(doubts(found <- prob_joint(fit, c(a = 4))))
      expect_ratio(found$return_period / found$years, kind[[2]], 0.002)
    }
  }
})

test_that("levels of variables with different years are those that each has alone", {
  x <- plain_days()
  x$a[!format(x$date, "%m") %in% c("06", "07", "08", "09")] <- NA
  fit <- group_directions(x, na = "pairwise")
  for (variables in list(c("a", "b"), c("b", "a"))) {
    both <- return_level(fit, c(2, 20), variables = variables)
    alone <- lapply(variables, function(name) return_level(fit, c(2, 20), variables = name)$value)
    expect_identical(both$value, unlist(alone))
    expect_ratio(both$value, log(c(2, 20) * c(a = 122, b = 365)[both$variable]), 0.1)
    expect_output(print(both), "122 to 365 rows")
    seen <- trace_levels(levels_basis(both), 1:2)$seen
    expect_ratio(tapply(seen$years, seen$curve, max), c(30, 30), 0.01)
  }
  expect_stop(prob_joint(fit, c(a = 3, b = 3)), "calendar", "`b`")
  expect_false(doubts(prob_joint(quietly(group_directions(x, na = "omit")), c(a = 3, b = 3))))
})

test_that("a list of events gives a variable the events of its season", {
  x <- plain_days()[withr::with_seed(1, sort(sample(10957, 1200))), ]
  x$a[format(x$date, "%m") > "06"] <- NA
  found <- prob_joint(group_directions(x, na = "pairwise"), c(a = 2))
  expect_ratio(found$return_period / found$years, sum(!is.na(x$a)) / 30, 0.02)
})

test_that("a change of spacing stops, or if it is ignored the rows are counted over their years", {
  withr::local_seed(1)
  start <- as.POSIXct("2001-01-01", "UTC")
  for (steps in list(c(3600, 600), c(600, 3600), c(86400, 21600))) {
    times <- start +
      c(seq(0, 1095 * 86400 - 1, steps[1]), seq(1095 * 86400, 1460 * 86400, steps[2]))
    x <- data.frame(times, a = rexp(length(times)), b = rexp(length(times)))
    expect_stop(prob_joint(x, c(a = 4)), "calendar", "changes on 2004-01-01")
    expect_stop(prob_joint(x, c(a = 4), per_year = 8766), "calendar")
    found <- prob_joint(x, c(a = 4), ignore = "calendar")
    expect_ratio(found$years, 4 / sum(x$a > 4), 0.15)
  }
})

test_that("the last trading days of months have one spacing", {
  x <- plain_days()
  x <- x[format(x$date, "%u") < "6", ]
  x <- x[!duplicated(format(x$date, "%Y%m"), fromLast = TRUE), ]
  expect_no_warning(found <- prob_joint(group_directions(x), c(a = 2)))
  expect_ratio(found$return_period / found$years, 12, 0.025)
})

test_that("rows without dates are counted, and still make the year", {
  wait <- function(x, ...) prob_joint(group_directions(x), c(MAL = 38), ...)$years
  swapped <- irish_wind
  swapped$date[format(swapped$date, "%d") > "12"] <- NA
  expect_stop(wait(swapped), "calendar", "3,982 of the 6,574")
  expect_ratio(wait(swapped, ignore = "calendar"), wait(irish_wind), 0.1)
  few <- irish_wind
  few$date[c(1, 50, 3000)] <- NA
  expect_no_warning(found <- wait(few))
  expect_ratio(found, wait(irish_wind), 0.01)
})

test_that("great floods from before the record are no fair sample", {
  withr::local_seed(1)
  years <- c(1651, 1784, 1845, 1921:2020)
  date <- as.Date(paste0(years, "-01-01")) + sample(0:150, 103, TRUE)
  x <- data.frame(date, a = 100 + 30 * rexp(103), b = 100 + 30 * rexp(103))
  expect_false("historic_rows" %in% codes(quietly(group_directions(x[-(1:3), ]))))
  x[1:3, -1] <- 90
  expect_false("historic_rows" %in% codes(quietly(group_directions(x))))
  x[1:3, -1] <- c(400, 380, 420)
  for (rows in list(1:103, sample(103), 3:103)) {
    fit <- quietly(group_directions(x[rows, ]))
    expect_match(fit$diagnostics$finding[fit$diagnostics$code == "historic_rows"], "1845")
    expect_stop(return_level(fit, 100), "historic_rows", "no fair sample")
  }
})

test_that("the advice for an ensemble gives the wait of one member", {
  withr::local_seed(1)
  date <- rep(seq(as.Date("2001-01-01"), as.Date("2010-12-31"), 1), 10)
  x <- data.frame(date, a = rexp(length(date)), b = rexp(length(date)))
  expect_stop(return_level(x, 10), "repeated_times", "ensemble.*Separate losses")
  expect_silent(return_level(x, rows = 1000))
  found <- return_level(group_directions(x[-1]), 10, per_year = 365.25)
  expect_ratio(found$value, rep(log(3652.5), 2), 0.05)
})

test_that("separate events on one day are sound, and each gauge has its own peaks", {
  withr::local_seed(1)
  losses <- data.frame(date = .Date(sort(sample(4000, 2000, TRUE))), loss = rexp(2000))
  expect_ratio(return_level(losses, 1)$value, log(2000 / 4000 * 365), 0.1)
  expect_stop(return_level(rbind(losses, losses), 1), "repeated_times")
  x <- data.frame(date = .Date(sort(sample(14610, 800))), a = rexp(800), b = rexp(800))
  x$a[runif(800) < 0.6] <- NA
  expect_stop(return_level(x, 10, variables = "a"), "calendar", "events of its own")
  expect_ratio(return_level(na.omit(x[1:2]), 1)$value, log(sum(!is.na(x$a)) / 40), 0.15)
})

test_that("less than a year gives no wait, for a table and for a variable", {
  withr::local_seed(1)
  times <- as.POSIXct("2001-01-01", "UTC") + 3600 * seq_len(2160)
  fit <- group_directions(data.frame(times, a = rexp(2160), b = rexp(2160)))
  expect_stop(return_level(fit, 1), "calendar", "less than a year")
  expect_no_warning(return_level(fit, 1, per_year = 8766))
  x <- plain_days()
  x$a[-(1:200)] <- NA
  fit <- group_directions(x, na = "pairwise")
  expect_warning(prob_joint(fit, c(a = 2)), "`a` span less", class = "sparserv_warning_calendar")
  expect_no_warning(prob_joint(fit, c(b = 2)))
})

test_that("seasons spoil an answer only where some are covered more often", {
  x <- plain_days()
  x[-1] <- x[-1] + 2 * cospi(2 * as.double(x$date) / 365.25)
  fit <- expect_silent(group_directions(x))
  expect_no_warning(prob_joint(fit, c(a = 6)))
  expect_no_warning(return_level(fit, 10))
  expect_no_warning(simulate(fit, 10))
  ask <- function(rows) prob_joint(quietly(group_directions(x[rows, ])), c(a = 4))
  uneven <- format(x$date, "%m") %in% sprintf("%02d", 4:9) | x$date > "1996-01-01"
  expect_stop(ask(uneven), "calendar", "unevenly")
  expect_false(doubts(ask(274:1186)))
})

test_that("a note names the lag that hides a group, whatever the order of rows and columns", {
  x <- plain_days()
  x$b <- c(1, 1, head(x$a, -2)) + x$b / 5
  x$c <- rev(x$a)
  for (table in list(x, x[4:1], x[withr::with_seed(1, sample(nrow(x))), ], x[-1])) {
    found <- group_directions(table)$diagnostics
    expect_match(found$finding[found$code == "lagged"], "`b` follows `a` by 2 rows")
  }
  expect_false("lagged" %in% codes(group_directions(plain_days())))
  expect_false("lagged" %in% codes(group_directions(irish_wind)))
})

test_that("rows without dates that lack a season stop, and other gaps are not", {
  is_summer <- as.integer(format(irish_wind$date, "%m")) %in% 4:9
  ask <- function(x, per_year) suppressMessages(prob_joint(x, 38, per_year = per_year))$years
  winters <- replace(irish_wind$MAL, is_summer, NA)
  expect_stop(ask(winters, 365), "calendar", "same part of each year")
  dated <- quietly(prob_joint(data.frame(date = irish_wind$date, winters), 38))$years
  expect_ratio(expect_no_warning(ask(winters, 182)), dated, 0.02)
  expect_no_warning(ask(replace(irish_wind$MAL, 1000:4000, NA), 365))
})

test_that("blank lines are no rows without a date", {
  x <- withr::with_seed(1, data.frame(Year = 1961:2020, flow = rexp(60)))
  spaced <- x[c(1:20, NA, 21:40, NA, 41:60, NA), ]
  expect_equal(suppressMessages(return_level(spaced, 20))$value, return_level(x, 20)$value)
})

test_that("annual maxima may lack any of their years", {
  x <- withr::with_seed(1, data.frame(Year = 1941:2020, flow = rexp(80)))
  for (own in list(x[-(20:45), ], x[-seq(2, 80, 4), ])) {
    expect_equal(return_level(own, 20)$value, return_level(own, rows = 20)$value, tolerance = 0.02)
  }
})

test_that("historic storms are found with the days around them too", {
  date <- rep(as.Date(c("1839-01-06", "1903-02-26", "1927-10-28")), each = 5) + -2:2
  old <- data.frame(date, MAL = c(outer(c(0.3, 0.5, 1, 0.5, 0.4), c(50, 48, 47))))
  expect_stop(return_level(rbind(old, irish_wind[c(1, 13)]), 100), "historic_rows", "1839-01-06")
})
