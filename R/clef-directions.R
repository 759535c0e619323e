#' Find groups of extremes by CLEF
#'
#' The method of Chiapino and Sabourin. It asks which variables are large together, and unlike the
#' other estimators it does not ask the rest to be small.
#'
#' Values above \eqn{t = n / k} are marked. For a set \eqn{A} of columns, \eqn{\kappa(A)} is the
#' number of rows with all of \eqn{A} marked, over the number with at most one of \eqn{A} unmarked.
#' Sets grow from pairs: one is kept when \eqn{\kappa(A)} is above `kappa` and its subsets one
#' smaller were kept. The maximal kept sets are selected, so a single variable never is. `count` is
#' the number of rows with the whole set marked, and `as.data.frame(all = TRUE)` lists every kept
#' set.
#'
#' A strongly dependent group of \eqn{m} variables has \eqn{2^m} subsets to keep. The search stops
#' with an error once it has kept 262,144 sets, which a group of 19 exceeds, or once it would take
#' more than some seconds (\eqn{2 \cdot 10^{10}} word operations).
#'
#' @inheritParams damex_directions
#' @param kappa The bound on \eqn{\kappa}, from 0 to 1. A larger one gives smaller groups.
#' @inherit sparse_rv_directions return
#' @references Chiapino, M. and Sabourin, A. (2016). Feature clustering for extreme events
#'   analysis, with application to extreme stream-flow data. *New Frontiers in Mining Complex
#'   Patterns*, 132-147.
#' @family estimators
#' @examples
#' clef_directions(irish_wind, k = 329, kappa = 0.5)
#' @export
clef_directions <- function(x, k = NULL, kappa = 0.1, ..., margins = "rank",
                            na = c("fail", "omit", "zero"), keep_data = TRUE, ignore = NULL) {
  check_dots(...)
  keep_data <- check_flag(keep_data, "keep_data")
  ignore <- check_ignore(ignore)
  k <- check_levels(k, one = TRUE)
  settings <- c(new_settings(margins, 1, na), kappa = check_number(kappa, "kappa", 0, 1))
  data <- open_data(as_source(x), settings)
  settings$k <- check_level_range(k %||% default_level(data$n), data$n)
  found <- mark_extremes(data, settings$k, 1)
  found <- c(found, count_directions(found$sets))

  # CLEF's table holds the kept sets, not the extremes' own. They come by size and members, and
  # order() keeps that among equal counts.
  kept <- native(rs_clef(found$sets, settings$kappa))
  table <- list(
    members = unpack_sets(kept$sets), count = kept$counts, selected = kept$maximal == 1L
  )
  found$table <- lapply(table, `[`, order(-kept$counts))
  new_fit("clef", data, settings, found, keep_data, ignore)
}

clef_estimator <- function() {
  marking_estimator(
    name = "CLEF", refit = clef_directions, directions = marked_directions,
    counts_subsets = TRUE
  )
}
