# The arguments that all estimators share, checked. A fit keeps them, with the estimator's own.
new_settings <- function(margins, power, na, na_choices = c("fail", "omit", "zero")) {
  list(
    margins = check_choice(margins, "margins", c("none", "rank")),
    power = check_positive(power, "power"),
    na = check_choice(na, "na", na_choices)
  )
}

# Levels are checked twice: for their form before the data are read, and against n afterwards.
check_levels <- function(k, one = FALSE) {
  if (!is.null(k)) check_numbers(k, "k", min = 1, whole = TRUE, one = one)
}

check_level_range <- function(k, n) {
  if (n < 2 || length(k) == 0) {
    stop_sparserv("empty", sprintf("`x` has %s, too few to have extremes.", count_of(n, "row")))
  }
  if (max(k) >= n) {
    stop_argument(
      "k", sprintf("from 1 to %s, one less than the number of rows", format_count(n - 1)),
      format(max(k), big.mark = ",", decimal.mark = ".")
    )
  }
  k
}

# It grows with n while its share of the rows falls, as the theory of extremes needs.
default_level <- function(n) {
  floor(sqrt(n))
}

# That of Meyer and Wintenberger's paper on MUSCLE.
default_grid <- function(n) {
  setdiff(round(n * seq(0.005, 0.15, 0.005)), 0)
}

check_grid <- function(k) {
  if (length(k) <= max_levels) {
    k <- check_levels(k)
  }
  if (length(k) > max_levels || sum(k) > max_path_rows) {
    stop_sparserv(
      "limit", sprintf("The grid `k`, of %s, is too large.", count_of(length(k), "level")),
      i = sprintf(
        "Use at most %s levels, which sum to at most %s.",
        format_count(max_levels), format_count(max_path_rows)
      )
    )
  }
  if (!is.null(k)) sort(unique(k))
}
