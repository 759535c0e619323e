test_that("a count contradicts an answer on either side, unless runs or chance explain it", {
  check <- function(observed, expected, dispersion = 1) {
    length(contradicted(list(observed = observed, expected = expected, dispersion = dispersion)))
  }
  expect_identical(c(check(48, 90), check(90, 48), check(0, 9)), rep(1L, 3))
  sound <- c(check(48, 90, 8), check(1200, 1000), check(1, 1e-6), check(NaN, NaN, NaN))
  expect_identical(sound, rep(0L, 4))
})

test_that("sound answers are seldom warned of", {
  withr::local_seed(1)
  warned <- replicate(8, {
    model <- joint_model(group_directions(sim_logistic(3000, list(1:4), 0.6)$x))
    vapply(c(0.9, 0.99, 0.9999), function(q) {
      inherits(rlang::catch_cnd(at(model, 1:3, q), "warning"), "sparserv_warning_misfit")
    }, NA)
  })
  expect_lte(sum(warned), 1)
})

test_that("an event that is too rare to count is judged at lower levels", {
  model <- joint_model(group_directions(withr::with_seed(1, elliptical_blocks(1e4, 3, 0.6))))
  expect_warning(at(strengthen(model, -1.5), 1:3, 0.9999), "at lower levels it happened")
  expect_no_warning(at(model, 1:3, 0.9999))
})

test_that("the interval of a wrong model reaches the truth that the record points to", {
  model <- joint_model(group_directions(withr::with_seed(1, sim_logistic(1e4, list(1:3))$x)))
  for (by in c(-0.7, 1.5)) {
    for (q in c(0.98, 0.9998)) {
      found <- quietly(at(strengthen(model, by), 1:3, q))
      truth <- logistic_at_least(3, 3, 0.5, q)
      expect_gt(abs(log(found$probability / truth)), 0.4)
      expect_true(found$lower < truth && truth < found$upper)
    }
  }
})

test_that("dependence that collapses under a physical limit is warned of", {
  withr::local_seed(1)
  for (sample in 1:3) {
    height <- rweibull(3e4, 1.5, 2.2)
    period <- 3.6 * sqrt(height) + rlnorm(3e4, log(3) - height / 4, 0.55)
    fit <- group_directions(cbind(height, period))
    expect_warning(prob_joint(fit, c(height = 7, period = 13)), class = "sparserv_warning_misfit")
  }
})

test_that("a level that the record contradicts is warned of, on either side", {
  model <- joint_model(group_directions(withr::with_seed(1, elliptical_blocks(1e4, 3, 0.6))))
  ask <- function(model, ...) return_level(model, rows = 100, ...)
  for (case in list(list(-1.5, "too low"), list(1.5, "too high"))) {
    wrong <- strengthen(model, case[[1]])
    expect_warning(ask(wrong, at_least = 3), case[[2]], class = "sparserv_warning_misfit")
    expect_warning(ask(wrong, weights = c(V1 = 1, V2 = 1, V3 = 1)), case[[2]])
  }
  expect_no_warning(ask(model, at_least = 3))
  expect_no_warning(return_level(group_directions(irish_wind), c(0.2, 2, 20)))
})
