wind <- group_directions(irish_wind)

test_that("levels print with their units", {
  expect_snapshot({
    return_level(wind, c(10, 100), variables = c("DUB", "MAL"))
    return_level(wind, rows = 1000, variables = 1:3, at_least = 2)
    return_level(wind, 10, weights = c(DUB = 1, MAL = 1))
  })
})

test_that("some rows of a result still print and plot, and a changed one prints plainly", {
  found <- return_level(wind, c(10, 100))
  some <- subset(found, variable == "DUB")
  rownames(some) <- NULL
  expect_output(print(some), "own level")
  expect_identical(levels(plot(some)$data$panel), "DUB")
  some$value <- some$value * 2
  expect_no_match(capture.output(print(some)), "own level")
  expect_error(plot(some), class = "sparserv_error_argument")
})

test_that("the plot has the levels on its line, and the record's peaks as points", {
  for (ask in list(list(variables = c("MAL", "DUB")), list(variables = 1:2, at_least = 2))) {
    found <- do.call(return_level, c(list(wind, 100), ask))
    picture <- plot(found)
    expect_s3_class(draw(picture), "gtable")
    expect_equal(picture$data$value[picture$data$years == 100], found$value)
  }
  points <- plot(return_level(wind, rows = 1000, weights = c(DUB = 1, MAL = 2)))$layers[[3]]$data
  sums <- sort(irish_wind$DUB + 2 * irish_wind$MAL, decreasing = TRUE)
  expect_equal(points$value[1:20], sums[1:20])
  expect_equal(points$period[1:20], 6574 / 1:20)
  points <- plot(return_level(wind, 10), variables = "MAL")$layers[[3]]$data
  expect_equal(
    points[1, c("value", "period")], list(max(irish_wind$MAL), 18), tolerance = 1e-3,
    ignore_attr = TRUE
  )
})

test_that("a level is printed to the digits that its interval supports", {
  table <- data.frame(
    value = c(76.3712, 48.628, 2345678, 104, 0.0123456, NA),
    lower = c(61.234, 48.1, 9876, 102, NA, NA), upper = c(98.76, 49.33, 9.1e6, 107, NA, NA),
    shortfall = c(88.88, 49.012, Inf, 105.3, 0.02, NA)
  )
  expect_identical(as.list(round_levels(table)), list(
    value = c("76", "48.63", "2300000", "104", "0.01235", "NA"),
    lower = c("61", "48.10", "9900", "102", "NA", "NA"),
    upper = c("99", "49.33", "9100000", "107", "NA", "NA"),
    shortfall = c("89", "49.01", "Inf", "105", "0.02000", "NA")
  ))
})

test_that("a wide band runs off its panel, which the data and the curve fill", {
  found <- return_level(withr::with_seed(1, gev_values(rexp(12), 0.3)), 1000, per_year = 1)
  built <- ggplot2::ggplot_build(plot(found))
  expect_lt(built$layout$panel_params[[1]]$y.range[[2]], 1.6 * max(built$plot$data$value))
  expect_identical(max(built$plot$data$upper), Inf)
})
