# Rows in chunks. Reading them is nearly all of the cost, so the sketches come with the first pass
# and the glimpse with the second.
chunk_source <- function(x, vector, roles) {
  need_package("future", "for `chunked_data()`")
  chunks <- list2env(list(x = x, needs = find_needs(x$read), vector = vector, roles = roles))
  list(
    x = x,
    survey = function(plan) survey_chunks(chunks, plan),
    use = function(layout, periods = NULL) {
      chunks$layout <- layout
      rows <- glimpse_rows(sum(chunks$sizes), layout$columns)
      chunks$glimpsed <- list(rows = rows, periods = periods)
    },
    follow = function(trend) chunks$trend <- trend,
    scan = function(task, ..., merge, revise = NULL, rows = NULL) {
      scan_chunks(chunks, task, list(...), merge, revise, rows)
    },
    sketch = function(depth) chunks$sketches[[1]]$columns[chunks$layout$columns],
    glimpse = function() {
      chunks[["glimpse"]] %||% scan_chunks(
        chunks, glimpse_block, chunks$glimpsed, merge_glimpses,
        rows = c(chunks$glimpsed$rows, chunks$glimpsed$periods$rows)
      )
    },
    block = function() NULL,
    room = max_held,
    fingerprint = function() {
      lapply(c(values = "values", labels = "labels"), function(part) {
        vapply(chunks$fingerprints, `[[`, "", part)
      })
    },
    name_row = function(row) {
      i <- chunk_of(chunks, row)
      sprintf("row %s of %s", format_count(row - chunks$offsets[[i]]), name_chunk(x, i))
    },
    error_class = "chunk"
  )
}

chunk_of <- function(chunks, rows) {
  findInterval(rows - 1, chunks$offsets)
}

# The first pass also learns each chunk's size and fingerprint. The first chunk with rows fixes the
# columns, so chunks are read one at a time until it is found.
survey_chunks <- function(chunks, plan) {
  count <- length(chunks$x$chunks)
  sizes <- double(count)
  fingerprints <- vector("list", count)
  survey <- NULL
  args <- plan[c("nonnegative", "keep", "sketch", "omit")]
  run_chunks(
    chunks, seq_len(count), survey_chunk,
    job = function(i) list(args = args),
    alone = function() is.null(survey),
    take = function(i, result) {
      sizes[[i]] <<- result$nrow
      fingerprints[[i]] <<- result$fingerprint
      if (result$nrow > 0 && is.null(survey)) {
        survey <<- result$summary
        chunks$roles$numbered <- !is.null(survey$numbering)
        chunks$roles[c("years", "dates")] <- list(survey$years %||% NA, survey$dates %||% NA)
        blank <- survey$variables[is_blank(survey)]
        chunks$columns <- c(survey[c("variables", "label_name")], list(blank = blank))
        chunks$columns$units <- survey$units
        chunks$columns$covariate_unit <- survey$covariate_unit
      } else if (result$nrow > 0) {
        survey <<- merge_surveys(survey, result$summary, plan$omit)
      }
    }
  )
  if (is.null(survey)) {
    stop_sparserv("empty", "`x` must hold some numbers.", x = "Every chunk is empty.")
  }
  chunks$sizes <- sizes
  chunks$offsets <- cumsum(sizes) - sizes
  chunks$fingerprints <- fingerprints
  chunks$sketches <- merge_sketches(survey$sketches, all = TRUE)
  survey
}

scan_chunks <- function(chunks, task, args, merge, revise = NULL, rows = NULL) {
  needed <- if (is.null(rows)) seq_along(chunks$sizes) else unique(chunk_of(chunks, rows))
  glimpse <- if (is.null(rows) && is.null(chunks[["glimpse"]])) chunks$glimpsed
  merged <- NULL
  run_chunks(
    chunks, needed, task,
    job = function(i) {
      revised <- if (!is.null(revise) && !is.null(merged)) revise(merged)
      list(
        args = replace(args, names(revised), revised), layout = chunks$layout, glimpse = glimpse,
        offset = chunks$offsets[[i]], fingerprint = chunks$fingerprints[[i]],
        trend = trend_of_rows(chunks$trend, chunks$offsets[[i]] + seq_len(chunks$sizes[[i]]))
      )
    },
    take = function(i, result) {
      if (result$nrow > 0) {
        chunks$glimpse <- merge_glimpses(chunks[["glimpse"]], result$glimpse)
        merged <<- if (is.null(merged)) result$summary else merge(merged, result$summary)
      }
    }
  )
  merged
}
