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
#' @return A vector or matrix with the shape and names of `x`. A data frame gives a matrix, with
#'   its dates as row names.
#' @examples
#' to_pareto(c(4, NA, 9, 1))
#' to_pareto(c(0, 0, 0, 8))
#' head(to_pareto(irish_wind), 3)
#' @export
to_pareto <- function(x) {
  block <- as_block(x, vector = TRUE)
  survey_block(block, nonnegative = FALSE)
  values <- if (length(block$columns) > 0) native(rs_to_pareto(block)) else matrix(0, block$nrow, 0)
  with_names(values, block, x)
}
