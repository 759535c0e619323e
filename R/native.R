# Passes on the result of a Rust function, or words its failure.
native <- function(result, arg = "x", variables = NULL, remedy = NULL) {
  if (!inherits(result, "sparserv_failure")) {
    return(result)
  }
  switch(result$kind,
    interrupted = rs_resume_interrupt(),
    memory = stop_memory(sprintf("Could not allocate %s MB.", format_count(result$bytes / 1e6))),
    threads = stop_argument(
      "options(sparserv.threads)", "a whole number from 1 to 256",
      describe(getOption("sparserv.threads"))
    ),
    infinite = stop_sparserv(
      "infinite", sprintf("`%s` must not hold `Inf`, which has no projection.", arg),
      x = sprintf(
        "Coordinate %s is `Inf` in row %s.", format_count(result$column), format_count(result$row)
      )
    ),
    no_finite = stop_sparserv(
      "infinite", sprintf("Each row of `%s` must hold a finite value.", arg),
      x = sprintf("Row %s is all `-Inf`.", format_count(result$row))
    ),
    overflow = stop_sparserv(
      "overflow", sprintf("The simulation overflows in row %s.", format_count(result$row)),
      i = sprintf("Give %s less extreme values.", format_list(arg, last = "or"))
    ),
    members = stop_sparserv(
      "limit", "There are too many directions to store.",
      x = sprintf("They have more than %s members in all.", format_count(result$limit)),
      i = remedy %||% "Use fewer extremes, levels or atoms."
    ),
    few_rows = stop_few_rows(variables[result$columns], result$rows),
    impossible = stop_sparserv("impossible", "None of the record's dates falls in those years."),
    budget = stop_sparserv(
      "limit", "CLEF's search is too large for these data.",
      x = sprintf("It used up its budget on sets of %s variables.", format_count(result$size)),
      i = "CLEF keeps every subset of a dependent group, so each variable doubles the work.",
      i = "Raise `kappa`, use fewer columns, or use `group_directions()`, which has no such cost."
    ),
    stop_sparserv(
      "internal", "Internal error: this is a fault in sparserv, not in your input.",
      x = result$text
    )
  )
}

stop_memory <- function(detail) {
  stop_sparserv(
    "memory", "There is not enough memory.",
    x = detail,
    i = "Use a smaller size, or take the data in parts with `chunked_data()`."
  )
}

# A seed for Rust's generator from R's stream, so that set.seed() fixes the draws.
draw_seed <- function() {
  sum(floor(stats::runif(2) * 2^26) * c(1, 2^26))
}

stop_few_rows <- function(variables, rows) {
  stop_sparserv(
    "few_rows", sprintf("Too few rows show how %s go together.", format_list(variables)),
    x = sprintf("Only %.0f have both values, and no other variable shares enough with each.", rows),
    i = "Use a longer record, or leave out a variable that has a short one."
  )
}
