# What a worker does with one chunk: read it, check that it is what the coordinator expects, and
# summarise it.
work_on_chunk <- function(job) {
  previous <- options(sparserv.threads = job$threads)
  on.exit(options(previous))
  result <- summarise_chunk(job)
  # R would otherwise keep a large chunk until well after the next one is read. A collection
  # takes about 0.1 s, which is longer than a quick reader needs for a smaller chunk.
  if (result$values > 1e7) {
    gc()
  }
  result
}

summarise_chunk <- function(job) {
  rows <- job$read(job$chunk)
  empty <- is.null(rows) || (NROW(rows) == 0 && !is.function(rows))
  fingerprint <- c(values = "empty", labels = "empty")
  if (!empty) {
    block <- without_labels(as_block(rows, "read(chunk)", job$vector), job$roles)
    block <- align_chunk(block, job$columns)
    fingerprint <- fingerprint_block(block, 1)
  }
  if (any(fingerprint != job$fingerprint)) {
    stop_sparserv(
      "changed", "It changed between two passes over the data.",
      i = "`read` must return the same rows every time. If it simulates them, set a seed in it."
    )
  }
  if (empty) {
    return(list(nrow = 0, values = 0, fingerprint = fingerprint))
  }
  if (!is.null(job$layout)) {
    block <- apply_trend(apply_layout(block, job$layout), job$trend)
    block$offset <- job$offset
  }
  summary <- do.call(job$task, c(list(quote(block)), job$args))
  values <- as.double(block$nrow) * length(block$columns)
  list(
    nrow = block$nrow, values = values, fingerprint = fingerprint, summary = summary,
    glimpse = if (!is.null(job$glimpse)) glimpse_block(block, job$glimpse$rows, job$glimpse$periods)
  )
}

align_chunk <- function(block, columns) {
  if (is.null(columns)) {
    return(block)
  }
  # In a chunk of blank rows, the column of dates looks like an empty variable. That chunk may be
  # this one, or the first.
  if (any(block$label_name %in% columns$blank)) {
    block$values <- c(block$values, list(rep(NA_real_, block$nrow)))
    block$columns <- c(block$columns, length(block$values))
    block$variables <- c(block$variables, block$label_name)
  }
  blank_dates <- block$variables %in% setdiff(columns$label_name, columns$variables)
  block <- take_columns(block, which(!blank_dates))
  order <- match_columns(columns$variables, block$variables)
  if (is.null(order) || length(order) < length(block$columns)) {
    stop_columns("Its columns differ from those of the first chunk.", columns$variables, block)
  }
  block$covariate <- convert_units(
    with_unit(block$covariate, block$covariate_unit), columns$covariate_unit, "The covariate"
  )
  convert_block(take_columns(block, order), columns$units, "read(chunk)")
}
