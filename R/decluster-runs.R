#' Keep one row for each cluster of extremes
#'
#' A storm that lasts three days gives three extreme rows. This keeps the peak of each such
#' cluster: the row with the largest sum, the first if several tie.
#'
#' To fit the peaks, give the estimator the same threshold: `sparse_rv_directions(peaks, t = t)`.
#' Apply any margins or power first, to all the rows, since ranks among the peaks alone mean
#' something else.
#'
#' @inheritParams sparse_rv_directions
#' @param x Non-negative data in order of time: a vector, or anything in [sparserv-data] that is in
#'   memory.
#' @param t The threshold. A cluster starts at a row whose sum is above it.
#' @param run How many rows in a row at or below `t` end a cluster. Rows that are dropped as missing
#'   count as such rows.
#' @return The peak rows of `x`, of the same class and with their labels. A `ts` gives a matrix or
#'   vector named by time, since its peaks are not evenly spaced.
#' @examples
#' wind <- to_pareto(irish_wind)
#' t <- quantile(rowSums(wind), 0.95)
#' peaks <- decluster_runs(wind, t, run = 2)
#' c(days = sum(rowSums(wind) > t), storms = nrow(peaks))
#' head(round(peaks), 3)
#' @export
decluster_runs <- function(x, t, run = 1, ..., na = c("fail", "omit", "zero")) {
  check_dots(...)
  t <- check_number(t, "t", min = 0)
  run <- check_count(run, "run")
  check_given(x, "x")
  if (is_chunked(x)) {
    stop_not_data(x, "x", vector = TRUE)
  }
  data <- open_data(
    x, new_settings("none", 1, na), wanted = function(n) want_above(t), vector = TRUE
  )
  above <- data$leaders %||% find_leaders(data, new_scale(1), want_above(t))
  refuse_overflow(above$upper, above$rows)
  peaks <- above$rows[native(rs_cluster_peaks(above$rows, above$upper, run))]

  kept <- if (length(dim(x)) == 2) x[peaks, , drop = FALSE] else x[peaks]
  if (stats::is.ts(x)) {
    times <- as.character(data$block$labels[peaks])
    if (is.matrix(kept)) rownames(kept) <- times else names(kept) <- times
  }
  kept
}
