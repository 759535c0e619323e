# Which values are annual maxima. Their dates tell, unless a call has said how many rows make a
# year, which is then `per_year`.

# The positions of the columns that may be, from their `sizes` in so many `rows` of the input. Those
# that are too long cost no pass over their dates.
maxima_candidates <- function(sizes, rows, timeline, per_year) {
  if (any(per_year != 1) || is.null(timeline %||% per_year)) {
    return(integer())
  }
  # A quarter more allows for a few years with two peaks.
  which(sizes <= if (is.null(timeline)) Inf else 1.25 * years_spanned(timeline, rows) + 1)
}

years_spanned <- function(timeline, rows) {
  (if (is.null(timeline$steps)) rows else max(timeline$steps) + 1) / timeline$in_year
}

# Whether the values of a candidate are, which stand in some `rows`.
are_maxima <- function(rows, timeline, per_year) {
  !is.null(per_year) || is_once_a_year(days_of(timeline, rows))
}

# The same for a whole table, whose rows are then years.
has_annual_rows <- function(n, rows, timeline, per_year) {
  length(maxima_candidates(n, rows, timeline, per_year)) > 0 && are_maxima(TRUE, timeline, per_year)
}

# Whether no year has two of some days, for some start of the year. That is then just before one of
# the days. One within the `slack` of it may go with either year, for the sake of leap days and of
# water years that start at 9 am. Or else one day in 20 may clash, as a copied row does. Of random
# events at one a year, about a third would.
is_once_a_year <- function(days, slack = 1.5) {
  days <- sort(days[is.finite(days)])
  parts_enough <- function(start) {
    year <- function(by) (days - start + by) %/% days_in_year
    all(cummax(year(-slack) - seq_along(days)) <= year(slack) - seq_along(days)) ||
      sum(duplicated(year(slack))) <= length(days) / 20
  }
  length(days) >= 3 && !is.null(Find(parts_enough, unique(round(days %% days_in_year))))
}
