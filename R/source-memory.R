# Rows in memory, as one block. A pass costs little here, so a sketch waits until its depth is
# known. And since the number of rows is known, the first pass can already find the leaders.
memory_source <- function(x, vector = FALSE, roles = list()) {
  block <- without_labels(as_block(x, vector = vector), roles)
  given <- glimpsed <- NULL
  source <- list(
    x = x,
    survey = function(plan) {
      wanted <- if (!is.null(plan$wanted)) plan$wanted(block$nrow)
      survey_block(block, plan$nonnegative, plan$scale, wanted, plan$keep)
    },
    use = function(layout, periods = NULL) {
      block <<- given <<- apply_layout(block, layout)
      glimpsed <<- periods
    },
    follow = function(trend) block <<- apply_trend(given, trend),
    scan = function(task, ..., merge, revise = NULL, rows = NULL) task(block, ...),
    sketch = function(depth) native(rs_sketch(block, depth)),
    glimpse = function() glimpse_block(block, glimpse_rows(block$nrow, block$columns), glimpsed),
    block = function() block,
    room = function() Inf,
    # data.table can change any data frame's columns in place. A hash of about 1,000 rows finds a
    # changed column or order at no real cost.
    fingerprint = function() {
      if (is.data.frame(x)) as.list(fingerprint_block(given, ceiling(rows_left(given) / 1000)))
    }
  )
  c(source, plain_rows())
}
