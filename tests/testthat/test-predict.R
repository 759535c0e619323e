test_that("the training rows get the directions that the fit gave them", {
  raw <- list(
    algorithm_1(irish_wind, power = 10), quietly(sparse_rv_directions(irish_wind, k = 100)),
    quietly(auto_directions(irish_wind, margins = "none", power = 10))
  )
  for (fit in c(quietly(lapply(estimators, function(estimator) estimator(irish_wind))), raw)) {
    found <- predict(fit, irish_wind)
    expect_named(found, c("extreme", "direction", "members", "score"))
    first <- fit$extremes[!duplicated(fit$extremes$row), ]
    expect_equal(which(found$extreme), first$row)
    expect_identical(found$members[found$extreme], first$members)
    expect_identical(found$score > 1, found$extreme)
    expect_identical(predict(fit), found)
  }
})

test_that("columns are matched by name, or else by position", {
  fit <- auto_directions(irish_wind)
  rows <- irish_wind[1:40, ]
  expected <- predict(fit, rows)
  expect_identical(predict(fit, cbind(note = "text", rev(rows))), expected)
  expect_identical(predict(fit, unname(as.matrix(rows[-1]))), expected)
  expect_identical(predict(fit, rev(unlist(rows[1, -1])))$score, expected$score[[1]])
  expect_identical(nrow(predict(fit, rows[0, ])), 0L)
  expect_snapshot(predict(fit, rows[-2]), error = TRUE)

  rows$MAL[[2]] <- NA
  expect_error(predict(fit, rows), class = "sparserv_error_missing")
  expect_identical(predict(fit, rows, na = "omit")$score, replace(expected$score, 2, NA))
})

test_that("new values are ranked among the training ones, and beyond them", {
  fit <- quietly(algorithm_1(cbind(a = 1:100, b = 100:1), k = 10, margins = "rank"))
  found <- predict(fit, cbind(a = c(-5, 50.5, 100, 199, 298), b = 0))
  sizes <- c(1, 2, 100, 200, 300) + 1
  rarity <- c(1, 1, rep(11 / (1 + named_counts(fit)[["a"]]), 3))
  expect_equal(found$score, sizes / fit$threshold * rarity)
  expect_identical(found$direction, c(NA, NA, "a", "a", "a"))
})

test_that("planted anomalies outscore ordinary extremes of the same size", {
  x <- withr::with_seed(1, sim_blocks(2e4, c(2, 2, 2))$x)
  usual <- rbind(c(1, 1, 0, 0, 0, 0), c(0, 0, 1, 1, 0, 0)) * 3000 + 2
  planted <- usual[, c(1, 3, 2, 5, 4, 6)]
  for (estimator in c(estimators, algorithm_1)) {
    fit <- quietly(estimator(x))
    expect_gt(min(predict(fit, planted)$score), 3 * max(predict(fit, usual)$score))
  }
})

test_that("a data.table changed in place is noticed", {
  skip_if_not_installed("data.table")
  table <- data.table::as.data.table(irish_wind)
  fit <- auto_directions(table)
  expected <- predict(fit)
  data.table::set(table, j = "flag", value = expected$extreme)
  data.table::setorder(data.table::setDT(augment(fit)), -.score)
  expect_identical(predict(fit), expected)
  data.table::setorder(table, MAL)
  expect_error(predict(fit, irish_wind), class = "sparserv_error_changed")
})

test_that("an empty column may repeat the name of another", {
  x <- withr::with_seed(1, cbind(a = 1 / runif(900), a = NA, b = 1 / runif(900)))
  fit <- quietly(algorithm_1(x))
  expect_identical(predict(fit, x), predict(fit))
})

test_that("a fit's own rows score the same by one sort as when they are counted as new rows", {
  x <- withr::with_seed(1, awkward_matrix(2000, 5))
  x[c(3, 900), 2] <- NA
  for (na in c("omit", "zero")) {
    fit <- quietly(auto_directions(x, na = na))
    expect_identical(predict(fit)$score, rev(predict(fit, x[2000:1, ])$score))
  }
})

test_that("a value above all that were fitted is extrapolated, also in a row that was left out", {
  x <- cbind(c(1:100, 199), c(1:100, NA))
  fit <- quietly(damex_directions(x, k = 10, na = "omit"))
  found <- predict(fit, na = "zero")
  expect_identical(found, predict(fit, x, na = "zero"))
  expect_equal(found$score[[101]] / novelty(fit, list(1L)), 100 * (199 - 1) / (100 - 1) / 10)
})

test_that("new rows of negative 64-bit integers are not taken for the fit's own", {
  skip_if_not_installed("bit64")
  x <- data.frame(a = -(1:100), b = -(100:1))
  long <- function(x) frame_from(lapply(x, bit64::as.integer64))
  fit <- function(x) quietly(damex_directions(x, k = 10))
  expect_identical(predict(fit(long(x)), long(x - 500L)), predict(fit(x), x - 500L))
})

test_that("many new rows score as a few do", {
  withr::local_seed(1)
  x <- awkward_matrix(400, 12)
  x[sample(4800, 200)] <- NA
  new <- rbind(x[1:150, ], awkward_matrix(600, 12), x[1:50, ] * (1 + 1e-15), 0, 1e200)
  fit <- quietly(auto_directions(x, na = "zero"))
  few <- lapply(split(seq_len(nrow(new)), seq_len(nrow(new)) %/% 40), function(rows) {
    predict(fit, new[rows, , drop = FALSE])$score
  })
  expect_identical(predict(fit, new)$score, unlist(few, use.names = FALSE))
  expect_identical(predict(fit, new[1:99, ])$score, unlist(few, use.names = FALSE)[1:99])
})
