rain <- withr::with_seed(1, round(pmax(elliptical_blocks(7300, 20, 0.5) - 0.5, 0), 1))
dated <- function(x) data.frame(date = as.Date("1981-01-01") + seq_len(nrow(x)) - 1, x)
is_stuck <- function(x) "constant_stretch" %in% codes(quietly(damex_directions(x)))

test_that("years of zeros before a station opened are named, with a remedy that works", {
  rain[1:2191, 2:4] <- 0
  rain[2192, 2:4] <- 1
  x <- dated(rain)
  said <- "`X[2-4]` is always 0 from 1981-01-01 to 1986-12-31, and such runs are 30%"
  expect_stop(group_directions(x), "constant_stretch", said)
  fit <- quietly(group_directions(x))
  expect_setequal(fit$suspects$constant_stretch, 2:4)
  expect_stop(group_directions(rain), "constant_stretch", "from row 1 to row 2,191")
  expect_stop(group_directions(x[withr::with_seed(1, sample(7300)), ]), "constant_stretch", said)
  x[1:2191, 3:5] <- NA
  expect_no_warning(group_directions(x, na = "pairwise"))
  expect_identical(
    answer(quietly(group_directions(in_chunks(dated(rain), c(1, 999))))), answer(fit)
  )
})

test_that("a sensor that sticks at any value is found", {
  x <- irish_wind
  x$DUB[3000:3400] <- 7.5
  expect_identical(codes(group_directions(x))[[1]], "constant_stretch")
  x$DUB[c(1:1500, 5000:6574)] <- 0
  expect_true("constant_stretch" %in% codes(quietly(group_directions(x)), "fault"))
})

test_that("a dry season, or rare events, are no alarm", {
  rain[(seq_len(7300) %% 365) < 250, ] <- 0
  for (days in list(1:7300, 1:800, 1:365)) {
    expect_false(is_stuck(dated(rain[days, ])))
  }
  expect_false(is_stuck(rain))
  expect_false(is_stuck(withr::with_seed(1, pareto_matrix(2000, 40) * (runif(8e4) < 0.003))))
})

test_that("years of zeros are found however they lie, in any number of columns", {
  x <- withr::with_seed(1, rainfall(years = 40, d = 12))
  year <- as.POSIXlt(x$date)$year - 60
  for (lost in list(c(3:5, 9, 14:15, 22, 29:30, 37), seq(2, 40, 2))) {
    broken <- with_values(x, "c", year %in% lost, 0)
    expect_stop(prob_joint(broken, c(c = 40)), "constant_stretch", "`c` is always 0")
    expect_stop(prob_joint(broken$c, 40), "constant_stretch")
    mended <- prob_joint(with_values(x, "c", year %in% lost, NA), c(c = 40))
    expect_ratio(mended$probability, mean(x$c > 40), 0.2)
  }
  wide <- withr::with_seed(1, matrix(rexp(1e5), 1000))
  wide[1:200, 1:70] <- 0
  expect_setequal(quietly(group_directions(wide))$suspects$constant_stretch, 1:70)
})

test_that("a river that stays dry for years, or dries up once, is sound", {
  withr::local_seed(1)
  for (rate in rep(c(0.002, 0.01), 10)) {
    flow <- c(stats::filter((runif(7300) < rate) * rlnorm(7300, 2), 0.7, "recursive"))
    expect_false(is_stuck(dated(cbind(flow * (flow > 0.05), rain[, 1]))))
  }
  lake <- pmax(rexp(1000) / 20 + abs(1:1000 - 500) / 100 - 1, 0)
  expect_false(is_stuck(dated(cbind(lake, rain[1:1000, 1]))))
})

test_that("scattered months and seasons of zeros are found, and the remedy works", {
  withr::local_seed(1)
  some <- function(parts, share) parts %in% sample(unique(parts), share * length(unique(parts)))
  for (x in list(rainfall(years = 40, d = 1), setNames(irish_wind[1:2], c("date", "a")))) {
    wait <- function(x) prob_joint(x, quantile(x$a, 0.99, na.rm = TRUE)[[1]], level = NULL)$years
    rows <- some(format(x$date, "%Y%m"), 0.25)
    zeros <- with_values(x, "a", rows, 0)
    expect_stop(wait(zeros), "constant_stretch", "is always 0")
    expect_stop(wait(zeros[sample(nrow(x)), ]), "constant_stretch")
    expect_ratio(quietly(wait(with_values(x, "a", rows, NA))), wait(x), 0.1)
  }
  x <- rainfall(years = 40, d = 1)
  rows <- some(format(x$date, "%Y"), 0.5) & quarters(x$date) == "Q1"
  expect_stop(return_level(with_values(x, "a", rows, 0), 100), "constant_stretch")
})

test_that("droughts of a month, and a season that the calendar closes, are sound", {
  withr::local_seed(1)
  x <- rainfall(years = 40, d = 1)
  droughts <- c(outer(0:34, sample(nrow(x) - 35, 120), `+`))
  expect_silent(return_level(with_values(x, "a", droughts, 0), 100))
  expect_silent(return_level(with_values(x, "a", quarters(x$date) == "Q1", 0), 100))
})
