# The data that a fit refers to, for the methods that need them again.

# A data.table gains and loses columns in place, so a fit keeps its own list of them.
kept_data <- function(x) {
  if (inherits(x, "data.table")) bare_frame(x) else x
}

# Versions before 0.4.0 took a table's groups for variables, and their fits must still read it so.
fit_data <- function(fit) {
  x <- fit$data
  if (length(grouping_keys(x)) > 0) bare_frame(x) else x
}

check_kept_data <- function(fit, purpose, remedy = NULL) {
  if (is.null(fit$data)) {
    stop_sparserv(
      "no_data", sprintf("%s needs the data, which this fit did not keep.", purpose),
      i = "Fit again with `keep_data = TRUE`.", i = remedy
    )
  }
}

check_in_memory <- function(fit, purpose, remedy) {
  check_kept_data(fit, purpose, remedy)
  if (is_chunked(fit$data)) {
    stop_sparserv(
      "no_data", sprintf("%s needs the data in memory, but this fit read them in chunks.", purpose),
      i = remedy
    )
  }
}

training_source <- function(fit, purpose) {
  check_kept_data(fit, purpose)
  as_source(fit_data(fit), vector = TRUE, settled_roles(fit$layout, fit$trend))
}

# The columns of a fit in memory, in all the rows of its input.
training_block <- function(fit) {
  block <- as_block(fit_data(fit), vector = TRUE)
  take_columns(without_labels(block, settled_roles(fit$layout, fit$trend)), fit$layout$columns)
}

# The data through the gate again, `moved` along any trend as they were for the fit. The dots go to
# open_data().
training_data <- function(fit, purpose, ..., source = training_source(fit, purpose), moved = TRUE) {
  trend <- if (moved) fit$trend else fit$trend[names(fit$trend) != "slopes"]
  data <- quietly(open_data(source, fit$settings, ..., profiled = 0, trend = trend))
  hashes <- source$fingerprint()
  # Up to format 4, the hash of such labels followed the session's time zone or encoding.
  is_known <- !grepl("~", hashes$labels) | grepl("~", fit$label_fingerprint)
  same <- identical(data$variables, fit$variables) && data$n == fit$n &&
    identical(hashes$values, fit$fingerprint) &&
    all(hashes$labels == fit$label_fingerprint | !is_known)
  if (!same) {
    stop_sparserv(
      "changed", "The data have changed since the fit was made.",
      i = "Fit again. To shield a fit from changes to a data.table, fit a `data.table::copy()`."
    )
  }
  data
}

# The same with their `tops`, to a `depth` of rs_depths().
training_tops <- function(fit, purpose, depth) {
  data <- training_data(fit, purpose, sketch = FALSE)
  count <- native(rs_depths(data$n, length(data$variables)))[[depth]]
  gaps <- fit$settings$na == "pairwise" && any(data$sizes < data$n)
  c(data, list(tops = find_tops(data, count, gaps)))
}

# Whether a fit's `tests` are those of all its columns. As they are, small ones are left out.
has_search <- function(fit) {
  !is.null(fit[["tests"]]) && length(unique(unlist(directions(fit)))) == length(fit$variables)
}

# The tests of all its columns, from the `data` of training_tops() if the fit lacks them.
tests_of <- function(fit, data) {
  if (has_search(fit)) fit$tests else find_maximal(data)$tests
}

# Some whole `columns` of a fit's data, and some `sampled` ones in about a `share` of the rows. Each
# comes with its `rows` of the input, their `steps` in time and any `covariate`. `sizes`,
# `timeline` and `nrow` are those of open_data(). It takes one pass, and moves no value.
training_columns <- function(fit, columns, sampled, share, purpose) {
  source <- training_source(fit, purpose)
  check_held(
    list(source = source), fit$n * max(length(columns), share * length(sampled)),
    "The values of `fit` that the question needs are",
    "Ask about fewer variables, or fit a sample of the rows."
  )
  # A chunk does not yet know where its rows stand. Where there is room it sends them all, so that
  # the sample is the same as in memory.
  later <- is.finite(source$room()) && fit$n * length(sampled) <= source$room()
  keep <- list(
    layout = fit$layout, columns = columns, sampled = sampled, share = if (later) 1 else share
  )
  data <- training_data(fit, sketch = FALSE, keep = keep, source = source, moved = FALSE)
  join <- function(name, share = 1) {
    kept <- join_parts(lapply(data$kept, `[[`, name))
    kept <- take_rows(kept, sampled_rows(kept$rows, share))
    list(
      values = kept$values, rows = kept$rows, steps = steps_of(data$timeline, kept$rows),
      covariate = data$covariate[kept$rows]
    )
  }
  c(
    list(whole = join("whole"), sample = join("sample", if (later) share else 1)),
    data[c("sizes", "timeline")], data$census["nrow"]
  )
}

# The `values` of the fit's extremes on its scale, and their `thresholds`.
extreme_values <- function(fit, purpose) {
  data <- training_data(fit, purpose, sketch = FALSE)
  check_cells(
    nrow(fit$extremes), length(fit$variables), "The matrix of extremes", "Fit fewer columns."
  )
  values <- gather_rows(data, unique(fit$extremes$row))$values
  estimator_of(fit)$extremes(fit, data$margins$rescale(data, values, fit_scale(fit)))
}

# A fit that did not store its units has them in its data.
fit_units <- function(fit) {
  has_units <- function(x) is.object(x) && !is.null(unit_of(x))
  data <- fit_data(fit)
  if (is.null(fit$units) && any(vapply(if (is.list(data)) data else list(data), has_units, NA))) {
    return(block_units(training_block(fit)))
  }
  fit$units
}

covariate_unit <- function(fit) {
  trend <- fit$trend
  trend[["unit"]] %||% if (is.data.frame(fit$data)) unit_of(fit$data[[trend$column %||% ""]])
}
