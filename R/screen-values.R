# The checks of each column's values: for codes, caps, ties and gaps.

find_constant_columns <- function(facts) {
  columns <- which(facts$min == facts$max)
  finding(
    FALSE, length(columns) > 0,
    sprintf("%s is always %s.", name_each(facts, columns), format_each(facts$max[columns])),
    "It has no extremes. Check the data, or drop it.", columns
  )
}

# Whether each column's largest value is `suspect`, and whether it is so far out as to be a `code`.
# A top is far out at three times the span from the median to the next value. It is a cap if it has
# twice the ties of the next few and four more, which rounding seldom gives, or the only tie.
judge_tops <- function(facts, n) {
  count <- facts$at_max
  rows_each <- (facts$nrow - facts$missing) / facts$size
  # How often each of the next few values occurs, in all the rows.
  usual <- 1 + (facts$second_ties - 1) * rows_each
  far <- facts$max - facts$second > 3 * (facts$second - facts$median) & facts$second > facts$median
  # After to_pareto(by = ), each level has the same largest rank.
  ranked <- count <= 8 * rows_each & count * facts$max >= n / 4 & count * facts$max <= 1.01 * n
  is_code <- facts$max == signif(facts$max, 7) | facts$max > 9e36
  is_code[is_code] <- looks_like_code(facts$max[is_code])
  code <- far & (count > 2 * usual - 1 | is_code)
  is_only_tie <- count >= 3 & rows_each == 1 & facts$kinds > facts$size - count & facts$size >= 30
  capped <- (count > 2 * usual + 4 | is_only_tie) & facts$second > facts$least
  list(suspect = facts$measured & (code | capped) %in% TRUE & !ranked, code = code %in% TRUE)
}

# From sqrt(n) / 4 times, such a value makes a quarter of the default number of extremes.
find_repeated_extremes <- function(facts, n) {
  columns <- which(facts$suspect)
  columns <- columns[order(-(facts$code + facts$at_max / n)[columns])]
  count <- facts$at_max[columns]
  finding(
    FALSE, length(columns) > 0,
    sprintf(
      "The top of %s is %s, %.0f %s: a code or a cap?", name_each(facts, columns),
      format_each(facts$max[columns], 7), count, ifelse(count == 1, "time", "times")
    ),
    top_remedy, columns, is_mild = all(count < sqrt(n) / 4 & (count == 1 | !facts$code[columns]))
  )
}

top_remedy <- paste(
  "If it is a code for a missing value, set it to `NA`. If the instrument could read no higher,",
  "the true extremes are lost, so drop the column. A limit of the quantity itself is sound."
)

# Whether each column's least value is a code. It then stands apart from the next, and
# * is like -999, and further from that than half of the way on to the median, or repeats three
#   times as far below the median as the top is above it; or
# * is the only negative one, and comes three times, at three times the next step; or
# * comes twice, at three times the range of 20 or more others, which have a light tail. A few
#   zeros may well be true, and move no high value.
has_low_code <- function(facts) {
  gap <- facts$over_min - facts$min
  body <- facts$median_over_min - facts$over_min
  range <- facts$max - facts$over_min
  is_deep <- facts$at_min >= 2 & gap + body > 3 * (range - body)
  is_code <- ((gap > body / 2 | is_deep) & facts$min < 0) %in% TRUE
  is_code[is_code] <- looks_like_code(facts$min[is_code])
  is_signed <- facts$min < 0 & facts$over_min >= 0 & facts$at_min >= 3 &
    gap >= 3 * (facts$next_over_min - facts$over_min)
  is_far <- facts$at_min >= 2 & gap > 3 * range & range < 10 * body & facts$kinds >= 20 &
    (facts$min != 0 | facts$at_min >= facts$size / 10)
  facts$measured & (is_code | is_signed | is_far) %in% TRUE
}

# On ranks a code is a gap that counts as not extreme, and a tenth of those starts to move a mass.
find_low_codes <- function(facts) {
  columns <- which(facts$coded)
  finding(
    FALSE, length(columns) > 0,
    sprintf(
      "%s has the value %s, far below its others.", name_each(facts, columns),
      format_each(facts$min[columns], 7)
    ),
    "If that is a code, replace it by what it stands for: `NA` for a missing value, 0 for a trace.",
    columns, is_mild = all(facts$at_min[columns] < facts$size[columns] / 10)
  )
}

# From this share of tied pairs, about three quarters of the top tenth are one value. Five classes
# leave as little to rank.
find_coarse_ties <- function(facts, margins) {
  is_classed <- facts$kinds <= 5 & facts$size - facts$at_min >= pmax(40, facts$size / 10)
  coarse <- facts$measured & !facts$suspect & (facts$tied > 0.58 | is_classed)
  finding(
    any(coarse), any(coarse) && !margins$as_measured,
    sprintf("Most large values of %s are tied.", name_columns(facts, coarse)),
    paste(
      "Ties hide which rows are the most extreme, so joint extremes are lost. Use the measurements",
      "from which the classes were made. Failing that, `group_directions()` bears ties."
    ),
    which(coarse)
  )
}

# A tenth of the rows starts to move a mass. A quarter may decide the answer.
find_missing_share <- function(facts, n, na) {
  rows <- facts$nrow - facts$empty
  share <- (facts$missing - facts$empty) / rows
  pairwise <- "`group_directions()` without `na`"
  if (na == "omit" && n <= 0.9 * rows) {
    finding(
      TRUE, FALSE,
      sprintf(
        "Gaps in %s leave %s of the %s.", name_columns(facts, share >= max(share) / 2),
        format_count(n), count_of(rows, "row")
      ),
      paste("The answer holds for those rows only. Drop the column, or use", paste0(pairwise, "."))
    )
  } else if (na == "zero" && max(share) >= 0.1) {
    finding(
      TRUE, max(share) >= 0.25,
      sprintf(
        "Up to %s of %s is missing.", format_percent(max(share)), name_columns(facts, share >= 0.1)
      ),
      sprintf(
        "A gap counts as not extreme, so such a column drops out of its directions. Use %s, or %s.",
        "`na = \"omit\"`", pairwise
      ),
      which(share >= 0.1)
    )
  }
}

# The core's `gaps` has the test. It reads whole columns, so it is made only where they are
# profiled.
find_after_gaps <- function(facts, data) {
  line <- data$timeline
  has_gaps <- facts$missing > 0 | (!is.null(line$steps) && max(line$steps) >= facts$nrow + 3)
  suspects <- which(facts$measured & facts$in_time & has_gaps & !is.null(facts$profile))
  found <- reread(data, suspects, 3, length(suspects), function(read, steps) {
    native(rs_after_gaps(read$values, steps))
  })
  finding(
    FALSE, length(found$columns) > 0,
    sprintf(
      "%s is high just after %s of its %s gaps, as on %s.", name_each(facts, found$columns),
      format_count(found$values[2, ]), format_count(found$values[1, ]),
      name_times(line, found$rows[found$values[3, ]])
    ),
    paste(
      "If such a value is the total of the gap, set it to `NA` too. If the gaps are calm or dry",
      "rows, fill them in. If the extremes themselves cause the gaps, the record is no fair sample."
    ),
    found$columns
  )
}
