expect_groups <- function(fit, truth) {
  testthat::expect_setequal(keys(directions(fit)), keys(truth))
}

test_that("it finds groups that are apart, overlap or nest", {
  withr::local_seed(1)
  models <- list(
    apart = blocks(c(2, 3, 10, 25)), chain = list(1:8, 6:13, 11:18), hub = list(1:5, c(1, 6:9)),
    thirds = c(list(1:24), blocks(rep(8, 3))), none = list(),
    # These three have alike correlations, and so have the next three.
    small_inside = list(1:12, 1:4), large_inside = list(1:12, 5:12), both = list(1:12, 1:4, 5:12),
    triple = list(1:3), pairs = list(1:2, 2:3, c(1, 3)), pair_in_triple = list(1:3, 1:2)
  )
  for (groups in models) {
    sim <- sim_logistic(1e4, groups, 0.4, d = max(unlist(groups), 0) + 4)
    expect_groups(group_directions(sim$x), sim$truth)
  }
})

test_that("more rows do not split a triple into pairs", {
  withr::local_seed(1)
  for (i in 1:6) {
    expect_groups(group_directions(logistic_shocks(1e5, four_faces, 0.25)), four_maximal)
  }
})

test_that("the masses are shares of the extremes, and a verdict may be unsure", {
  table <- tidy(group_directions(irish_wind), all = TRUE)
  expect_equal(table$mass, table$count / sum(table$count))
  short <- withr::with_seed(1, replicate(10, {
    unlist(tidy(group_directions(elliptical_blocks(600, 3, 0.75)))[1, c("fades", "lasts")])
  }))
  expect_gte(sum(is.na(short["lasts", ])), 4)
  expect_identical(short["fades", ], short["lasts", ] %in% FALSE)
})

test_that("one shock is one group, however unevenly it reaches its members", {
  withr::local_seed(1)
  own <- rep(c(0, 0.7), each = 5)
  expect_groups(group_directions(sim_logistic(5e4, list(1:10), 0.3, own)$x), list(1:10))
  loadings <- cbind(1 - own, diag(own)[, 6:10])
  expect_groups(group_directions(sim_max_linear(5e4, loadings)$x), list(1:10))
  expect_groups(group_directions(elliptical_blocks(5000, c(4, 9), 0.6, 3)), blocks(c(4, 9)))
})

test_that("strength and counts follow their definitions", {
  withr::local_seed(1)
  x <- sim_logistic(4000, list(1:4, 5:6), 0.5, d = 7)$x
  x[1:900, 2] <- NA
  fit <- group_directions(x, k = 100, na = "pairwise")
  table <- as.data.frame(fit, all = TRUE)
  extreme <- plain_pareto(x) > 4000 / 101
  strength <- vapply(directions(fit), function(set) {
    marks <- replace(extreme[, set], is.na(x[, set]), FALSE)
    apart <- !diag(length(set))
    sum(crossprod(marks)[apart]) / sum(crossprod(marks, !is.na(x[, set]))[apart])
  }, 0)
  expect_equal(table$strength[table$selected], strength)
  expect_ratio(strength, rep(2 - sqrt(2), 2), 0.15)

  expect_equal(fit$extremes$row, which(rowSums(extreme, na.rm = TRUE) > 0))
  expect_identical(counts_of(fit), plain_count(fit$extremes$members))
  # The pair accounts for a row that it leads, if the other member is high.
  pareto <- plain_scale(x, "rank")[fit$extremes$row, ]
  led <- max.col(pareto, "first") %in% 5:6
  to_pair <- keys(fit$extremes$members) == keys(list(5:6))
  both_high <- pmin(pareto[, 5], pareto[, 6]) > 4000 / 301
  expect_identical(to_pair[led], both_high[led])
  expect_true(all(both_high[to_pair]))
  expect_identical(table$size[!table$selected], rep(1L, sum(!table$selected)))
  expect_identical(predict(fit)$members[fit$extremes$row], fit$extremes$members)
})

test_that("the loadings are near the root of each variable's share", {
  withr::local_seed(1)
  shares <- cbind(c(1, 1, 1, 0.5, 0.5, 0, 0, 0, 0), c(0, 0, 0, 0.5, 0.5, 1, 1, 1, 0))
  fit <- group_directions(sim_max_linear(5e4, cbind(shares, 1:9 == 9))$x)
  loadings <- coef(fit)
  expect_identical(dimnames(loadings), list(fit$variables, as.data.frame(fit)$direction))
  expect_lt(max(abs(loadings[, order(-loadings[1, ])] - sqrt(shares))), 0.05)
  expect_identical(
    unname(coef(auto_directions(sim_blocks(2000, c(2, 1))$x))) %*% c(1, 1), cbind(c(1, 1, 1))
  )
})

test_that("it tells lasting groups from fading ones", {
  withr::local_seed(1)
  x <- cbind(
    sim_logistic(1e4, list(1:5), 0.7)$x, elliptical_blocks(1e4, 5, 0.6, df = 3),
    -sim_logistic(1e4, list(1:5))$x, elliptical_blocks(1e4, 5, 0.7)
  )
  table <- as.data.frame(group_directions(x))
  at <- match_sets(blocks(rep(5, 4)), table$members)
  expect_identical(table$fades[at], c(FALSE, FALSE, TRUE, TRUE))
  events <- 1 * (sim_logistic(3000, list(1:4))$x > 55)
  expect_false(as.data.frame(quietly(group_directions(events)))$fades)
  lasting <- replicate(10, sum(!as.data.frame(group_directions(sim_gaussian(1e4)$x))$fades))
  expect_lte(mean(lasting), 0.3)
})

test_that("an episode is one event, of any length", {
  withr::local_seed(1)
  sim <- sim_logistic(5000, list(1:4), d = 20)
  for (length in c(4, 60, 900)) {
    x <- sim$x
    x[1000 + seq_len(length), 5:16] <- 1e4 * x[1000 + seq_len(length), 5:16] + 1e5
    fit <- quietly(group_directions(x))
    expect_groups(fit, sim$truth)
    # The same rows, spread out in time, are many events.
    if (length >= 60) {
      expect_groups(group_directions(x[sample(5000), ]), list(1:4, 5:16))
    }
  }
  expect_match(fit$diagnostics$finding[codes(fit) == "long_episode"], "`V5`")
  slow <- apply(matrix(rnorm(1e5), 5000), 2, stats::filter, 0.99, "recursive")
  expect_groups(quietly(group_directions(slow)), list())
  sim <- sim_logistic(600, blocks(c(3, 5)), 0.4, d = 12)
  expect_groups(group_directions(sim$x[rep(1:600, each = 8), ]), sim$truth)
})

test_that("rows sorted by size are refused, and shuffling them mends it", {
  withr::local_seed(1)
  x <- sim_logistic(3000, list(1:4), 0.3)$x
  x <- x[order(x[, 1]), ]
  expect_stop(group_directions(x), "sorted_rows", "sorted by `V1`.*random order")
  expect_groups(group_directions(x[sample(3000), ]), list(1:4))
})

test_that("records of unequal length are compared where both are present", {
  withr::local_seed(1)
  x <- sim_logistic(8000, list(1:4, 5:7), d = 12)$x
  # Columns 8 to 10 share only their time, and 1 and 2 are never present together.
  x[1:6000, 8:10] <- NA
  x[1:4000, 1] <- NA
  x[4001:8000, 2] <- NA
  x[sample(8000, 2000), 5] <- NA
  x[-(1:30), 12] <- NA
  fit <- group_directions(x, na = "pairwise")
  expect_groups(fit, list(1:4, 5:7))
  expect_match(fit$diagnostics$finding[codes(fit) == "not_compared"], "`V12`")
  expect_identical(group_directions(x), fit)
  expect_error(group_directions(x, na = "fail"), class = "sparserv_error_missing")
  expect_error(auto_directions(x, na = "pairwise"), class = "sparserv_error_argument")

  x[c(5, 4001, 4002), ] <- NA
  rownames(x) <- paste("day", 1:8000)
  expect_identical(
    answer(quietly(group_directions(in_chunks(x, c(1, 7, 4001, 4003, 7000)), na = "pairwise"))),
    answer(quietly(group_directions(x, na = "pairwise")))
  )
})

test_that("only the ranks matter, and not the order of the columns", {
  fit <- group_directions(irish_wind)
  expect_identical(as.data.frame(group_directions(-1 / (irish_wind[-1] + 1))), as.data.frame(fit))
  reversed <- directions(group_directions(rev(irish_wind)))
  expect_setequal(lapply(reversed, function(set) sort(13L - set)), directions(fit))
})

test_that("it finds the sectors of the stocks", {
  stocks <- stock_losses()
  groups <- directions(quietly(group_directions(stocks$x)))
  sectors <- stocks$sectors[c("Energy", "Utilities", "Financials", "Information Technology")]
  expect_gte(mean(closest_sets(sectors, groups)$overlap), 0.7)
  expect_gt(max(lengths(groups)), 350)
})

test_that("the groups of the German air stations are regions", {
  skip_if_not_installed("spacetime")
  utils::data("air", package = "spacetime", envir = environment())
  groups <- directions(quietly(group_directions(t(air), na = "pairwise")))
  expect_true(length(groups) %in% 2:15)
  distances <- as.matrix(dist(sp::coordinates(stations)))
  spread <- vapply(groups[lengths(groups) < 35], function(set) mean(distances[set, set]), 0)
  expect_lt(max(spread), 0.75 * mean(distances))
})

test_that("it says what it cannot do", {
  withr::local_seed(1)
  expect_snapshot(quietly(group_directions(matrix(runif(3 * 10001), 3))), error = TRUE)
  expect_snapshot(group_directions(cbind(rep(1:2, 50), rep(2:1, 50))), error = TRUE)
  expect_output(print(expect_silent(group_directions(pareto_matrix(60, 3)))), "may be missed")
})

test_that("it prints its groups and the variables in none", {
  x <- irish_wind[-1]
  x$`50% {noise}` <- withr::with_seed(1, runif(6574))
  expect_snapshot(group_directions(x))
  expect_snapshot(summary(group_directions(x[c(1, 13)])))
})

named_groups <- function(x, ...) {
  fit <- quietly(group_directions(x, ...))
  lapply(directions(fit), function(set) sort(fit$variables[set]))
}

test_that("the order of the columns changes no group, count or prediction", {
  withr::local_seed(1)
  for (x in c(list(irish_wind[-1], as.data.frame(stock_losses()$x[, 1:80])), more_records())) {
    shuffled <- x[sample(ncol(x))]
    fits <- quietly(lapply(list(x, shuffled), group_directions, na = "pairwise"))
    summaries <- lapply(fits, function(fit) {
      named <- function(sets) vapply(sets, function(set) toString(sort(fit$variables[set])), "")
      table <- as.data.frame(fit)
      rows <- order(named(table$members))
      list(
        named(table$members)[rows], as.list(table[rows, c("count", "strength", "fades")]),
        unname(coef(fit)[names(x), rows]), named(fit$extremes$members),
        named(predict(fit, x[1:300, ])$members)
      )
    })
    expect_identical(summaries[[2]], summaries[[1]])
  }
})

test_that("a copy joins the groups of its original, and leaves the others as they were", {
  withr::local_seed(1)
  logistic <- as.data.frame(sim_logistic(4000, list(1:8, 1:3, 7:10), d = 11)$x)
  for (x in list(irish_wind[-1], logistic)) {
    for (name in names(x)[c(2, 7, 10)]) {
      expected <- lapply(named_groups(x), function(set) sort(c(set, if (name %in% set) "copy")))
      own <- x[[name]]
      for (copy in list(own, 1.852 * own)) {
        expect_setequal(named_groups(cbind(copy, x)), expected)
      }
      # Noise can tip a group that is unsure anyway.
      near <- named_groups(cbind(copy = own * exp(rnorm(nrow(x), sd = 0.005)), x))
      expect_true(all(expected[group_directions(x)$support == 1] %in% near))
      expect_identical(vapply(near, `%in%`, NA, x = "copy"), vapply(near, `%in%`, NA, x = name))
    }
  }
  expect_setequal(
    named_groups(cbind(logistic, copy = logistic$V11)),
    c(named_groups(logistic), list(c("V11", "copy")))
  )
})

test_that("a finer grid of the same weather has much the same groups", {
  withr::local_seed(1)
  cells <- expand.grid(x = 1:21, y = 1:21)
  x <- matrix(rnorm(1500 * 441), 1500) %*% chol(exp(-as.matrix(dist(cells)) / 12))
  coarse <- which(cells$x %% 3 == 2 & cells$y %% 3 == 2)
  few <- directions(group_directions(x[, coarse]))
  many <- directions(group_directions(x))
  expect_lte(length(many), 1.5 * length(few))
  expect_gt(length(unique(unlist(many))), 0.9 * 441)
  on_coarse <- lapply(many, function(set) which(coarse %in% set))
  expect_gt(mean(closest_sets(few, on_coarse)$overlap), 0.55)
})

test_that("a small group within a large and tight one survives the choice of landmarks", {
  sim <- withr::with_seed(1, sim_logistic(5000, list(1:150, 1:5, 6:7), 0.2))
  expect_equal(sum(direction_errors(group_directions(sim$x), sim$truth)), 0)
})

test_that("one of two readings is not given as certain, and a clear nesting is", {
  fit <- group_directions(irish_wind)
  expect_identical(fit$support < 1, as.data.frame(fit)$size < 12)
  expect_output(print(fit), "Unsure")
  withr::local_seed(1)
  for (i in 1:4) {
    sim <- sim_logistic(1e4, list(1:16, 1:8, 1:4), 0.3)
    expect_setequal(directions(group_directions(sim$x)), sim$truth)
  }
})

test_that("a long search shows its progress, and an error there ends it cleanly", {
  tops <- find_tops(
    open_data(as_source(stock_losses()$x), new_settings("rank", 1, "fail")), 210, FALSE
  )
  shares <- double()
  watch <- function(share) {
    shares <<- c(shares, share)
    if (share > 0.4) stop("enough")
  }
  expect_error(native(rs_groups(tops, NULL, rep(1257, 452), 1257, 70, watch)), "enough")
  expect_false(is.unsorted(shares))
  expect_length(directions(group_directions(irish_wind)), 2)
})

test_that("a variable that the readings place differently is still in a group", {
  withr::local_seed(1)
  irish_wind[seq(100, 6000, 200), c("VAL", "DUB")] <- NA
  for (columns in c(list(c(3, 6, 8, 12, 13)), replicate(12, sample(2:13, 5), FALSE))) {
    x <- to_pareto(irish_wind[columns], by = format(irish_wind$date, "%m"))
    expect_setequal(unlist(directions(group_directions(x, na = "pairwise"))), 1:5)
  }
})

test_that("a copy changes no other group where the columns differ in length", {
  x <- withr::with_seed(6, sim_logistic(3000, list(1:7, 1:3, 6:10), dependence = 0.7)$x)
  for (j in 1:10) x[seq_len(200 * j), j] <- NA
  fit <- quietly(group_directions(x, na = "pairwise"))
  for (j in c(1, 9)) {
    copied <- quietly(group_directions(cbind(x, 2 * x[, j]), na = "pairwise"))
    expect_identical(copied$k, fit$k)
    expect_setequal(lapply(directions(copied), setdiff, 11), directions(fit))
  }
})
