# The format of results, which users save. docs/releasing.md says when to raise it.

# The latest format that this version reads. A result is marked with the first that can hold it.
format_version <- 5L

check_fit <- function(fit, arg = "fit", class = "extremal_directions") {
  check_result(fit, arg, class, "the result of an estimator such as `sparse_rv_directions()`")
}

check_result <- function(x, arg, class, must) {
  check_given(x, arg)
  if (!inherits(x, class) || !is.list(x) || !is.numeric(x$format_version)) {
    stop_argument(arg, must, describe(x))
  }
  if (x$format_version > format_version) {
    stop_sparserv(
      "format", sprintf("`%s` was made by a later version of sparserv.", arg),
      i = "Update the package to read it."
    )
  }
}
