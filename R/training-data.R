# The data that a fit refers to, for the methods that need them again.

# A data.table gains and loses columns in place, so a fit keeps its own list of them.
kept_data <- function(x) {
  if (inherits(x, "data.table")) frame_from(.subset(x, seq_along(x)), nrow(x)) else x
}

# Files can change under a fit, and data.table can change any data frame's columns in place. Of a
# data frame about 1,000 rows are hashed, which finds a changed column or order at no real cost.
fingerprint_data <- function(data) {
  if (is_chunked(data$x)) {
    data$chunks$fingerprints
  } else if (is.data.frame(data$x)) {
    native(rs_fingerprint(data$block, ceiling(data$n / 1000)))
  }
}

training_data <- function(fit, purpose, in_memory = FALSE, remedy = NULL) {
  if (is.null(fit$data)) {
    stop_sparserv(
      "no_data", sprintf("%s needs the data, which this fit did not keep.", purpose),
      i = "Fit again with `keep_data = TRUE`.", i = remedy
    )
  }
  if (in_memory && is_chunked(fit$data)) {
    stop_sparserv(
      "no_data", sprintf("%s needs the data in memory, but this fit read them in chunks.", purpose),
      i = remedy
    )
  }
  data <- quietly(open_data(fit$data, fit$settings))
  same <- identical(data$variables, fit$variables) && data$n == fit$n &&
    identical(fingerprint_data(data), fit$fingerprint)
  if (!same) {
    stop_sparserv(
      "changed", "The data have changed since the fit was made.",
      i = "Fit again. To shield a fit from changes to a data.table, fit a `data.table::copy()`."
    )
  }
  data
}

fit_scale <- function(fit) {
  new_scale(fit$settings$power, fit$floors)
}
