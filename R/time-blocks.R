# A fit's rows in blocks of time, for the intervals and the test that refit on those.

# Eight blocks can be halved in 35 ways, and fewer give a variance that is mostly luck.
least_blocks <- 8

# The rows of a fit: their `values` on its margins, their `steps` in time from zero, which of them
# are its `extremes`, whether they are `dated`, the steps `in_year`, and any `times`. Ranks get no
# power or floors, since each refit ranks anew.
timed_rows <- function(fit, purpose) {
  check_in_memory(fit, purpose, "Blocks of time are drawn from one table in memory.")
  data <- training_data(fit, sketch = FALSE)
  block <- data$source$block()
  rows <- input_rows(block, seq_len(data$n))
  steps <- steps_of(data$timeline, rows)
  list(
    values = if (data$margins$as_measured) {
      scale_values(block, fit_scale(fit))
    } else {
      native(rs_to_pareto(block, NULL))
    },
    steps = as.double(steps - min(steps)), extremes = match(fit$extremes$row, rows),
    dated = !is.null(data$timeline), in_year = data$timeline$in_year %||% NA_real_,
    times = if (!is.null(data$timeline)) {
      days_of(data$timeline, rows)
    } else if (stats::is.ts(fit$data)) {
      block$labels[rows]
    }
  )
}

# A column's top tenth is high. Fewer values would hide a slow drift, and more are not its tail.
suggest_block <- function(rows) {
  cutoffs <- native(rs_cutoffs(rows$values, nrow(rows$values) %/% 10))
  high <- native(rs_marked_rows(rows$values, cutoffs, cutoffs))
  native(rs_block_length(rows$steps, rows$extremes, high, ncol(rows$values)))
}

# The default leaves a record so many blocks. With eight, random splits of the industries' years
# raised 1% of false alarms for 5%.
default_blocks <- 20

# The length that the runs in some records suggest, and the length to use. Where runs last for a
# season, blocks are whole `years` if there are enough of those, so that each has the same seasons.
default_block <- function(records) {
  each <- function(find) vapply(records, find, 0)
  suggested <- max(each(suggest_block))
  count <- function(block) min(each(function(rows) length(unique(rows$steps %/% block))))
  most <- max(count(1) %/% default_blocks, 1)
  year <- max(each(function(rows) rows$in_year))
  if (!isTRUE(year > 1 && 4 * suggested >= year && count(round(year)) >= least_blocks)) {
    return(list(suggested = suggested, used = min(suggested, most)))
  }
  years <- min(ceiling(suggested / year), max(most %/% year, 1))
  list(suggested = suggested, used = round(years * year), years = years)
}

# The block of each row, from 1. A gap in time holds no blocks.
cut_blocks <- function(steps, block, arg) {
  blocks <- steps %/% block
  held <- sort(unique(blocks))
  if (length(held) < least_blocks) {
    most <- length(unique(steps)) %/% least_blocks
    stop_sparserv(
      c("few_blocks", "argument"), sprintf("%s has too few blocks to resample.", arg),
      x = sprintf(
        "`block` = %s gives %s, and %d are needed.",
        format_count(block), count_of(length(held), "block"), least_blocks
      ),
      i = if (most > 0) sprintf("Use a `block` of %s or less.", format_count(most))
    )
  }
  match(blocks, held)
}

# What the core refits: rows in `blocks`, with a level k that is a `share` of the rows.
blocked_rows <- function(fit, values, blocks) {
  list(
    values = values, blocks = blocks, share = fit$k / fit$n, rule = estimator_of(fit)$rule(fit),
    scale = if (!margins_of(fit$settings)$as_measured) fit_scale(fit)
  )
}

# The record of one fit, or NULL without a `block`.
fit_in_blocks <- function(fit, block) {
  if (!is.null(block)) {
    block <- check_count(block, "block")
    rows <- timed_rows(fit, "An interval with `block`")
    blocked_rows(fit, rows$values, cut_blocks(rows$steps, block, "The fit"))
  }
}
