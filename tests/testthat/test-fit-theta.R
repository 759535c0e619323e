seven_faces <- cbind(5 * diag(5)[, -3], c(1, 1, 3, 0, 0), c(0, 0, 3, 1, 1), 1) / 7
law_of <- function(x, ...) fit_theta(quietly(auto_directions(x, ...)))

# The rows of a fitted law's table for the true faces, with their `truth`.
true_rows <- function(law, loadings) {
  table <- tidy(law, all = TRUE)
  sets <- apply(loadings > 0, 2, which, simplify = FALSE)
  cbind(table[match(keys(sets), keys(table$members)), ], truth = colSums(loadings) / nrow(loadings))
}

test_that("the faces, loadings and dependence of a known law are found", {
  withr::local_seed(1)
  for (case in list(list(four_faces, 0.25, 3000), list(seven_faces, 0.2, 1e4))) {
    loadings <- case[[1]]
    law <- fit_theta(sparse_rv_directions(logistic_shocks(case[[3]], loadings, case[[2]])))
    rows <- true_rows(law, loadings)
    expect_setequal(keys(tidy(law)$members), keys(rows$members))
    expect_lt(max(abs(coef(law)[, rows$direction] - loadings)), 0.15)
    expect_lt(max(abs(rows$dependence - case[[2]]), na.rm = TRUE), 0.1)
    expect_equal(unname(rowSums(coef(law))), rep(1, nrow(loadings)))
    expect_identical(colnames(coef(law)), tidy(law)$direction)
  }
})

test_that("each face has its own dependence, and noise makes no face", {
  withr::local_seed(2)
  table <- tidy(law_of(sim_logistic(1e4, list(1:5, 1:2), c(0.7, 0.15))$x))
  expect_identical(table$members, list(1:5, 1:2))
  expect_lt(max(abs(table$dependence - c(0.7, 0.15))), 0.06)

  sim <- sim_blocks(1e4, c(1, 2, 2, 3, 8))
  table <- tidy(law_of(sim$x))
  expect_setequal(table$members, sim$truth)
  expect_equal(table$mass, table$size / 16)
  expect_lt(max(table$dependence, na.rm = TRUE), 0.05)
})

test_that("a logistic dependence has little bias", {
  withr::local_seed(1)
  for (dependence in c(0.6, 0.8)) {
    laws <- replicate(20, law_of(sim_logistic(2000, list(1:4), dependence)$x), simplify = FALSE)
    found <- vapply(laws, function(law) tidy(law)$dependence[[1]], 0)
    expect_lt(abs(mean(found, na.rm = TRUE) - dependence), 0.04)
  }
})

test_that("intervals hold the masses, also where extremes come in runs", {
  withr::local_seed(1)
  widths <- vapply(c(1, 4), function(days) {
    rows <- do.call(rbind, replicate(25, simplify = FALSE, {
      x <- logistic_shocks(8000 + days, four_faces, 0.25)
      x <- do.call(pmax, lapply(seq_len(days), function(lag) x[1:8000 + lag, ]))
      true_rows(law_of(x), four_faces)
    }))
    expect_gt(mean((rows$lower < rows$truth & rows$truth < rows$upper) %in% TRUE), 0.85)
    median(rows$upper - rows$lower, na.rm = TRUE)
  }, 0)
  expect_lt(widths[[1]], 0.13)
  expect_gt(widths[[2]] / widths[[1]], 1.5)
})

test_that("a loose face that may be a tight one beside single variables has a wide interval", {
  withr::local_seed(1)
  law <- law_of(sim_logistic(5000, list(1:3), 0.6, own = 0.4)$x)
  expect_identical(tidy(law)$members, list(1:3))
  rows <- true_rows(law, cbind(0.6, diag(0.4, 3)))
  expect_true(all(rows$lower < rows$truth & rows$truth < rows$upper))
  expect_gt(tidy(law, conf.level = 0.5)$lower, tidy(law)$lower)
  expect_gt(tidy(law_of(sim_logistic(5000, list(1:3), 0.15)$x))$lower, 0.9)
})

test_that("dependence that fades makes no face, and doubt about it widens the intervals", {
  law <- law_of(irish_wind)
  expect_identical(tidy(law)$members, as.list(1:12))
  expect_output(print(law), "That\\s+dependence\\s+fades")

  fit <- auto_directions(withr::with_seed(1, elliptical_blocks(2500, 4, 0.85)))
  expect_identical(fit$tests$lasts, NA)
  rows <- true_rows(fit_theta(fit), cbind(1, diag(4)))
  expect_equal(c(rows$lower[[1]], rows$upper[-1]), c(0, rep(0.25, 4)))
})

test_that("a pair that fades within a lasting shock is no face", {
  withr::local_seed(1)
  tables <- replicate(10, simplify = FALSE, {
    pair <- -4 / pnorm(elliptical_blocks(5e4, 2, 0.5), log.p = TRUE)
    law <- law_of(pmax(sim_logistic(5e4, list(1:4), 0.2)$x, cbind(pair, 0, 0)))
    true_rows(law, cbind(c(0.2, 0.2, 1, 1), diag(0.8, 4)[, 1:2]))
  })
  rows <- do.call(rbind, tables)
  expect_gt(mean(abs(rows$mass - rows$truth) < 0.03), 0.8)
  expect_gt(mean(rows$lower < rows$truth & rows$truth < rows$upper), 0.8)
})

test_that("the order and units of the columns, other columns, and the kind of fit change nothing", {
  withr::local_seed(3)
  x <- structure(logistic_shocks(3000, four_faces, 0.3), dimnames = list(NULL, letters[1:4]))
  law <- law_of(x)
  expect_same <- function(other, tolerance = 1e-9) {
    loadings <- coef(other)[letters[1:4], ]
    loadings <- loadings[, colSums(loadings) > 0]
    expect_equal(
      unname(loadings[, order(-colSums(loadings))]), unname(coef(law)), tolerance = tolerance
    )
  }
  expect_same(law_of(x[, c(3, 1, 4, 2)]))
  expect_same(law_of(cbind(log(x[, 1:2]), 1e6 * x[, 3:4])))
  expect_same(law_of(cbind(x, e = runif(3000), f = 7)))
  expect_same(law_of(x[order(x[, 1]), ]), 1e-3)
  expect_same(fit_theta(algorithm_1(x)))
  expect_same(fit_theta(quietly(muscle_directions(x))))
  expect_same(law_of(in_chunks(x, c(1, 700, 2000))))
  expect_same(withr::with_options(list(sparserv.threads = 1), law_of(x)), 0)
  # As they are, the small column is in no direction. The law is that of ranks.
  x[, 2] <- x[, 2] / 1e6
  expect_same(fit_theta(quietly(auto_directions(x, margins = "none"))))
})

test_that("a fitted law goes back to the fit's masses, on ranks or not", {
  x <- withr::with_seed(1, logistic_shocks(1e5, four_faces, 0.3))
  uneven <- sqrt(x * rep(1:4, each = 1e5))
  fits <- list(auto_directions(cbind(x, 1)), auto_directions(cbind(uneven, 1), margins = "none"))
  for (fit in fits) {
    table <- withr::with_seed(1, compare_directions(fit, fit_theta(fit)))
    expect_lt(max(abs(table$difference)), 0.05)
  }
})

test_that("what cannot be fitted is refused, with the cause", {
  withr::local_seed(1)
  x <- sim_logistic(3000, list(1:65), 0.3)$x
  expect_stop(law_of(x), "limit", "join 65 of them, and the limit is 64")
  expect_stop(fit_theta(quietly(algorithm_1(x))), "limit", "join 65")
  expect_stop(law_of(x[1:95, 1:3]), "no_extremes", "that takes 96")
  expect_stop(law_of(x[, 1:3], keep_data = FALSE), "no_data", "keep_data")
  expect_stop(fit_theta(damex_directions(x[, 1:3])), "not_applicable", "auto_directions")
  expect_stop(fit_theta(x), "argument", "the result of an estimator")
})
