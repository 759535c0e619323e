test_that("values stay as they are only if they have heavy tails on one scale", {
  x <- withr::with_seed(1, sim_logistic(1e4, blocks(c(2, 2, 2)), 0.1)$x)
  cases <- list(
    alike = x, light = log1p(x), negative = x - 1, shapes = cbind(x[, -6], sqrt(sqrt(x[, 6]))),
    scales = x %*% diag(c(1000, rep(1, 5))), scales = x %*% diag(c(10, rep(1, 5)))
  )
  for (i in seq_along(cases)) {
    fit <- sparse_rv_directions(cases[[i]])
    expect_maximal(fit, blocks(c(2, 2, 2)))
    others <- quietly(list(
      muscle_directions(cases[[i]]), direction_path(cases[[i]]),
      sparse_rv_directions(cases[[i]], k = 100), sparse_rv_directions(in_chunks(cases[[i]], 1:2))
    ))
    for (own in c(list(fit), others)) {
      expect_identical(own$settings$margins, if (i == 1) "none" else "rank")
      expect_output(print(own), format_margins(names(cases)[[i]]), fixed = TRUE)
    }
  }
})

test_that("`p`, `t` and `power` ask for the values as they are", {
  fits <- quietly(list(
    p = sparse_rv_directions(irish_wind, p = 0.3), t = sparse_rv_directions(irish_wind, t = 250),
    power = sparse_rv_directions(irish_wind, power = 10), p = direction_path(irish_wind, p = 1),
    power = muscle_directions(irish_wind, power = 1)
  ))
  for (i in seq_along(fits)) {
    expect_output(print(fits[[i]]), sprintf("as they are, since `%s` is given", names(fits)[[i]]))
  }
  expect_identical(sparse_rv_directions(irish_wind, margins = "rank", power = 2)$threshold, 6574)
})

test_that("a refit keeps the margins that were chosen", {
  withr::local_seed(1)
  # On ranks the two columns are the same, so only values as they are let the first stand alone.
  x <- (1 / runif(4000)) %o% c(2, 1)
  fit <- sparse_rv_directions(x)
  expect_identical(fit$settings$margins, "none")
  expect_identical(refit_directions(fit, x %*% diag(c(50, 1)))[[1]], 1L)
})
