test_that("a count contradicts an answer on either side, unless runs or chance explain it", {
  check <- function(observed, expected, dispersion = 1) {
    length(contradicted(list(observed = observed, expected = expected, dispersion = dispersion)))
  }
  expect_identical(c(check(48, 90), check(90, 48), check(0, 9)), rep(1L, 3))
  sound <- c(check(48, 90, 8), check(1200, 1000), check(1, 1e-6), check(NaN, NaN, NaN))
  expect_identical(sound, rep(0L, 4))
})

test_that("sound answers are seldom corrected", {
  withr::local_seed(1)
  corrected <- replicate(8, {
    model <- joint_model(group_directions(sim_logistic(3000, list(1:4), 0.6)$x))
    attr(at(model, 1:3, matrix(c(0.9, 0.99, 0.9999), 3, 3)), "basis")$follows_count
  })
  expect_length(corrected, 24)
  expect_lte(sum(corrected), 1)
})

test_that("an event that is too rare to count is judged at lower levels", {
  model <- joint_model(group_directions(withr::with_seed(1, elliptical_blocks(1e4, 3, 0.6))))
  wrong <- strengthen(model, -1.5)
  expect_stop(at(wrong, 1:3, 0.9999), "misfit", "at lower levels it happened")
  expect_stop(return_level(wrong, rows = 1e6, at_least = 3), "misfit", "design event")
  expect_silent(at(model, 1:3, 0.9999))
  expect_warning(
    found <- at(wrong, 1:3, matrix(c(0.9, 0.9999), 2, 3)), "Event 2",
    class = "sparserv_warning_misfit"
  )
  expect_true(is.na(found$probability[[2]]))
  expect_ratio(found$probability[[1]], found$observed[[1]] / 1e4, 0.01)
  expect_output(print(found), "follows.*`NA` is for a fault")
  expect_s3_class(draw(plot(found)), "gtable")
  expect_stop(plot(found, question = 2), "argument", "no answer")
})

test_that("the interval of a wrong model reaches the truth that the record points to", {
  model <- joint_model(group_directions(withr::with_seed(1, sim_logistic(1e4, list(1:3))$x)))
  for (by in c(-0.7, 1.5)) {
    for (q in c(0.98, 0.9998)) {
      found <- at(strengthen(model, by), 1:3, q, ignore = "misfit")
      truth <- logistic_at_least(3, 3, 0.5, q)
      expect_gt(abs(log(found$probability / truth)), 0.4)
      expect_true(found$lower < truth && truth < found$upper)
    }
  }
})

test_that("under a physical limit, where the dependence collapses, there is no answer", {
  withr::local_seed(1)
  for (sample in 1:3) {
    height <- rweibull(3e4, 1.5, 2.2)
    period <- 3.6 * sqrt(height) + rlnorm(3e4, log(3) - height / 4, 0.55)
    fit <- group_directions(cbind(height, period))
    expect_stop(prob_joint(fit, c(height = 7, period = 13)), "misfit", "physical limit")
  }
})

test_that("a level that the record contradicts stops, on either side", {
  model <- joint_model(group_directions(withr::with_seed(1, elliptical_blocks(1e4, 3, 0.6))))
  ask <- function(model, ...) return_level(model, rows = 100, ...)
  for (by in c(-1.5, 1.5)) {
    wrong <- strengthen(model, by)
    expect_stop(ask(wrong, at_least = 3), "misfit", "design event in .* expects 100")
    expect_stop(ask(wrong, weights = c(V1 = 1, V2 = 1, V3 = 1)), "misfit", "level of `sum`")
    expect_silent(ask(wrong, at_least = 3, ignore = "misfit"))
  }
  expect_silent(ask(model, at_least = 3))
  expect_silent(return_level(group_directions(irish_wind), c(0.2, 2, 20)))
})
