# Data frames, built without the copies and checks of data.frame().

# A data frame from columns of one length, of which some may be lists. NULL columns are left out.
new_frame <- function(...) {
  frame_from(list(...))
}

frame_from <- function(columns, n = length(columns[[1]])) {
  structure(Filter(Negate(is.null), columns), class = "data.frame", row.names = .set_row_names(n))
}

bare_frame <- function(x) {
  frame_from(.subset(x, seq_along(x)), nrow(x))
}

# Some `fields` of like results, end to end.
stack_parts <- function(parts, fields = names(parts[[1]])) {
  if (length(parts) == 1) {
    return(parts[[1]][fields])
  }
  sapply(fields, simplify = FALSE, function(field) {
    own <- lapply(parts, `[[`, field)
    if (!is.null(dim(own[[1]]))) {
      do.call(rbind, own)
    } else if (is.list(own[[1]])) {
      stack_parts(own)
    } else {
      unlist(own)
    }
  })
}
