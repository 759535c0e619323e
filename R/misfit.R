# Answers that the record contradicts. A `check` has, for each answer, the rows `observed` in its
# event, the number `expected`, and the `dispersion` by which runs raise their variance.

# Which answers are out by more than a factor, on either side, and by more than chance allows.
# Chance gets one in 1,000 for each, whatever else is asked, or for all `among` which it is judged.
contradicted <- function(check, factor = 1.5, among = 1) {
  count <- check$observed / check$dispersion
  mean <- check$expected / check$dispersion
  # The Poisson law's two tails, for counts that need not be whole.
  chance <- pmin(stats::pgamma(mean, count), stats::pgamma(mean, count + 1, lower.tail = FALSE))
  # One or two events that should not have happened may be chance, or faulty rows.
  is_large <- pmax(count, mean) >= 3
  is_far <- abs(log(check$observed / check$expected)) > log(factor)
  which(is_large & is_far & chance < 0.001 / among)
}

describe_check <- function(check, i) {
  sprintf(
    "%s, where the model expects %s", count_of(check$observed[[i]], "row"),
    format(signif(check$expected[[i]], 2), big.mark = ",")
  )
}

# The probabilities of answer_questions(), where those that their own counts contradict follow
# those. `shift` is what each logarithm gains. Half a row is added, as under Jeffreys's prior.
follow_counts <- function(found, ignore) {
  own <- if (!"misfit" %in% ignore) contradicted(found$check)
  log <- replace(found$log$value, own, log((found$observed[own] + 0.5) / (found$among[own] + 1)))
  shift <- log - found$log$value
  found$shift <- replace(shift, !is.finite(shift), 0)
  found$is_counted <- seq_along(log) %in% own
  found$wait[own] <- found$length[own] / exp(log[own])
  found$joint <- found$joint + found$shift
  found$log <- list(
    value = log, lower = pmin(found$log$lower, log), upper = pmax(found$log$upper, log)
  )
  found
}

# An event that is too rare to count is judged at lower levels. Those are not the event, so they
# must be further out, and they do not say what is right. A lift is the log of how many times
# likelier an event is than under independence. It usually grows with the level. One that halves
# points to a physical limit, past which high values exclude each other, and no shock can give that.
refuted_below <- function(found, among = 1) {
  collapsing <- which(found$lower_lift > pmax(found$lift, 0) + log(2))
  sort(setdiff(c(contradicted(found$lower_check, 2, among), collapsing), which(found$is_counted)))
}

find_refuted <- function(found, event, among = 1) {
  i <- refuted_below(found, among)[1]
  finding(
    FALSE, !is.na(i),
    if (i %in% contradicted(found$lower_check, 2, among)) {
      sprintf(
        "%s is too rare to count, but at lower levels it happened in %s.", event,
        describe_check(found$lower_check, i)
      )
    } else {
      sprintf(
        "%s is %.2g times as likely as under independence, but at lower levels over %.2g times.",
        event, exp(found$lift[[i]]), exp(found$lower_lift[[i]])
      )
    },
    paste(
      "The model lacks a kind of storm, or a physical limit keeps these values apart, so it may be",
      "far out either way. Ask about values that the record reaches."
    )
  )
}

# Of a table of levels, whose rows are for some `columns`.
find_passed <- function(found, columns, asked) {
  at <- contradicted(found$check)
  at <- at[!duplicated(columns[at])]
  what <- paste("level of", name_each(list(variables = found$table$variable), at))
  what <- if (is.null(asked$at_least)) what else "design event"
  finding(
    FALSE, length(at) > 0,
    sprintf(
      "The record passed the %s in %s.", what, vapply(at, describe_check, "", check = found$check)
    ),
    "The model does not fit the data there. Take so common a level from the data themselves.",
    columns[at]
  )
}

# A design event that is too rare to count is judged at lower levels, as its probability would be.
find_rare_design <- function(record, asked, found) {
  size <- length(asked$columns)
  values <- if (!is.null(asked$at_least) && size > 1) matrix(found$table$value, ncol = size)
  if (is.null(values) || anyNA(values) || any(lacks_tail(found$margins))) {
    return(NULL)
  }
  questions <- list(
    columns = asked$columns, above = size, values = values,
    at_least = rep(as.integer(asked$at_least), nrow(values))
  )
  record["steps"] <- list(NULL)
  found <- follow_counts(answer_questions(record, questions, "data", NULL), NULL)
  find_refuted(found, "The design event")
}
