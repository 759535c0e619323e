# The stages between the extremes and a result, which the estimators share. Each adds to `found`.

project_extremes <- function(extremes, threshold) {
  found <- extremes_above(extremes, threshold)
  sets <- native(rs_directions(found$values, threshold))
  c(found, count_directions(sets), list(sets = sets, k = length(found$rows), threshold = threshold))
}

select_by_cut <- function(found, p) {
  found$cut <- native(rs_cut(found$count, p))
  found$selected <- found$count > found$cut
  found
}
