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
