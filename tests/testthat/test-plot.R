test_that("the pictures show the fit's numbers", {
  fit <- algorithm_1(irish_wind, power = 10.6)
  dots <- plot(fit, n = 3)$data
  expect_identical(unname(split(dots$x, -dots$y)), directions(fit)[1:3])

  cells <- plot(fit, "heatmap", variables = c("BEL", "MAL"))$data
  expect_equal(cells$value[2:3], rep(tail_dependence(fit)["BEL", "MAL"], 2))

  points <- plot(fit, "triangle", variables = c(12, 11, 1))$data
  alone <- vapply(
    fit$extremes$members, function(set) identical(intersect(set, c(1L, 11:12)), 12L), NA
  )
  expect_identical(sum(points$x == 0 & points$y == 0), sum(alone))

  curves <- ggplot2::autoplot(fit, "path")$data
  expect_equal(curves$mass[curves$k == 81], as.data.frame(fit)$mass[1:8])

  hill <- plot(fit, "hill")$data
  expect_equal(hill$alpha, tail_index(irish_wind[-1]^10.6, hill$k))
})

test_that("a picture of many variables says what it leaves out", {
  x <- withr::with_seed(1, sim_blocks(3000, rep(3, 150))$x)
  fit <- quietly(auto_directions(x))
  for (type in c("directions", "heatmap", "triangle", "path")) {
    expect_match(plot(fit, type)$labels$caption, "Shows")
  }
  expect_no_warning(draw(ggplot2::autoplot(direction_path(x, 50))))
})

test_that("a triangle with no extreme in it, or too few variables, is handled", {
  x <- withr::with_seed(1, cbind(1e4 / runif(500), matrix(runif(1500), 500)))
  expect_no_warning(draw(plot(quietly(algorithm_1(x)), "triangle", variables = 2:4)))
  expect_error(
    plot(damex_directions(x[, 1:2]), "triangle"), class = "sparserv_error_not_applicable"
  )
  expect_error(plot(damex_directions(x), variables = 1), "applies to", class = "sparserv_error")
})

test_that("the triangle's legend has all three faces, and a radius grows as the root of a count", {
  x <- 50 * diag(3)[rep(1:3, c(1, 16, 100)), ]
  x <- rbind(x, matrix(0.1, 500, 3))
  built <- ggplot2::ggplot_build(plot(quietly(algorithm_1(x, t = 9)), "triangle"))
  expect_length(built$plot$scales$get_scales("colour")$get_breaks(), 3)
  expect_equal(unname(sort(built$data[[2]]$size)), 1.3 + 7.7 * c(0, 3, 9) / 9)
})

test_that("no plot uses anything that this ggplot2 deprecates or warns of", {
  withr::local_options(lifecycle_verbosity = "error")
  fit <- auto_directions(irish_wind)
  groups <- group_directions(irish_wind)
  nothing <- quietly(group_directions(withr::with_seed(1, pareto_matrix(500, 3))))
  plots <- c(
    lapply(c("directions", "heatmap", "triangle", "path", "score", "hill"), plot, x = fit),
    list(plot(groups), plot(groups, "map", places = irish_stations), plot(nothing)),
    list(plot(fit, n = 1), plot(fit, "path", n = 1), plot(direction_path(irish_wind, 50))),
    lapply(c(20, 45), function(speed) plot(prob_joint(groups, c(BEL = speed, MAL = speed))))
  )
  for (one in plots) {
    expect_silent(draw(one))
  }
})

test_that("loading the package and fitting does not load ggplot2", {
  skip_on_os("windows")
  expect_identical(run_script(quote({
    fit <- auto_directions(irish_wind)
    cat(isNamespaceLoaded("ggplot2"))
  })), "FALSE")
})

test_that("several choices are refused, unless they were the default of a release", {
  model <- joint_model(irish_wind[1:3])
  expect_stop(plot(model$fit, c("directions", "heatmap")), "argument", "`type`")
  expect_stop(plot(model, c("tails", "counts")), "argument", "`type`")
  expect_stop(group_directions(irish_wind, na = c("pairwise", "fail")), "argument", "`na`")
  expect_identical(tidy(model, c("tails", "groups")), tidy(model))
})
