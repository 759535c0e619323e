# A fit's rows in blocks of time, for the intervals, the stability and the test of change.

# Eight blocks can be halved in 35 ways, and fewer give a variance that is mostly luck.
least_blocks <- 8

# The rows of a fit: their `block` of values, their `steps` in time from zero, which of them are its
# `extremes` and which hold `high` values, whether they are `dated`, the steps `in_year`, and any
# `times`.
timed_rows <- function(fit, purpose) {
  check_in_memory(fit, purpose, "Blocks of time are drawn from one table in memory.")
  data <- training_data(fit, sketch = FALSE)
  block <- data$source$block()
  rows <- input_rows(block, seq_len(data$n))
  steps <- steps_of(data$timeline, rows)
  # A column's top tenth is high. Fewer values would hide a slow drift, and more are not its tail.
  high <- function() {
    cutoffs <- native(rs_cutoffs(block, data$n %/% 10))
    native(rs_marked_rows(block, cutoffs, cutoffs))
  }
  list(
    block = block, steps = as.double(steps - min(steps)), extremes = match(fit$extremes$row, rows),
    high = high, d = length(fit$variables), dated = !is.null(data$timeline),
    in_year = data$timeline$in_year %||% NA_real_,
    times = if (!is.null(data$timeline)) {
      days_of(data$timeline, rows)
    } else if (stats::is.ts(fit$data)) {
      block$labels[rows]
    }
  )
}

# The same, as far as a fit's extremes alone can stand for its rows. Those are `n`, and cover a
# `span` of steps.
timed_extremes <- function(fit) {
  steps <- fit[["steps"]] %||% fit$extremes$row
  held <- sort(unique(steps))
  extremes <- match(steps, held)
  high <- function() {
    members <- fit$extremes$members
    merged <- split(unlist(members), rep(extremes, lengths(members)))
    list(rows = seq_along(held), sets = pack_sets(unname(lapply(merged, \(own) sort(unique(own))))))
  }
  list(
    steps = as.double(held - held[[1]]), extremes = extremes, high = high, n = fit$n,
    d = length(fit$variables), in_year = NA_real_, span = max(diff(range(held)) + 1, fit$n)
  )
}

suggest_block <- function(rows) {
  native(rs_block_length(rows$steps, rows$extremes, rows$high(), rows$d))
}

# The default leaves a record so many blocks. With eight, random splits of the industries' years
# raised 1% of false alarms for 5%.
default_blocks <- 20

# The length that the runs in some records suggest, and the length to use. Where runs last for a
# season, blocks are whole `years` if there are enough of those, so that each has the same seasons.
default_block <- function(records) {
  each <- function(find) vapply(records, find, 0)
  suggested <- max(each(suggest_block))
  count <- function(block) min(each(function(rows) count_blocks(rows, block)))
  most <- max(count(1) %/% default_blocks, 1)
  year <- max(each(function(rows) rows$in_year))
  if (!isTRUE(year > 1 && 4 * suggested >= year && count(round(year)) >= least_blocks)) {
    return(list(suggested = suggested, used = min(suggested, most)))
  }
  years <- min(ceiling(suggested / year), max(most %/% year, 1))
  list(suggested = suggested, used = round(years * year), years = years)
}

# Whether any `suggested` length shows runs that are too long for a `block`. It is 16 times their
# range, so past four times the block, that misses a quarter of the variance.
runs_outlast <- function(suggested, block) {
  isTRUE(suggested > 4 * block)
}

# A gap in time holds no blocks.
count_blocks <- function(rows, block) {
  if (is.null(rows$span)) length(unique(rows$steps %/% block)) else ceiling(rows$span / block)
}

# The block of each of the `rows` and of their `extremes`, from 1, and the blocks' `lengths`.
cut_blocks <- function(rows, block, arg) {
  count <- count_blocks(rows, block)
  if (count < least_blocks) {
    most <- count_blocks(rows, 1) %/% least_blocks
    stop_sparserv(
      c("few_blocks", "argument"), sprintf("%s has too few blocks to resample.", arg),
      x = sprintf(
        "`block` = %s gives %s, and %d are needed.",
        format_count(block), count_of(count, "block"), least_blocks
      ),
      i = if (most > 0) sprintf("Use a `block` of %s or less.", format_count(most))
    )
  }
  blocks <- rows$steps %/% block
  blocks <- match(blocks, sort(unique(blocks)))
  lengths <- if (is.null(rows$span)) tabulate(blocks) else rep(rows$n / count, count)
  list(rows = blocks, extremes = blocks[rows$extremes], lengths = lengths)
}

# The blocks of one fit for its intervals, or NULL if its rows count as independent.
fit_blocks <- function(fit, block) {
  if (!is.null(block) && (block <- check_count(block, "block")) == 1) {
    return(NULL)
  }
  rows <- tryCatch(
    timed_rows(fit, "An interval"),
    sparserv_error_no_data = function(condition) timed_extremes(fit),
    sparserv_error_changed = function(condition) timed_extremes(fit)
  )
  block <- block %||% default_block(list(rows))$used
  if (block > 1) cut_blocks(rows, block, "The fit")
}
