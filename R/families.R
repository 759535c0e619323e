# What estimators share of their descriptions, whose fields estimator.R lists.

# An estimator overrides what differs from its family. Its `checks` are added to the family's, and
# NULL takes one away.
new_estimator <- function(family, ...) {
  shared <- list(
    format = 1L, na = c("fail", "omit", "zero"), loadings = member_loadings, match = match_sets,
    call = "published",
    counts_subsets = FALSE, wording = direction_wording, share = function(fit) fit$k / fit$n,
    extremes = function(fit, values) {
      list(values = values, thresholds = rep(fit$threshold, nrow(values)))
    },
    checks = list(
      fragmented = find_fragments, few_extremes = find_few_extremes,
      nothing_selected = find_nothing_selected
    )
  )
  Reduce(utils::modifyList, list(family, list(...)), shared)
}

# The estimators that take a row's size from its sum, and its direction from its projection.
projecting_estimator <- function(...) {
  family <- list(
    k_is_count = TRUE,
    sizes = function(fit, values) native(rs_row_sizes(values, FALSE)),
    directions = function(fit, values) native(rs_directions(values, fit$threshold)),
    weights = projected_weights,
    checks = list(
      light_tail = find_light_tail, dominant_column = find_dominant, collapsed = find_collapse
    ),
    marks = function(fit, found) mark_columns(found$pool %||% found$values, fit$n)
  )
  new_estimator(family, ...)
}

# The estimators that take a row's size from its maximum, and its direction from its large values.
marking_estimator <- function(...) {
  family <- list(
    k_is_count = FALSE,
    sizes = function(fit, values) native(rs_row_sizes(values, TRUE)),
    weights = member_weights,
    marks = function(fit, found) found$sets
  )
  new_estimator(family, ...)
}

marked_directions <- function(fit, values, share = 1) {
  cutoffs <- rep(fit$threshold, ncol(values))
  native(rs_marked_rows(values, cutoffs, cutoffs * share))$sets
}

projected_weights <- function(fit, extremes) {
  values <- extremes$values
  for (t in unique(extremes$thresholds)) {
    own <- extremes$thresholds == t
    values[own, ] <- native(rs_projections(values[own, , drop = FALSE], t))
  }
  values
}

member_weights <- function(fit, extremes) {
  values <- extremes$values
  members <- fit$extremes$members
  at <- cbind(rep(seq_along(members), lengths(members)), unlist(members))
  replace(0 * values, at, values[at])
}

direction_wording <- list(
  noun = "direction",
  title = function(fit) paste("Extremal directions by", estimator_of(fit)$name),
  count = function(fit, table) {
    sprintf(
      "%s selected of %s seen, %s maximal", count_of(nrow(table), "direction"),
      format_count(length(fit$table$count)), format_count(sum(table$maximal))
    )
  },
  columns = function(table) list(maximal = format(ifelse(table$maximal, "*", ""), width = 7)),
  footer = function(fit) NULL
)
