# The check that variables which are plainly extreme together share a selected direction. It reads
# only the extremes that a fit has in hand.

find_fragments <- function(fit, found) {
  marks <- estimator_of(fit)$marks(fit, found)
  fragments <- native(rs_fragments(marks, pack_sets(directions(fit))))
  if (fragments$pairs == 0) {
    return(NULL)
  }
  pair <- name_columns(fit, fragments$closest)
  others <- fragments$pairs - 1
  finding(
    TRUE, FALSE,
    sprintf(
      "No direction joins %s%s.", pair,
      if (others > 0) paste(", or", count_of(others, "other close pair")) else ", a close pair"
    ),
    paste(
      "They are often extreme together, each time with different others. Neither",
      "`sparse_rv_directions(x)` nor `group_directions()` needs the same set twice."
    )
  )
}

# In each of some extreme rows, the columns that are in their top fifth among those rows, and no
# further down than their top 2 sqrt(n), which is the level of the groups.
mark_columns <- function(values, n) {
  cutoffs <- native(rs_cutoffs(values, floor(min(nrow(values) / 5, 2 * sqrt(n)))))
  marked <- native(rs_marked_rows(values, cutoffs, cutoffs))
  # The rows without a mark count too.
  marked$sets$sizes <- c(marked$sets$sizes, integer(nrow(values) - length(marked$rows)))
  marked$sets
}
