# What each kind of call does about each finding. ?sparserv-diagnostics is made from this table.
#
#   stop     an error, or an NA row if the call has a row for each variable and others are sound
#   correct  the call takes the right reading. If it cannot, the finding is left, and stops it
#   inform   a note in print() and summary()
#   warn     the answer of a published rule, with a warning
#   ""       the call has no such check

call_kinds <- c(
  published = "Published rules", default = "Default estimator", groups = "Groups",
  answers = "Answers", years = "Waits in years"
)

outcome_row <- function(actions, found) {
  words <- c(s = "stop", c = "correct", i = "inform", w = "warn", "-" = "")
  c(stats::setNames(words[strsplit(actions, " ")[[1]]], names(call_kinds)), found = found)
}

# The letters are in the order of `call_kinds`. Findings are listed in the order of these rows, so a
# fault of the data comes before what it may have caused.
outcomes <- rbind(
  times_in_columns = outcome_row("s s s s s", "The columns are dates, or the days of a month"),
  long_table = outcome_row("s s s s s", "A column of numbers says whose each row is"),
  index_column = outcome_row("s s s s s", "A column counts, or is a part of a date"),
  flag_column = outcome_row("- - i s s", "A flag marks extremes, or its level is asked for"),
  constant = outcome_row("i i i s s", "A column has one value"),
  running_total = outcome_row("s s s s s", "A column rises, and falls only to start again"),
  repeated_extreme = outcome_row("s s s s s", "The top of a column is a code or a cap*"),
  missing_code = outcome_row("s s s s s", "Its least value stands apart, as -999 does*"),
  coarse_ties = outcome_row("s s i i i", "It has five values, or most of its top tenth are one"),
  missing_share = outcome_row("s s s s s", "`na = \"zero\"` fills a quarter of it"),
  constant_stretch = outcome_row("s s s s s", "Stuck high, or for a tenth of its rows or season"),
  foreign_stretch = outcome_row("s s s s s", "Some weeks or years are unlike the rest"),
  after_gaps = outcome_row("s s s s s", "Its values are too high just after its gaps"),
  lone_extreme = outcome_row("- - i s s", "Its top values are too high for the tail of the rest"),
  sorted_rows = outcome_row("i i s s s", "Rows without dates are sorted by a measurement"),
  repeated_times = outcome_row("i i i i s", "1% of the rows share their date with another"),
  historic_rows = outcome_row("i i i s s", "Extreme rows stand years apart from the rest"),
  unaligned_maxima = outcome_row("- - i s s", "A year's peaks are in different rows"),
  trend = outcome_row("s s c c c", "Values rise, fall or wander over the record*"),
  calendar = outcome_row("- - - - s", "The rows of a year are in doubt, or are not `per_year`"),
  closed_record = outcome_row("- - - s s", "A trend would carry a variable far past its own years"),
  pareto_scale = outcome_row("- - - s s", "Values are asked of data that are ranks"),
  physical_limit = outcome_row("- - - s s", "Dependence collapses on the way up to a rare event"),
  level_count = outcome_row("- - - s s", "The record passed a level far too often, or too seldom"),
  light_tail = outcome_row("w s - - -", "Hill's index of the extremes is clearly above 3"),
  dominant_column = outcome_row("w s - - -", "One column makes 95% of the extremes"),
  no_pruning = outcome_row("w - - - -", "Directions that were seen once hold most extremes"),
  few_extremes = outcome_row("w i i i i", "Under 10 extremes, 8 in a column, or too few years"),
  nothing_selected = outcome_row("i i i i i", "No direction passes the estimator's rule"),
  fragmented = outcome_row("i - - - -", "No direction joins two closely dependent variables"),
  collapsed = outcome_row("w - - - -", "A rare, outsize direction hides the maximal ones"),
  one_variable = outcome_row("i i i i i", "There is one variable"),
  wide = outcome_row("i i i i i", "There are more columns than rows, and no dates"),
  repeated_column = outcome_row("i i i i i", "Two columns rank their rows alike"),
  seasonal = outcome_row("i i i i i", "Values or extremes follow the time of year or day"),
  long_episode = outcome_row("- - i i i", "One episode holds a quarter of a column's high values"),
  lagged = outcome_row("- - i i i", "The extremes of one variable follow another's at a lag"),
  not_compared = outcome_row("- - i i i", "A column has under 8 high values, or 10 annual maxima")
)

# Whether a fault with each of these codes stops a kind of call.
is_stopping <- function(codes, call) {
  outcomes[match(codes, rownames(outcomes)), call] %in% c("stop", "correct")
}

check_ignore <- function(ignore) {
  unknown <- setdiff(if (is.character(ignore)) ignore, rownames(outcomes))
  if (length(unknown) > 0 || !(is.null(ignore) || is.character(ignore))) {
    stop_argument(
      "ignore", "codes of findings, such as \"lone_extreme\"",
      if (is.character(ignore)) format_list(unknown, "\"") else describe(ignore),
      i = "?`sparserv-diagnostics` lists them."
    )
  }
  if (length(ignore) > 0) unique(unname(ignore))
}

# As lines of Markdown, for the help page.
format_outcomes <- function() {
  cells <- rbind(
    c("Code", "Found when", call_kinds), "---",
    cbind(sprintf("`%s`", rownames(outcomes)), outcomes[, c("found", names(call_kinds))])
  )
  paste("|", apply(cells, 1, paste, collapse = " | "), "|", collapse = "\n")
}
