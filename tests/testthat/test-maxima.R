peaks <- withr::with_seed(1, data.frame(Year = 1961:2020, flow = gev_values(rexp(60))))
lows <- withr::with_seed(1, data.frame(Year = 1981:2020, flow = -rlnorm(40, 2, 0.4)))
periods <- c(2, 10, 100)
levels_of <- function(x, ...) as.data.frame(return_level(x, periods, ...))[-1]
in_water_years <- function(years) {
  as.Date(paste0(years, "-10-01")) + sample(0:364, length(years), TRUE)
}

test_that("the law, its levels and their intervals are those of Bayes's rule on a plain grid", {
  skip_if_not_installed("evd")
  for (x in list(peaks[1:15, ], peaks, transform(peaks, flow = -1 / flow), lows)) {
    plain <- gev_posterior(x$flow, if (identical(x, lows)) -max(x$flow) else Inf)
    found <- levels_of(x, trend = "none")
    ends <- vapply(periods, function(years) {
      levels <- plain$location + plain$scale * ((-log1p(-1 / years))^-plain$shape - 1) / plain$shape
      weighted_quantile(levels, plain$weight, c(0.025, 0.5, 0.975))
    }, double(3))
    widths <- ends[3, ] - ends[1, ]
    errors <- abs(c(found$lower - ends[1, ], found$upper - ends[3, ])) / widths
    expect_lt(max(errors), if (identical(x, lows)) 0.1 else 0.06)
    expect_lt(max(abs(found$value - ends[2, ]) / widths), 0.06)
    tails <- tidy(joint_model(x, trend = "none"))
    for (name in c("location", "scale", "shape")) {
      error <- sqrt(cov.wt(plain[name], plain$weight, method = "ML")$cov[[1]])
      expect_lt(abs(tails[[name]] - weighted_quantile(plain[[name]], plain$weight, 0.5)), error / 4)
      expect_ratio(tails[[paste0(name, "_se")]], error, 0.15)
    }
  }
})

test_that("levels beat a likelihood fit, and their intervals hold, from 15 years on", {
  skip_if_not_installed("evd")
  withr::local_seed(1)
  for (years in c(15, 40)) {
    found <- replicate(60, {
      x <- gev_values(rexp(years))
      law <- evd::fgev(x, std.err = FALSE)$estimate
      own <- quietly(return_level(x, 100, per_year = 1, trend = "none"))
      c(own$value, evd::qgev(0.99, law[[1]], law[[2]], law[[3]]), own$lower, own$upper)
    }) / gev_values(-log(0.99))
    expect_lt(mean(log(found[1, ])^2), 0.7 * mean(log(found[2, ])^2))
    expect_gte(mean(found[3, ] < 1 & 1 < found[4, ]), 0.9)
    expect_lt(median(found[4, ] / found[3, ]), 2.8)
  }
})

test_that("maxima give one answer in any order, and however they are dated", {
  withr::local_seed(1)
  expected <- levels_of(peaks)
  named <- data.frame(flow = peaks$flow, row.names = peaks$Year)
  dated <- data.frame(date = in_water_years(peaks$Year), flow = peaks$flow)
  forms <- list(named, as.matrix(named), setNames(peaks$flow, peaks$Year), dated, dated[60:1, ])
  for (x in forms) {
    expect_equal(expect_silent(levels_of(x)), expected)
  }
  for (x in list(peaks$flow, sort(peaks$flow), sort(peaks$flow, TRUE))) {
    expect_equal(expect_silent(levels_of(x, per_year = 1)), expected)
  }
  kept <- sort(sample(60, 40))
  expect_equal(levels_of(dated[kept, ]), levels_of(peaks[kept, ]))
  # Among the days of another variable they are still maxima.
  days <- data.frame(date = seq(as.Date("1961-10-01"), as.Date("2021-09-30"), 1))
  table <- merge(transform(days, rain = rexp(nrow(days))), dated, all = TRUE)
  expect_equal(levels_of(table, variables = "flow"), expected)
  expect_equal(levels_of(table)[4:6, ], expected, ignore_attr = TRUE)
})

test_that("other records are not taken for maxima", {
  withr::local_seed(1)
  is_maxima <- function(x, ...) "location" %in% names(tidy(quietly(joint_model(x, ...))))
  events <- data.frame(date = as.Date("1961-01-01") + sort(sample(22000, 60)), flow = peaks$flow)
  expect_false(is_maxima(events))
  expect_false(is_maxima(irish_wind[1001:1200, 2:3]))
  expect_false(is_maxima(irish_wind[1901:2000, 1:3]))
  part <- irish_wind[1801:2100, 2:3]
  expect_equal(levels_of(part, per_year = 365), levels_of(as.matrix(part, FALSE), per_year = 365))
  expect_stop(return_level(irish_wind[1:2], 100, per_year = 1), "calendar")
  rare <- data.frame(date = in_water_years(1700 + 5 * 1:60), flow = peaks$flow)
  expect_stop(return_level(rare, 100), "calendar", "most years have none")
  expect_equal(levels_of(rare, per_year = 1), levels_of(peaks))
  expect_equal(
    return_level(rare, 100, per_year = 0.2)$value, return_level(peaks$flow, rows = 20)$value
  )
})

test_that("a year has at most one date for some start, as a search of all starts finds", {
  withr::local_seed(1)
  verdicts <- replicate(200, {
    days <- sort(sample(5000, 8))
    has_twins <- function(start) anyDuplicated((days - start) %/% 365.2425) > 0
    c(is_once_a_year(days), !all(vapply(0:365, has_twins, NA)))
  })
  # The slack lets a few more pass.
  expect_true(all(verdicts[1, ] >= verdicts[2, ]) && mean(verdicts[1, ] == verdicts[2, ]) > 0.97)
  expect_true(any(verdicts) && !all(verdicts))
})

test_that("a period is one over the chance in a year, in levels, probabilities and new rows", {
  model <- joint_model(peaks)
  found <- return_level(model, periods)
  back <- prob_joint(model, found$value)
  expect_equal(back$years, periods, tolerance = 1e-4)
  expect_equal(back$probability, 1 / periods, tolerance = 1e-4)
  for (x in list(simulate(model, 1e5, seed = 1), simulate(model, years = 1e5, seed = 1))) {
    expect_ratio(quantile(x$flow, 1 - 1 / periods), found$value, 0.015)
    expect_ratio(vapply(found$value, \(v) mean(x$flow[x$flow > v]), 0), found$shortfall, 0.02)
    expect_gt(length(unique(x$flow)), 9e4)
  }
})

test_that("the units, a datum and rounding change nothing else", {
  expected <- as.matrix(levels_of(peaks)[-1])
  moved <- function(f, ...) as.matrix(levels_of(transform(peaks, flow = f(flow)), ...)[-1])
  for (unit in c(1e-160, 1e160)) {
    expect_equal(expect_silent(moved(\(x) x * unit)) / unit, expected)
    expect_equal(moved(\(x) x * unit, trend = "time") / unit, moved(identity, trend = "time"))
  }
  expect_equal(moved(\(x) x - 2000) + 2000, expected)
  coarse <- moved(\(x) 10 * round(x / 10))
  expect_identical(unname(coarse[, "value"]) %% 10, c(0, 0, 0))
  expect_lt(max(abs(coarse - expected) / pmax(expected, 150)), 0.07)
})

test_that("years of zero keep their share, and leave the law of the others alone", {
  dry <- rbind(peaks, data.frame(Year = 1931:1960, flow = 0))
  dry$Year <- withr::with_seed(1, sample(dry$Year))
  expect_equal(return_level(dry, 150)$value, return_level(peaks, 100)$value)
  expect_identical(return_level(dry, 1.2)$value, 0)
  rows <- simulate(joint_model(dry), 1e4, seed = 1)$flow
  expect_ratio(mean(rows == 0), 1 / 3, 0.05)
  expect_gte(min(rows), 0)
})

test_that("short stations have NA in one table, and the others their levels", {
  withr::local_seed(1)
  x <- data.frame(Year = 1961:2020, matrix(gev_values(rexp(60 * 20)), 60))
  for (j in 1:8) {
    x[-seq_len(4 + j), j + 1] <- NA
  }
  expect_warning(found <- return_level(x, 2), class = "sparserv_warning_tail")
  expect_identical(is.na(found$value), 1:20 <= 5)
})

test_that("a trend is fitted, and the change of a level has its interval", {
  withr::local_seed(1)
  found <- replicate(40, {
    x <- transform(peaks, flow = gev_values(rexp(60), -0.1) + Year - 1961)
    own <- return_level(x, 50, trend = "time", change = "shift", at = c(1961, 2020))
    expect_equal(own$change, own$value - own$value[[1]])
    unlist(own[2, c("value", "change", "change_lower", "change_upper")])
  })
  expect_ratio(rowMeans(found)[1:2], c(gev_values(-log(0.98), -0.1) + 59, 59), 0.08)
  expect_gte(mean(found[3, ] < 59 & 59 < found[4, ]), 0.85)
  expect_lt(median(found[4, ] - found[3, ]), 75)
})

test_that("a fall must be surer than a rise to be fitted unasked", {
  x <- transform(peaks, flow = flow + 0.8 * (Year - 1990) - fitted(lm(flow ~ Year)) + 200)
  expect_gt(group_directions(x)$trend$slopes$slope, 0)
  expect_null(group_directions(transform(x, Year = rev(Year)))$trend)
  expect_lt(group_directions(transform(x, flow = flow - 3 * (Year - 1990)))$trend$slopes$slope, 0)
})

test_that("a few years that stand apart are no historic floods, among many stations", {
  withr::local_seed(1)
  x <- data.frame(Year = c(1901:1904, 1961:1990), matrix(gev_values(rexp(34 * 50)), 34))
  expect_false(anyNA(return_level(x, 100)$value))
  x[1:4, -1] <- 300 + rexp(200)
  expect_stop(return_level(x, 100), "historic_rows")
  # They need not be the very largest.
  old <- data.frame(Year = c(1852, 1881, 1910, 1930), flow = sort(peaks$flow, TRUE)[c(1, 4, 7, 9)])
  expect_stop(return_level(rbind(transform(old, flow = flow + 1), peaks), 100), "historic_rows")
  both <- rbind(transform(old, flow = flow + 1, other = NA), transform(peaks, other = rev(flow)))
  expect_identical(is.na(quietly(return_level(both, 100))$value), c(TRUE, FALSE))
})

test_that("a few years in other units, or zeros before a gauge opened, are a fault", {
  for (case in list(c(3, 35.3), c(10, 10), c(8, 1 / 25.4), c(6, 0))) {
    for (first in c(1, 20, 61 - case[[1]])) {
      x <- peaks
      wrong <- first + seq_len(case[[1]]) - 1
      x$flow[wrong] <- case[[2]] * x$flow[wrong]
      year <- as.character(x$Year[[if (first == 1) max(wrong) else first]])
      expect_stop(return_level(x[c(31:60, 1:30), ], 100), "foreign_stretch", year)
    }
  }
})

test_that("a heavy tail, a steep trend, rounding and dry years seldom pass for such years", {
  withr::local_seed(1)
  draw <- function(shape) matrix(gev_values(rexp(30 * 1000), shape), 30)
  dry <- draw(0.1) * rbinom(3e4, 1, 0.8)
  for (x in list(draw(0.6), draw(0.1) + 30 * 1:30, round(draw(-0.2) / 40), dry)) {
    expect_lt(mean(lengths(native(rs_split_years(x, 30L))) > 0), 0.007)
  }
})

test_that("negated low flows give the drought of their law, and not a dry river", {
  withr::local_seed(1)
  found <- replicate(60, {
    own <- quietly(return_level(-rweibull(30, 3, 10), 100, per_year = 1, trend = "none"))
    -unlist(own[c("value", "lower", "upper")]) / qweibull(0.01, 3, 10)
  })
  expect_ratio(median(found[1, ]), 1, 0.2)
  expect_lt(mean(found[1, ] == 0), 0.06)
  expect_gte(mean(found[3, ] < 1 & 1 < found[2, ]), 0.9)
})

test_that("one copied row or one wrong date leaves dated peaks maxima", {
  withr::local_seed(1)
  dated <- data.frame(date = in_water_years(peaks$Year), flow = peaks$flow)
  expect_ratio(unlist(levels_of(dated[c(1:60, 7), ])), unlist(levels_of(peaks)), 0.03)
  dated$date[[30]] <- dated$date[[31]] + 1
  expect_equal(levels_of(dated), levels_of(peaks))
})

test_that("peaks in rows of their own dates have their own levels, but no joint answer", {
  withr::local_seed(1)
  gauge <- function() data.frame(date = in_water_years(peaks$Year), flow = peaks$flow + rnorm(60))
  x <- merge(gauge(), gauge(), "date", all = TRUE)
  expect_false("nothing_selected" %in% codes(quietly(group_directions(x))))
  expect_ratio(quietly(return_level(x, 100))$value, return_level(peaks, 100)$value, 0.05)
  expect_ratio(quietly(prob_joint(x, c(flow.x = median(peaks$flow))))$probability, 0.5, 0.15)
  expect_stop(prob_joint(x, c(flow.x = 150, flow.y = 150)), "unaligned_maxima", "one row")
  expect_stop(return_level(x, 100, at_least = 2), "unaligned_maxima")
  expect_stop(simulate(group_directions(x), 10), "unaligned_maxima")
})

test_that("a pair too weak for a sure group is not taken for independent", {
  withr::local_seed(1)
  found <- replicate(40, {
    x <- data.frame(Year = 1971:2020, log(sim_logistic(50, list(1:2), dependence = 0.7)$x))
    above <- setNames(c(0.99, 0.99), names(x)[-1])
    unlist(quietly(prob_joint(x, above, units = "quantile"))[c("probability", "upper")])
  }) / (0.99^(2^0.7) - 0.98)
  expect_lt(mean(abs(log10(found[1, ]))), 0.45)
  expect_gte(mean(found[2, ] > 1), 0.75)
})

test_that("a gauge that is too short leaves the curves of the others whole", {
  x <- transform(peaks, short = replace(flow, -(1:9), NA))
  path <- plot(quietly(return_level(x, 1000)))$data
  expect_identical(unique(path$curve), 1)
  expect_equal(max(path$period), 2000)
})

test_that("the model prints and draws its law beside every year", {
  x <- transform(peaks, other = withr::with_seed(2, gev_values(rexp(60))))
  model <- joint_model(x)
  expect_snapshot({
    model
    return_level(model, c(2, 1000))
    prob_joint(model, c(flow = 150, other = 150))
  })
  for (plot in list(plot(model), plot(return_level(model, 1000)))) {
    seen <- Find(\(layer) inherits(layer$geom, "GeomPoint"), plot$layers)$data
    expect_equal(seen$value[seen$curve == 1][1:50], sort(x$flow, TRUE)[1:50], tolerance = 1e-5)
  }
  expect_silent(draw(plot(model$fit, type = "years")))
})
