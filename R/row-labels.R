# Columns that label the rows, or hold a covariate, and so are no variables.

# A block without them. `roles` says which they are, and what it leaves out is found from the data:
#   covariate  the name of that of a trend, if any
#   years      the name of a column of years, or NA for none
#   dates      the same for a column of dates as numbers
#   plain      whether the row names are no years, whatever they look like
#   numbered   whether the first of the rest only numbers the rows
without_labels <- function(block, roles) {
  if (isTRUE(roles$plain)) {
    block$row_years <- NULL
  }
  block <- drop_years(drop_dates(block, roles$dates, roles$covariate), roles$years)
  drop_numbering(split_covariate(block, roles$covariate), roles$numbered)
}

# The roles as a fit has settled them.
settled_roles <- function(layout, trend = NULL) {
  list(
    covariate = trend$column, years = layout$years %||% NA, dates = layout$dates %||% NA,
    numbered = isTRUE(layout$numbered)
  )
}

# Numbers that are dates label the rows, unless they are the `covariate`.
drop_dates <- function(block, name = NULL, covariate = NULL) {
  if (!block$named || length(block$columns) < 2 || block$nrow == 0) {
    return(block)
  }
  holds_dates <- function(at) {
    own <- block$variables[[at]]
    is_period(block, at) || (!own %in% covariate && are_dates(column_values(block, at), own))
  }
  at <- match(name %||% block$variables[Find(holds_dates, date_candidates(block))], block$variables)
  if (!isTRUE(at > 0)) {
    return(block)
  }
  block$dates <- block$variables[[at]]
  if (is.null(block$label_name %||% block_times(block))) {
    given <- if (is_period(block, at)) block$values[[block$columns[[at]]]]
    block$labels <- number_dates(given %||% column_values(block, at))
    block$label_name <- block$dates
  }
  take_columns(block, -at)
}

is_period <- function(block, at) {
  is.list(block$values) && inherits(block$values[[block$columns[[at]]]], period_classes)
}

# The first ten rows rule out nearly all columns, so that few are read whole.
date_candidates <- function(block) {
  objects <- if (is.list(block$values)) which(vapply(block$values[block$columns], is.object, NA))
  periods <- Filter(function(at) is_period(block, at), objects)
  first <- native(rs_gather(block, seq_len(min(block$nrow, 10))))
  large <- which(colSums(first >= serial_range[[1]], na.rm = TRUE) >= nrow(first) / 2)
  if (length(large) == 0) {
    return(periods)
  }
  first <- first[, large, drop = FALSE]
  never <- function(flags) colSums(flags, na.rm = TRUE) == 0
  steps <- first[-1, , drop = FALSE] - first[-nrow(first), , drop = FALSE]
  is_spelt <- never(first < 1e5 | first != round(first) | pmin(first, 1e12) %% 100 > 59)
  names <- block$variables[large]
  is_likely <- never(steps < 0) | never(steps > 0) | is_spelt | is_date_name(names)
  is_number <- tolower(as_text(names)) %in% c("id", "index", "row") | names %in% numbering_names
  c(periods, large[is_likely & !is_number])
}

# A table with one row for each year, as of annual maxima, is dated by those. Dates that it has
# besides stay its labels.
drop_years <- function(block, name) {
  is_named <- if (is.null(name)) is_year_name(block$variables) else block$variables == name
  is_undated <- function() is.null(block$label_name) && is.null(block_times(block))
  for (at in which(is_named & block$named & length(block$columns) > 1)) {
    years <- column_values(block, at)
    if (!is.null(name) || are_years(years[!is.na(years)])) {
      block$years <- list(name = block$variables[[at]], values = years)
      if (is_undated()) {
        block[c("labels", "label_name", "per_year")] <- list(years, block$years$name, 1)
      }
      return(take_columns(block, -at))
    }
  }
  if (!is.null(block$row_years) && all(name %in% years_in_names) && is_undated()) {
    block$years <- list(name = years_in_names, values = block$row_years)
    block[c("labels", "per_year")] <- list(block$row_years, 1)
  }
  block
}

# What read.csv(), readr, fread() and pandas call a first column without a name.
numbering_names <- c("X", "...1", "V1", "Unnamed: 0", "Unnamed..0")

# A column with another name must count every row from the first, and is looked at only if
# `any_name`.
drop_numbering <- function(block, numbered = NULL, any_name = TRUE) {
  if (!is.list(block$values) || length(block$columns) < 2) {
    return(block)
  }
  if (numbered %||% is_numbering(block, any_name)) {
    block$numbering <- block$variables[[1]]
    block$labels <- block$labels %||% block$values[[block$columns[[1]]]]
    block <- take_columns(block, -1)
  }
  block
}

is_numbering <- function(block, any_name) {
  first <- block$values[[block$columns[[1]]]]
  unnamed <- block$variables[[1]] %in% numbering_names && block$variables[[2]] != "V2"
  if (is.object(first) || !(unnamed || any_name)) {
    return(FALSE)
  }
  # R keeps 1:n as its two ends, and nothing here makes it write that out.
  first <- if (anyNA(first)) first[!is.na(first)] else first
  size <- length(first)
  if (size == 0 || is.unsorted(first, strictly = TRUE)) {
    return(FALSE)
  }
  counts <- size >= 10 && first[[1]] %in% 0:1 && first[[size]] - first[[1]] == size - 1
  (counts || (unnamed && size >= 3)) && (is.integer(first) || all(first == round(first)))
}

inform_numbering <- function(name) {
  if (!is.null(name)) {
    text <- sprintf("Column %s only numbers the rows, so it is not a variable.", format_list(name))
    inform_sparserv("numbering", text)
  }
}
