# A loop of questions to one fit would do the same work each time. So the last result of each kind
# is kept, under a hash of all that it follows from.
last_results <- new.env()

recall <- function(kind, inputs, result) {
  key <- rlang::hash(inputs)
  if (!identical(last_results[[kind]]$key, key)) {
    last_results[[kind]] <- list(key = key, result = result)
  }
  last_results[[kind]]$result
}
