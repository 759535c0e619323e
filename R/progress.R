# The results of calling `draw()` so many times. The bar shows only when the wait is long.
repeat_with_progress <- function(times, name, draw) {
  bar <- cli::cli_progress_bar(name, total = times)
  results <- vector("list", times)
  for (i in seq_len(times)) {
    results[[i]] <- draw()
    cli::cli_progress_update(id = bar)
  }
  results
}
