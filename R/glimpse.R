# A glimpse of the columns, from the census, from up to a few thousand rows, and from a profile of
# each month. The checks of the data read more only where these point to a fault.

glimpse_rows <- function(n, columns) {
  native(rs_glimpse_rows(n, length(columns)))
}

# A profile takes a pass over the rows. That is little beside the default estimator or the groups,
# but on a larger table than this it would slow a published rule by over a tenth.
most_profiled <- 2^18

# The periods to profile in `n` rows of `d` columns, as rs_periods() gives them. NULL if there are
# over `most` values, or the summaries need more than the `room`.
plan_periods <- function(timeline, n, d, most, room) {
  if (as.double(n) * d <= most) {
    periods <- native(rs_periods(timeline$values, timeline$day %||% 1, n))
    if (length(periods$rows) > 0 && 6 * length(periods$sizes) * d <= room) periods
  }
}

glimpse_block <- function(block, rows, periods) {
  summaries <- if (!is.null(periods)) {
    if (!is.null(block$rows) || block$offset > 0 || max(periods$rows) > block$nrow) {
      own <- which(periods$rows > block$offset & periods$rows <= block$offset + block$nrow)
      own <- own[!is.na(block_rows(block, periods$rows[own]))]
      periods$sizes <- diff(c(0L, findInterval(cumsum(periods$sizes), own)))
      periods$rows <- block_rows(block, periods$rows[own])
    }
    native(rs_profile(block, as.integer(periods$rows), periods$sizes))
  }
  list(parts = gather_block(block, rows), summaries = summaries)
}

merge_glimpses <- function(a, b) {
  if (is.null(a) || is.null(b)) {
    return(a %||% b)
  }
  summaries <- if (!is.null(a$summaries)) native(rs_merge_profiles(a$summaries, b$summaries))
  list(parts = c(a$parts, b$parts), summaries = summaries)
}

# The facts about each column; see the core's `glimpse`.
column_facts <- function(data) {
  whole <- data$source$glimpse()
  glimpse <- join_parts(whole$parts)
  rows <- glimpse$rows
  cycles <- find_cycles(data$timeline, rows)
  steps <- steps_of(data$timeline, rows)
  facts <- native(rs_glimpse(glimpse$values, data$census, rows, steps, cycles))
  names(facts$cycles) <- names(cycles)
  if (!is.null(whole$summaries)) {
    facts$profile <- list(span = data$periods$span, summaries = whole$summaries)
    facts$stretches <- native(rs_stretches(facts$profile))
  }
  c(facts, data$census, list(turns = cycles, values = glimpse$values, rows = rows))
}

# The times in years, and in days, if the rows are closer than that and cover two or more.
find_cycles <- function(timeline, rows) {
  days <- if (!is.null(timeline)) days_of(timeline, rows)
  cycles <- list(year = days / days_in_year, day = days)
  Filter(function(turns) {
    bunched <- Mod(mean_phase(turns)) >= 0.5
    # Summers only, or days at one hour, do not go round the cycle. One turn cannot tell it from a
    # trend, so it takes two, less some slack.
    length(turns) > 0 && !anyNA(turns) && diff(range(turns)) >= 1.9 && !bunched
  }, cycles)
}

# A point of the complex plane: far from zero if the times bunch at one phase of their cycle.
mean_phase <- function(turns) {
  mean(exp(2i * pi * turns))
}
