# The stated limits on size. ?sparserv-limits must agree with these.

max_cells <- 2e9
max_simulated_columns <- 1e6
max_correlated_columns <- 1e4
max_grouped_columns <- 1e4
max_paired_columns <- 1e4
max_variogram_columns <- 2000
max_listed_members <- 1e8
max_levels <- 1e4
max_path_rows <- 5e8
max_repeats <- 1e6
max_periods <- 1000

# This keeps every date within an integer, which data.table's dates are.
max_years <- 1e6

check_cells <- function(n, d, what, remedy = "Make or read it in parts, with `chunked_data()`.") {
  if (as.double(n) * d > max_cells) {
    stop_sparserv(
      "limit", sprintf("%s is too large to hold in memory.", what),
      x = sprintf(
        "It has %s of %s, and the limit is %s values.",
        count_of(n, "row"), count_of(d, "column"), format_count(max_cells)
      ),
      i = remedy
    )
  }
}

max_held <- function() {
  check_positive(getOption("sparserv.max_held", 1e7), "options(sparserv.max_held)")
}

# The coordinator of a chunked fit holds the extreme rows, which must not grow with the data.
check_held <- function(data, values, what = "The extreme rows of `x` are", remedy = NULL) {
  limit <- data$source$room()
  if (values > limit) {
    stop_sparserv(
      "limit", paste(what, "too many to collect from its chunks."),
      x = sprintf(
        "They hold at least %s, and the limit is %s.",
        count_of(values, "value"), format_count(limit)
      ),
      i = remedy %||% sprintf(
        "Use fewer columns, or keep `k` below %s. MUSCLE's default grid reaches 15%% of the rows.",
        format_count(0.8 * limit / length(data$variables))
      ),
      i = "With memory to spare, raise `options(sparserv.max_held = )`."
    )
  }
}

#' Limits on size
#'
#' Past each of these limits, a function stops at once with an error of class
#' `sparserv_error_limit` or `sparserv_error_argument`. When memory runs out below a limit, the
#' result is an R error too, and the session carries on.
#'
#' | What | Limit |
#' |---|---|
#' | Rows in memory, or in one chunk | 2,147,483,647 |
#' | Values in a simulation, or in a sparse `Matrix` once made dense | 2 billion (16 GB) |
#' | Simulated `years` | 1 million |
#' | Columns in a simulation | 1 million; 10,000 for [sim_gaussian()] |
#' | Variables in a [named law][spectral_law] | 1 million; 2,000 for `theta_husler_reiss()` |
#' | Columns in [group_directions()], which holds 8 bytes for each two | 10,000 (800 MB) |
#' | Variables in [tail_dependence()] | 10,000 |
#' | Variables that maximal directions join, in [fit_theta()] | 64 |
#' | Levels in a grid `k` | 10,000, which sum to at most 500 million |
#' | Members in one list of directions | 250 million; 100 million in [z_directions()] |
#' | Sets that [clef_directions()] keeps | 262,144, within a few seconds of search |
#' | Values collected from [chunked_data()] | `getOption("sparserv.max_held", 1e7)` |
#' | Refits, permutations or samples, `times` | 1 million |
#' | Periods in [return_level()], and climates in `at` | 1,000 each |
#' | Length of a period | 1e30 rows |
#' | With `at_least`, variables that are higher in `above` than in `given` | 4 |
#' | Threads | 256 |
#'
#' The other estimators have no limit of their own on the number of columns, and [prob_joint()] has
#' none on the number of questions. But a million questions, or 1,000 periods of a design event,
#' take many minutes. `level = NULL` spares most of that. Work that takes over two seconds shows a
#' progress bar, and can be interrupted.
#' @name sparserv-limits
NULL
