w <- irish_wind[1:400, 1:4]
clean <- as.data.frame(quietly(auto_directions(w)))

advice <- function(x, ...) {
  gsub("\\s+", " ", conditionMessage(testthat::expect_error(auto_directions(x, ...))))
}

expect_clean <- function(x) {
  testthat::expect_identical(as.data.frame(quietly(auto_directions(x)))[-1], clean[-1])
}

test_that("long data are told to pivot", {
  x <- data.frame(date = w$date, station = rep(names(w)[-1], each = 400), speed = unlist(w[-1]))
  for (long in list(x, transform(x, station = factor(station), date = format(date, "%d/%m/%Y")))) {
    expect_match(advice(long), "pivot_wider(x, names_from = \"station\", values_from = \"speed\")",
      fixed = TRUE
    )
  }
  expect_no_match(advice(cbind(w, weather = c("wet", "dry"))), "pivot")
  skip_if_not_installed("tidyr")
  expect_clean(eval(str2lang(sub(".*`(tidyr.*)`.*", "\\1", advice(x)))))
})

test_that("dates are given a format that reads them", {
  formats <- function(text) {
    said <- advice(data.frame(text, a = seq_along(text)))
    gsub("format = |\"", "", regmatches(said, gregexpr("format = \"[^\"]*\"", said))[[1]])
  }
  for (format in c("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y/%m/%d", "%d-%b-%Y", "%d/%m/%Y %H:%M")) {
    expect_identical(formats(format(w$date, format)), format)
  }
  expect_identical(formats(format(w$date[1:12], "%d/%m/%Y")), c("%d/%m/%Y", "%m/%d/%Y"))
})

test_that("rows above the numbers are told to be skipped", {
  lines <- capture.output(write.csv(w, row.names = FALSE, quote = FALSE))
  titled <- c("Wind in Ireland,,,", lines)
  expect_match(advice(read.csv(text = titled)), "1 row above.*`skip`")
  expect_clean(read.csv(text = titled, skip = 1))
  expect_match(advice(data.frame(note = c("Source: Met", lines))), "whole lines.*`skip`")
  expect_match(advice(with_values(w, "VAL", 1, "n/a")), "na.strings")
  units <- append(lines, c(",Roche's Point,Valentia,Rosslare", "day,kn,kn,kn"), 1)
  expect_match(advice(read.csv(text = units)), "2 rows above.*`col.names`")
  expect_clean(read.csv(text = units, skip = 2, col.names = names(w)))
})

test_that("sf objects, arrays and na.rm get their remedies", {
  w$geometry <- structure(rep(list(c(0, 0)), 400), class = c("sfc_POINT", "sfc"))
  expect_match(advice(w), "sf::st_drop_geometry()", fixed = TRUE)
  x <- array(t(as.matrix(w[2:4])), c(3, 1, 400))
  expect_match(advice(x), "3 by 1 by 400")
  expect_clean(eval(str2lang(sub(".*use `(.*)`.*", "\\1", advice(x)))))
  expect_match(advice(x, na.rm = TRUE), "`na = \"omit\"`", fixed = TRUE)
})

test_that("long names stay distinct in every plot", {
  for (pattern in c("discharge_site_%d", "%d_discharge_of_a_site", "flow_of_site_%d_in_m3_per_s")) {
    x <- stats::setNames(irish_wind[-1], sprintf(pattern, 1:12))
    fit <- auto_directions(x)
    for (picture in list(plot(fit), plot(fit, "heatmap"), plot(group_directions(x)))) {
      expect_length(unique(picture$scales$get_scales("x")$labels[1:12]), 12)
    }
    expect_length(unique(plot(fit, "path")$scales$get_scales("colour")$labels), 8)
  }
})

test_that("the advice fits the fault", {
  expect_error(group_directions(sim_blocks(50)), "sim$x", fixed = TRUE)
  expect_error(group_directions(array(1, c(9, 2, 2))), "first dimension.*nrow = dim.*last")
  totals <- data.frame(day = c("2020-01-01", "2020-01-02", "Total"), a = 1:3)
  for (x in list(totals, data.frame(a.b = c("1;2", "3;4")))) {
    expect_no_match(conditionMessage(rlang::catch_cnd(group_directions(x))), "Drop these")
  }
  wide <- quietly(algorithm_1(irish_wind, p = 100, power = 10))
  expect_match(with(wide$diagnostics, remedy[code == "nothing_selected"]), "group_directions")
})

test_that("a mark that may part the thousands is not taken for a decimal point", {
  read <- function(...) read.csv2(text = c("Year;flow", paste0(2001:2003, ";", c(...))))
  x <- read("1.017", "850", "703")
  expect_no_match(said <- advice(x), "as.numeric")
  expect_match(said, "parts the thousands, remove it")
  expect_match(advice(read("1.017", "850,5", "703")), "remove the points")
  expect_match(advice(read("1.5", "850", "703")), "as.numeric")
})

test_that("a word among the numbers is not taken for a gap", {
  for (word in c("T", "<0.1", "-")) {
    expect_no_match(said <- advice(with_values(w, "VAL", 5:6, word)), "na.strings")
    expect_match(said, "0 for a trace")
  }
})

test_that("a flag stops the whole table, and its advice gives the level", {
  withr::local_seed(1)
  x <- rainfall(years = 30, d = 1)
  level <- return_level(x, 20)$value
  x$flag <- +(runif(nrow(x)) < 0.01)
  x$a <- x$a + x$flag * runif(nrow(x), 0, 200)
  expect_no_match(expect_stop(return_level(x, 20), "flag_column", "set those to `NA`"), "leave")
  expect_stop(prob_joint(x, c(a = 100)), "flag_column", "largest values of `a`")
  cloudy <- transform(x[1:2], a = rainfall(years = 30)$a, cloud = sample(0:8, nrow(x), TRUE))
  expect_identical(is.na(suppressWarnings(return_level(cloudy, 100))$value), c(FALSE, TRUE))
  mended <- with_values(x, "a", x$flag == 1, NA)[1:2]
  expect_ratio(suppressMessages(return_level(mended, 20))$value, level, 0.02)
})

test_that("long data with a numeric id are told to pivot, which gives each gauge its own level", {
  skip_if_not_installed("tidyr")
  withr::local_seed(1)
  x <- data.frame(
    gauge = rep(c(2001, 3003, 8007, 9001), each = 40), flow = rep(1:4, each = 40) * (3 + rexp(160)),
    date = as.Date(paste0(1961:2000, "-01-01")) + sample(0:90, 160, TRUE)
  )
  alone <- vapply(split(x[-1], x$gauge), function(own) return_level(own, 100)$value, 0)
  said <- expect_stop(return_level(x, 100), "long_table")
  wide <- eval(str2lang(sub(".*`(tidyr[^`]*)`.*", "\\1", said)))
  # The gauges then pool their shapes.
  expect_ratio(return_level(wide, 100)$value, alone, 0.1)
  expect_stop(return_level(x[1:2], 100, per_year = 1, variables = "flow"), "long_table")
  by_year <- cbind(Year = 1961:2000, x[1:2])[order(rep(1:40, 4)), ]
  expect_stop(return_level(by_year, 100, per_year = 1), "long_table", "`gauge`")
  days <- data.frame(date = rep(w$date, each = 3), site = c(4, 9, 17), wind = c(t(w[-1])))
  expect_stop(auto_directions(days), "long_table", "names_from = \"site\"")
})

test_that("times in the columns are told to go in the rows, and many stations are not", {
  wind <- irish_wind[c("date", "MAL")]
  months <- tapply(wind$MAL, list(format(wind$date, "%Y%m"), format(wind$date, "d%d")), c)
  x <- data.frame(months, row.names = NULL)
  expect_no_match(advice(x), "na =")
  said <- expect_stop(return_level(x, 100, per_year = 12), "times_in_columns")
  series <- eval(str2lang(sub(".*`(c\\(t[^`]*)`.*", "\\1", said)))
  found <- quietly(return_level(series, 100, per_year = 365.25))
  expect_ratio(found$value, return_level(wind, 100)$value, 0.002)

  x <- replace(x, is.na(x), 0)[-(1:9), ]
  said <- expect_stop(return_level(x, 100, per_year = 12), "times_in_columns", "= 372")
  series <- eval(str2lang(sub(".*`(c\\(t[^`]*)`.*", "\\1", said)))
  found <- return_level(series, 100, per_year = 372)
  expect_ratio(found$value, return_level(wind[-(1:273), ], 100)$value, 0.01)

  maxima <- withr::with_seed(1, matrix(rexp(2400), 40, dimnames = list(1961:2000, NULL)))
  expect_silent(return_level(maxima, 10, per_year = 1))
  expect_stop(group_directions(data.frame(t(maxima))), "times_in_columns", "t\\(x\\)")
})

test_that("peaks without dates are told to count the events of a year", {
  rain <- withr::with_seed(1, rainfall(years = 40, d = 1))
  peaks <- rain$a[rain$a > 20]
  expect_no_match(expect_stop(return_level(peaks, 10), "argument", "events in a year"), "365")
  found <- return_level(peaks, 10, per_year = length(peaks) / 40)
  expect_ratio(found$value, return_level(rain, 10)$value, 0.05)
})

test_that("decimals that read.csv() has split from their numbers are not taken for data", {
  lines <- capture.output(write.csv2(w[1:2], row.names = FALSE, quote = FALSE))
  lines <- lines[c(TRUE, grepl(",", lines[-1]))]
  expect_stop(return_level(read.csv(text = lines), rows = 10), "type", "read.csv2")
  expect_silent(return_level(read.csv2(text = lines), rows = 10))
})
