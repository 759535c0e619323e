# Sets of variables, such as directions and groups. R holds each as a vector of rising numbers.

# Directions cross to and from Rust laid end to end.
pack_sets <- function(members) {
  list(members = as.integer(unlist(members, use.names = FALSE)), sizes = lengths(members))
}

unpack_sets <- function(sets) {
  index <- seq_along(sets$sizes)
  groups <- structure(
    rep.int(index, sets$sizes), levels = character(length(index)), class = "factor"
  )
  unname(split.default(sets$members, groups))
}

# Packed sets with each member `j` called `names[j]`, and rising again.
rename_members <- function(sets, names) {
  members <- names[sets$members]
  set <- rep.int(seq_along(sets$sizes), sets$sizes)
  list(members = members[order(set, members, method = "radix")], sizes = sets$sizes)
}

rename_sets <- function(members, names) {
  unpack_sets(rename_members(pack_sets(members), names))
}

match_sets <- function(members, table) {
  native(rs_match(pack_sets(members), pack_sets(table)))
}

# For each set, the `position` of the closest in a list, their Jaccard index, and in how many
# members they `differ`.
closest_sets <- function(members, table) {
  found <- native(rs_closest(pack_sets(members), pack_sets(table)))
  either <- lengths(members) + lengths(table)[found$position] - found$shared
  overlap <- replace(found$shared / either, is.na(found$position), 0)
  list(position = found$position, overlap = overlap, differ = either - found$shared)
}

is_maximal <- function(members) {
  native(rs_maximal(pack_sets(members))) == 1L
}

# The distinct directions in the order of a result, and in `ids` the position of each extreme's.
count_directions <- function(sets) {
  counted <- native(rs_count(sets))
  members <- unpack_sets(counted$sets)
  list(members = members, count = counted$counts, ids = counted$ids)
}
