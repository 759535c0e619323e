# Digits that no result shows by chance mark each value, and `SECRET` is never asked about.
marked <- withr::with_seed(1, data.frame(
  irish_wind["date"], irish_wind[c("VAL", "DUB", "MAL")] + runif(3 * 6574) / 1000,
  SECRET = irish_wind$BEL + runif(6574) / 1000
))
fit <- group_directions(marked)
places <- irish_stations[match(c("VAL", "DUB", "MAL", "BEL"), irish_stations[[1]]), ]
places[[1]][[4]] <- "SECRET"

reopened <- function(x) unserialize(serialize(x, NULL))

# How many of some values a saved object holds.
values_in <- function(x, values = unlist(marked[-1])) {
  bytes <- serialize(x, NULL)
  found <- lapply(1:8, \(from) readBin(bytes[-seq_len(from)], "double", 1e7, endian = "big"))
  sum(values %in% unlist(found))
}

test_that("a saved answer holds no value of the data, and prints as it did", {
  expect_identical(values_in(fit), 4L * 6574L)
  moving <- group_directions(marked, trend = "time")
  answers <- list(
    return_level(marked, 100, variables = "MAL"), head(return_level(fit, 100, variables = 1:3), 1),
    return_level(moving, 100, variables = 1:2, at_least = 2, at = c(1965, 1975)),
    return_level(joint_model(fit), 100, weights = c(VAL = 1, MAL = 1)),
    prob_joint(fit, c(VAL = 34, MAL = 40)), prob_joint(moving, c(VAL = 34), given = c(DUB = 20))
  )
  for (answer in answers) {
    expect_identical(values_in(answer), 0L)
    expect_lt(length(serialize(answer, NULL)), 5000)
    expect_length(grepRaw("SECRET", serialize(answer, NULL)), 0)
    expect_identical(capture.output(reopened(answer)), capture.output(answer))
    expect_identical(reopened(answer), answer)
    expect_error(plot(reopened(answer)), "when it is saved", class = "sparserv_error_no_data")
  }
})

test_that("an answer can be plotted for as long as it lives, and then frees its data", {
  is_freed <- FALSE
  answer <- local({
    own <- fit
    own$witness <- new.env()
    reg.finalizer(own$witness, \(witness) is_freed <<- TRUE)
    return_level(own, 100, variables = "MAL")
  })
  gc()
  expect_false(is_freed)
  expect_s3_class(draw(plot(answer)), "gtable")
  rm(answer)
  ggplot2::set_last_plot(NULL)
  replicate(3, gc())
  expect_true(is_freed)
})

test_that("a summary holds no row, whatever the estimator", {
  for (estimator in estimators) {
    own <- quietly(estimator(marked))
    saved <- reopened(summary(own))
    expect_identical(values_in(saved), 0L)
    expect_identical(dim(saved$fit$extremes), c(nrow(own$extremes), 0L))
    expect_identical(capture.output(saved$fit), capture.output(own))
  }
})

test_that("a saved plot holds only the values that it draws", {
  auto <- sparse_rv_directions(marked)
  model <- joint_model(group_directions(marked, trend = "time"))
  levels <- return_level(fit, 100, variables = 1:3)
  of <- function(x, types) lapply(types, \(type) plot(x, type))
  plots <- c(
    of(auto, c("directions", "heatmap", "triangle", "path", "score", "hill")),
    of(fit, c("directions", "hits", "pairs", "years", "isolines")),
    of(model, c("tails", "counts", "trend", "isolines")),
    lapply(list(fit, model, levels), plot, type = "map", places = places),
    list(
      plot(levels), plot(prob_joint(fit, c(VAL = 34, MAL = 40))),
      plot(direction_path(marked, c(50, 100))), plot(damex_directions(marked), "cut"),
      plot(fit_theta(auto)), plot(tail_dependence(auto)),
      plot(withr::with_seed(1, compare_directions(auto, auto, times = 1)))
    )
  )
  for (picture in plots) {
    drawn <- unlist(lapply(ggplot2::ggplot_build(picture)$data, Filter, f = is.numeric))
    expect_identical(values_in(picture, setdiff(unlist(marked[-1]), drawn)), 0L)
    expect_s3_class(draw(reopened(picture)), "gtable")
  }
})
