fit <- function(rows, k) {
  x <- irish_wind[rows, c("date", "VAL", "BEL", "MAL")]
  quietly(algorithm_1(x, k, margins = "rank"))
}
change <- withr::with_seed(1, compare_directions(fit(1:3287, 150), fit(-(1:3287), 150)))
against_law <- compare_directions(fit(1:3287, 150), theta_logistic(3, 0.6), block = 30, level = 0.9)

test_that("a comparison prints its test, its blocks and its caveats", {
  expect_snapshot({
    change
    print(against_law, n = 2)
    withr::with_seed(1, print(compare_directions(fit(1:6574, 81), fit(1:400, 20)), n = 0))
  })
})

test_that("some rows keep the test, and some columns are a plain table", {
  expect_identical(glance(subset(change, size > 1)), glance(change))
  expect_output(print(change[c("direction", "mass")]), "^ +direction +mass\n1 ")
  expect_error(glance(change["mass"]), class = "sparserv_error_changed")
  expect_identical(attributes(tidy(change)), attributes(as.data.frame(change)))
  expect_setequal(names(attributes(tidy(change))), c("names", "class", "row.names"))
})

test_that("the picture holds the table's numbers", {
  for (found in list(change, against_law)) {
    picture <- plot(found)
    expect_s3_class(draw(picture), "gtable")
    expect_equal(ggplot2::layer_data(picture, 2)$x, c(found$mass, found$other))
    expect_equal(ggplot2::layer_data(picture, 3)$xmax, found$upper)
  }
  expect_match(ggplot2::autoplot(change, n = 2)$labels$caption, "Shows\\s2\\sof\\sthe")
})
