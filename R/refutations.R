# Answers that the record refutes without saying what is right.

# The questions whose dependence collapses on the way up. Only those have lifts.
collapsing <- function(found) {
  which(!is.na(found$lift))
}

find_physical_limit <- function(found, event) {
  i <- collapsing(found)[1]
  finding(
    FALSE, !is.na(i),
    sprintf(
      "%s is %.2g times as likely as under independence, but at lower levels over %.2g times.",
      event, exp(found$lift[i]), exp(found$lower_lift[i])
    ),
    paste(
      "A physical limit may keep these values apart, and the event would then be far rarer than",
      "the model can say. Ask about values that the record reaches."
    )
  )
}

# A design event is judged as its probability would be.
find_limited_design <- function(record, asked, found) {
  size <- length(asked$columns)
  values <- if (isTRUE(asked$at_least == size) && size > 1) matrix(found$table$value, ncol = size)
  if (is.null(values) || anyNA(values) || any(lacks_tail(found$margins))) {
    return(NULL)
  }
  questions <- list(
    columns = asked$columns, above = size, values = values, at_least = rep(size, nrow(values))
  )
  record["steps"] <- list(NULL)
  find_physical_limit(answer_questions(record, questions, "data", NULL), "The design event")
}

# A `check` has, for each level, the rows `observed` above it, the number `expected`, and the
# `dispersion` by which runs raise their variance. These are out by more than half, on either side,
# and by more than chance is in one of 1,000.
contradicted <- function(check) {
  count <- check$observed / check$dispersion
  mean <- check$expected / check$dispersion
  # The Poisson law's two tails, for counts that need not be whole.
  chance <- pmin(stats::pgamma(mean, count), stats::pgamma(mean, count + 1, lower.tail = FALSE))
  # One or two events that should not have happened may be chance, or faulty rows.
  is_large <- pmax(count, mean) >= 3
  which(is_large & abs(log(check$observed / check$expected)) > log(1.5) & chance < 0.001)
}

# Of a table of levels, whose rows are for some `columns`.
find_miscounted_levels <- function(found, columns) {
  check <- found$check
  at <- contradicted(check)
  at <- at[!duplicated(columns[at])]
  finding(
    FALSE, length(at) > 0,
    sprintf(
      "The record passed the level of %s in %s, where the model expects %s.",
      name_each(list(variables = found$table$variable), at),
      vapply(check$observed[at], count_of, "", "row"),
      vapply(signif(check$expected[at], 2), format, "", big.mark = ",")
    ),
    "The model does not fit the data there. Take so common a level from the data themselves.",
    columns[at]
  )
}
