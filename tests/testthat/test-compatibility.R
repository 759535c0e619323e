# Guards for the two promises in docs/releasing.md. A snapshot here may grow. It changes only
# with an upgrade step in NEWS.md.

test_that("every export and method keeps its arguments", {
  methods <- getNamespaceInfo("sparserv", "S3methods")
  names <- c(getNamespaceExports("sparserv"), paste0(methods[, 1], ".", methods[, 2]))
  usage <- vapply(sort(names, method = "radix"), function(name) {
    defaults <- vapply(formals(get(name)), deparse1, "")
    arguments <- paste0(names(defaults), ifelse(nzchar(defaults), " = ", ""), defaults)
    sprintf("%s(%s)", name, toString(arguments))
  }, "")
  expect_snapshot(writeLines(usage), cran = TRUE)
})

test_that("results keep their columns", {
  fit <- auto_directions(irish_wind)
  model <- joint_model(group_directions(irish_wind))
  moving <- joint_model(group_directions(irish_wind[1:3], trend = "time"))
  comparison <- withr::with_seed(1, compare_directions(fit, fit, times = 1))
  frames <- list(
    as.data.frame = as.data.frame(fit), tidy = tidy(fit, conf.int = TRUE), glance = glance(fit),
    augment = augment(fit)[-(1:13)], predict = predict(fit), extremes = fit$extremes,
    diagnostics = fit$diagnostics, levels = muscle_directions(irish_wind, power = 10)$levels,
    path = as.data.frame(direction_path(irish_wind, 10)), z_directions = z_directions(1),
    groups = tidy(group_directions(irish_wind), conf.int = TRUE),
    prob_joint = prob_joint(group_directions(irish_wind), c(VAL = 20)),
    return_level = return_level(group_directions(irish_wind), 10),
    climates = prob_joint(moving, c(VAL = 20), at = range(irish_wind$date)),
    climate_levels = return_level(moving, 10, at = range(irish_wind$date)), slopes = tidy(moving),
    tails = tidy(model), links = tidy(model, "groups"),
    shapes = tidy(model, "links"), shares = tidy(model, "shares"),
    correlations = tidy(model, "correlations"),
    stability = withr::with_seed(1, direction_stability(fit, 1)),
    comparison = comparison, comparison_glance = glance(comparison),
    faces = tidy(fit_theta(fit)), pairs = as.data.frame(tail_dependence(fit))
  )
  columns <- vapply(frames, function(frame) toString(names(frame)), "")
  expect_snapshot(writeLines(paste0(names(frames), ": ", columns)), cran = TRUE)
})

# An older model is learnt again, and then answers within the interval that it gave.
expect_migrated <- function(model, answer) {
  levels <- setNames(-expm1(-attr(answer, "basis")$levels[1, ]), c("BEL", "MAL"))
  ask <- function(model) prob_joint(model, levels, units = "quantile")$probability
  testthat::expect_true(answer$lower[[1]] < ask(model) && ask(model) < answer$upper[[1]])
  testthat::expect_identical(joint_model(model), joint_model(model$fit))
  testthat::expect_identical(ask(model), ask(joint_model(model)))
  testthat::expect_identical(tidy(model, "links"), tidy(joint_model(model), "links"))
}

test_that("results saved in every format still print, plot and predict", {
  files <- test_path("fixtures", sprintf("format-%d.rds", seq_len(format_version)))
  fixtures <- lapply(files, readRDS)
  expect_setequal(unlist(lapply(fixtures, function(saved) names(saved$fits))), names(estimators))
  for (saved in fixtures) {
    for (name in names(saved$fits)) {
      fit <- saved$fits[[name]]
      expect_output(print(summary(fit)), "Extremal directions")
      expect_s3_class(draw(plot(fit)), "gtable")
      for (type in c("triangle", "heatmap")) expect_s3_class(draw(plot(fit, type)), "gtable")
      if (fit$method == "auto") {
        for (type in c("path", "score", "hill")) expect_s3_class(draw(plot(fit, type)), "gtable")
        expect_gt(nrow(withr::with_seed(1, direction_stability(fit, 2))), 0)
      }
      expect_equal(
        as.data.frame(fit, all = TRUE)[names(saved$frames[[name]])], saved$frames[[name]]
      )
      expected <- saved$predictions[[name]]
      expect_equal(predict(fit, saved$newdata)[names(expected)], expected)
    }
    for (name in names(saved$coefficients)) {
      expect_equal(coef(saved$fits[[name]]), saved$coefficients[[name]])
    }
    if (!is.null(saved$answer)) {
      expect_output(print(saved$answer), "rests on")
      expect_s3_class(draw(plot(saved$answer)), "gtable")
      again <- prob_joint(saved$fits$group, c(BEL = 35, MAL = 35))$probability
      expect_true(saved$answer$lower < again && again < saved$answer$upper)
      expect_named(simulate(saved$fits$group, seed = 1), saved$fits$group$variables)
    }
    if (!is.null(saved$model)) {
      expect_output(print(saved$model), "Generalised Pareto")
      expect_equal(tidy(saved$model), saved$tails)
      expect_s3_class(draw(plot(saved$model)), "gtable")
      expect_s3_class(draw(plot(saved$model, "counts")), "gtable")
      expect_migrated(saved$model, saved$answer)
    }
    if (!is.null(saved$trend)) {
      expect_output(print(saved$trend$model), "The change of the high values")
      expect_s3_class(draw(plot(saved$trend$model, "trend")), "gtable")
      expect_migrated(saved$trend$model, saved$trend$answer)
      for (table in saved$trend[c("answer", "levels")]) {
        expect_output(print(table), "climate")
        expect_s3_class(draw(plot(table)), "gtable")
      }
    }
    for (own in saved$laws) {
      expect_output(print(own$law), "spectral vector")
      expect_equal(sum(tidy(own$law)$mass), 1)
      expect_equal(withr::with_seed(1, z_directions(own$law)), own$directions, tolerance = 0.01)
    }
    for (own in saved$comparisons) {
      expect_output(print(own$table), "Blocks of")
      expect_s3_class(draw(plot(own$table)), "gtable")
      expect_equal(glance(own$table)[names(own$glance)], own$glance)
    }
    for (table in c(saved$tables, saved$series)) {
      expect_output(print(table), "The\\s+record\\s+has")
      expect_s3_class(draw(plot(table)), "gtable")
    }
    expect_equal(as.data.frame(saved$path)[names(saved$path_frame)], saved$path_frame)
    expect_s3_class(draw(plot(saved$path)), "gtable")
  }
})

test_that("a saved fitted law and a saved chi keep their intervals", {
  saved <- readRDS(test_path("fixtures", "format-5.rds"))$theta
  expect_equal(tidy(saved$law, all = TRUE), saved$faces)
  expect_equal(as.data.frame(saved$chi), saved$pairs)
  for (own in saved[c("law", "chi")]) expect_s3_class(draw(plot(own)), "gtable")
})
