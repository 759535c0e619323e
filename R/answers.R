# An answer is a data frame whose attribute `basis` holds what it rests on.

# What an answer rests on, unless a later version made it. It is then a plain table here.
known_basis <- function(x) {
  basis <- attr(x, "basis")
  if (basis$format_version %||% 2L <= format_version) basis
}

# The model that gave an answer. Up to format 4 the answer held its fit.
model_behind <- function(basis) {
  if (is.null(basis$model)) {
    return(list(fit = basis$fit))
  }
  unsaved_value(basis$model) %||% stop_sparserv(
    "no_data", "`plot()` needs the data, which an answer leaves behind when it is saved.",
    i = "Ask the fit or the model again, and plot that answer. A plot can be saved."
  )
}

# An answer of an earlier format is drawn with the model of today.
describe_refit <- function(basis) {
  if (is.null(basis$model)) {
    "The answer is from an earlier version's model, and the line from this one's."
  }
}

# A part of an answer. subset() names the columns too, which would drop the basis.
with_basis_of <- function(x, part) {
  if (is.data.frame(part)) structure(part, basis = attr(x, "basis")) else part
}

# An answer as a table that holds nothing else.
plain_table <- function(x) {
  structure(x, basis = NULL, class = "data.frame")
}

# Which rows of the `whole` answer `x` has, by their values, since dplyr numbers rows afresh. Rows
# with equal values are told apart by their names, if those can be trusted, or if they are `alike`.
rows_in_whole <- function(x, whole, alike = function(rows) TRUE) {
  if (nrow(x) == 0 || length(whole) == 0 || !all(names(whole) %in% names(x))) {
    return(NULL)
  }
  own <- lapply(.subset(x, names(whole)), unname)
  holds <- function(rows) !anyNA(rows) && identical(own, lapply(whole, `[`, rows))
  named <- suppressWarnings(as.integer(rownames(x)))
  if ((nrow(x) == length(whole[[1]]) || .row_names_info(x) > 0) && holds(named)) {
    return(named)
  }
  key <- function(table) do.call(paste, unname(Map(match, table, whole)))
  keys <- key(whole)
  rows <- match(key(own), keys)
  repeated <- which(keys %in% intersect(keys[rows], keys[duplicated(keys)]))
  if (holds(rows) && all(vapply(split(repeated, keys[repeated]), alike, NA))) rows
}
