heat <- withr::with_seed(1, warming(2))
model <- quietly(joint_model(with_trend(heat)))
ends <- range(heat$date)

test_that("today's level and the ratio are near their truths, which their intervals hold", {
  withr::local_seed(2)
  level <- uniroot(function(value) warm_chance(value, 2) - 1e-4, c(20, 50))$root
  ratio <- warm_chance(33, 2) / warm_chance(33, 0)
  found <- replicate(40, {
    fit <- with_trend(warming(2, d = 1))
    own <- quietly(return_level(fit, rows = 1e4, level = 0.9))
    odds <- quietly(prob_joint(fit, c(a = 33), level = 0.9, at = ends))[2, ]
    c(
      own$value - level, own$lower < level && level < own$upper, log(odds$ratio / ratio),
      odds$ratio_lower < ratio && ratio < odds$ratio_upper
    )
  })
  expect_lt(sqrt(mean(found[1, ]^2)), 1)
  expect_lt(abs(median(found[3, ])), 0.4)
  expect_gte(min(rowMeans(found[c(2, 4), ])), 0.8)
})

test_that("a level moves by its slope, and the default is the last row's climate", {
  found <- return_level(model, rows = 1e4, at = ends)
  expect_identical(found$at, rep(ends, each = 2))
  rise <- tidy(model)$slope * as.double(diff(ends)) / 365.2425
  expect_equal(found$value[3:4] - found$value[1:2], rise)
  for (at in list(NULL, ends[[2]], format(ends[[2]]), as.POSIXct(format(ends[[2]]), "UTC"))) {
    expect_equal(return_level(model, rows = 1e4, at = at)$upper, found$upper[3:4])
  }
  rain <- with_trend(withr::with_seed(1, transform(rainfall(1.5, d = 1), a = a * runif(21915))))
  found <- quietly(return_level(rain, 100, at = as.Date(c("1970-01-01", "2020-01-01"))))
  expect_ratio(found$value[[2]] / found$value[[1]], exp(50 * rain$trend$slopes$slope), 1e-3)
})

test_that("every interval widens with the distance from the record's middle", {
  at <- as.Date(c("1995-01-01", "2035-01-01"))
  reach <- 2 * tidy(model)$slope_se[[1]] * 40
  kinds <- list(list(variables = "a"), list(at_least = 2), list(weights = c(a = 0.5, b = 0.5)))
  for (asked in kinds) {
    found <- do.call(return_level, c(list(model, 2, at = at), asked))
    widths <- (found$upper - found$lower)[!duplicated(found$at)]
    expect_ratio(widths[[2]], sqrt(widths[[1]]^2 + (2 * reach)^2), 0.25)
  }
  value <- 32 + c(0, 40) * tidy(model)$slope[[1]]
  found <- lapply(1:2, function(i) prob_joint(model, c(a = value[[i]]), at = at[[i]]))
  expect_ratio(found[[2]]$probability, found[[1]]$probability, 1e-3)
  expect_gt(log(found[[2]]$upper / found[[2]]$lower), 2 * log(found[[1]]$upper / found[[1]]$lower))
})

test_that("several climates give what each would alone, and their ratio", {
  above <- data.frame(a = c(30, 32), b = 30)
  found <- prob_joint(model, above, at = ends)
  alone <- lapply(1:2, function(i) as.data.frame(prob_joint(model, above, at = ends[[i]])))
  expect_equal(as.data.frame(found)[names(alone[[1]])], do.call(rbind, alone))
  expect_equal(found$ratio, found$probability / found$probability[1:2])
  expect_true(all(with(found[3:4, ], ratio_lower < ratio & ratio < ratio_upper)))
  back <- prob_joint(model, above, at = rev(ends))
  expect_equal(back$ratio_lower[3:4], 1 / found$ratio_upper[3:4])
  never <- quietly(prob_joint(model, data.frame(a = c(max(heat$a) + 50)), at = ends))
  expect_identical(never$ratio_upper, c(NA_real_, NA_real_))
  expect_identical(found, prob_joint(model$fit, above, at = ends), ignore_attr = TRUE)
})

test_that("Celsius, Fahrenheit and kelvins give the same answers", {
  celsius <- replace(heat, -1, round(heat[-1], 1))
  answers <- lapply(list(c(1, 0), c(1.8, 32), c(1, 273.15)), function(unit) {
    fit <- with_trend(replace(celsius, -1, unit[[1]] * celsius[-1] + unit[[2]]))
    levels <- (as.matrix(return_level(fit, 100)[3:6]) - unit[[2]]) / unit[[1]]
    c(levels, unlist(prob_joint(fit, unit[[1]] * c(a = 30, b = 29) + unit[[2]], at = ends)[-1]))
  })
  expect_ratio(answers[[2]], answers[[1]], 1e-4)
  expect_ratio(answers[[3]], answers[[1]], 1e-4)
})

test_that("rounding is read from the values as given", {
  whole <- with_trend(replace(heat, -1, round(heat[-1])))
  exact <- prob_joint(model, data.frame(a = c(20, 28, 31, 33) + 0.5))$probability
  for (fraction in c(0, 0.9)) {
    found <- prob_joint(whole, data.frame(a = c(20, 28, 31, 33) + fraction))
    expect_ratio(found$probability, exact, 0.15)
  }
  values <- c(
    quietly(return_level(whole, c(1, 100)))$value, unlist(simulate(whole, 1000, seed = 1)),
    unlist(simulate(whole, years = 5, seed = 1, at = ends[[1]])[-1])
  )
  expect_identical(values, round(values))
})

test_that("a cap, a dry day and a sign stay what they are in any climate", {
  capped <- with_trend(transform(heat, a = pmin(a, 30)))
  expect_identical(tidy(quietly(joint_model(capped)))$kind, c("cap", "tail"))
  expect_ratio(capped$trend$slopes$slope[[1]], 0.04, 0.6)
  rain <- withr::with_seed(1, rainfall(1.5))
  for (at in as.list(ends)) {
    expect_identical(quietly(return_level(capped, 100, variables = "a", at = at))$value, 30)
    new <- simulate(with_trend(rain), 2e4, seed = 1, at = at)
    expect_ratio(mean(new$a == 0), mean(rain$a == 0), 0.02)
    expect_identical(min(simulate(with_trend(rain, change = "shift"), 2000, seed = 1, at = at)), 0)
  }
  lows <- with_trend(transform(heat[1:2], a = -exp(-a / 5)))
  expect_lte(max(quietly(simulate(lows, 2e4, seed = 1))), 0)
})

test_that("new rows and new years are from the climate that is asked for, and have no trend", {
  for (at in as.list(ends)) {
    chance <- prob_joint(model, c(a = 28), at = at)$probability
    rows <- simulate(model, 1e5, seed = 1, at = at)
    years <- simulate(model, years = 300, seed = 1, at = at)
    expect_ratio(c(mean(rows$a > 28), mean(years$a > 28)), chance, 0.12)
    expect_identical(attr(years, "at"), at)
  }
  expect_false("trend" %in% codes(quietly(group_directions(years))))
})

test_that("answers say which climate they are for, and draw it", {
  chances <- prob_joint(model, c(a = 32, b = 32), at = ends)
  levels <- return_level(model, 100, at = ends)
  expect_snapshot({
    chances
    levels
    return_level(model, 100, variables = "a")
  })
  asked <- ggplot2::layer_data(plot(levels, variables = "b"), 4)
  expect_identical(asked$y[order(asked$PANEL)], levels$value[c(2, 4)])
  lines <- lapply(1:2, function(i) plot(levels[levels$at == ends[[i]], ])$data)
  expect_true(all(lines[[2]]$value > lines[[1]]$value))
  expect_match(plot(chances, question = 2)$labels$caption, "2019-12-31")
  places <- data.frame(name = c("a", "b"), lon = 1:2, lat = 1:2)
  expect_s3_class(draw(plot(model$fit, "map", places = places, values = levels)), "gtable")
})

test_that("a climate that the fit cannot give gets an error, and a far one a warning", {
  plain <- group_directions(irish_wind[1:3])
  numbered <- with_trend(irish_wind[1:3], 1:6574)
  expect_snapshot(error = TRUE, {
    prob_joint(plain, c(VAL = 30), at = as.Date("1970-01-01"))
    return_level(model, 100, at = 1.5)
    return_level(model, 100, at = as.Date(NA))
    return_level(numbered, 100, at = as.Date("1970-01-01"))
    return_level(numbered, 100, at = 1e300)
    simulate(model, at = ends)
  })
  expect_error(return_level(plain, 100, at = 1), "no trend")
  expect_error(simulate(plain, years = 1, at = 1), "no trend")
  far <- as.Date("2100-01-01")
  class <- "sparserv_warning_extrapolation"
  expect_warning(return_level(model, 100, at = far), "2100-01-01", class = class)
  expect_warning(prob_joint(numbered, c(VAL = 20), at = -5000), class = class)
  expect_warning(simulate(model, at = far), class = class)
  expect_no_warning(return_level(model, 100, at = as.Date("2030-01-01")))
})
