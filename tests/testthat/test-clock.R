new_dates <- function(times, years = 2) {
  x <- withr::with_seed(1, data.frame(a = rexp(length(times)), b = rexp(length(times))))
  x$when <- times
  found <- simulate(group_directions(x), years = years, seed = 1)
  testthat::expect_named(found, c("when", "a", "b"))
  found$when
}
days <- seq(as.Date("2001-01-01"), as.Date("2006-06-30"), 1)
later <- seq(as.Date("2007-01-01"), as.Date("2008-12-31"), 1)

test_that("new dates have the class of the data's", {
  expect_identical(new_dates(days), later)
  expect_identical(new_dates(format(days)), format(later))
  expect_identical(new_dates(paste(days, "06:30")), paste(later, "06:30:00"))
  expect_identical(new_dates(paste0(days, "T09:00:00+01:00")), paste0(later, "T09:00:00+01:00"))
  skip_if_not_installed("data.table")
  expect_identical(new_dates(data.table::as.IDate(days)), data.table::as.IDate(later))
  skip_if_not_installed("zoo")
  expect_equal(new_dates(zoo::as.yearmon(1990 + 0:99 / 12)), zoo::as.yearmon(1999 + 0:23 / 12))
  expect_equal(new_dates(zoo::as.yearqtr(1990 + 0:99 / 4)), zoo::as.yearqtr(2015 + 0:7 / 4))
})

test_that("the times of a series come first, under a name that no variable has", {
  x <- ts(withr::with_seed(1, cbind(date = rexp(120), b = rexp(120))), 1990, frequency = 12)
  found <- simulate(quietly(group_directions(x)), years = 1)
  expect_named(found, c("date.1", "date", "b"))
  expect_equal(found[[1]], 2000 + 0:11 / 12)
})

test_that("rows that follow the months go on doing so", {
  firsts <- function(from, count) seq(as.Date(from), by = "month", length.out = count)
  expect_identical(new_dates(firsts("1997-01-01", 120)), firsts("2007-01-01", 24))
  expect_identical(new_dates(firsts("1997-02-01", 120) - 1), firsts("2007-02-01", 24) - 1)
  thirds <- function(days) days[format(days, "%d") %in% c("01", "11", "21")]
  expect_identical(new_dates(thirds(days)), thirds(later))
  mondays <- function(days) days[format(days, "%u") == "1"]
  expect_identical(new_dates(mondays(days)), mondays(later))
})

test_that("midnight and office hours keep to the wall clock, and other hours to their spacing", {
  zone <- "Europe/Berlin"
  midnights <- function(days) as.POSIXct(format(days), zone)
  expect_identical(new_dates(midnights(days)), midnights(later))
  # That zone had no summer time in those years.
  expect_identical(unique(format(new_dates(midnights(days - 12000), 600), "%H:%M")), "00:00")

  shifts <- function(days) as.POSIXct(paste0(rep(days, each = 4), " ", 0:3 * 6, ":00"), zone)
  expect_equal(new_dates(shifts(days)), shifts(later))

  hours <- function(days) seq(midnights(days[[1]]), midnights(max(days) + 1) - 1, 3600)
  office <- function(x) x[format(x, "%u") < "6" & format(x, "%H") %in% 10:12]
  expect_equal(new_dates(hours(days)), hours(later))
  expect_equal(new_dates(office(hours(days))), office(hours(later)))
})

test_that("daily readings that are a little early or late do not drift", {
  times <- as.POSIXct(paste(days, "08:00"), "UTC") + withr::with_seed(1, runif(2007, -1800, 1800))
  expect_equal(unique(round(diff(as.double(new_dates(times, 50))))), 86400)
})

test_that("far dates are those that R would give", {
  far <- sort(c(0, withr::with_seed(1, sample(3e6, 200))))
  parts <- as.POSIXlt(.Date(far))
  expect_identical(
    civil_dates(far), list(year = parts$year + 1900L, month = parts$mon + 1L, day = parts$mday)
  )
})
