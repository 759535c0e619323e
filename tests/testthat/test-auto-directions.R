# The extremes within some maximal directions, as vignette("threshold") states them.
plain_within <- function(x, maximal, margins) {
  n <- nrow(x)
  x <- plain_scale(x, margins)
  depth <- max(floor(min(n / 6, 24 * sqrt(n))), 3 * floor(min(n / 12, 2 * sqrt(n))))
  ranks <- c(sqrt(n), max(depth / 4, min(2 * sqrt(n), depth / 2)))
  sorted <- apply(x, 2, sort, decreasing = TRUE)
  t <- if (margins == "rank") {
    pmax(n / ranks[[1]], lengths(maximal) * n / ranks[[2]])
  } else {
    sums <- vapply(maximal, function(set) sum(sorted[floor(ranks[[2]]) + 1, set]), 0)
    rep(max(mean(sorted[floor(ranks[[1]]) + 1, ]), sums), length(maximal))
  }
  x[x <= rep(sorted[depth + 1, ], each = n)] <- 0
  found <- list()
  for (i in which(rowSums(x) > min(t))) {
    row <- x[i, ]
    while (any(row > 0)) {
      g <- which.max(vapply(maximal, function(set) sum(row[set]), 0))
      own <- replace(row, -maximal[[g]], 0)
      if (sum(own) > t[[g]]) {
        found <- c(found, list(list(row = i, values = own, t = t[[g]])))
      }
      row <- row - own
    }
  }
  list(
    rows = vapply(found, `[[`, 0, "row"), weights = vapply(found, `[[`, 0, "t"),
    sets = lapply(found, function(own) plain_direction(own$values, own$t)),
    angles = t(vapply(found, function(own) plain_projection(own$values / own$t), x[1, ]))
  )
}

test_that("its extremes and masses follow the documented method", {
  withr::local_seed(1)
  samples <- list(
    sim_nested(3001, copies = 2)$x, sim_logistic(701, list(1:9, 10:11), 0.45, d = 12)$x,
    round(logistic_shocks(2001, four_faces, 0.25), 1), sim_blocks(30001, c(8, 1))$x
  )
  for (x in samples) {
    for (margins in c("rank", "none")) {
      fit <- quietly(auto_directions(x, margins = margins))
      expected <- plain_within(x, unpack_sets(fit$parts$sets), margins)
      expect_equal(fit$extremes$row, expected$rows)
      expect_identical(fit$extremes$members, expected$sets)
      expect_equal(extreme_angles(fit), expected$angles, ignore_attr = TRUE)
      table <- subset(tidy(fit, all = TRUE), count > 0)
      masses <- proportions(tapply(expected$weights, keys(expected$sets), sum))
      expect_equal(table$mass, as.vector(masses[keys(table$members)]))
    }
  }
})

test_that("its masses are near those of the law, in sets of any size", {
  withr::local_seed(1)
  distance <- function(fit, members, mass) {
    table <- tidy(fit, all = TRUE)
    sum(abs(rowsum(c(table$mass, -mass), keys(c(table$members, members))))) / 2
  }
  sizes <- c(1, 2, 5, 20)
  expect_lt(distance(auto_directions(sim_blocks(1e4, sizes)$x), blocks(sizes), sizes / 28), 0.04)
  law <- z_directions(theta_logistic(3, 0.5))
  x <- sim_logistic(1e5, list(1:3), 0.5, d = 4)$x
  for (fit in list(auto_directions(x), sparse_rv_directions(x))) {
    expect_lt(distance(fit, c(law$members, 4), c(0.75 * law$mass, 0.25)), 0.06)
  }
})

test_that("it meets its targets on the paper's models", {
  withr::local_seed(1)
  errors <- function(simulate) recovery_study(simulate, list(own = sparse_rv_directions), 20)$total
  expect_lte(errors(function() sim_gaussian(1e4)), 0.3)
  expect_lte(errors(function() sim_blocks(1e4)), 0.3)
  expect_lte(errors(function() sim_nested(1e4)), 4.5)
  # One of these directions occurs only within twice the threshold.
  sim <- sim_nested(1e4, c(8, 2, 1), 2, 0.3)
  expect_setequal(keys(directions(auto_directions(sim$x, margins = "none"))), keys(sim$truth))
})

test_that("it finds maximal directions that overlap, or hide behind their pairs", {
  withr::local_seed(1)
  ring <- function(d, size) lapply(seq_len(d), function(j) sort((j + 1:size - 2) %% d + 1))
  models <- list(
    ring(12, 3), ring(3, 2), list(1:4, 4:7, 7:10), combn(4, 3, simplify = FALSE), list(1:25, 26:27)
  )
  for (groups in models) {
    expect_maximal(auto_directions(sim_logistic(1e4, groups, 0.3)$x), groups)
  }
  loadings <- replicate(300, sample(c(runif(1, 0.2, 1), runif(3, 0.2, 1) * rbinom(3, 1, 0.5), 0)))
  x <- pareto_matrix(5000, 5) %*% loadings + runif(5000 * 300)
  expect_maximal(auto_directions(x), apply(loadings > 0, 1, which, simplify = FALSE))
})

test_that("dependence that lasts stays whole, and Gaussian dependence is split", {
  withr::local_seed(1)
  count <- function(n, d, rho, df = Inf) {
    draw <- function() quietly(auto_directions(elliptical_blocks(n, d, rho, df)))
    replicate(20, length(maximal_directions(draw())))
  }
  for (df in c(3, 8)) {
    expect_gte(mean(count(2500, 10, 0.5, df) == 1), 0.85)
  }
  expect_gte(mean(count(2500, 10, 0.2, 4) == 1), 0.85)
  expect_identical(unique(count(1e4, 20, 0.5)), 20L)
  unsure <- auto_directions(elliptical_blocks(600, 3, 0.9))
  expect_identical(unsure$tests$lasts, NA)
  expect_maximal(unsure, list(1:3))
})

test_that("a shock is found within dependence that fades, which joins nothing to it", {
  withr::local_seed(1)
  x <- elliptical_blocks(2e4, 8, 0.5)
  x[, 1:3] <- x[, 1] + rnorm(6e4, sd = 0.05)
  fit <- auto_directions(x)
  expect_maximal(fit, c(list(1:3), 4:8))
  expect_identical(fit$tests$members[fit$tests$lasts %in% FALSE], list(1:8))
})

test_that("the order and the units of the columns, and the order of the rows, do not matter", {
  withr::local_seed(1)
  x <- cbind(logistic_shocks(5000, four_faces, 0.25), sim_logistic(5000, list(1:9), 0.6)$x)
  colnames(x) <- letters[1:13]
  masses <- function(x) {
    table <- tidy(quietly(auto_directions(x)))
    labels <- vapply(table$members, function(set) toString(sort(colnames(x)[set])), "")
    stats::setNames(table$mass, labels)[sort(labels)]
  }
  expected <- masses(x)
  for (other in list(x[, 13:1], log(x) * rep(1:13, each = 5000), x[order(x[, 1]), ])) {
    expect_equal(masses(other), expected)
  }
  more <- auto_directions(cbind(x, pareto_matrix(5000, 30)))
  expect_maximal(more, c(four_maximal, list(5:13), 14:43))
})

test_that("the wind is dependent at the levels seen, and its stations part in the limit", {
  expect_no_warning(fit <- sparse_rv_directions(irish_wind))
  expect_maximal(fit, as.list(1:12))
  expect_snapshot(print(fit, n = 2))
})

test_that("the other real records need no argument", {
  folder <- Sys.getenv("SPARSERV_DATA")
  skip_if_not(nzchar(folder), "SPARSERV_DATA names no folder")
  read <- function(file) read.csv(file.path(folder, file))
  losses <- read("industries.csv.gz")
  losses[-1] <- -losses[-1]
  for (x in list(read("danube.csv"), read("delaware-flow.csv.gz"), losses)) {
    expect_no_warning(fit <- sparse_rv_directions(x))
    expect_maximal(fit, list(seq_along(fit$variables)))
  }
  expect_no_warning(sparse_rv_directions(read("dutch-gusts.csv")))
})

test_that("seasons alone make no direction, and nor does one episode of a dated record", {
  withr::local_seed(1)
  x <- data.frame(date = irish_wind$date, matrix(rnorm(3 * 6574), 6574))
  seasonal <- replace(x, -1, x[-1] + 3 * sin(2 * pi * 1:6574 / 365.25))
  expect_no_warning(fit <- sparse_rv_directions(seasonal))
  expect_identical(codes(fit, "note"), "seasonal")
  expect_maximal(fit, as.list(1:3))
  x[1001:1100, 2:3] <- 3 + runif(100)
  expect_maximal(quietly(sparse_rv_directions(x)), as.list(1:3))
})

test_that("rows in which all is dry set no threshold", {
  withr::local_seed(1)
  x <- matrix(0, 3650, 3, dimnames = list(NULL, letters[1:3]))
  wet <- sample(3650, 52)
  x[wet[1:39], 1:2] <- rexp(39) %o% 1:2
  x[wet[40:52], 3] <- rexp(13)
  expect_no_warning(fit <- sparse_rv_directions(x))
  expect_identical(with(tidy(fit), stats::setNames(mass, direction)), c(`a+b` = 0.75, c = 0.25))
  expect_error(sparse_rv_directions(x, k = 60), "below 52", class = "sparserv_error_no_extremes")
  expect_gt(min(quietly(direction_path(x))$levels$threshold), 3)
})

test_that("it takes more columns than the groups do", {
  sim <- withr::with_seed(1, sim_blocks(400, rep(2, 5001)))
  expect_identical(sum(direction_errors(quietly(auto_directions(sim$x)), sim$truth)), 0L)
})

test_that("data without a tail, or with too few rows, get an error", {
  expect_snapshot(error = TRUE, {
    auto_directions(cbind(rep(1:2, 50), rep(2:1, 50)))
    auto_directions(irish_wind[1:35, ])
    auto_directions(diag(100)[, 1:2], margins = "none")
  })
})
