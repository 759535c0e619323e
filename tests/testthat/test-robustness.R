# Every export is called with each argument in turn replaced by something hostile.

x <- withr::with_seed(1, pareto_matrix(60, 3))
fit <- quietly(sparse_rv_directions(x, k = 20))
theta <- c(0.5, 0.3, 0.2)
path <- direction_path(x)
groups <- group_directions(irish_wind[1:400, 2:4])
model <- joint_model(groups)
moving <- quietly(group_directions(x, trend = 1:60))
comparison <- compare_directions(fit, theta)
stocks <- auto_directions(markets)
law <- fit_theta(stocks)

good_calls <- list(
  proj_simplex = list(v = x), to_pareto = list(x = x), tail_index = list(x = x),
  sparse_rv_directions = list(x = x), muscle_directions = list(x = x),
  auto_directions = list(x = x), group_directions = list(x = x),
  damex_directions = list(x = x), clef_directions = list(x = x), direction_path = list(x = x),
  directions = list(fit = fit), maximal_directions = list(fit = fit),
  direction_errors = list(fit = fit, truth = list(1)),
  direction_stability = list(fit = fit, times = 2), decluster_runs = list(x = x, t = 10),
  chunked_data = list(chunks = 1:2, read = identity),
  prob_z_cone = list(beta = 1, theta = theta), prob_z_face = list(beta = 1, theta = theta),
  prob_z_exceeds = list(x = c(0.1, 0, 0), beta = 1, theta = theta),
  z_directions = list(theta = theta), sim_z = list(n = 5, theta = theta),
  prob_theta_above = list(x = theta, z = diag(3)),
  theta_logistic = list(variables = 3, dependence = 0.5), theta_max_linear = list(loadings = x),
  theta_husler_reiss = list(variogram = 1 - diag(3)), extreme_angles = list(fit = fit),
  theta_asymmetric_logistic = list(loadings = x[1:3, ], dependence = 0.5),
  fit_theta = list(fit = stocks), tidy.spectral_law = list(x = law),
  print.spectral_law = list(x = law), plot.spectral_law = list(x = law),
  tail_dependence = list(x = fit), plot.tail_dependence = list(x = tail_dependence(fit)),
  compare_directions = list(fit = fit, other = fit, times = 9),
  print.direction_comparison = list(x = comparison),
  plot.direction_comparison = list(x = comparison),
  sim_gaussian = list(n = 5, d = 3), sim_blocks = list(n = 5), sim_nested = list(n = 5),
  sim_max_linear = list(n = 5, loadings = diag(2)), random_correlation = list(d = 2),
  prob_joint = list(fit = groups, above = c(RPT = 20, VAL = 20)),
  joint_model = list(fit = groups), print.joint_model = list(x = model),
  tidy.joint_model = list(x = model), plot.joint_model = list(x = model),
  return_level = list(fit = groups, rows = 100),
  plot.return_levels = list(x = return_level(groups, rows = 100, variables = 1)),
  simulate.extremal_directions = list(object = groups, nsim = 3),
  plot.joint_probabilities = list(x = prob_joint(groups, c(RPT = 20))),
  sim_logistic = list(n = 5, groups = list(1:2)),
  recovery_study = list(
    simulate = function() sim_blocks(50, 2), estimators = list(a = auto_directions), times = 2
  ),
  print.extremal_directions = list(x = fit), summary.extremal_directions = list(object = fit),
  as.data.frame.extremal_directions = list(x = fit), plot.extremal_directions = list(x = fit),
  confint.extremal_directions = list(object = fit), coef.extremal_directions = list(object = fit),
  predict.extremal_directions = list(object = fit, newdata = x),
  tidy.extremal_directions = list(x = fit, conf.int = TRUE),
  glance.extremal_directions = list(x = fit), augment.extremal_directions = list(x = fit),
  as.data.frame.direction_path = list(x = path), plot.direction_path = list(x = path)
)

hostile <- list(
  NULL, NA, NA_real_, NA_integer_, NA_character_, NaN, Inf, -Inf, TRUE, 0, -1, 1, 2L, 0.5, 5e-324,
  1e-300, 1e15, 1.7e308, "", "%s%n {", "rank", letters, 1i, as.raw(1), numeric(), character(),
  c(1, NA), c(1e308, 1e308), 1:3, factor("a"), Sys.Date(), list(), list(NULL), list(1, "a"),
  list(list(1)), globalenv(), quote(x), y ~ x, function(...) NULL, function(...) 1,
  matrix(0, 0, 0), matrix(0, 0, 3), matrix(0, 3, 0), matrix(1), matrix(1:3), matrix(1:3, 1),
  matrix(0, 9, 3), matrix(1, 9, 3), matrix(NA, 9, 3), matrix(NA_real_, 9, 3), matrix("a", 2, 2),
  matrix(list(1), 2, 2), matrix(1:6, 2), array(1, 3), array(1, c(2, 2, 2)), table(1:2, 1:2),
  x * 1e305, x * 1e-320, -x, replace(x, 1:59, NA), ts(1:9), data.frame(), data.frame(a = 1),
  data.frame(a = double()), data.frame(a = Sys.Date() + 1:3), data.frame(a = I(diag(2))),
  data.frame(a = NA, b = "\xe9"), frame_from(list(a = 1:3, b = 1:2)), unname(as.data.frame(x)),
  c(RPT = -1e308), c(ROS = 1e308), c(ROS = 5e-324), list(ROS = "a"), list(ROS = double()),
  theta_logistic(3, 0.5), theta_max_linear(diag(3)), structure(list(), class = "spectral_law"),
  model, structure(list(), class = "joint_model"),
  fit, path, structure(1, class = "extremal_directions"), chunked_data(1, function(i) "text")
)

has_nan <- function(x) {
  if (is.data.frame(x)) any(vapply(x, has_nan, NA)) else is.numeric(x) && any(is.nan(x))
}

# NULL for an answer or a proper refusal, and otherwise what went wrong.
fault <- function(name, args) {
  tryCatch(
    {
      result <- quietly(do.call(name, args, quote = TRUE))
      if (inherits(result, "extremal_directions")) {
        print(summary(result))
        stopifnot(result$threshold > 0, lengths(result$table$members) > 0)
        stopifnot(result$table$count > 0 | result$method == "group")
      }
      stopifnot(!has_nan(result))
      NULL
    },
    sparserv_error_internal = conditionMessage,
    sparserv_error = function(condition) NULL,
    error = conditionMessage,
    warning = conditionMessage
  )
}

test_that("the calls cover every export", {
  generics <- c("tidy", "glance", "augment")
  expect_setequal(setdiff(getNamespaceExports("sparserv"), names(good_calls)), generics)
})

test_that("a trend and its answers bear hostile arguments", {
  skip_on_cran()
  dated <- data.frame(date = as.Date("2000-01-01") + 100 * 1:60, x)
  timed <- with_trend(dated)
  calls <- list(
    function(value) list("group_directions", list(x = value, trend = 1:60)),
    function(value) list("group_directions", list(x = value, trend = "time")),
    function(value) list("group_directions", list(x = dated, trend = "time", change = value)),
    function(value) list("prob_joint", list(fit = moving, above = c(V1 = 9), at = value)),
    function(value) list("return_level", list(fit = timed, rows = 99, at = value)),
    function(value) list("predict", list(object = timed, newdata = value)),
    function(value) list("simulate", list(object = moving, at = value))
  )
  withr::local_output_sink(nullfile())
  for (call in calls) {
    expect_null(unlist(lapply(hostile, function(value) do.call(fault, call(value), quote = TRUE))))
  }
})

test_that("hostile arguments give an answer or a sparserv_error", {
  skip_on_cran()
  withr::local_seed(1)
  withr::local_output_sink(nullfile())
  faults <- character()
  for (name in names(good_calls)) {
    good <- good_calls[[name]]
    expect_no_error(quietly(do.call(name, good)))
    # Dispatch decides a method's first argument.
    dispatched <- if (grepl(".", name, fixed = TRUE)) names(good)[[1]]
    for (arg in setdiff(names(formals(name)), c("...", dispatched))) {
      found <- lapply(hostile, function(value) fault(name, replace(good, arg, list(value))))
      found$missing <- fault(name, good[names(good) != arg])
      at <- which(lengths(found) > 0)
      faults <- c(faults, sprintf("%s(%s = case %d): %s", name, arg, at, unlist(found)))
    }
  }
  expect_identical(faults, character())
})
