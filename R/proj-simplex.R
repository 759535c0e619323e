#' Project onto the simplex
#'
#' Finds the closest point, in Euclidean distance, whose coordinates are non-negative and sum to
#' `z`. The projection *subtracts* one level \eqn{\lambda} from every coordinate and cuts off at
#' zero, \eqn{\pi_z(v) = (v - \lambda)_+}. It does not divide by the sum, and so it makes small
#' coordinates exactly zero.
#'
#' @param v A numeric vector, or a matrix or data frame to project row by row. Any real numbers
#'   will do, and `-Inf` projects to zero. A row with `NA` or `NaN` gives a row of `NA`.
#' @param z The radius of the simplex: one positive number, or one for each row.
#' @param method `"sort"` is the paper's Algorithm 2 and `"pivot"` its Algorithm 3, which takes
#'   linear time on average. Both are due to Duchi and others (2008). `"auto"` is the fastest. They
#'   agree up to rounding, and none uses R's random numbers.
#' @return A vector or matrix with the shape and names of `v`. A data frame gives a matrix.
#' @references Duchi, J., Shalev-Shwartz, S., Singer, Y. and Chandra, T. (2008). Efficient
#'   projections onto the l1-ball for learning in high dimensions. *Proceedings of the 25th
#'   International Conference on Machine Learning*, 272-279. \doi{10.1145/1390156.1390191}
#'
#'   Meyer, N. and Wintenberger, O. (2021). Sparse regular variation. *Advances in Applied
#'   Probability*, 53(4), 1115-1148. \doi{10.1017/apr.2021.14}
#' @seealso `vignette("projection")`
#' @examples
#' proj_simplex(c(1.5, 1))
#'
#' # Projecting is not dividing by the sum.
#' v <- c(a = 5, b = 7)
#' proj_simplex(v)
#' v / sum(v)
#'
#' proj_simplex(rbind(c(3, 1, 0), c(2, 2, 0)), z = c(1, 2))
#' @export
proj_simplex <- function(v, z = 1, method = c("auto", "sort", "pivot")) {
  # Optimisers call this in a loop on short vectors, where the full checks would take most time.
  method <- if (missing(method)) "auto" else check_choice(method, "method", eval(formals()$method))
  if (!missing(v) && is_bare_vector(v)) {
    projected <- rs_project(v, if (is_radius(z)) z else check_positive(z, "z"), method)
    if (is.list(projected)) {
      native(projected, "v")
    }
    names(projected) <- names(v)
    return(projected)
  }

  block <- as_block(v, "v", vector = TRUE)
  z <- if (is.null(unit_of(z))) z else in_common_unit(z, block_units(block), "z")
  is_vector <- length(dim(v)) < 2
  if (if (is_vector) block$nrow == 0 else length(block$columns) == 0) {
    stop_sparserv("empty", "`v` must have at least one coordinate: it is empty.")
  }
  if (is_vector) {
    values <- native(rs_gather(block, seq_len(block$nrow)))
    return(with_names(native(rs_project(values, check_positive(z, "z"), method), "v"), block, v))
  }
  z <- check_numbers(z, "z", min = 0, open = "min")
  if (!length(z) %in% c(1, block$nrow)) {
    must <- sprintf("one number or one for each of the %s", count_of(block$nrow, "row"))
    stop_argument("z", must, count_of(length(z), "number"))
  }
  with_names(native(rs_project_rows(block, z, method), "v"), block, v)
}

is_bare_vector <- function(v) {
  is.double(v) && !is.object(v) && is.null(dim(v)) && length(v) > 0
}

is_radius <- function(z) {
  is_bare_vector(z) && length(z) == 1 && is.finite(z) && z > 0
}
