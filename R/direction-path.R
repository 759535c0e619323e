#' Count directions along a grid of levels
#'
#' Gives what Algorithm 1 of [sparse_rv_directions()] finds at each of several levels `k`, for the
#' price of one fit: the data are read once, and each extreme row is sorted once. A direction
#' whose mass holds steady over a range of levels is more credible than one that comes and goes.
#'
#' Ties can leave a level with fewer extremes than asked, and `k` in the result is the number used.
#' A level is left out if it has no extremes, a threshold of zero, or the same threshold as another.
#'
#' @inheritParams sparse_rv_directions
#' @param k A grid of levels, each from 1 to \eqn{n - 1}. The default runs from 0.5% to 15% of the
#'   rows in steps of 0.5%.
#' @param p A direction is selected if it has more than `p` times the mean count.
#' @param keep_data Whether the result refers to `x`, in its field `data`.
#' @return A `direction_path` object, with the fields `levels` (a data frame of `k` and
#'   `threshold`), `n`, `variables`, `diagnostics` (of the data) and `format_version`.
#'   [as.data.frame()] gives `k`, `threshold` and then the columns of [extremal_directions], for
#'   each direction at each level. [plot()][plot.extremal_directions] draws the masses.
#' @family estimators
#' @examples
#' path <- direction_path(irish_wind, k = c(50, 100, 200), power = 10.6)
#' path
#' subset(as.data.frame(path), direction == "MAL")
#' @export
direction_path <- function(x, k = NULL, ..., p = 0.3, margins = NULL, power = 1,
                           na = c("fail", "omit", "zero"), keep_data = TRUE, ignore = NULL) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  ignore <- check_ignore(ignore)
  plan <- plan_margins(margins, power, na, c(p = !missing(p), power = !missing(power)))
  plan$settings$p <- check_number(p, "p", min = 0)
  plan$settings$k <- check_grid(k)
  path <- open_path(x, plan)
  settings <- path$data$settings
  rows <- extremes_above(path$extremes, min(path$levels$threshold))$rows
  findings <- screen_data(path$data, settings, rows)
  diagnostics <- settle_findings(findings, "published", path$data, ignore)$diagnostics
  structure(
    c(
      list(format_version = 1L), path$data[c("n", "variables")],
      path[c("levels", "sets", "ids", "counts")],
      list(settings = settings, data = if (keep_data) x, omitted = path$data$omitted),
      list(margins_reason = path$data$reason, diagnostics = diagnostics)
    ),
    class = "direction_path"
  )
}

#' @rdname direction_path
#' @param all Whether to keep the directions that the cut `p` does not select.
#' @param row.names,optional Ignored; the generic has them.
#' @export
as.data.frame.direction_path <- function(x, row.names = NULL, optional = FALSE, ..., # nolint
                                         all = TRUE) {
  check_fit(x, "x", "direction_path")
  all <- check_flag(all, "all")
  members <- unpack_sets(x$sets)
  labels <- label_sets(members, x$variables)
  frames <- Map(function(ids, counts, k, threshold) {
    table <- select_by_cut(list(members = members[ids], count = counts), x$settings$p)
    frame <- direction_frame(table, k, labels = labels[ids])
    frame <- c(list(k = rep(k, length(ids)), threshold = rep(threshold, length(ids))), frame)
    lapply(frame, `[`, all | table$selected)
  }, x$ids, x$counts, x$levels$k, x$levels$threshold)
  frame_from(do.call(Map, c(list(c), frames)))
}

#' @export
print.direction_path <- function(x, ...) {
  check_fit(x, "x", "direction_path")
  count <- nrow(x$levels)
  shown <- unique(round(seq(1, count, length.out = 10)))
  leading <- unpack_sets(x$sets)[vapply(x$ids[shown], `[[`, 0L, 1)]
  writeLines(c(
    paste("Directions at", count_of(count, "level")), format_input(x), "",
    paste(
      "", format(c("k", format_count(x$levels$k[shown])), justify = "right"),
      format(c("threshold", format_number(x$levels$threshold[shown])), justify = "right"),
      format(c("seen", format_count(lengths(x$ids[shown]))), justify = "right"),
      c("most frequent", short_labels(leading, x$variables, max(getOption("width") - 35, 20))),
      sep = "  "
    ),
    format_rest(count - length(shown)), format_findings(x$diagnostics, remedies = TRUE)
  ))
  invisible(x)
}
