# DAMEX and CLEF compare each value with a cutoff, so on rank margins they need no ranks: only the
# order statistic of each column at which the Pareto scale passes the cutoff.

# The rows with a value above t = n / k, and in each the columns above `share` times t.
mark_extremes <- function(data, k, share) {
  threshold <- data$n / k
  cutoffs <- data$margins$cutoffs(data, unique(threshold * c(1, share)))
  found <- data$source$scan(mark_block, cutoffs, merge = function(a, b) {
    check_held(data, length(a$sets$members) + length(b$sets$members))
    list(rows = c(a$rows, b$rows), labels = join_labels(list(a, b)), sets = Map(c, a$sets, b$sets))
  })
  if (length(found$rows) == 0) {
    stop_no_extremes(threshold, "No value is above n / k.", data$margins$wording$no_marks)
  }
  c(found, list(k = k, threshold = threshold))
}

mark_block <- function(block, cutoffs) {
  found <- native(rs_marked_rows(block, cutoffs[1, ], cutoffs[nrow(cutoffs), ]))
  found$rows <- input_rows(block, found$rows)
  found$labels <- block$labels[found$rows - block$offset]
  found
}
