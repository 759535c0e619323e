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

test_that("independent rows wait their return period, and only rows in time have years", {
  fit <- group_directions(withr::with_seed(1, matrix(rexp(1e4), ncol = 2)))
  expect_null(prob_joint(fit, c(V1 = 5))$years)
  found <- prob_joint(fit, data.frame(V1 = c(1, 5, 12)), per_year = 8)
  expect_equal(found$years, found$return_period / 8)
  expect_null(prob_joint(fit, c(V1 = 5), given = c(V2 = 1), per_year = 8)$years)
})

test_that("a storm of several rows is one episode", {
  withr::local_seed(1)
  for (size in c(2, 6)) {
    ratios <- replicate(15, {
      storms <- lasting_storms(2e4, size)
      fit <- quietly(group_directions(cbind(a = storms, b = storms + rnorm(2e4, sd = 0.01))))
      above <- data.frame(a = log(c(100, 2000)), b = log(c(100, 2000)))
      quietly(prob_joint(fit, above, per_year = 100))$years / c(1, 20)
    })
    expect_lt(max(abs(log(apply(ratios, 1, median)))), log(1.3))
  }
})

test_that("eight storms in 20 years of hours come every 2.5 years", {
  withr::local_seed(1)
  times <- as.POSIXct("2000-01-01", "UTC") + 3600 * seq_len(175320)
  x <- data.frame(times, a = rexp(175320), b = rexp(175320))
  storms <- rep(1:8 * 2e4, each = 30) + 1:30
  x[storms, -1] <- x[storms, -1] + 20 * sin(pi * 1:30 / 31)
  wait <- function(x, above) quietly(prob_joint(group_directions(x), above))$years
  expect_ratio(wait(x, c(a = 14)), 2.5, 0.15)
  expect_ratio(wait(x, c(a = 14, b = 14)), 2.5, 0.3)
  expect_equal(wait(x[sample(175320), ], c(a = 14)), wait(x, c(a = 14)))
})

test_that("the wait grows with the level, and gaps do not change it", {
  levels <- data.frame(BEL = seq(25, 45, 0.5), MAL = seq(25, 45, 0.5))
  found <- quietly(prob_joint(group_directions(irish_wind), levels, at_least = 1))
  expect_false(is.unsorted(found$years))
  expect_true(all(found$years > found$return_period / 365.25))

  absent <- irish_wind[-(1000:2500), ]
  blank <- irish_wind
  blank[1000:2500, "MAL"] <- NA
  fits <- quietly(list(
    group_directions(absent), group_directions(blank, na = "omit"),
    group_directions(blank, na = "pairwise")
  ))
  waits <- vapply(fits, function(fit) quietly(prob_joint(fit, c(MAL = 38)))$years, 0)
  expect_ratio(waits, rep(waits[[1]], 3), 0.01)
})

test_that("holes that may not be gaps get a warning", {
  ask <- function(kept, ...) prob_joint(group_directions(irish_wind[kept, ]), c(MAL = 35), ...)
  winter <- format(irish_wind$date, "%m") %in% c("12", "01", "02")
  for (kept in list(irish_wind$MAL > 12, winter | irish_wind$date >= "1978-01-01")) {
    expect_warning(ask(kept), class = "sparserv_warning_calendar")
    expect_no_warning(ask(kept, per_year = 100))
  }
  for (kept in list(winter, -(1000:4000), irish_wind$MAL > 25)) {
    expect_no_warning(ask(kept), class = "sparserv_warning_calendar")
  }
})
