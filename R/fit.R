# The last stage of every estimator: to assemble its result, and check it.

# `found$own` holds any fields that only this estimator has.
new_fit <- function(method, data, settings, found, keep_data, ignore) {
  fingerprint <- if (keep_data) data$source$fingerprint()
  fit <- structure(
    list(
      format_version = format_of_data(data),
      method = method,
      k = as.double(found$k),
      threshold = found$threshold,
      n = data$n,
      variables = data$variables,
      table = found$table %||% found[c("members", "count", "selected")],
      extremes = new_frame(
        row = found$rows, label = found$labels, members = found$members[found$ids]
      ),
      levels = found$levels,
      level_masses = found$level_masses,
      cut = found$cut,
      settings = settings,
      layout = data$layout,
      data = if (keep_data) kept_data(data$source$x),
      fingerprint = fingerprint$values
    ),
    class = "extremal_directions"
  )
  fit[names(found$own)] <- found$own
  fit$format_version <- max(fit$format_version, estimator_of(fit)$format)
  fit$margins_reason <- data$reason
  fit$steps <- if (!is.null(data$timeline)) steps_of(data$timeline, found$rows)
  fit$label_fingerprint <- fingerprint$labels
  fit$omitted <- data$omitted
  fit$units <- data$units
  fit$trend <- data$trend
  findings <- diagnose(fit, c(found, list(timeline = data$timeline)), data)
  settled <- Filter(length, settle_findings(findings, estimator_of(fit)$call, fit, ignore))
  replace(fit, names(settled), settled)
}

# The first format whose release reads the data of a fit as this one does.
format_of_data <- function(data) {
  x <- data$source$x
  is_series <- is.atomic(x) && length(dim(x)) < 2
  is_fourth <- !is.null(data$trend) || !is.null(data$layout$years) || is_series
  if (!is.null(data$layout$dates)) 5L else if (is_fourth) 4L else 1L
}

diagnose <- function(fit, found, data) {
  found$facts <- data$facts <- data$facts %||% read_facts(data)
  found$screened <- screen_data(data, fit$settings, unique(found$rows))
  c(found$screened, lapply(estimator_of(fit)$checks, function(check) check(fit, found)))
}
