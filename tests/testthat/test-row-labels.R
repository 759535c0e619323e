test_that("a first column that numbers the rows labels them", {
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(irish_wind, file)
  for (name in c("X", "...1", "V1", "id")) {
    x <- read.csv(file)
    names(x)[[1]] <- name
    for (estimator in estimators) {
      expect_message(fit <- suppressWarnings(estimator(x)), class = "sparserv_message_numbering")
      expect_identical(as.data.frame(fit), as.data.frame(quietly(estimator(irish_wind))))
    }
  }
  expect_identical(predict(fit), predict(fit, irish_wind))
  expect_identical(quietly(to_pareto(read.csv(file))), to_pareto(irish_wind))

  write.csv(irish_wind[seq(5, 6574, 2), -1], file)
  fit <- quietly(auto_directions(read.csv(file)))
  expect_equal(fit$extremes$label, 3 + 2 * fit$extremes$row)
})

test_that("the first chunk decides for all", {
  x <- cbind(id = 1:6574, irish_wind)
  fit <- quietly(auto_directions(in_chunks(x, c(1, 3000, 6574))))
  expect_identical(answer(fit), answer(quietly(auto_directions(x))))
  expect_identical(predict(fit, x[1:20, ]), predict(auto_directions(irish_wind), x[1:20, ]))
})

test_that("measurements stay, and so does the column of a fit that had it", {
  expect_identical(dim(to_pareto(data.frame(a = 1:20, b = 20:1))), c(20L, 2L))
  expect_identical(dim(to_pareto(as.data.frame(cbind(1:20, 20:1)))), c(20L, 2L))
  x <- cbind(X = 1:500, irish_wind[1:500, 2:3])
  fit <- quietly(auto_directions(as.matrix(x)))
  expected <- predict(fit)
  # As an earlier version saved it.
  fit$data <- x
  fit$fingerprint <- native(rs_fingerprint(as_block(x), 1))
  expect_identical(predict(fit), expected)
})

maxima <- withr::with_seed(3, data.frame(Year = 1951:2010, a = -log(rexp(60)), b = -log(rexp(60))))

test_that("years label annual maxima, at one row a year, however they come", {
  expected <- return_level(maxima[-1], c(10, 100), per_year = 1)$value
  forms <- list(
    maxima, maxima[c(2, 1, 3)], as.matrix(maxima), transform(maxima, Year = factor(Year)),
    transform(maxima, Year = as.character(Year)), setNames(maxima, c("water_year", "a", "b")),
    transform(maxima, Year = 1:60), ts(maxima[-1], start = 1951), in_chunks(maxima, c(1, 59)),
    cbind(date = as.Date(paste0(maxima$Year, "-03-01")), maxima)
  )
  for (x in forms) {
    found <- expect_silent(return_level(x, c(10, 100)))
    expect_identical(found$variable, c("a", "a", "b", "b"))
    expect_equal(found$value, expected, tolerance = 0.002)
  }
  expect_equal(
    return_level(tapply(maxima$a, maxima$Year, max), 100)$value,
    return_level(maxima[1:2], 100)$value
  )
  expect_silent(prob_joint(maxima, c(a = 3)))
  expect_silent(prob_joint(maxima, c(a = 1, b = 1)))
})

test_that("the years name extremes, date new years, and may be the covariate", {
  fit <- quietly(group_directions(maxima))
  expect_identical(fit$extremes$label, 1950 + fit$extremes$row)
  expect_identical(quietly(simulate(fit, years = 3, seed = 1))$Year, 2011:2013)
  expect_identical(predict(fit, maxima), predict(fit))
  rising <- transform(maxima, a = a + Year / 20)
  by_time <- quietly(group_directions(rising, trend = "time"))
  by_year <- quietly(group_directions(rising, trend = "Year"))
  expect_equal(by_year$trend$slopes$slope, by_time$trend$slopes$slope)
  expect_equal(predict(by_time, rising), predict(by_time))
  events <- data.frame(a = c(0, 5, 1, 0), Year = 2001:2004, b = c(0, 1, 4, 0))
  expect_equal(unlist(decluster_runs(events, 2, keep = "maxima")), c(a = 5, Year = 2002, b = 4))
})

test_that("years that repeat are no labels, and a fit that took years for a variable still does", {
  daily <- cbind(Year = rep(1991:2000, each = 30), a = 1 / runif(300), b = 1 / runif(300))
  expect_true("index_column" %in% codes(quietly(group_directions(daily))))
  old <- quietly(group_directions(setNames(maxima, c("u", "a", "b"))))
  old$variables[[1]] <- names(old$data)[[1]] <- "Year"
  expect_identical(quietly(return_level(old, rows = 5))$variable, c("Year", "a", "b"))
})
