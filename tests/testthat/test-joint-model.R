fit <- group_directions(irish_wind)
model <- joint_model(fit)

test_that("a model gives the answers of its fit, also once it is saved", {
  file <- withr::local_tempfile()
  saveRDS(model, file)
  asks <- list(
    \(x) prob_joint(x, c(VAL = 30, DUB = 25), below = c(MAL = 30)),
    \(x) return_level(x, 50, variables = 1:3, at_least = 2),
    \(x) return_level(x, 50, weights = c(VAL = 1, MAL = 2)), \(x) return_level(x, 50),
    \(x) simulate(x, 20, seed = 1, above = c(MAL = 35))
  )
  for (ask in asks) {
    expect_identical(c(ask(readRDS(file))), c(ask(fit)))
  }
  expect_identical(joint_model(model), model)
})

test_that("its parts are the same when they are read in batches, on any number of threads", {
  x <- withr::with_seed(1, sim_logistic(5000, list(1:3, 4:6), d = 7)$x)
  whole <- joint_model(group_directions(x))
  chunked <- group_directions(in_chunks(x, c(1, 2000)))
  withr::local_options(sparserv.max_held = 2e4, sparserv.threads = 1)
  expect_identical(joint_model(chunked)[-2], whole[-2])
  expect_identical(c(at(whole, 4:5, 0.999)), c(at(whole$fit, 4:5, 0.999)))
})

test_that("the tails are in the usual terms, and give the model's levels", {
  skip_if_not_installed("evd")
  x <- withr::with_seed(1, cbind(a = 1 / runif(2e4)^0.3, b = 10 * rbeta(2e4, 1, 4)))
  own <- joint_model(group_directions(x))
  tails <- tidy(own)
  for (j in 1:2) {
    known <- evd::fpot(x[, j], tails$threshold[[j]])
    expect_identical(tails$exceedances[[j]], as.integer(known$nhigh))
    found <- unlist(tails[j, c("scale", "shape")])
    expect_lt(max(abs(found - known$estimate) / known$std.err), 0.5)
    expect_ratio(tails[j, c("scale_se", "shape_se")], known$std.err, 0.35)
  }
  level <- with(tails, threshold + scale * ((1e6 * exceedances / n)^shape - 1) / shape)
  # The levels are averaged over the shapes and the thresholds around those.
  expect_ratio(return_level(own, rows = 1e6)$value, level, 0.06)
  expect_equal(tails$endpoint, c(Inf, with(tails[2, ], threshold - scale / shape)))
  expect_output(print(own), "No group was found")
  expect_identical(dim(tidy(own, "groups")), c(0L, 8L))
  expect_error(plot(own, "counts"), class = "sparserv_error_not_applicable")
})

test_that("a variable without a tail says why, and names stay text", {
  withr::local_seed(1)
  x <- data.frame(pmin(rexp(3000), 3), rbinom(3000, 2, 0.05), rexp(3000))
  own <- quietly(joint_model(group_directions(stats::setNames(x, c("5% {cap}", "few", "%s")))))
  expect_identical(tidy(own)$kind, c("cap", "coarse", "tail"))
  expect_identical(tidy(own)$endpoint[1:2], c(3, NA))
  expect_output(print(own), "5% {cap}", fixed = TRUE)
  expect_no_warning(draw(plot(own)))
})

test_that("a group's chi is that of its law", {
  x <- withr::with_seed(1, cbind(sim_logistic(1e4, list(1:5))$x, elliptical_blocks(1e4, 4, 0.5)))
  groups <- tidy(joint_model(group_directions(unname(x))), "groups")
  expect_identical(groups$members, list(1:5, 6:9))
  expect_identical(groups$lasts, c(TRUE, FALSE))
  expect_lt(max(abs(groups$chi - c(2 - sqrt(2), 0.054)) / groups$chi_se), 2)
  expect_lt(max(groups$chi_se), 0.08)
  expect_gt(min(groups$agreement), 0.9)
})

test_that("a rare storm amid noise is learnt, and better from more rows", {
  withr::local_seed(1)
  errors <- vapply(c(3000, 6e4), function(n) {
    found <- quietly(replicate(6, at(group_directions(storms_and_noise(n)), 1:4, 0.9995)[[1]]))
    stats::median(abs(log10(found / storms_above(0.9995))))
  }, 0)
  expect_lt(errors[[1]], 0.4)
  expect_lt(errors[[2]], min(0.15, errors[[1]]))
})

test_that("a group within another gets a shock only if its counts demand one", {
  withr::local_seed(1)
  background <- elliptical_blocks(2e4, 12, 0.3)
  stormy <- background + outer((runif(2e4) < 0.005) * (3 + rexp(2e4)), 1:12 <= 4)
  calm <- background + outer(rnorm(2e4), 1:12 <= 4)
  has_shock <- function(x) {
    groups <- tidy(joint_model(group_directions(x)), "groups")
    !is.na(groups$shape[[match_sets(list(1:4), groups$members)]])
  }
  expect_true(has_shock(stormy))
  expect_false(has_shock(calm))
})

test_that("storms across the pattern of the bulk keep their shocks, and are in new rows", {
  withr::local_seed(1)
  model <- joint_model(storm_tracks(3e4))
  shares <- tidy(model, "shares")
  # Half of the storms at a crossing are of each track, though its bulk is like any other cell's.
  expect_ratio(utils::tail(sort(shares$share[shares$variable == "V6"]), 2), c(0.5, 0.5), 0.35)
  rows <- simulate(model, 4e5, units = "quantile")
  expect_ratio(mean(do.call(pmin, rows[c(1, 6, 11, 16)]) > 0.9995), tracks_truth, 0.35)
  expect_lt(mean(do.call(pmin, rows[c(1, 13)]) > 0.9995), 2e-5)
})

test_that("Gaussian data mostly keep a Gaussian link, which others would overstate far out", {
  withr::local_seed(1)
  shapes <- replicate(12, tidy(joint_model(elliptical_blocks(3000, 4, 0.5)), "groups")$shape[[1]])
  expect_gte(sum(shapes == "Gaussian"), 9)
})

test_that("a heavy shock leaves light noise no say", {
  x <- withr::with_seed(1, matrix(rnorm(9e4), 3e4) + 0.15 * runif(3e4)^(-1 / 1.5))
  expect_gt(at(group_directions(x), 1:3, 0.9999)$probability, 0.85e-4)
})

test_that("a model has the verdict of its fit on whether dependence lasts", {
  withr::local_seed(1)
  for (own in c(awkward_fits(), replicate(3, group_directions(storms_and_noise(5000)), FALSE))) {
    groups <- tidy(quietly(joint_model(own)), "groups")
    table <- as.data.frame(own)
    expect_identical(groups$lasts, table$lasts[match(groups$direction, table$direction)])
  }
})

test_that("the storms of a coast are kept when its parts have shocks of their own", {
  skip_on_cran()
  # The truth was counted in 10 million rows. These two samples have many nested groups.
  for (seed in c(4, 13)) {
    withr::local_seed(seed)
    hits <- (matrix(runif(3 * 2e4), 2e4) < 0.008) * rlnorm(3 * 2e4, 1.1, 0.3)
    chain <- matrix(rnorm(30 * 2e4), 2e4) %*% chol(stats::toeplitz(0.75^(0:29)))
    x <- chain + hits[, rep(1:3, each = 10)] * runif(30 * 2e4, 0.6, 1.2)
    found <- quietly(at(group_directions(x), c(22, 24, 25, 28), 0.9995))
    expect_within(found$probability, 6.05e-5, 0.5)
  }
})

test_that("an interval widens as its question goes past the data", {
  found <- at(model, 1:3, matrix(1 - 10^-c(2, 4, 6, 9), 4, 3))
  expect_true(all(diff(log(found$upper / found$lower)) > 0.2))
})

test_that("dry days do not weaken the dependence", {
  x <- withr::with_seed(1, elliptical_blocks(1e4, 3, 0.3))
  x[, 2] <- 0.8 * x[, 1] + 0.6 * x[, 2]
  both <- function(x) quietly(at(group_directions(x), 1:2, 0.95))$probability
  expect_within(both(pmax(x - 0.8, 0)), both(x), 0.05)
})

test_that("one member may be the opposite of one in another group", {
  correlations <- kronecker(diag(2), 0.4 + 0.6 * diag(10))
  correlations[1, 11] <- correlations[11, 1] <- -0.5
  own <- group_directions(withr::with_seed(1, matrix(rnorm(1e5), ncol = 20) %*% chol(correlations)))
  expect_within(at(own, 1, 0.999, below = c(V11 = 0.001))$probability, 5.4e-5, 0.2)
  expect_ratio(cor(simulate(own, 2e4, seed = 1))[1, 11], -0.5, 0.1)
})

test_that("bounds that always hold change nothing, whatever the gaps and ties", {
  withr::local_seed(1)
  gappy <- irish_wind[-1]
  gappy[] <- lapply(gappy, function(x) replace(x, -(sample(5000, 1) + 1:1500), NA))
  for (x in list(gappy, pmax(as.matrix(irish_wind[-1]), 10))) {
    own <- quietly(joint_model(group_directions(x, na = "pairwise")))
    ask <- function(above) quietly(prob_joint(own, above))$probability
    above <- c(VAL = 25, MAL = 30, DUB = 20)
    always <- replace(stats::setNames(rep(-1, 12), colnames(x)), names(above), above)
    expect_ratio(ask(always), ask(above), 0.005)
  }
})

test_that("it prints, and its pictures hold the data", {
  expect_snapshot(model)
  picture <- plot(model, variables = c("MAL", "DUB"))
  expect_ratio(picture$layers[[3]]$data$value[[1]], max(irish_wind$MAL), 0.001)
  expect_equal(picture$layers[[4]]$data$value, tidy(model)$threshold[c(12, 7)])
  expect_no_warning(draw(picture))
  picture <- plot(model, "counts")
  hits <- rowSums(sapply(irish_wind[-1], function(x) x > quantile(x, 0.8)))
  own <- picture$data[picture$data$group == 1 & picture$data$chance == 0.2, ]
  expect_ratio(own$observed, vapply(own$at_least, function(m) sum(hits >= m), 0), 0.03)
  expect_no_warning(draw(picture))
})

test_that("what is no model is refused", {
  expect_error(joint_model(auto_directions(irish_wind)), class = "sparserv_error_argument")
  bare <- group_directions(irish_wind, keep_data = FALSE)
  expect_error(joint_model(bare), class = "sparserv_error_no_data")
  expect_error(tidy(replace(model, "format_version", 99)), class = "sparserv_error_format")
})

test_that("an answer's table holds nothing else, and its picture has its own model", {
  for (answer in list(prob_joint(model, c(VAL = 30, MAL = 30)), return_level(model, 10))) {
    expect_setequal(names(attributes(as.data.frame(answer))), c("names", "row.names", "class"))
    expect_identical(class(as.data.frame(answer)), "data.frame")
  }
  answer <- at(strengthen(model, -0.1), 1:2, 0.9999)
  path <- plot(answer)$data
  drawn <- exp(stats::approx(log(path$period), log(path$probability), log(1e4))$y)
  expect_within(drawn, answer$probability, 0.02)
  expect_lt(answer$probability, at(model, 1:2, 0.9999)$probability / 1.05)
})

test_that("tidy() takes broom's arguments for intervals", {
  expect_identical(tidy(model, conf.int = FALSE), tidy(model))
  tails <- tidy(model, conf.int = TRUE, conf.level = 0.9)
  expect_ratio(tails$conf.high - tails$conf.low, 3.29 * tails$shape_se, 0.001)
  expect_gte(min(tidy(model, "groups", conf.int = TRUE)$conf.low, na.rm = TRUE), 0)
})

test_that("a lasting shock is kept though the ordinary rows are correlated negatively", {
  # A heavy total is shared out at random, so what one gets the others mostly lack.
  x <- withr::with_seed(1, {
    parts <- matrix(rgamma(3e5, 2), ncol = 6)
    runif(5e4)^-0.25 * parts / rowSums(parts)
  })
  expect_lt(cor(x[, 1], x[, 2], method = "spearman"), 0)
  pairs_above <- function(levels) mean(choose(rowSums(levels > 0.997), 2))
  rows <- simulate(joint_model(x), 2e5, seed = 1, units = "quantile")
  expect_ratio(pairs_above(rows), pairs_above(apply(x, 2, rank) / 5e4), 0.25)
})

test_that("a common factor amid heavy noise lasts only if it is as heavy", {
  withr::local_seed(1)
  z <- seq(-7, 7, 0.005)
  for (quantile_of in list(qnorm, \(p) 0.6 * qt(p, 3), \(p) 1.3 * qlnorm(p, 0, 0.8))) {
    all_of <- function(x, count) sum(0.005 * dnorm(z) * pt(quantile_of(pnorm(z)) - x, 3)^count)
    truth <- all_of(uniroot(\(x) all_of(x, 1) - 5e-4, c(5, 60), tol = 1e-9)$root, 3)
    found <- replicate(3, {
      x <- quantile_of(runif(1e4)) + matrix(rt(6e4, 3), 1e4)
      at(group_directions(x), 1:3, 0.9995, level = NULL, ignore = "lone_extreme")$probability
    })
    expect_within(stats::median(found), truth, 0.3)
  }
})

test_that("neighbours on the borders of several storms are drawn together", {
  skip_on_cran()
  # Cells of rain fall anywhere on a 4 by 4 grid, and mostly its corners are found as groups.
  grid <- expand.grid(1:4, 1:4)
  together <- function(levels) mean(rowSums(levels[, c(6, 7, 11)] > 0.995) == 3)
  for (seed in 20:21) {
    x <- withr::with_seed(seed, {
      far <- Reduce(`+`, lapply(grid, \(along) outer(runif(5e4, 0, 5), along, "-")^2))
      rexp(5e4)^1.5 * exp(-far / 3) + 0.2 * matrix(rexp(8e5), 5e4)
    })
    rows <- simulate(group_directions(x), 1e5, seed = 1, units = "quantile")
    expect_within(together(rows), together(apply(x, 2, rank) / 5e4), 0.2)
  }
})
