fit <- group_directions(irish_wind)

test_that("rows look like the data, and pass their largest values", {
  rows <- simulate(fit, 1e5, seed = 1)
  expect_identical(dim(rows), c(100000L, 12L))
  expect_named(rows, fit$variables)
  for (p in c(0.05, 0.5, 0.99)) {
    expect_ratio(sapply(rows, quantile, p), sapply(irish_wind[-1], quantile, p), 0.05)
  }
  expect_lt(max(abs(cor(rows) - cor(irish_wind[-1]))), 0.08)
  expect_identical(c(round(rows, 2)), c(rows))
  expect_gte(sum(sapply(rows, max) > sapply(irish_wind[-1], max)), 9)
})

test_that("frequencies in the rows are the probabilities of prob_joint()", {
  withr::local_seed(1)
  for (fit in awkward_fits()) {
    rows <- quietly(simulate(fit, 1e5))
    for (q in c(0.9, 0.995)) {
      above <- sapply(rows[sample(ncol(rows), 4)], quantile, q, names = FALSE)
      hits <- colSums(t(rows[names(above)]) > above)
      found <- quietly(prob_joint(fit, above, at_least = 1:4))
      expected <- 1e5 * found$probability
      counts <- vapply(1:4, function(m) sum(hits >= m), 0)
      is_near <- abs(counts - expected) < 4 * sqrt(expected) + 0.05 * expected + 1
      # Rows do not follow a pair's own model, which can only lower the chance of all.
      is_lowered <- length(attr(found, "basis")$pair) > 0 & 1:4 == 4 & expected < counts
      expect_true(all(is_near | is_lowered))
    }
  }
})

test_that("a scenario has the law of the rows in its event, however rare that is", {
  level <- c(VAL = 0.95, DUB = 0.95, MAL = 0.95)
  plain <- simulate(fit, 4e5, seed = 1, units = "quantile")
  for (m in 2:3) {
    inside <- plain[colSums(t(plain[names(level)]) > level) >= m & plain$ROS <= 0.95, ]
    rows <- simulate(
      fit, 1e4, 1, above = level, below = c(ROS = 0.95), at_least = m, units = "quantile"
    )
    expect_ratio(colMeans(log1p(-rows)), colMeans(log1p(-inside)), 0.04)
  }

  far <- c(VAL = 1 - 1e-9, DUB = 1 - 1e-9, MAL = 1 - 1e-9)
  rows <- simulate(fit, 4000, 1, above = far, at_least = 2, units = "quantile")
  hits <- colSums(t(rows[names(far)]) > far)
  chances <- prob_joint(fit, far, at_least = 2:3, units = "quantile")$probability
  expect_gte(min(hits), 2)
  expect_within(mean(hits == 3), chances[[2]] / chances[[1]], 0.2)
  expect_lt(mean(duplicated(rows[names(far)])), 0.01)

  rows <- simulate(fit, 500, 1, above = c(VAL = 34, MAL = 42), below = c(DUB = 10))
  expect_true(all(rows$VAL > 34 & rows$MAL > 42 & rows$DUB <= 10))
  expect_true(all(simulate(fit, 50, 1, below = c(DUB = 2))$DUB <= 2))
})

test_that("a dry day stays dry, and counts stay whole", {
  withr::local_seed(1)
  z <- elliptical_blocks(4000, 3, 0.6)
  x <- data.frame(
    rain = round(pmax(z[, 1] - 0.5, 0)^2, 1), count = qpois(pnorm(z[, 2]), 3), cap = pmin(z[, 3], 1)
  )
  fit <- quietly(group_directions(x))
  rows <- quietly(simulate(fit, 1e5))
  expect_ratio(mean(rows$rain == 0), mean(x$rain == 0), 0.01)
  expect_identical(c(min(rows$rain), max(rows$cap)), c(0, 1))
  expect_identical(rows[1:2], data.frame(rain = round(rows$rain, 1), count = round(rows$count)))
  levels <- quietly(simulate(fit, 1e4, units = "quantile"))$rain
  expect_ratio(mean(levels > 0.5), mean(x$rain > 0), 0.05)
})

test_that("records of unequal length give whole rows, unless a gap counts as low", {
  x <- irish_wind
  x$VAL[1:4000] <- x$MAL[-(1:3000)] <- x$DUB[c(TRUE, FALSE)] <- NA
  rows <- quietly(simulate(group_directions(x, na = "pairwise"), 2e4, seed = 1))
  errors <- abs(cor(rows) - cor(irish_wind[-1]))
  # These two are never seen together, so only their group relates them.
  expect_lt(errors["VAL", "MAL"], 0.2)
  expect_lt(max(errors[errors < errors["VAL", "MAL"]]), 0.1)
  rows <- quietly(simulate(group_directions(x, na = "zero"), 2e4, seed = 1))
  gaps <- c("VAL", "MAL", "DUB")
  expect_ratio(colMeans(is.na(rows[gaps])), colMeans(is.na(x[gaps])), 0.03)
  expect_false(anyNA(rows[setdiff(names(rows), gaps)]))
})

test_that("a copy of a column stays with its twin", {
  rows <- quietly(simulate(group_directions(cbind(irish_wind, COPY = irish_wind$VAL)), 1e4, 1))
  expect_gt(cor(rows$VAL, rows$COPY), 0.999)
})

test_that("the seed follows stats::simulate()", {
  withr::local_seed(5)
  before <- .Random.seed
  seeded <- simulate(fit, 3, seed = 7)
  expect_identical(.Random.seed, before)
  expect_identical(attr(seeded, "seed"), structure(7, kind = as.list(RNGkind())))
  expect_identical(c(withr::with_seed(7, simulate(fit, 3))), c(seeded))
  free <- simulate(fit, 3)
  expect_identical(attr(free, "seed"), before)
  expect_false(identical(c(free), c(simulate(fit, 3))))
})

test_that("what cannot be drawn is refused", {
  expect_snapshot(error = TRUE, {
    simulate(fit, 1e9)
    simulate(fit, above = c(MAL = 1000))
    simulate(fit, at_least = 2)
    simulate(fit, above = data.frame(VAL = 20:21))
    simulate(auto_directions(irish_wind))
  })
})
