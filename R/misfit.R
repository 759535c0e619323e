# The warning that the record contradicts an answer. A `check` has, for each answer, the rows
# `observed` in its event, the number `expected`, and the `dispersion` by which runs raise their
# variance.

# Which answers are out by more than a factor, on either side, and by more than chance allows.
# Chance gets one in 1,000 for an answer, or one in 100 for a whole table.
contradicted <- function(check, factor = 1.5) {
  count <- check$observed / check$dispersion
  mean <- check$expected / check$dispersion
  # The Poisson law's two tails, for counts that need not be whole.
  chance <- pmin(stats::pgamma(mean, count), stats::pgamma(mean, count + 1, lower.tail = FALSE))
  # One or two events that should not have happened may be chance, or faulty rows.
  is_large <- pmax(count, mean) >= 3
  is_far <- abs(log(check$observed / check$expected)) > log(factor)
  which(is_large & is_far & chance < 0.01 / max(length(count), 10))
}

describe_check <- function(check, i) {
  sprintf(
    "%s, where the model expects %s", count_of(check$observed[[i]], "row"),
    format(signif(check$expected[[i]], 2), big.mark = ",")
  )
}

warn_misfit <- function(found, event = NULL) {
  own <- contradicted(found$check)
  # Lower levels are not the event itself, so they must be further out.
  first <- c(own, contradicted(found$lower_check, 2))[1]
  if (is.na(first)) {
    return(warn_collapse(found, event))
  }
  event <- event %||% name_event(found, first)
  if (length(own) > 0) {
    finding <- sprintf("%s happened in %s.", event, describe_check(found$check, first))
    advice <- "Trust the count."
  } else {
    check <- found$lower_check
    finding <- sprintf(
      "%s is too rare to count, but at lower levels it happened in %s.", event,
      describe_check(check, first)
    )
    advice <- "The probability may be out by as much or more, either way."
  }
  warn_sparserv(
    "misfit", "The model does not fit the data for this event.",
    x = finding, i = paste(advice, "`plot()` of the answer shows at which levels the two part.")
  )
}

name_event <- function(found, i) {
  if (length(found$observed) > 1) paste("That of question", format_count(i)) else "It"
}

# A lift is the log of how many times likelier an event is than under independence. It usually grows
# with the level. One that halves points to a physical limit, past which high values exclude each
# other, and no shock can give that.
warn_collapse <- function(found, event) {
  for (i in utils::head(which(found$lower_lift > pmax(found$lift, 0) + log(2)), 1)) {
    warn_sparserv(
      "misfit", "The dependence collapses before this event, and the model may not follow it.",
      x = sprintf(
        "%s is %.2g times as likely as under independence, but at lower levels over %.2g times.",
        event %||% name_event(found, i), exp(found$lift[[i]]), exp(found$lower_lift[[i]])
      ),
      i = "If a physical limit keeps these values apart, the probability may be far too high."
    )
  }
}

warn_passed <- function(found, is_design) {
  for (i in utils::head(contradicted(found$check), 1)) {
    variable <- format_list(found$table$variable[[i]])
    what <- if (is_design) "design event" else paste("level of", variable)
    side <- if (found$check$observed[[i]] > found$check$expected[[i]]) "low" else "high"
    warn_sparserv(
      "misfit", "The model does not fit the data at this level.",
      x = sprintf("The record passed the %s in %s.", what, describe_check(found$check, i)),
      i = sprintf("The level is too %s. `plot()` of the result shows by how much.", side)
    )
  }
}
