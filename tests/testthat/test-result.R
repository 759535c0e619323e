methods <- c(
  list(
    print = function(fit) capture.output(print(fit), print(summary(fit))),
    frame = function(fit) as.data.frame(fit, all = TRUE),
    tidy = function(fit) tidy(fit, all = TRUE, conf.int = TRUE),
    glance = glance, coef = coef, confint = confint, maximal = maximal_directions,
    augment = augment,
    predict = function(fit) predict(fit, irish_wind[1:9, ]),
    stability = function(fit) direction_stability(fit, times = 2), angles = extreme_angles,
    blocks = function(fit) confint(fit, block = 30),
    compare = function(fit) capture.output(compare_directions(fit, fit, times = 2))
  ),
  sapply(eval(formals(plot.extremal_directions)$type), function(type) {
    function(fit) draw(quietly(plot(fit, type, places = if (type == "map") irish_stations)))
  })
)

# The plots that need a model to draw rows from.
drawn <- c("hits", "pairs", "years", "isolines")

refusals <- function(fit) {
  refused <- vapply(methods, function(method) {
    refusal <- function(condition) TRUE
    isTRUE(tryCatch(
      method(fit),
      sparserv_error_no_data = refusal, sparserv_error_not_applicable = refusal
    ))
  }, NA)
  names(which(refused))
}

test_that("every method works on every estimator's saved result, or says why not", {
  file <- withr::local_tempfile()
  marking <- c("path", "score", "angles")
  inapplicable <- list(
    sparse_rv = "score", muscle = "cut", auto = "cut", damex = marking, clef = c(marking, "cut"),
    group = c(marking, "cut", "compare")
  )
  for (name in names(estimators)) {
    fit <- quietly(estimators[[name]](irish_wind[1:2000, 1:6]))
    saveRDS(fit, file)
    expect_identical(readRDS(file), fit)
    expected <- c(inapplicable[[name]], if (name != "group") drawn)
    expect_setequal(refusals(readRDS(file)), expected)

    bare <- quietly(estimators[[name]](irish_wind[1:2000, 1:6], keep_data = FALSE))
    expect_identical(answer(bare), answer(fit))
    expect_setequal(refusals(bare), c(
      inapplicable[[name]], "augment", "predict", "stability", "triangle", "hill", drawn,
      "angles", "compare", if (name %in% c("sparse_rv", "auto")) "path"
    ))
  }
})

test_that("a result with nothing selected works too", {
  for (fit in list(
    algorithm_1(irish_wind, p = 100, power = 10), clef_directions(irish_wind, kappa = 1)
  )) {
    expect_identical(directions(fit), list())
    expect_named(as.data.frame(fit), c(
      "direction", "members", "size", "count", "mass", "selected", "maximal"
    ))
    own <- if (fit$method == "clef") c("path", "angles", "cut")
    expect_setequal(refusals(fit), c(own, "score", drawn))
  }
})

test_that("a result from a later version is refused", {
  fit <- damex_directions(irish_wind)
  fit$format_version <- 1000L
  expect_error(print(fit), class = "sparserv_error_format")
})
