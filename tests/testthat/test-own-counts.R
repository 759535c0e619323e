# A question's own counts win: through a model of its variables alone, and then event by event.
track <- c(1, 6, 11, 16)

basis_of_answer <- function(...) attr(at(...), "basis")

test_that("a storm that the groups miss is answered as if the other columns were not there", {
  withr::local_seed(1)
  found <- replicate(6, {
    x <- storm_tracks(4000)
    answer <- at(group_directions(x), track, 0.9995, level = 0.9)
    alone <- at(group_directions(x[, track]), 1:4, 0.9995, level = NULL)$probability
    c(unlist(answer[1:3]) / tracks_truth, alone = alone / tracks_truth)
  })
  expect_lt(mean(abs(log10(found["probability", ]))), 0.25)
  expect_within(found["probability", ], found["alone", ], 0.25)
  expect_gte(sum(found["lower", ] < 1 & 1 < found["upper", ]), 5)
  expect_lt(stats::median(log10(found["upper", ] / found["lower", ])), 1.3)
})

test_that("the answers of an own model are those of one distribution", {
  withr::local_seed(1)
  x <- storm_tracks(4000)
  model <- joint_model(x)
  expect_output(print(at(model, track, 0.999)), "their\\s+own\\s+model")
  for (q in c(0.9, 0.998, 1 - 1e-7)) {
    ask <- function(columns, ...) at(model, columns, q, ..., level = NULL)$probability
    expect_ratio(sum(ask(track, at_least = 1:4)), 4 * (1 - q), 0.01)
    expect_ratio(ask(c(1, 16)) + ask(1, below = c(V16 = q)), 1 - q, 0.01)
  }
  path <- 1 - exp(-2 - apply(matrix(rexp(80) * (runif(80) < 0.5), 20), 2, cumsum))
  expect_lt(max(diff(log(at(model, track, path, level = NULL)$probability))), 0.015)

  shuffle <- sample(16)
  moved <- at(group_directions(x[, shuffle] * 1e3), match(rev(track), shuffle), 0.9999)
  expect_ratio(moved[1:3], at(model, track, 0.9999)[1:3], 1e-4)

  design <- return_level(model, rows = 1e4, variables = track, at_least = 4)
  expect_output(print(design), "their\\s+own\\s+model")
  back <- prob_joint(model, stats::setNames(design$value, design$variable))
  expect_ratio(back$return_period, 1e4, 0.01)
  lasting <- at(model, track, 1 - 1e-15, level = NULL)$probability
  expect_true(lasting > 1e-25 && lasting < 1.01e-15)
})

test_that("a sound model seldom gives way", {
  withr::local_seed(1)
  gives_way <- replicate(12, {
    model <- joint_model(group_directions(sim_logistic(3000, list(1:6), 0.6)$x))
    basis <- basis_of_answer(model, 1:3, matrix(c(0.9, 0.99, 0.9999), 3, 3), level = NULL)
    c(basis$is_own, any(basis$follows_count))
  })
  expect_lte(sum(gives_way), 1)
})

test_that("a wrong link gives way to the counts, for common events, rare ones and levels", {
  x <- withr::with_seed(1, sim_logistic(1e4, list(1:3), 0.8)$x)
  model <- joint_model(group_directions(x))
  # A link was learnt from all its variables, so only their events are counted.
  weak <- with_link(model, "Gaussian", theta_1 = -1)
  for (wrong in list(weak, strengthen(joint_model(x[, 1:2]), 2))) {
    all <- seq_along(wrong$fit$variables)
    for (q in c(0.98, 0.9998)) {
      for (size in all[-1]) {
        found <- at(wrong, seq_len(size), q)
        truth <- logistic_at_least(size, size, 0.8, q)
        expect_within(found$probability, truth, if (q < 0.99) 0.1 else 0.5)
        expect_lt(log10(found$upper / found$lower), 1.5)
      }
    }
    expect_output(print(at(wrong, all, 0.98)), "follows")
    design <- return_level(wrong, rows = 200, at_least = length(all))
    back <- prob_joint(wrong, stats::setNames(design$value, design$variable))
    expect_ratio(c(back$return_period, 1e4 / back$observed), c(200, 200), 0.08)
    levels <- matrix(1 - 10^-seq(1, 8, 0.25), 29, length(all))
    expect_lt(max(diff(log(at(wrong, all, levels, level = NULL)$probability))), 0)
  }
  # One that is too strong for three is lowered by their pair.
  found <- at(strengthen(model, 2), 1:3, matrix(c(0.98, 0.9998), 2, 3))
  expect_length(attr(found, "basis")$pair, 2)
  expect_within(found$probability[[1]], found$observed[[1]] / 1e4, 0.1)
  expect_within(found$probability[[2]], logistic_at_least(3, 3, 0.8, 0.9998), 0.5)
})

test_that("the rows of an event are counted as plain R counts them", {
  withr::local_seed(1)
  x <- round(elliptical_blocks(3000, 4, 0.5), 1)
  x[sample(length(x), 600)] <- NA
  model <- joint_model(x)
  whole <- stats::na.omit(x)
  for (i in 1:12) {
    values <- stats::setNames(round(runif(4, -1, 2.5), 1), paste0("V", 1:4))
    high <- t(t(whole) > values)
    ask <- function(...) prob_joint(model, ..., level = NULL)$observed
    expect_identical(ask(values, at_least = 1:4), vapply(1:4, \(m) sum(rowSums(high) >= m), 0L))
    expect_identical(
      ask(values[1:2], at_least = 1, below = values[3], given = values[4]),
      sum((high[, 1] | high[, 2]) & !high[, 3] & high[, 4])
    )
  }
})

test_that("an answer that follows its count still falls as its levels rise", {
  for (seed in c(1, 3)) {
    # Each two of the three share a shock, but all three do not.
    x <- withr::with_seed(seed, {
      shocks <- matrix(runif(6e4)^-0.5, ncol = 3)
      (shocks + shocks[, c(2, 3, 1)]) * exp(0.5 * rnorm(2e4) + 0.1 * rnorm(6e4))
    })
    levels <- matrix(1 - 0.1 * 0.94^(0:59), 60, 3)
    found <- at(joint_model(x), 1:3, levels, level = NULL)
    expect_true(any(attr(found, "basis")$follows_count))
    expect_lt(max(diff(log(found$probability))), 0.015)
  }
})

test_that("dry days are no contradiction", {
  withr::local_seed(1)
  x <- sweep(elliptical_blocks(3000, 4, 0.3), 2, c(0.5, 1, 1.5, 1.8), pmax)
  found <- at(joint_model(x), 1:4, 0.99, at_least = 1:4, level = NULL)
  expect_false(any(attr(found, "basis")$follows_count))
})

test_that("a sum beside two of its parts is as rare as those are together", {
  withr::local_seed(1)
  # Two high leaves all but imply a high sum, so the truth is an integral over their common factor.
  z <- seq(-8, 8, 0.01)
  all_of <- function(x, count) sum(0.01 * dnorm(z) * pmin(exp(0.4 * z) / x, 1)^(3 * count))
  truth <- all_of(uniroot(\(x) all_of(x, 1) - 5e-4, c(2, 100), tol = 1e-9)$root, 2)
  for (sample in 1:2) {
    leaves <- matrix(runif(1.2e5)^(-1 / 3), ncol = 3) * exp(0.4 * rnorm(4e4))
    x <- cbind(leaves, leaves[, 1] + leaves[, 2], rowSums(leaves))
    model <- joint_model(x)
    found <- at(model, c(4, 2, 1), 0.9995, level = 0.9)
    expect_within(found$probability, truth, 0.3)
    expect_true(found$lower < truth && truth < found$upper && found$upper < 20 * found$lower)
  }
  expect_output(print(found), "`V1`\\s+and\\s+`V2`\\s+have\\s+a\\s+model")
  expect_lte(found$probability, 1.01 * at(model, 1:2, 0.9995, level = NULL)$probability)
  each <- at(model, c(1, 2, 4), 0.9995, at_least = 1:3, level = NULL)$probability
  expect_ratio(sum(each), 1.5e-3, 0.01)
  moved <- at(group_directions(x[, 5:1] * 1e3), c(2, 4, 5), 0.9995, level = 0.9)
  expect_ratio(moved[1:3], found[1:3], 1e-4)

  design <- return_level(model, rows = 1e6, variables = c(1, 2, 4), at_least = 3)
  expect_output(print(design), "`V1`\\s+and\\s+`V2`\\s+have\\s+a\\s+model")
  back <- prob_joint(model, stats::setNames(design$value, design$variable), level = NULL)
  expect_ratio(back$return_period, 1e6, 0.01)
})
