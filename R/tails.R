# What the margins of the model make of the values in some questions, and the words for a value
# that they cannot place. The result has a row for each question and a column for each value:
#   levels  minus the logarithm of the chance of being above it
#   unseen  whether it is past the largest value seen
# It also has `ends`, the lines that say where the tails end if some value is past that.
check_margins <- function(margins, questions, record, units) {
  levels <- matrix(margins$rarity, nrow(questions$values), byrow = TRUE)
  own <- lapply(margins[-1], `[`, match(questions$columns, record$columns))
  own$variables <- record$variables[match(questions$columns, record$columns)]
  unseen <- t(t(questions$values) >= own$largest) & units == "data"
  if (units == "data") {
    check_tails(own, colSums(unseen) > 0, "Ask about a lower value, or use `units = \"quantile\"`.")
    below <- sides_of(questions)$below
    check_below(own$variables[below][colSums(levels[, below, drop = FALSE] == 0) > 0])
  }
  own$ends[colSums(is.finite(levels) & levels > deepest_level) > 0] <- NA
  list(
    levels = levels, unseen = unseen,
    ends = describe_endpoints(own, colSums(levels > deepest_level) > 0)
  )
}

# The core takes a value that is rarer than this never to be passed.
deepest_level <- -stats::pnorm(-30, log.p = TRUE)

# What may lie beyond a variable's largest value, in the order of the core's `Beyond`.
beyond_kinds <- c("tail", "cap", "short", "coarse")

# Whether nothing is known beyond each one's largest value.
lacks_tail <- function(margins) {
  beyond_kinds[margins$beyond] %in% c("short", "coarse")
}

check_tails <- function(margins, needed, remedy) {
  for (j in utils::head(which(needed & lacks_tail(margins)), 1)) {
    cause <- if (beyond_kinds[[margins$beyond[[j]]]] == "short") {
      sprintf("Its record of %s is too short", count_of(margins$size[[j]], "value"))
    } else {
      "It has too few distinct large values"
    }
    stop_sparserv(
      "tail", sprintf("The tail of %s cannot be fitted.", format_list(margins$variables[[j]])),
      x = sprintf("%s to go past its largest, %s.", cause, format_number(margins$largest[[j]])),
      i = remedy
    )
  }
}

check_below <- function(never) {
  if (length(never) > 0) {
    stop_sparserv(
      "few_rows", sprintf("`below` is under every value of %s.", format_list(never)),
      i = "Only upper tails are fitted. For low extremes, fit the data with that column negated."
    )
  }
}

describe_endpoints <- function(margins, past) {
  if (any(past)) {
    where <- paste("at", vapply(margins$ends, format_number, ""))
    where[is.na(margins$ends)] <- "where its chance falls to 1e-198"
    ends <- paste(as_text(margins$variables), where)
    c(
      x = sprintf("The tail ends for %s.", format_list(unique(ends[past]), "")),
      i = if (all(beyond_kinds[margins$beyond[past]] == "cap")) {
        "The values pile up there, as under a cap."
      } else {
        "The end is an estimate. The interval of `prob_joint()` allows for a longer tail."
      }
    )
  }
}

warn_endpoints <- function(ends) {
  if (!is.null(ends)) {
    warn_sparserv(
      "endpoint", "A value lies past the end of its variable's fitted tail, so it is never passed.",
      ends
    )
  }
}

# What to_pareto() gives starts at 1, and reaches any of its values v in a share 1 / v of the rows.
# The slack of a fifth is for ranks within seasons, and for rows that were dropped since.
is_pareto_scale <- function(values) {
  values <- values[is.finite(values)]
  if (length(values) < 30 || min(values) != 1 || all(values == round(values))) {
    return(FALSE)
  }
  checked <- vapply(c(1.5, 3, 6), function(v) min(values[values >= v], Inf), 0)
  shares <- vapply(checked, function(v) mean(values >= v), 0)
  isTRUE(all(abs(log(shares * checked)) < 0.2))
}

warn_pareto_scale <- function(record, columns, has_quantiles = TRUE) {
  at <- match(unique(columns), record$columns)
  ranked <- Filter(function(j) is_pareto_scale(record$data$values[, j]), at)
  if (length(ranked) > 0) {
    warn_sparserv(
      "pareto_scale",
      sprintf(
        "The fit is on the Pareto scale, and has lost the units of %s.",
        format_list(record$variables[ranked])
      ),
      x = "A value of 100 there is whatever is reached once in 100 rows.",
      i = if (has_quantiles) "Ask about levels, with `units = \"quantile\"`.",
      i = "For values in their own units, fit the data themselves. The groups need no transform."
    )
  }
}
