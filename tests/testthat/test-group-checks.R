is_lone <- function(x, ...) "lone_extreme" %in% codes(quietly(group_directions(x, ...)), "fault")

test_that("a wrong value is named with its row, and stops only the answers about its column", {
  x <- irish_wind
  x$DUB[100] <- 250
  fit <- expect_silent(group_directions(x))
  expect_output(print(fit), "Fault: `DUB` is 250 in row 100 (1961-04-10)", fixed = TRUE)
  expect_stop(prob_joint(fit, c(DUB = 35)), "lone_extreme")
  expect_stop(return_level(fit, 10, variables = "DUB"), "lone_extreme")
  expect_silent(prob_joint(fit, c(MAL = 35)))
  expect_stop(simulate(group_directions(x[6574:1, ])), "lone_extreme", "row 6,475")
  expect_stop(simulate(group_directions(in_chunks(x, c(1, 50)))), "lone_extreme", "row 100 ")
})

test_that("wrong values are found in any units, and cannot hide each other", {
  for (wrong in list(70, c(250, 240), c(150, 140, 120), c(250, 240, 230, 260))) {
    x <- as.matrix(irish_wind[-1])
    x[100 * seq_along(wrong), "DUB"] <- wrong
    expect_true(is_lone(x))
    expect_true(is_lone(x / 1e6 - 273))
  }
  x <- as.matrix(irish_wind[-1])
  x[1, ] <- 10 * x[1, ]
  expect_true(is_lone(x))
})

test_that("dozens of slips are found, though they leave no gap above the true values", {
  withr::local_seed(1)
  for (count in c(6, 12, 20, 40)) {
    for (name in c("MAL", "KIL")) {
      x <- irish_wind[c("date", name)]
      rows <- sample(nrow(x), count)
      expect_stop(return_level(with_values(x, name, rows, 10 * x[rows, name]), 100), "lone_extreme")
    }
  }
})

test_that("stock splits are alarms, and a crash of the whole market is none", {
  losses <- stock_losses()$x[, 1:100]
  suspects <- quietly(group_directions(losses))$suspects$lone_extreme
  is_split <- apply(losses, 2, max) > 0.35
  expect_gt(mean(is_split[suspects]), 0.85)
  expect_gt(length(suspects), sum(is_split) / 2)

  market <- withr::with_seed(1, elliptical_blocks(5000, 10, 0.7, 4))
  market[100, ] <- 2.5 * apply(market, 2, max)
  expect_false(is_lone(market))
})

test_that("real records and the simulators raise no alarm", {
  withr::local_seed(1)
  for (x in c(list(irish_wind), more_records())) {
    expect_false(is_lone(x, na = "pairwise"))
  }
  alarms <- replicate(60, c(
    is_lone(sim_gaussian(500)$x), is_lone(sim_logistic(500, list(1:4, 3:8), d = 12)$x),
    is_lone(sim_blocks(500, 3)$x), is_lone(sim_nested(500)$x),
    is_lone(pareto_matrix(700, 4)[rep(1:700, each = 3), ]),
    is_lone(pareto_matrix(200, 5)^2)
  ))
  expect_lte(mean(alarms), 0.01)
})
