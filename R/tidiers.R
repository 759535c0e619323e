#' Results as data frames
#'
#' `tidy()` gives a row for each direction, `glance()` one row for the fit, and `augment()` a row
#' for each observation. `nobs()` gives the number of rows that were used.
#'
#' @param x,object An [extremal_directions] object.
#' @param all Whether to add the directions that were seen but not selected.
#' @param conf.int,conf.level Whether to add the intervals of [confint.extremal_directions()], and
#'   their level.
#' @param data The rows of the fit, perhaps with more columns, as broom passes them. They are used
#'   unless `newdata` is given.
#' @inheritParams predict.extremal_directions
#' @inheritParams confint.extremal_directions
#' @return
#' `tidy()`: the columns of [as.data.frame()][extremal_directions], and on request `conf.low` and
#' `conf.high`.
#'
#' `glance()`: `method`, `n`, `d`, `k`, `threshold`, and the numbers of `extremes` and of directions
#' `seen`, `selected` and `maximal`. The last column, `nobs`, is `n` under broom's name.
#'
#' `augment()`: the data, followed by the columns of [predict.extremal_directions()] as `.extreme`,
#' `.direction`, `.members` and `.score`. Row names or times that are not a column come first, as
#' `.label`. A fit without its data in memory needs `newdata`; its field `extremes` still lists the
#' extreme rows.
#' @inheritSection extremal_directions Writing to a file
#' @examples
#' fit <- auto_directions(irish_wind)
#' head(tidy(fit, conf.int = TRUE), 3)
#' write.csv(subset(tidy(fit), select = -members), tempfile(fileext = ".csv"), row.names = FALSE)
#' glance(fit)
#' days <- augment(fit)
#' head(days[days$.extreme, c("date", ".direction", ".score")])
#' @name sparserv-tidiers
#' @export
tidy.extremal_directions <- function(x, ..., all = FALSE,
                                     conf.int = FALSE, conf.level = 0.95, # nolint: object_name.
                                     block = NULL) {
  check_dots(...)
  table <- as.data.frame(x, all = all)
  if (check_flag(conf.int, "conf.int")) {
    level <- check_confidence(conf.level, "conf.level")
    ends <- unname(fit_masses(x, table$members, level, fit_blocks(x, block))$ends)
    table[c("conf.low", "conf.high")] <- list(ends[, 1], ends[, 2])
  } else if (!is.null(block)) {
    stop_sparserv("argument", "`block` applies to the intervals, so it needs `conf.int = TRUE`.")
  }
  table
}

#' @rdname sparserv-tidiers
#' @export
glance.extremal_directions <- function(x, ...) {
  check_fit(x, "x")
  check_dots(...)
  new_frame(
    method = x$method, n = x$n, d = length(x$variables), k = x$k, threshold = x$threshold,
    extremes = nrow(x$extremes), seen = length(x$table$count), selected = sum(x$table$selected),
    maximal = sum(is_maximal(directions(x))), nobs = x$n
  )
}

#' @rdname sparserv-tidiers
#' @param use.fallback Ignored. Some functions of stats pass it to `nobs()`.
#' @export
nobs.extremal_directions <- function(object, ..., use.fallback = FALSE) { # nolint: object_name.
  check_fit(object, "object")
  check_dots(...)
  object$n
}

#' @rdname sparserv-tidiers
#' @export
augment.extremal_directions <- function(x, newdata = NULL, ..., na = NULL, data = NULL) {
  check_fit(x, "x")
  check_dots(...)
  newdata <- newdata %||% data
  if (is.null(newdata)) {
    check_in_memory(x, "`augment()`", "Pass `newdata`, or see the extreme rows in `$extremes`.")
  }
  predicted <- stats::predict(x, newdata, na = na)
  names(predicted) <- paste0(".", names(predicted))
  data <- as_rows(newdata %||% x$data, length(x$variables))
  if (is.data.frame(data)) {
    labels <- row_labels(data)
    # A copy, or sorting the result with data.table would reorder the data of the fit.
    columns <- rlang::duplicate(.subset(data, !names(data) %in% names(predicted)))
  } else {
    block <- as_block(data, vector = TRUE)
    labels <- block$labels
    values <- native(rs_gather(block, seq_len(block$nrow)))
    columns <- stats::setNames(lapply(block$columns, function(j) values[, j]), block$variables)
  }
  frame_from(c(list(.label = labels), columns, predicted), nrow(predicted))
}

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment
