#' Keep one row for each cluster of extremes
#'
#' A storm that lasts three days gives three extreme rows. This keeps the peak of each such
#' cluster: the row with the largest sum, the first if several tie. Where the rows have dates or
#' times, the clusters [follow those][sparserv-data], whatever the order and the gaps of the rows.
#'
#' To fit the peaks, give Algorithm 1 the same threshold:
#' `sparse_rv_directions(peaks, p = 0.3, t = t)`.
#' Apply any margins or power first, to all the rows, since ranks among the peaks alone mean
#' something else.
#'
#' @inheritParams sparse_rv_directions
#' @param x Non-negative data: a vector, or anything in [sparserv-data] that is in memory. Rows
#'   without dates must be in order of time.
#' @param t The threshold. A cluster starts at a row whose sum is above it.
#' @param run How many steps in a row at or below `t` end a cluster. Rows that are absent, or
#'   dropped as missing, count as such steps.
#' @param keep `"peak"` keeps the peak row as it is. `"maxima"` fills it with each column's largest
#'   value over the cluster. That suits an event which reaches the variables on different days, as a
#'   flood does.
#' @return The peak rows of `x` in order of time, of the same class and with their labels. A `ts`
#'   gives a matrix or vector named by time, since its peaks are not evenly spaced.
#' @examples
#' wind <- to_pareto(irish_wind)
#' t <- quantile(rowSums(wind), 0.95)
#' peaks <- decluster_runs(wind, t, run = 2)
#' c(days = sum(rowSums(wind) > t), storms = nrow(peaks))
#' head(round(peaks), 3)
#' @export
decluster_runs <- function(x, t, run = 1, ..., na = c("fail", "omit", "zero"), keep = "peak") {
  check_dots(...)
  check_given(t, "t")
  run <- check_count(run, "run")
  keep <- check_choice(keep, "keep", c("peak", "maxima"))
  source <- memory_source(x, vector = TRUE)
  # Which of the columns that are not dates are variables.
  columns <- source$block()$columns
  t <- check_number(in_common_unit(t, block_units(source$block())), "t", min = 0)
  data <- open_data(source, new_settings("none", 1, na), wanted = function(n) want_above(t))
  above <- find_leaders(data, new_scale(1), want_above(t))
  refuse_overflow(above$upper, above$rows)
  in_time <- order(steps_of(data$timeline, above$rows))
  steps <- steps_of(data$timeline, above$rows[in_time])
  peaks <- above$rows[in_time][native(rs_cluster_peaks(steps, above$upper[in_time], run))]

  kept <- if (length(dim(x)) == 2) x[peaks, , drop = FALSE] else x[peaks]
  if (keep == "maxima" && length(dim(x)) == 2 && length(peaks) > 0) {
    kept <- fill_maxima(kept, x, columns[data$layout$columns], rows_of_maxima(data, steps, run))
  }
  if (stats::is.ts(x)) {
    times <- as.character(source$block()$labels[peaks])
    if (is.matrix(kept)) rownames(kept) <- times else names(kept) <- times
  }
  kept
}

# For each column, the row of its largest value in each cluster. `steps` are those of the extremes.
rows_of_maxima <- function(data, steps, run) {
  ends <- c(diff(steps) > run, TRUE)
  block <- data$source$block()
  rows <- input_rows(block, seq_len(data$n))
  times <- steps_of(data$timeline, rows)
  cluster <- findInterval(times, steps[c(TRUE, ends[-length(ends)])])
  inside <- which(times <= c(-Inf, steps[ends])[cluster + 1])
  apply(native(rs_gather(block, inside)), 2, simplify = FALSE, function(values) {
    ranking <- inside[order(cluster[inside], -values)]
    rows[ranking[!duplicated(cluster[ranking])]]
  })
}

# Each value is taken from `x` itself, so a column keeps its type and its units.
fill_maxima <- function(kept, x, columns, rows) {
  if (is.data.frame(x)) {
    columns <- which(vapply(x, column_kind, "", n = nrow(x)) != "date")[columns]
  }
  for (j in seq_along(columns)) {
    if (is.data.frame(x)) {
      kept[[columns[[j]]]] <- x[[columns[[j]]]][rows[[j]]]
    } else {
      kept[, columns[[j]]] <- c(as.matrix(x[rows[[j]], columns[[j]]]))
    }
  }
  kept
}
