# The largest values of each column, from one pass. The groups and the package's own estimator need
# nothing else of the data.
#
#   rows, values  for each column, those above its cutoff, which is its (count + 1)-th largest value
#   gaps          for each column, the first and last row of each run of missing values, if wanted
#   labelled      the `rows` among all these and their `labels`, if the data have any
#
# Under a trend they are those of the rows in its last climate.

find_tops <- function(data, count, gaps) {
  check_held(data, count * length(data$variables))
  merge <- function(a, b) {
    tops <- native(rs_merge_tops(a, b, count))
    tops$gaps <- Map(c, a$gaps, b$gaps)
    check_held(data, sum(lengths(tops$rows), lengths(tops$gaps)))
    rows <- c(a$labelled$rows, b$labelled$rows)
    kept <- rows %in% unlist(tops$rows)
    labels <- join_labels(list(a$labelled, b$labelled))
    tops$labelled <- list(rows = rows[kept], labels = labels[kept])
    tops
  }
  data$source$scan(
    top_block, count, gaps, data$trend[c("slopes", "last")], known = NULL, merge = merge,
    # Later blocks start from the cutoffs so far, and so send fewer and fewer values.
    revise = function(merged) list(known = merged$cutoffs)
  )
}

top_block <- function(block, count, gaps, trend, known) {
  tops <- if (is.null(trend)) {
    native(rs_tops(block, count, known))
  } else {
    native(rs_moved_tops(new_climate(block, block$covariate, trend), count))
  }
  if (block$offset > 0 || !is.null(block$rows)) {
    tops$rows <- lapply(tops$rows, input_rows, block = block)
  }
  tops$gaps <- if (gaps) {
    native(rs_gaps(block, input_rows(block, seq_len(rows_left(block)))))
  } else {
    rep(list(double()), length(tops$rows))
  }
  if (!is.null(block$labels)) {
    rows <- unique(unlist(tops$rows))
    tops$labelled <- list(rows = rows, labels = block$labels[rows - block$offset])
  }
  tops
}

# A number for each column that follows from which rows are high in it.
column_keys <- function(tops) {
  # `%%` gives the same remainders, several times more slowly.
  vapply(tops$rows, function(rows) sum((rows - 65521 * floor(rows / 65521))^2), 0)
}

# The columns of a fit by their keys, and then by name.
key_order <- function(fit) {
  order(fit$keys %||% double(length(fit$variables)), as_text(fit$variables), method = "radix")
}

# The labels of some rows of the tops, unless some chunk had none.
top_labels <- function(tops, rows) {
  at <- match(rows, tops$labelled$rows)
  if (!anyNA(at)) tops$labelled$labels[at]
}

# The largest value of each of some columns, as it was given, and where it stands.
largest_cells <- function(tops, columns, data) {
  largest <- function(part) vapply(columns, function(j) part[[j]][[which.max(tops$values[[j]])]], 0)
  rows <- largest(tops$rows)
  values <- largest(tops$values)
  if (!is.null(data$trend) && length(columns) > 0) {
    given <- gather_rows(data, sort(unique(rows)))
    values <- given$values[cbind(match(rows, given$rows), columns)]
  }
  new_frame(column = columns, row = rows, value = values, label = top_labels(tops, rows))
}

# The tops with each row's place in the order of time for its number.
tops_in_time <- function(tops, timeline) {
  if (!is.unsorted(timeline$steps)) {
    return(tops)
  }
  position <- as.double(order(order(timeline$steps)))
  tops$rows <- lapply(tops$rows, function(own) position[own])
  tops$gaps <- lapply(tops$gaps, function(ends) {
    first <- ends[seq_along(ends) %% 2 == 1]
    rep(sort(position[sequence(ends[seq_along(ends) %% 2 == 0] - first + 1, first)]), each = 2)
  })
  tops
}

# The `rows` and `sets` that `find(tops)` gives when it sees the rows in their order of time.
in_time_order <- function(tops, timeline, find) {
  found <- find(tops_in_time(tops, timeline))
  if (!is.unsorted(timeline$steps)) {
    return(found)
  }
  rows <- order(timeline$steps)
  back <- order(rows[found$rows])
  found$rows <- as.double(rows[found$rows][back])
  found$sets <- pack_sets(unpack_sets(found$sets)[back])
  found
}
