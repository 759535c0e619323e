# Users save and share answers, summaries and plots, so those hold only what they print or draw.

# A reference to `x` that saveRDS() leaves empty. It is sealed, so that identical() and all.equal()
# see no difference between two of them.
new_unsaved <- function(x) {
  key <- new.env(parent = emptyenv())
  # A weak reference would copy a value, but not an environment.
  box <- list2env(list(x = x), parent = emptyenv())
  native(rs_seal(list(key = key, weak = rlang::new_weakref(key, box))))
}

# NULL once it has been saved.
unsaved_value <- function(reference) {
  rlang::wref_value(native(rs_unseal(reference))$weak)$x
}

# What an answer about some `columns` prints of its fit.
outline_of <- function(fit, columns) {
  trend <- fit$trend
  named <- c(columns, if (isTRUE(trend$is_default)) which(has_slope(trend)))
  list(
    variables = replace(fit$variables, -named, ""), n = fit$n, units = fit_units(fit),
    layout = list(dates = fit$layout$dates, named = fit$layout$named),
    trend = if (!is.null(trend)) {
      list(
        is_time = trend$is_time, is_default = trend$is_default, column = trend$column,
        slopes = list(level = 0 * trend$slopes$level)
      )
    }
  )
}

# What a summary prints of its fit: no row of the data, and of its extremes only the number.
without_rows <- function(fit) {
  fit[c("data", "steps", "weights")] <- NULL
  fit$trend$values <- NULL
  fit$extremes <- fit$extremes[0]
  fit
}

# A ggplot keeps the frame of each function that gave it a mapping or a formula, with all that this
# held. serialize() visits those frames, and here they are emptied. So a mapping must take any local
# value by `!!`, and a function that a plot keeps must use none.
without_frames <- function(plot) {
  serialize(plot, NULL, refhook = function(frame) {
    if (is.environment(frame) && identical(topenv(frame), topenv())) {
      rm(list = names(frame), envir = frame)
      "emptied"
    }
  })
  plot
}
