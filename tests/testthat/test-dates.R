w <- irish_wind[c("date", "VAL", "MAL")]
named <- function(x, rows = 1:2) {
  block <- without_labels(as_block(x, vector = TRUE), list())
  name_times(new_timeline(block_times(block)), rows)
}

test_that("numbers that are dates label the rows, wherever they stand", {
  expected <- return_level(w, 100)$value
  spelt <- as.integer(format(w$date, "%Y%m%d"))
  serial <- as.double(w$date - as.Date("1899-12-30"))
  forms <- list(
    transform(w, date = spelt), cbind(w[-1], t = spelt)[6574:1, ], cbind(x = serial, w[-1]),
    cbind(when = spelt, as.matrix(w[-1])), transform(w, date = 100 * spelt + 12),
    transform(w, date = serial)[withr::with_seed(1, sample(6574)), ],
    in_chunks(transform(w, date = serial), c(1, 4000, 6574))
  )
  for (x in forms) {
    expect_equal(expect_silent(return_level(x, 100))$value, expected)
  }
  fit <- auto_directions(forms[[1]])
  expect_identical(fit$extremes$label, auto_directions(w)$extremes$label)
  expect_output(print(fit), "The numbers in `date` are read as dates")
  expect_identical(to_pareto(forms[[1]]), to_pareto(w))
  moving <- group_directions(forms[[3]], trend = "time")
  expect_equal(predict(moving, forms[[3]]), predict(moving))
  expect_identical(named(data.frame(m = 199101:199112, a = 0.5)), c("1991-01-01", "1991-02-01"))
})

test_that("large measurements, and the dates of a fit that took them for one, stay variables", {
  withr::local_seed(1)
  x <- data.frame(flow = round(3e4 + 3e3 * rexp(500)), loss = round(2e7 * rlnorm(500), -2))
  expect_identical(group_directions(x)$variables, names(x))
  short <- as.integer(format(w$date[1:2000] + 14610, "%y%m%d"))
  expect_stop(group_directions(cbind(date = short, w[1:2000, -1])), "index_column")
  expect_stop(group_directions(cbind(time = 4000 + 10 * 1:6574, w[-1])), "index_column")
  old <- quietly(auto_directions(transform(w, date = as.double(date))))
  expected <- predict(old)$extreme
  old$data$date <- old$data$date + 25569
  old$fingerprint <- native(rs_fingerprint(as_block(old$data), 7))
  expect_identical(predict(old)$extreme, expected)
})

test_that("series of zoo and tsibble are dated", {
  skip_if_not_installed("zoo")
  x <- zoo::zoo(w$MAL, strptime(format(w$date), "%F"))
  kept <- w$MAL > 30
  expect_length(decluster_runs(x[kept], 30), nrow(decluster_runs(w[c(1, 3)], 30)))
  expect_identical(named(zoo::as.zoo(ts(1:60 / 7, start = 1950))), c("1950", "1951"))
  months <- data.frame(a = 1:24 / 7)
  firsts <- seq(as.Date("1961-01-01"), by = "month", length.out = 24)
  months$m <- structure(as.double(firsts), class = c("yearmonth", "vctrs_vctr"))
  expect_identical(named(months, 1:24), format(firsts))
})

test_that("a month is called by its own name, and text by the date that was written", {
  firsts <- seq(as.Date("1991-01-01"), by = "month", length.out = 600)
  expect_identical(named(ts(1:600, 1991, frequency = 12), 1:600), format(firsts))
  text <- c(
    "1991-01-01T00:00:00+0100", "1991-06-01T00:00+02:00", "1991-12-31 23:30:00,5 -05",
    "1992-01-05T23:59:59Z", "1992-01-06"
  )
  expect_identical(named(data.frame(text, a = 1:5 / 7), 1:5), substr(text, 1, 10))
  utc <- as.POSIXct(tz = "UTC", c(
    "1990-12-31 23:00:00", "1991-05-31 22:00:00", "1992-01-01 04:30:00.5", "1992-01-05 23:59:59"
  ))
  expect_equal(86400 * read_iso(text[1:4])$values, as.double(utc), tolerance = 1e-12)
  expect_identical(read_iso(c("1991-02-30", "1991-01-01 25:00", "soon"))$values, rep(NA_real_, 3))
})

test_that("times are kept where midnight has none, and far years are read back", {
  times <- as.POSIXct("2001-01-01", "UTC") + 21600 * 0:8763
  x <- data.frame(time = sub(" 00:00:00", "", format(times, "%F %T")), a = rexp(8764))
  new <- simulate(quietly(group_directions(x)), years = 1)
  expect_identical(new$time[1:2], c("2007-01-01 00:00:00", "2007-01-01 06:00:00"))
  days <- c(0, 2932896, 2932897, 3e8)
  expect_identical(read_iso(iso_text(days, "2001-01-01"))$values, days)
})

test_that("a saved fit opens in another time zone or encoding, whichever version made it", {
  x <- w[1:900, -1]
  withr::with_timezone("Europe/Berlin", {
    x$time <- strptime(format(w$date[1:900] + 8000), "%F")
    fit <- old <- group_directions(x)
    old$label_fingerprint <- native(rs_fingerprint(as.POSIXct(x$time), 1))
    expected <- return_level(fit, 1)$value
  })
  for (own in list(fit, old)) {
    expect_identical(withr::with_timezone("Asia/Tokyo", return_level(own, 1)$value), expected)
  }
  fit$data$time$mday <- fit$data$time$mday + 1L
  expect_stop(return_level(fit, 1), "changed")

  x <- w[1:900, -1]
  rownames(x) <- iconv(paste0("d\u00eda ", 1:900), "UTF-8", "latin1")
  fit <- auto_directions(x)
  expected <- predict(fit)
  rownames(fit$data) <- enc2utf8(rownames(x))
  expect_identical(predict(fit), expected)
  expect_identical(predict(replace(fit, "label_fingerprint", "0123456789abcdef")), expected)
})
