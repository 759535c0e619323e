# What the margins of the model make of the values in some questions, and the words for a value
# that they cannot place. The result has a row for each question and a column for each value:
#   levels  minus the logarithm of the chance of being above it
#   unseen  whether it is past the largest value seen
# It also has `ends`, the lines that say where the tails end if some value is past that, and the
# finding of a `cap` that some value reaches.
check_margins <- function(margins, questions, record, units) {
  levels <- matrix(margins$rarity, nrow(questions$values), byrow = TRUE)
  own <- lapply(margins[-1], `[`, match(questions$columns, record$columns))
  own$variables <- record$variables[match(questions$columns, record$columns)]
  unseen <- t(t(questions$values) >= own$largest) & units == "data"
  if (units == "data") {
    remedy <- "Ask about a lower value, or use `units = \"quantile\"`."
    stop_lacking(find_lacking_tails(own, questions$columns, colSums(unseen) > 0, remedy))
    below <- sides_of(questions)$below
    check_below(own$variables[below][colSums(levels[, below, drop = FALSE] == 0) > 0])
  }
  own$ends[colSums(is.finite(levels) & levels > deepest_level) > 0] <- NA
  list(
    levels = levels, unseen = unseen, cap = find_caps(own, questions$columns, colSums(unseen) > 0),
    ends = describe_endpoints(own, colSums(levels > deepest_level) > 0)
  )
}

# What the core answers, with its variables in the order of the questions' columns.
answer_questions <- function(record, questions, units, level) {
  found <- with_progress("Answering", function(show) {
    posed <- pose_questions(questions, record, units)
    native(rs_answer(record, posed, level, show), variables = record$variables)
  })
  found$log <- lapply(found$log, function(logs) replace(logs, is.nan(logs), NA))
  if (isTRUE(record$counts_years)) {
    found$length[] <- 1
    found$wait <- exp(-found$log$value)
  }
  at <- match(questions$columns, record$columns)
  pieces <- lapply(unpack_sets(found$pieces), function(piece) sort(match(piece, at)))
  found$pieces <- pieces[order(vapply(pieces, min, 0L))]
  found$is_counted <- found$is_counted == 1
  found$own <- name_pair(found$own, record)
  c(found, check_margins(found$margins, questions, record, units))
}

# What the core says of a question's own models, with the names of any pair in the order of the fit.
name_pair <- function(own, record) {
  own$pair <- record$variables[own$pair[order(record$columns[own$pair])]]
  own
}

# The core takes a value that is rarer than this never to be passed.
deepest_level <- -stats::pnorm(-30, log.p = TRUE)

# What may lie beyond a variable's largest value, in the order of the core's `Beyond`.
beyond_kinds <- c("tail", "cap", "short", "coarse")

# Whether nothing is known beyond each one's largest value.
lacks_tail <- function(margins) {
  beyond_kinds[margins$beyond] %in% c("short", "coarse")
}

# The `margins` are those of some `columns`, whose tails may be `needed`.
find_lacking_tails <- function(margins, columns, needed, remedy) {
  at <- which(needed & lacks_tail(margins))
  causes <- ifelse(
    beyond_kinds[margins$beyond[at]] == "short",
    sprintf("Its record of %s values is too short", format_count(margins$size[at])),
    "It has too few distinct large values"
  )
  finding(
    FALSE, length(at) > 0,
    sprintf(
      "The tail of %s cannot be fitted. %s to go past its largest, %s.", name_each(margins, at),
      causes, format_each(margins$largest[at])
    ),
    remedy, columns[at]
  )
}

stop_lacking <- function(found) {
  if (!is.null(found)) {
    stop_sparserv("tail", found$text[[1]], i = found$remedy)
  }
}

# The margins also see a cap that too few values reach for a fit to find it.
find_caps <- function(margins, columns, needed) {
  at <- which(needed & beyond_kinds[margins$beyond] == "cap")
  finding(
    FALSE, length(at) > 0,
    sprintf(
      "The values of %s pile up at %s: a code or a cap?", name_each(margins, at),
      format_each(margins$largest[at], 7)
    ),
    top_remedy, columns[at]
  )
}

# A flag spoils the columns beside it, which must not be answered as if it were merely left out.
find_flags <- function(margins, record) {
  has_tail <- beyond_kinds[margins$beyond] == "tail"
  is_flag <- function(j) {
    values <- stats::na.omit(record$data$values[, j])
    kinds <- unique(values)
    length(kinds) %in% 2:10 && all(kinds == round(kinds)) && length(values) >= 30 &&
      mean(values == stats::median(values)) >= 0.8
  }
  at <- Filter(is_flag, which(!has_tail & any(has_tail)))
  finding(
    FALSE, length(at) > 0,
    sprintf("%s is mostly one whole number, as a flag is.", name_columns(record, at[[1]])),
    flag_remedy
  )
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

find_pareto_scale <- function(record, columns) {
  at <- match(unique(columns), record$columns)
  ranked <- Filter(function(j) is_pareto_scale(record$data$values[, j]), at)
  finding(
    FALSE, length(ranked) > 0,
    sprintf("%s is on the Pareto scale, and has lost its units.", name_each(record, ranked)),
    paste(
      "A value of 100 there is whatever is reached once in 100 rows. Fit the data themselves: the",
      "groups need no transform. `prob_joint()` and `simulate()` take `units = \"quantile\"`."
    ),
    record$columns[ranked]
  )
}
