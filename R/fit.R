# The last stage of every estimator: to assemble its result, and check it.

# `found$own` holds any fields that only this estimator has.
new_fit <- function(method, data, settings, found, keep_data) {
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
  fit$diagnostics <- list_findings(findings)
  suspects <- Filter(length, lapply(findings, `[[`, "columns"))
  fit$suspects <- if (length(suspects) > 0) lapply(suspects, unname)
  warn_findings(fit$diagnostics)
  fit
}

# The first format whose release reads the data of a fit as this one does.
format_of_data <- function(data) {
  x <- data$source$x
  is_series <- is.atomic(x) && length(dim(x)) < 2
  if (!is.null(data$trend) || !is.null(data$layout$years) || is_series) 4L else 1L
}

diagnose <- function(fit, found, data) {
  checks <- estimator_of(fit)$checks
  checks <- checks[order(match(names(checks), finding_codes))]
  found$screened <- screen_data(data, fit$settings, unique(found$rows))
  for (code in intersect(estimator_of(fit)$harmless, names(Filter(length, found$screened)))) {
    found$screened[[code]][c("severity", "columns")] <- list("note", NULL)
  }
  c(found$screened, lapply(checks, function(check) check(fit, found)))
}

# The order in which findings are listed. The codes of a new estimator's own checks come last.
finding_codes <- c(
  "light_tail", "dominant_column", "no_pruning", "few_extremes", "nothing_selected", "fragmented",
  "collapsed"
)
