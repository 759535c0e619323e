# A source gives the rows of the data to the stages, which never ask where the rows are.
# memory_source() and chunk_source() both return this list:
#
#   x            what the user gave
#   survey       function(plan): the first pass, which gives survey_block() of all rows
#   use          function(layout, periods): leaves rows and columns out of all that follows. The
#                glimpse is to profile any `periods`
#   follow       function(trend): gives every block that trend from now on
#   scan         function(task, ..., merge, revise, rows): `task(block, ...)` of every block, joined
#                by `merge(a, b)`. `revise(merged)` may give new arguments for the blocks to come,
#                and `rows` lets the pass skip blocks without any of them
#   sketch       function(depth): a sketch of each column down to `depth`, if the plan asked for it
#   glimpse      function(): glimpse_block() of all rows
#   block        function(): all rows as one block, or NULL if they are never in one place
#   room         function(): the most values that a pass may collect
#   fingerprint  function(): hashes of the `values` and `labels`, or NULL if they cannot change
#   name_row     function(row): a row of the input in the terms that the user can look up
#   error_class  of an error about one row
#
# `vector` allows a plain vector, and `roles` are as in without_labels().
as_source <- function(x, vector = FALSE, roles = list()) {
  check_given(x, "x")
  make <- if (is_chunked(x)) chunk_source else memory_source
  make(x, vector, roles)
}

# The values and labels of some rows of the input, which must be in rising order.
gather_rows <- function(data, rows) {
  check_held(data, as.double(length(rows)) * length(data$variables))
  join_parts(data$source$scan(gather_block, rows, merge = c, rows = rows))
}

# The `values` of some columns, with their `rows`. Those in memory are not copied.
whole_columns <- function(data, columns) {
  block <- data$source$block()
  if (is.null(block)) {
    return(join_parts(data$source$scan(gather_columns, columns, merge = c)))
  }
  list(rows = block$rows %||% seq_len(block$nrow), values = take_columns(block, columns))
}

# The values that a column has, with their `rows`, in order of time: all, or those in some `rows`.
read_in_time <- function(data, column, rows = NULL) {
  read <- join_parts(data$source$scan(gather_columns, column, rows, merge = c))
  in_time <- order(steps_of(data$timeline, read$rows))
  known <- in_time[!is.na(read$values[in_time])]
  list(rows = read$rows[known], values = read$values[known])
}

# The unit of each column, or NULL. Of chunks that takes a pass.
source_units <- function(source) {
  plan <- list(nonnegative = FALSE, omit = FALSE, sketch = FALSE, keep = NULL, scale = new_scale(1))
  source$survey(plan)$units
}

# `check(read, steps)` of some whole columns, which gives so many numbers, the `width`, for each
# that it finds. The result has those `columns`, the matrix of their `values`, and the `rows` read.
# The columns come at most `size` at a time, the likeliest first, until a batch has none. So a check
# of sound data stays a small part of a fit.
reread <- function(data, columns, width, size, check) {
  size <- min(size, data$source$room() %/% data$n)
  found <- list(columns = integer(), values = matrix(0, width, 0))
  while (length(batch <- utils::head(columns, size)) > 0) {
    read <- whole_columns(data, batch)
    own <- check(read, as.double(steps_of(data$timeline, read$rows)))
    found <- list(
      columns = c(found$columns, batch[lengths(own) > 0]), rows = read$rows,
      values = matrix(as.double(c(found$values, unlist(own))), width)
    )
    columns <- if (any(lengths(own) > 0)) columns[-seq_along(batch)]
  }
  found
}
