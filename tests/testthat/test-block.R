whole <- withr::with_seed(1, floor(100 * pareto_matrix(300, 3)))
colnames(whole) <- c("a", "b", "c")
frame <- as.data.frame(whole)
days <- as.Date("2020-01-01") + 0:299
expected <- as.data.frame(quietly(algorithm_1(whole)))

expect_same_answer <- function(x) {
  fit <- quietly(algorithm_1(x))
  testthat::expect_identical(as.data.frame(fit), expected)
  testthat::expect_identical(unname(to_pareto(x)), unname(to_pareto(whole)))
  testthat::expect_identical(sum(augment(fit)$.extreme), nrow(fit$extremes))
  fit
}

test_that("base containers give the same answer", {
  expect_same_answer(frame)
  expect_same_answer(`storage.mode<-`(whole, "integer"))
  expect_same_answer(
    transform(frame, a = as.integer(a), b = as.difftime(b, units = "days"), c = I(c))
  )
  fit <- expect_same_answer(ts(whole, start = 2000, frequency = 4))
  expect_equal(fit$extremes$label, 2000 + (fit$extremes$row - 1) / 4)
})

test_that("other packages' containers and columns give the same answer", {
  for (package in c("tibble", "data.table", "zoo", "xts", "Matrix", "bit64", "haven", "units")) {
    skip_if_not_installed(package)
  }
  expect_same_answer(tibble::as_tibble(frame))
  expect_same_answer(data.table::as.data.table(cbind(days, frame)))
  expect_same_answer(Matrix::Matrix(whole, sparse = TRUE))
  expect_same_answer(Matrix::Matrix(whole, sparse = FALSE))
  for (series in list(zoo::zoo(whole, days), xts::xts(whole, days))) {
    fit <- expect_same_answer(series)
    expect_equal(format(fit$extremes$label), format(days[fit$extremes$row]))
  }
  frame$a <- bit64::as.integer64(frame$a)
  frame$b <- haven::labelled(frame$b, c(low = 100))
  frame$c <- units::as_units(frame$c, "m")
  expect_same_answer(frame)
  expect_identical(to_pareto(haven::labelled_spss(c(1, 999, 2), na_values = 999)), c(1, NA, 2))
  expect_identical(to_pareto(bit64::as.integer64(c(1, NA, 2))), c(1, NA, 2))
})

test_that("one column of dates labels the rows", {
  stamps <- format(as.POSIXct(days), "%Y-%m-%dT%H:%M:%SZ")
  for (when in list(days, as.POSIXct(days), format(days), factor(format(days)), stamps)) {
    fit <- expect_same_answer(cbind(frame[1], when, frame[2:3]))
    expect_identical(as.character(fit$extremes$label), as.character(when[fit$extremes$row]))
  }
})

test_that("odd names work, and print as written", {
  skip_if_not(l10n_info()[["UTF-8"]])
  names <- c("5% {x} %s", "d\u00e9bit, m\u00b3", NA, "", "twice", "twice")
  x <- rbind(diag(100, 6), diag(100, 6), 1:6 / 10)
  colnames(x) <- names
  fit <- quietly(algorithm_1(x, k = 12))
  expect_identical(as.data.frame(fit)$direction, replace(names, 3:4, c("V3", "V4")))
  expect_identical(directions(fit), as.list(1:6))
  for (name in names[1:2]) {
    expect_output(print(summary(fit)), name, fixed = TRUE)
  }
  expect_no_error(draw(plot(quietly(algorithm_1(x[, -2], k = 10)))))
  expect_error(algorithm_1(-x), "`5% {x} %s`", fixed = TRUE)
  colnames(x)[[1]] <- "d\xe9bit"
  expect_output(print(quietly(algorithm_1(x, k = 12))), "d<e9>bit", fixed = TRUE)
})

test_that("the data are neither copied nor changed", {
  skip_if_not(capabilities("profmem"))
  x <- withr::with_seed(1, pareto_matrix(1e5, 10))
  shared <- x
  colnames(x) <- letters[1:10]
  log <- withr::local_tempfile()
  utils::Rprofmem(log, threshold = 8e5)
  quietly(lapply(estimators[c("sparse_rv", "damex")], function(estimator) estimator(x)))
  algorithm_1(x)
  utils::Rprofmem(NULL)
  expect_length(grep("^[0-9]", readLines(log)), 0)
  expect_identical(unname(x), withr::with_seed(1, pareto_matrix(1e5, 10)))
})

test_that("columns that are not numbers are named, with the likely cause", {
  bad <- data.frame(
    comma = c("1,5", "2", "3,25"), gap = c("1", "2", "n/a"), day = c("1/2/2020", "2/2/2020", ""),
    site = factor(c("u", "v", "w")), flag = TRUE, fine = 1:3, more = I(list(1, 2, 3))
  )
  expect_snapshot(error = TRUE, {
    algorithm_1(bad)
    algorithm_1(data.frame(
      thousands = c("3,766", "12", "1,000,000"), joined = c("1;2", "3;4", "5;6"),
      day = c("2020-01-01", "2020-01-02", "Total")
    ))
    algorithm_1(cbind(frame, from = days, to = days))
    algorithm_1(as.matrix(irish_wind))
    algorithm_1(1:10)
  })
})

test_that("a grouped table is refused, with a way to fit each group", {
  skip_if_not_installed("dplyr")
  x <- transform(irish_wind[1:4], half = 1 + (date > "1970-01-01"), name = "a")
  grouped <- dplyr::group_by(x[1:5], half)
  expect_snapshot(auto_directions(grouped), error = TRUE)
  for (table in list(grouped, dplyr::group_by(x, name), dplyr::rowwise(x[1:5], half))) {
    for (use in c(estimators, to_pareto, tail_index, proj_simplex, direction_path)) {
      expect_error(use(table), class = "sparserv_error_grouped")
    }
  }
  fits <- dplyr::group_map(grouped, \(rows, key) auto_directions(rows))
  expect_identical(fits[[2]]$table, auto_directions(x[x$half == 2, 1:4])$table)
  expect_identical(predict(fits[[2]], grouped), predict(fits[[2]], x))
  expect_identical(auto_directions(dplyr::group_by(x[1:4], date))$variables, names(x)[2:4])

  # Version 0.3.0 fitted the key too, and such a fit still reads its data.
  old <- quietly(auto_directions(x[1:5]))
  expected <- predict(old)
  old$data <- grouped
  expect_identical(predict(old), expected)
})
