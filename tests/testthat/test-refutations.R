test_that("a count contradicts a level on either side, unless runs or chance explain it", {
  check <- function(observed, expected, dispersion = 1) {
    length(contradicted(list(observed = observed, expected = expected, dispersion = dispersion)))
  }
  expect_identical(c(check(48, 90), check(90, 48), check(0, 9)), rep(1L, 3))
  sound <- c(check(48, 90, 8), check(1200, 1000), check(1, 1e-6), check(NaN, NaN, NaN))
  expect_identical(sound, rep(0L, 4))
})

test_that("under a physical limit, where the dependence collapses, there is no answer", {
  withr::local_seed(1)
  for (sample in 1:3) {
    height <- rweibull(3e4, 1.5, 2.2)
    period <- 3.6 * sqrt(height) + rlnorm(3e4, log(3) - height / 4, 0.55)
    fit <- group_directions(cbind(height, period))
    expect_stop(prob_joint(fit, c(height = 7, period = 13)), "physical_limit", "far rarer")
  }
  expect_warning(
    found <- prob_joint(fit, data.frame(height = c(3, 7), period = c(8, 13))), "Event 2",
    class = "sparserv_warning_physical_limit"
  )
  expect_true(is.na(found$probability[[2]]))
  expect_ratio(found$probability[[1]], found$observed[[1]] / 3e4, 0.1)
  expect_output(print(found), "`NA` is for a fault")
  expect_s3_class(draw(plot(found)), "gtable")
  expect_stop(plot(found, question = 2), "argument", "no answer")
})

test_that("the level of a sum that the record contradicts stops, on either side", {
  model <- joint_model(group_directions(withr::with_seed(1, elliptical_blocks(1e4, 3, 0.6))))
  ask <- function(model, ...) {
    return_level(model, rows = 100, weights = c(V1 = 1, V2 = 1, V3 = 1), ...)
  }
  for (by in c(-1.5, 1.5)) {
    wrong <- with_link(model, "Gaussian", theta_1 = by)
    expect_stop(ask(wrong), "level_count", "level of `sum` in .* expects 100")
    expect_silent(ask(wrong, ignore = "level_count"))
  }
  expect_silent(ask(model))
  expect_silent(return_level(group_directions(irish_wind), c(0.2, 2, 20)))
})
