#' Measure how well estimators recover known directions
#'
#' Draws samples from a model, runs each estimator on each sample, and averages the errors. Use it
#' to try a method on a model like your own data before you trust it there. All estimators see the
#' same samples, and [set.seed()] fixes the study. A long study shows a progress bar.
#'
#' The samples are taken to be sound, so no [finding][sparserv-diagnostics] warns or stops. An
#' estimator that fails stops the study, with an error that names it and the sample.
#'
#' @param simulate A function without arguments that returns a list of `x` and `truth`, as the
#'   [simulators] do.
#' @param estimators A named list of functions that take `x` and return an [extremal_directions]
#'   object.
#' @param times The number of samples.
#' @param measure A function of a fit and the truth that returns named numbers. The default gives
#'   `type1` and `type2`, as [direction_errors()] does, and their sum, `total`.
#' @inheritParams sparse_rv_directions
#' @return A data frame with a row for each estimator: `estimator`, `times`, and for each measure
#'   its mean and standard error, as in `type1` and `type1_se`.
#' @examples
#' set.seed(1)
#' recovery_study(
#'   function() sim_blocks(2000, sizes = c(2, 2, 3)),
#'   list(
#'     auto = auto_directions,
#'     paper = sparse_rv_directions,
#'     damex = function(x) damex_directions(x, epsilon = 0.5)
#'   ),
#'   times = 10
#' )
#' @export
recovery_study <- function(simulate, estimators, times = 100, ..., measure = NULL) {
  check_dots(...)
  check_function(simulate, "simulate")
  check_estimators(estimators)
  times <- check_count(times, "times", max = max_repeats)
  measure <- check_function(measure %||% count_errors, "measure")

  sample <- 0
  results <- repeat_with_progress(times, "Simulating", function() {
    sample <<- sample + 1
    sim <- in_study("`simulate`", sample, check_sample(simulate()))
    lapply(names(estimators), function(name) {
      in_study(paste("The estimator", format_list(name)), sample, {
        measure(quietly(estimators[[name]](sim$x)), sim$truth)
      })
    })
  })
  measures <- check_measures(unlist(results, recursive = FALSE))
  values <- array(unlist(results), c(length(measures), length(estimators), times))
  columns <- list(estimator = names(estimators), times = rep(times, length(estimators)))
  for (i in seq_along(measures)) {
    by_estimator <- matrix(values[i, , ], length(estimators))
    columns[[measures[[i]]]] <- rowMeans(by_estimator)
    columns[[paste0(measures[[i]], "_se")]] <- apply(by_estimator, 1, stats::sd) / sqrt(times)
  }
  frame_from(columns)
}

count_errors <- function(fit, truth) {
  errors <- direction_errors(fit, truth)
  c(errors, total = sum(errors))
}

has_own_names <- function(x) {
  length(x) > 0 && rlang::is_named(x) && !anyDuplicated(names(x))
}

check_estimators <- function(estimators) {
  check_given(estimators, "estimators")
  functions <- is.list(estimators) && all(vapply(estimators, is.function, NA))
  if (!functions || !has_own_names(estimators)) {
    stop_argument(
      "estimators", "a list of functions with distinct names", describe(estimators),
      i = "For example: `list(auto = auto_directions)`."
    )
  }
}

check_sample <- function(sim) {
  if (!is.list(sim) || !all(c("x", "truth") %in% names(sim))) {
    stop_argument("simulate()", "a list of `x` and `truth`", describe(sim))
  }
  sim
}

check_measures <- function(results) {
  first <- results[[1]]
  alike <- function(result) is.numeric(result) && identical(names(result), names(first))
  if (!has_own_names(first) || !all(vapply(results, alike, NA))) {
    stop_sparserv(
      "argument", "`measure` must return numbers with the same distinct names each time."
    )
  }
  names(first)
}

# A handler has no caller of ours, so the user's `call` is looked for from this frame.
in_study <- function(what, sample, expr, call = user_frame()) {
  withCallingHandlers(expr, error = function(cause) {
    failure <- sprintf("%s failed on sample %.0f.", what, sample)
    stop_sparserv("study", failure, parent = cause, call = call)
  })
}
