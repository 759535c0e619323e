# The check that no rare, outsize direction hides the maximal ones. It needs none of the data.

find_collapse <- function(fit, found = NULL) {
  members <- directions(fit)
  count <- fit$table$count[fit$table$selected]
  collapse <- native(rs_collapse(pack_sets(members), count, lengths(fit$extremes$members)))
  if (is.null(collapse)) {
    return(NULL)
  }
  size <- length(members[[collapse$direction]])
  remedy <- if (is.null(fit$cut)) {
    "Drop it before you read the maximal ones"
  } else {
    sprintf("Raise `p` to %s (see `plot(fit, type = \"cut\")`)", round_up(p_at(fit, collapse$most)))
  }
  finding(
    TRUE, TRUE,
    sprintf(
      "The maximal directions collapse: a set of %s%s, from %s, hides %s.",
      if (size == length(fit$variables)) "all " else "", count_of(size, "variable"),
      count_of(count[[collapse$direction]], "row"), format_count(collapse$hidden)
    ),
    paste0(
      "Rows that barely pass the threshold keep nearly all their variables. ", remedy,
      ", or use `sparse_rv_directions()` without `p`."
    )
  )
}

# The least `p` that prunes a direction with this count.
p_at <- function(fit, count) {
  count / mean(fit$table$count)
}

# To two digits, and always past `x`, so that rounding cannot leave the cut under it.
round_up <- function(x) {
  unit <- 10^(floor(log10(x)) - 1)
  format((floor(x / unit + 1e-6) + 1) * unit, decimal.mark = ".")
}
