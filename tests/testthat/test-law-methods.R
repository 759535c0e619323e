loadings <- cbind(c(a = 2, b = 1, c = 0), c(0, 1, 1), c(4, 1, 0), 0, c(0, 1, 1))
law <- theta_asymmetric_logistic(loadings, c(0.3, 0.5, 0, 0.2, 1))

test_that("tidy() gives the chance of each face, as draws of the spectral vector do", {
  table <- tidy(law)
  expect_identical(table$direction, c("a+b", "b+c", "b", "c"))
  expect_equal(table$mass, c(8, 2, 1, 1) / 12)
  expect_identical(table$dependence, c(NA, 0.5, NA, NA))
  draws <- withr::with_seed(1, law_sampler(law)(2e4))
  seen <- table(factor(keys(apply(draws > 0, 1, which, simplify = FALSE)), keys(table$members)))
  expect_gt(chisq.test(seen, p = table$mass)$p.value, 0.001)

  expect_equal(tidy(theta_max_linear(loadings[, 1:2], 2))$mass, c(9, 4) / 13)
  expect_identical(tidy(theta_husler_reiss(1 - diag(3)))$members, list(1:3))
  expect_identical(tidy(theta_logistic(3, 1))$members, as.list(1:3))
})

test_that("coef() gives the loadings back", {
  expect_identical(unname(coef(law)), unname(loadings[, -4]))
  expect_identical(dimnames(coef(law)), list(letters[1:3], c("a+b", "b+c", "a+b", "b+c")))
  expect_stop(coef(theta_husler_reiss(1 - diag(3))), "not_applicable", "no loadings")
})

test_that("laws print and plot their numbers, and say what they leave out", {
  fitted <- fit_theta(auto_directions(markets))
  expect_snapshot({
    law
    print(law, n = 1)
    fitted
  })
  picture <- ggplot2::autoplot(fitted)
  expect_equal(picture$data$mass, tidy(fitted)$mass)
  expect_equal(plot(law)$data$mass, c(5, 3, 2, 2) / 12)
  wide <- plot(theta_max_linear(diag(30)[rep(1:30, 4), ]), n = 30)
  expect_match(wide$labels$caption, "16 of the 30 faces")
  for (one in list(picture, plot(law), wide, plot(theta_logistic(100, 0.5)))) {
    expect_silent(draw(one))
  }
})
