test_that("the angles are the extremes, projected or divided", {
  for (margins in c("none", "rank")) {
    fit <- quietly(algorithm_1(irish_wind, 60, margins = margins, power = 2))
    values <- plain_scale(as.matrix(irish_wind[-1]), margins, 2)[fit$extremes$row, ]
    rownames(values) <- format(irish_wind$date[fit$extremes$row])
    expect_equal(extreme_angles(fit), t(apply(values / fit$threshold, 1, plain_projection)))
    expect_equal(extreme_angles(fit, "normalised"), values / rowSums(values))
  }
})

test_that("the projected angles are positive exactly on the fit's directions", {
  withr::local_seed(1)
  for (i in 1:10) {
    x <- awkward_matrix(300, 5)
    for (estimator in estimators[c("sparse_rv", "muscle", "auto")]) {
      fit <- quietly(estimator(x))
      z <- extreme_angles(fit)
      expect_identical(apply(unname(z) > 0, 1, which, simplify = FALSE), fit$extremes$members)
      expect_equal(rowSums(z), rep(1, fit$k))
    }
  }
})

test_that("chunks and gaps give the same angles", {
  x <- with_values(irish_wind, "MAL", 1:400, NA)
  angles <- function(x) extreme_angles(quietly(auto_directions(x, na = "omit")))
  expect_identical(angles(x[-(1:400), ]), angles(x))
  expect_identical(angles(in_chunks(x, c(1, 3000))), angles(x))
})

test_that("extremes of unequal weight keep their weights as the atoms of a law", {
  fit <- auto_directions(withr::with_seed(1, sim_blocks(1e4, c(15, 1, 1, 1))$x))
  theta <- extreme_angles(fit, "normalised")
  expect_equal(prob_z_cone(as.list(16:18), theta), rep(1 / 18, 3), tolerance = 0.05)
  expect_equal(prob_theta_above(diag(18)[18, ] / 2, extreme_angles(fit)), 1 / 18, tolerance = 0.05)
})
