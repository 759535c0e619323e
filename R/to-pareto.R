#' Put each column on the Pareto scale
#'
#' Replaces each value by \eqn{m / (m - s)}, where \eqn{m} counts the non-missing values of its
#' column and \eqn{s} those strictly smaller than it. The result is an empirical return period: a
#' value that is reached once in 100 rows becomes 100. Every column then has the same heavy tail,
#' whatever its units.
#'
#' Tied values share a result, the order of the rows never matters, and `NA` stays `NA`. The
#' estimators do this themselves, faster, when given `margins = "rank"`.
#'
#' @param x A numeric vector, matrix or data frame; see [sparserv-data]. Values may be negative.
#' @param by A value for each row, such as its month, or a list of such vectors. The values are then
#'   ranked within each level, so that large means large for the season. Each level needs many rows.
#' @return A vector or matrix with the shape and names of `x`. A data frame gives a matrix, with
#'   its dates as row names.
#' @examples
#' to_pareto(c(4, NA, 9, 1))
#' to_pareto(c(0, 0, 0, 8))
#' head(to_pareto(irish_wind), 3)
#'
#' # Rare for the month, rather than for the year.
#' head(to_pareto(irish_wind, by = format(irish_wind$date, "%m")), 3)
#' @export
to_pareto <- function(x, by = NULL) {
  block <- drop_numbering(drop_dates(as_block(x, vector = TRUE)), any_name = FALSE)
  inform_numbering(block$numbering)
  survey_block(block, nonnegative = FALSE)
  levels <- if (!is.null(by)) split_rows(by, block)
  if (is.null(by) && length(block$columns) > 0) {
    return(with_names(native(rs_to_pareto(block, NULL)), block, x))
  }
  values <- matrix(NA_real_, block$nrow, length(block$columns))
  for (rows in if (ncol(values) > 0) levels) {
    values[rows, ] <- native(rs_to_pareto(native(rs_gather(block, rows)), NULL))
  }
  with_names(values, block, x)
}

split_rows <- function(by, block) {
  parts <- if (is.list(by) && !inherits(by, "POSIXlt")) by else list(by)
  fits <- vapply(parts, function(part) is.atomic(part) && length(part) == block$nrow, NA)
  if (length(parts) == 0 || !all(fits)) {
    must <- sprintf("a vector with a value for each of the %s", count_of(block$nrow, "row"))
    stop_argument("by", must, describe(by), i = "For months, use `by = format(dates, \"%m\")`.")
  }
  filled <- native(rs_missing_by_row(block)) < length(block$columns)
  lost <- which(Reduce(`|`, lapply(parts, is.na))[seq_along(filled)] & filled)
  if (length(lost) > 0) {
    stop_sparserv("missing", sprintf("`by` is missing in row %s.", format_count(lost[[1]])))
  }
  codes <- lapply(unname(parts), function(part) match(part, unique(part)))
  split(seq_len(block$nrow), do.call(paste, codes))
}
