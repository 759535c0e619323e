#' Data in chunks, for more rows than memory holds
#'
#' Describes data that come in blocks of rows, such as many files. The result can be `x` in every
#' estimator, in [direction_path()] and in [tail_index()], and the answer is exactly the one that
#' the stacked rows would give.
#'
#' Chunks are read through the future package, so [future::plan()] decides where: in this process,
#' on local workers or on a cluster. A worker holds one chunk at a time and sends back summaries and
#' the rows that may be extreme. Most fits read each chunk twice on raw margins, and three
#' times on ranks. Wrap the call in [progressr::with_progress()] to follow each pass.
#'
#' This process holds the extreme rows: about \eqn{k d} values. A fit that would hold more than
#' `getOption("sparserv.max_held", 1e7)` of them stops with an error. MUSCLE's default grid reaches
#' 15% of the rows, so on large data give it a smaller `k`. [group_directions()] holds \eqn{3 k d}
#' values, and for the groups two more for each run of missing ones.
#'
#' A chunk that cannot be read, has other columns or a bad value, changes its values or dates
#' between passes or loses its worker gives an error of class `sparserv_error_chunk` that names it.
#' From version 1.40 of future, the chunks that still run are then cancelled.
#'
#' @param chunks A vector or list with an element for each chunk, such as file names.
#' @param read A function that takes one element of `chunks` and returns its rows, as anything in
#'   [sparserv-data]. It must return the same rows every time. The chunks must have the same
#'   columns, in any order if they are named. A chunk may be empty, or `NULL`.
#' @return A `chunked_data` object. Nothing is read until it is used.
#' @seealso `vignette("large-data")`
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' parts <- split(irish_wind, irish_wind$date >= as.Date("1970-01-01"))
#' files <- c(tempfile(), tempfile())
#' saveRDS(parts[[1]], files[[1]])
#' saveRDS(parts[[2]], files[[2]])
#'
#' sparse_rv_directions(chunked_data(files, readRDS))
#' unlink(files)
#' @export
chunked_data <- function(chunks, read) {
  check_given(chunks, "chunks")
  if (!(is.atomic(chunks) || is.list(chunks)) || length(chunks) == 0 || length(dim(chunks)) > 1) {
    stop_argument(
      "chunks", "a vector or list with an element for each chunk", describe(chunks),
      i = if (is.character(chunks)) "If it comes from `list.files()`, check the folder and pattern."
    )
  }
  structure(list(chunks = chunks, read = check_function(read, "read")), class = "chunked_data")
}

#' @export
print.chunked_data <- function(x, ...) {
  writeLines(paste0(
    "Data in ", count_of(length(x$chunks), "chunk"),
    if (is.character(x$chunks)) paste0(": ", format_list(basename(x$chunks), "", most = 3))
  ))
  invisible(x)
}

name_chunk <- function(x, i) {
  chunk <- x$chunks[[i]]
  name <- c(names(x$chunks)[i], if (is.character(chunk) && length(chunk) == 1) chunk)
  name <- name[!is.na(name) & nzchar(name)]
  paste0("chunk ", i, if (length(name) > 0) sprintf(" (%s)", as_text(name[[1]])))
}
