# The first pass over one block, which checks its values and keeps what later stages will ask for.

survey_block <- function(block, nonnegative, scale = new_scale(1), wanted = NULL, keep = NULL,
                         arg = "x") {
  survey <- native(rs_survey(block, scale, wanted))
  refuse_values(survey$census, block$variables, nonnegative, arg)
  survey$census[c("infinite", "negative")] <- NULL
  survey$kept <- if (!is.null(keep)) keep_columns(block, keep)
  survey$times <- block_times(block)
  survey$covariate <- block$covariate
  survey$numbering <- block$numbering
  survey$years <- block$years$name
  survey$dates <- block$dates
  survey$covariate_unit <- block$covariate_unit
  survey$units <- block_units(block)
  c(survey, block[c("nrow", "variables", "named", "label_name")])
}

refuse_values <- function(census, variables, nonnegative, arg) {
  where <- function(cell) {
    sprintf(
      "Column %s is %s in row %s.",
      format_list(variables[[cell$column]]), format_number(cell$value), format_count(cell$row)
    )
  }
  if (!is.null(census$infinite)) {
    stop_sparserv(
      "infinite", sprintf("`%s` must be finite.", arg),
      x = where(census$infinite),
      i = "Correct the value, or set it to `NA`."
    )
  }
  if (nonnegative && !is.null(census$negative)) {
    stop_sparserv(
      "negative", sprintf("`%s` must be non-negative unless its margins are ranks.", arg),
      x = where(census$negative),
      if (looks_like_code(census$negative$value)) {
        c(i = "That looks like a code for a missing value. If it is, set it to `NA`.")
      } else {
        c(
          i = "An estimator takes them with `margins = \"rank\"`. For losses, give it `-x`.",
          i = "To keep the sizes, use `x * (x > 0)`, or `abs(x)` for moves of either sign."
        )
      }
    )
  }
}

# A block with other columns than the layout expects gives nothing: the data have changed.
keep_columns <- function(block, keep) {
  if (length(block$columns) == keep$layout$ncol) {
    block <- apply_layout(block, keep$layout)
    whole <- column_part(block, keep$columns)
    if (keep$share == 1 && identical(keep$columns, keep$sampled)) {
      return(list(list(whole = whole, sample = whole)))
    }
    sample <- column_part(block, keep$sampled, sampled_rows(whole$rows, keep$share))
    list(list(whole = whole, sample = sample))
  }
}

# Multiples of the golden ratio keep in step with no day, week or year.
sampled_rows <- function(rows, share) {
  if (share < 1) which((rows * (sqrt(5) - 1) / 2) %% 1 < share) else seq_along(rows)
}
