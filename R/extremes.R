# The rows with the largest sums, on the scale of the fit.
#
# A pass finds the leaders: every row whose sum may lie above a cutoff that the wanted number of
# rows reach. Only they need exact ranks.

want_largest <- function(k) {
  list(count = max(k, 0) + 1, above = 0)
}

want_above <- function(t) {
  list(count = Inf, above = t)
}

# The gate may have found them. Otherwise they bring their values in `parts`, for as long as they
# are no more than `carry` rows.
find_leaders <- function(data, scale, wanted, bounds = NULL, carry = 0) {
  data$leaders %||% data$source$scan(
    leaders_block, data$margins$leaders, bounds, scale, wanted = wanted, carry = carry,
    merge = function(a, b) {
      leaders <- native(rs_merge_leaders(a, b, wanted))
      check_held(data, length(leaders$rows))
      if (!is.null(a$parts) && !is.null(b$parts) && length(leaders$rows) <= carry) {
        parts <- c(a$parts, b$parts)
        stale <- sum(count_rows(parts)) > 1.25 * length(leaders$rows)
        leaders$parts <- if (stale) leading_parts(parts, leaders$rows) else parts
      }
      leaders
    },
    # Later blocks start from the cutoff so far, and so send fewer and fewer rows.
    revise = function(merged) {
      list(wanted = replace(wanted, "above", merged$cutoff), carry = carry * !is.null(merged$parts))
    }
  )
}

leaders_block <- function(block, find, bounds, scale, wanted, carry) {
  leaders <- find(block, bounds, scale, wanted)
  leaders$rows <- input_rows(block, leaders$rows)
  leaders$parts <- if (length(leaders$rows) <= carry) gather_block(block, leaders$rows)
  leaders
}

count_rows <- function(parts) {
  lengths(lapply(parts, `[[`, "rows"))
}

# The parts without the rows that have fallen under the cutoff.
leading_parts <- function(parts, rows) {
  sizes <- count_rows(parts)
  leads <- unlist(lapply(parts, `[[`, "rows")) %in% rows
  parts <- Map(function(part, before, size) {
    take_rows(part, which(leads[before + seq_len(size)]))
  }, parts, cumsum(sizes) - sizes, sizes)
  parts[count_rows(parts) > 0]
}

# The leaders' rows, labels, values and sums, in the order of the input. `largest` holds the sums
# above the cutoff in falling order.
find_extremes <- function(data, scale, wanted) {
  d <- length(data$variables)
  if (is.finite(wanted$count)) {
    check_held(data, wanted$count * d)
  }
  bounds <- data$margins$bounds(data, scale, wanted)
  leaders <- find_leaders(data, scale, wanted, bounds, carry = data$source$room() / d)
  if (length(leaders$rows) == 0) {
    return(list(largest = double(), cutoff = leaders$cutoff))
  }
  extremes <- if (is.null(leaders$parts)) {
    gather_rows(data, leaders$rows)
  } else {
    join_parts(leading_parts(leaders$parts, leaders$rows))
  }
  # The values as they came can be freed once they are rescaled.
  leaders$parts <- NULL
  extremes$values <- data$margins$rescale(data, extremes$values, scale)
  sums <- native(rs_row_sizes(extremes$values, FALSE))
  refuse_overflow(sums, leaders$rows, data$source)
  largest <- sort(sums[sums > leaders$cutoff], decreasing = TRUE)
  c(extremes, list(sums = sums, largest = largest, cutoff = leaders$cutoff))
}

# The wanted sums that are not above the cutoff are equal to it.
largest_sums <- function(largest, cutoff, count) {
  c(largest, rep(cutoff, max(count - length(largest), 0)))[seq_len(count)]
}

# The threshold of each level and the number of rows above it. Ties can leave a level with no such
# row, or with the same rows as another, or with the `least` sum of a row as its threshold: those
# levels are left out.
usable_levels <- function(extremes, k, least) {
  sums <- largest_sums(extremes$largest, extremes$cutoff, max(k) + 1)
  threshold <- unique(sums[k + 1])
  used <- match(threshold, sums) - 1
  usable <- used > 0 & threshold > least
  if (!any(usable)) {
    refuse_zero_threshold(min(threshold), max(k), sums)
    refuse_dry_threshold(min(threshold), max(k), sum(sums > least), least)
    stop_no_extremes(
      threshold[[1]], sprintf("The %s largest row sums are equal.", format_count(max(k) + 1)),
      "Use a larger `k`, and check whether the values are capped or rounded."
    )
  }
  new_frame(k = used[usable], threshold = threshold[usable])
}

extremes_above <- function(extremes, threshold) {
  above <- which(extremes$sums > threshold)
  c(take_rows(extremes, above)[c("rows", "values")], list(
    labels = extremes$labels[above], sums = extremes$sums[above]
  ))
}

stop_no_extremes <- function(threshold, cause, remedy) {
  stop_sparserv(
    "no_extremes", sprintf("No row of `x` is above the threshold, %s.", format_number(threshold)),
    x = cause, i = remedy
  )
}

refuse_zero_threshold <- function(threshold, k, sums) {
  if (threshold == 0) {
    positive <- sum(sums > 0)
    stop_sparserv(
      "no_extremes", sprintf("The threshold is zero at `k` = %s.", format_count(k)),
      x = sprintf("`x` has %s with a positive sum.", count_of(positive, "row")),
      i = if (positive == 0) "A large `power` can round small values down to zero.",
      i = if (positive > 1) sprintf("Use `k` below %s.", format_count(positive))
    )
  }
}

# On ranks, a row in which every column is at its least plays the part of a row of zeros.
refuse_dry_threshold <- function(threshold, k, above, least) {
  if (threshold <= least && above > 1) {
    stop_sparserv(
      "no_extremes",
      sprintf("The threshold is the least sum of a row at `k` = %s.", format_count(k)),
      x = sprintf("In all but %s, every column is at its least value.", count_of(above, "row")),
      i = sprintf("Use `k` below %s, or leave it out.", format_count(above))
    )
  }
}

refuse_overflow <- function(sums, rows, source = plain_rows(), arg = "x") {
  if (any(is.infinite(sums))) {
    row <- source$name_row(rows[is.infinite(sums)][[1]])
    stop_sparserv(
      c(source$error_class, "overflow"), sprintf("The sum of `%s` overflows in %s.", arg, row),
      i = "Use a smaller `power`, or divide the data by a constant if the margins are not ranks."
    )
  }
}
