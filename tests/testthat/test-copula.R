# Four variables with one shock, whose strengths and residual correlations differ.
uneven <- withr::with_seed(1, {
  correlations <- tcrossprod(c(0.8, 0.7, 0.7, 0.5))
  correlations[1, 2] <- correlations[2, 1] <- 0.7
  joint_model(matrix(rnorm(12000), ncol = 4) %*% chol(replace(correlations, diag(4) == 1, 1)))
})

# The shares of rows with at least 1, 2 and so on above some levels, and with the last one low.
frequencies <- function(rows, levels = c(0.9, 0.98)) {
  sapply(levels, function(q) {
    hits <- rowSums(rows > q)
    is_spared <- rows[, 1] > q & rows[, ncol(rows)] < 0.7
    c(vapply(seq_len(ncol(rows)), \(m) mean(hits >= m), 0), mean(is_spared))
  })
}

expect_like_counts <- function(found, twin, rows) {
  testthat::expect_lt(max(abs(found - twin) / (0.03 * twin + sqrt(32 * twin / rows) + 1e-5)), 1)
}

test_that("the rows of every shape, bent or not, are those of its formulas", {
  withr::local_seed(1)
  expect_gt(length(unique(tidy(with_link(uneven, "Gaussian"), "shares")$strength)), 1)
  for (i in seq_along(link_shapes)) {
    known <- with_link(
      uneven, names(link_shapes)[[i]], theta_1 = 0.1, theta_2 = -0.8, theta_3 = -0.9,
      theta_4 = 0.3, slope_2 = 0.3, slope_4 = 0.6 * (i %% 2), scale_3 = -0.3 * (i %% 3)
    )
    rows <- as.matrix(simulate(known, 1e5, units = "quantile"))
    twin <- twin_rows(twin_tables(known), colnames(rows), 1e5)
    expect_like_counts(frequencies(rows), frequencies(twin), 1e5)
  }
})

test_that("probabilities and levels follow from the tables, with several shocks or an own model", {
  withr::local_seed(1)
  model <- joint_model(storm_tracks(2e4))
  crossing <- c("V6", "V1", "V11", "V5")
  expect_gt(sum(tidy(model, "shares")$variable == "V6"), 1)
  rows <- as.matrix(simulate(model, 2e5, units = "quantile"))
  twin <- twin_rows(twin_tables(model), colnames(rows), 2e5)
  levels <- c(0.9, 0.998)
  found <- frequencies(rows[, crossing], levels)
  expect_like_counts(found, frequencies(twin[, crossing], levels), 2e5)

  model <- joint_model(storm_tracks(4000))
  track <- c("V1", "V6", "V11", "V16")
  tables <- twin_tables(model, track)
  expect_identical(tables$links$members, list(c(1L, 6L, 11L, 16L)))
  twin <- twin_rows(tables, track, 4e5)
  found <- sapply(levels, function(q) {
    at(model, c(1, 6, 11, 16), q, at_least = 1:4, level = NULL)$probability
  })
  expect_like_counts(found, frequencies(twin, levels)[1:4, ], 4e5)
  design <- return_level(model, rows = 1000, variables = track, at_least = 3, level = NULL)
  rarity <- prob_joint(model, stats::setNames(design$value[1], track[1]))$probability
  expect_like_counts(1e-3, mean(rowSums(twin > 1 - rarity) >= 3), 4e5)
})

test_that("far beyond the data, a known model gives its integral", {
  x <- withr::with_seed(1, elliptical_blocks(1000, 2, 0.5))
  known <- with_link(joint_model(x), "exponential 3", theta_1 = 0, theta_2 = -1, theta_3 = 5)
  tables <- twin_tables(known)
  expect_identical(tables$shares$strength, c(1, 1))
  expect_lt(max(abs(tables$correlations$correlation), 0), 0.01)
  link <- twin_link(tables$links, 1, seq(-6, 13, 0.005))
  all_of <- function(x, count) sum(0.005 * dnorm(link$z) * pnorm(link$m - x)^count)
  for (p in c(1e-4, 1e-9, 1e-14)) {
    bar <- uniroot(\(x) log(all_of(x, 1) / p), c(0, 25), tol = 1e-9)$root
    expect_ratio(at(known, 1:2, 1 - p, level = NULL)$probability, all_of(bar, 2), 0.03)
  }
})

test_that("amid heavy noise, a chance has both its causes: a large shock, and large residuals", {
  x <- withr::with_seed(1, exp(0.8) * rnorm(1000) + matrix(rt(2000, 5), 1000))
  known <- with_link(joint_model(x), "heavy noise 5", theta_1 = 0.8)
  z <- seq(-8, 14, 0.005)
  all_of <- function(x, count) sum(0.005 * dnorm(z) * pt(exp(0.8) * z - x, 5)^count)
  for (p in c(1e-4, 1e-5, 1e-7)) {
    bar <- uniroot(\(x) log(all_of(x, 1) / p), c(0, 100), tol = 1e-9)$root
    found <- at(known, 1:2, 1 - p, level = NULL, ignore = "physical_limit")
    expect_ratio(found$probability, all_of(bar, 2), 0.03)
  }
})

test_that("the chance of each variable's far values follows from its curves", {
  withr::local_seed(1)
  days <- cbind(heavy = 1 / runif(4000), capped = pmin(rexp(4000), 3), light = rnorm(4000))
  years <- data.frame(a = gev_values(rexp(60)), b = gev_values(rexp(60)), row.names = 1951:2010)
  for (x in list(days, years)) {
    model <- joint_model(x, ignore = "repeated_extreme")
    curves <- tidy(model, "curves")
    expect_identical(unique(curves$variable), setdiff(colnames(x), "capped"))
    for (name in unique(curves$variable)) {
      values <- return_level(model, rows = c(500, 1e4, 1e6), variables = name)$value
      found <- prob_joint(model, stats::setNames(data.frame(values), name))$probability
      own <- tidy(model, "curves", variables = name)
      expect_ratio(found, twin_tail(own, values, is.data.frame(x)), 0.01)
      expect_identical(own$scale, curves$scale[curves$variable == name])
    }
  }
})

test_that("the tables name every parameter, whatever is asked and in whatever order", {
  links <- tidy(uneven, "links")
  expect_named(links, c("shock", "direction", "members", "shape", link_terms))
  expect_identical(links$slope_4, uneven$links[[1]]$link$slope_4)
  expect_true(is.na(tidy(with_link(uneven, "frailty"), "links")$theta_3))
  whole <- tidy(uneven, "correlations")
  part <- tidy(uneven, "correlations", variables = c("V2", "V1"))
  expect_identical(c(part$first, part$second), c("V2", "V1"))
  expect_equal(part$correlation, whole$correlation[whole$first == "V1" & whole$second == "V2"])
  expect_gt(part$correlation, 0.1)
  expect_stop(tidy(uneven, variables = 1), "argument", "`variables` does not apply")
  expect_stop(tidy(uneven, "links", conf.int = TRUE), "argument", "`conf.int` does not apply")
  alone <- twin_tables(joint_model(withr::with_seed(1, matrix(rexp(4000), ncol = 2))))
  expect_identical(vapply(alone, nrow, 0L), c(links = 0L, shares = 0L, correlations = 0L))
})
