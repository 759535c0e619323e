#' Estimate the tail index
#'
#' Hill's estimate of \eqn{\alpha} in \eqn{P(|X| > t) \approx c\, t^{-\alpha}}, where \eqn{|X|} is
#' the sum of a row. With the sums in falling order,
#' \deqn{1 / \hat\alpha = \frac{1}{k} \sum_{i = 1}^k \log(u_i / u_{k+1}).}
#' The smaller the index, the heavier the tail. The projection works best near \eqn{\alpha = 1},
#' and raising the data to the power \eqn{\hat\alpha} brings them there.
#'
#' @inheritParams sparse_rv_directions
#' @param x Non-negative data: a vector, or anything in [sparserv-data].
#' @param k How many of the largest sums to use: whole numbers from 1 to \eqn{n - 1}. The default
#'   is \eqn{\lfloor\sqrt{n}\rfloor}.
#' @return A number for each `k`. It is `Inf`, with a warning, where the `k + 1` largest sums tie.
#' @references Hill, B. M. (1975). A simple general approach to inference about the tail of a
#'   distribution. *The Annals of Statistics*, 3(5), 1163-1174. \doi{10.1214/aos/1176343247}
#' @seealso [plot.extremal_directions()] for a Hill plot.
#' @examples
#' tail_index(irish_wind, k = c(50, 100, 200))
#' tail_index(1 / runif(1e4)) # near 1
#' @export
tail_index <- function(x, k = NULL, ..., na = c("fail", "omit", "zero")) {
  check_dots(...)
  k <- check_levels(k)
  wanted <- function(n) want_largest(k %||% default_level(n))
  data <- open_data(as_source(x, vector = TRUE), new_settings("none", 1, na), wanted = wanted)
  k <- check_level_range(k %||% default_level(data$n), data$n)
  check_held(data, max(k))
  leaders <- find_leaders(data, new_scale(1), want_largest(k))
  refuse_overflow(leaders$upper, leaders$rows, data$source)
  sums <- largest_sums(sort(leaders$upper, decreasing = TRUE), leaders$cutoff, max(k) + 1)
  refuse_zero_threshold(sums[[max(k) + 1]], max(k), sums)
  alpha <- native(rs_hill(sums))[k]
  if (any(is.infinite(alpha))) {
    tied <- max(k[is.infinite(alpha)])
    warn_sparserv(
      "ties", sprintf("The %s largest sums tie, so the estimate is `Inf`.", format_count(tied + 1)),
      i = sprintf("Use `k` above %s.", format_count(tied))
    )
  }
  alpha
}
