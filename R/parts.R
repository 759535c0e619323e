# A part is some `rows` of the input, with a matrix of their `values` and any `labels`.

# A list of one part: the `rows` that are in this block, with their `values` and `labels`.
gather_block <- function(block, rows) {
  rows <- rows[rows > block$offset & rows <= block$offset + block$nrow]
  at <- block_rows(block, rows)
  rows <- rows[!is.na(at)]
  values <- native(rs_gather(block, at[!is.na(at)]))
  list(list(rows = rows, values = values, labels = block$labels[rows - block$offset]))
}

# Some columns of a block, in some of the rows that it has left.
column_part <- function(block, columns, rows = seq_len(rows_left(block))) {
  values <- native(rs_gather(take_columns(block, columns), rows))
  list(rows = input_rows(block, rows), values = values)
}

# A list of that part, in all rows or in those of the input that are `wanted`.
gather_columns <- function(block, columns, wanted = NULL) {
  rows <- seq_len(rows_left(block))
  rows <- if (is.null(wanted)) rows else rows[input_rows(block, rows) %in% wanted]
  list(column_part(block, columns, rows))
}

take_rows <- function(part, which) {
  if (length(which) < length(part$rows)) {
    part$rows <- part$rows[which]
    part$labels <- part$labels[which]
    part$values <- native(rs_gather(part$values, which))
  }
  part
}

join_parts <- function(parts) {
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  field <- function(name) lapply(parts, `[[`, name)
  list(
    rows = unlist(field("rows")), values = do.call(rbind, field("values")),
    labels = join_labels(parts)
  )
}

# Blocks whose labels differ in kind have none in common. One without rows has no say.
join_labels <- function(parts) {
  labels <- lapply(Filter(function(part) length(part$rows) > 0, parts), `[[`, "labels")
  if (length(labels) == 1) {
    labels[[1]]
  } else if (length(unique(lapply(labels, class))) == 1) {
    do.call(c, labels)
  }
}
