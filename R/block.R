# A block is a view of the user's object that Rust reads in place:
#   values     a matrix, a vector, or a list of columns
#   columns    which of its columns to use, in order
#   variables  their names, and `named`, whether the user gave any
#   labels     a label for each row, or NULL; `label_name` is the column that they came from
#   written    if those were a POSIXlt, the same as times that no session can change
#   per_year   if the labels are times in years, as those of a `ts` are, how many rows make one
#   row_years  the row names, if they are years
#   rows       once rows are dropped, the position in the input of each that is left
#   covariate  that of a trend, for each row that is left
#   offset     the number of rows in earlier chunks
# Nothing here may change an attribute of the values, since that can make R copy them.

as_block <- function(x, arg = "x", vector = FALSE) {
  check_given(x, arg)
  if (is.data.frame(x)) {
    return(c(block_from_frame(x, arg), list(row_years = row_years(x))))
  }
  if (isS4(x) && inherits(x, "Matrix")) {
    x <- make_dense(x, arg)
  }
  is_matrix <- length(dim(x)) == 2
  if (!holds_numbers(x) || length(dim(x)) > 2 || !(is_matrix || vector)) {
    stop_not_data(x, arg, vector)
  }
  if (NROW(x) > .Machine$integer.max) {
    check_cells(NROW(x), 1, sprintf("`%s`", arg))
  }
  names <- if (is_matrix) colnames(x)
  block <- new_block(without_user_missing(x), NROW(x), NCOL(x), names, row_labels(x))
  yearly <- yearly_labels(x)
  c(replace(block, names(yearly), yearly), list(row_years = row_years(x)))
}

# The name of the years, if the row names hold them.
years_in_names <- "row.names"

# Row names that are years. A part of a longer table has numbers there too, so few may pass.
row_years <- function(x, possible = 1800:2100) {
  if (NROW(x) <= length(possible)) {
    years <- possible[match(if (length(dim(x)) == 2) rownames(x) else names(x), possible)]
    if (!anyNA(years) && are_years(years)) years
  }
}

# The `labels` and rows `per_year` of a monthly, quarterly or annual series. tapply() gives an
# annual one as an array whose names are the years.
yearly_labels <- function(x) {
  times <- if (stats::is.ts(x)) stats::tsp(x)
  if (isTRUE(times[3] %in% c(4, 12) || (times[3] == 1 && all(is_common_year(times[1:2]))))) {
    list(per_year = times[[3]])
  } else if (inherits(x, "zoo")) {
    index <- row_labels(x)
    is_plain <- is.numeric(index) && !is.object(index)
    if (is_plain && all(is_common_year(index)) && are_years(index)) list(per_year = 1)
  } else if (length(dim(x)) == 1 && is.integer(years <- as_years(names(x)))) {
    list(labels = years, per_year = 1)
  }
}

new_block <- function(values, n, d, names, labels, label_name = NULL) {
  list(
    values = values, columns = seq_len(d), nrow = n, variables = name_variables(names, d),
    named = !is.null(names), labels = as_labels(labels), label_name = label_name, rows = NULL,
    offset = 0, written = if (inherits(labels, "POSIXlt")) as_written(labels)
  )
}

name_variables <- function(names, d) {
  variables <- if (is.null(names)) character(d) else as.character(names)
  absent <- which(is.na(variables) | !nzchar(variables))
  variables[absent] <- sprintf("V%d", absent)
  variables
}

stop_not_data <- function(x, arg, vector) {
  must <- paste0("a numeric ", if (vector) "vector, ", "matrix or data frame")
  stop_sparserv(
    "type", sprintf("`%s` must be %s, not %s.", arg, must, describe(x)),
    i = if (is_chunked(x)) {
      "This function needs its rows in memory: call it on one chunk at a time."
    } else if (is.matrix(x) && is.character(x)) {
      "`as.matrix()` turns a data frame with dates into text. Pass the data frame itself."
    } else if (length(dim(x)) > 2) {
      paste(
        "Time belongs in rows and places in columns. If time is the first dimension, use",
        sprintf("`matrix(%s, nrow = dim(%s)[1])`. If it is the last, use", arg, arg),
        sprintf("`t(matrix(%s, ncol = dim(%s)[%d]))`.", arg, arg, length(dim(x)))
      )
    } else if (is.list(x) && is.matrix(x[["x"]])) {
      "A simulator gives a list. Pass the data in it, as in `sim$x`."
    } else if (holds_numbers(x) && is.null(dim(x))) {
      "Put one observation in each row and one variable in each column."
    }
  )
}

make_dense <- function(x, arg) {
  need_package("Matrix", sprintf("to read `%s`", arg))
  check_cells(nrow(x), ncol(x), sprintf("`%s`, made dense,", arg))
  # Matrix warns of a large dense copy, which the limit above has allowed.
  tryCatch(suppressWarnings(as.matrix(x)), error = function(e) stop_memory(conditionMessage(e)))
}

row_labels <- function(x) {
  if (inherits(x, "zoo")) {
    need_package(if (inherits(x, "xts")) "xts" else "zoo", "to read this time series")
    zoo::index(x)
  } else if (stats::is.ts(x)) {
    times <- stats::tsp(x)
    times[[1]] + (seq_len(NROW(x)) - 1) / times[[3]]
  } else if (is.data.frame(x)) {
    if (is.character(.row_names_info(x, 0L))) rownames(x)
  } else if (length(dim(x)) == 2) {
    rownames(x)
  } else {
    names(x)
  }
}

block_from_frame <- function(x, arg) {
  n <- .row_names_info(x, 2L)
  columns <- unname(.subset(x, seq_along(x)))
  names <- name_variables(names(x), length(columns))
  years <- is_year_name(names)
  columns[years] <- lapply(columns[years], as_years)
  kinds <- vapply(columns, column_kind, "", n = n)
  refuse_groups(intersect(grouping_keys(x), names[kinds %in% c("number", "other")]), arg)
  check_column_kinds(columns, kinds, names, arg)
  refuse_split_lines(.row_names_info(x, 0L), arg)

  columns[kinds == "empty"] <- list(rep(NA_real_, n * any(kinds == "empty")))
  dated <- kinds == "date"
  labels <- if (any(dated)) columns[[which(dated)]] else row_labels(x)
  values <- lapply(columns[!dated], without_user_missing)
  new_block(values, n, length(values), names[!dated], labels, if (any(dated)) names[dated])
}

take_columns <- function(block, columns) {
  block$columns <- block$columns[columns]
  block$variables <- block$variables[columns]
  block
}

column_values <- function(block, at) {
  c(native(rs_gather(take_columns(block, at), seq_len(block$nrow))))
}

# Drops the rows with `most` missing values or more. Only this copies the data.
drop_rows <- function(block, most) {
  rows <- which(native(rs_missing_by_row(block)) < most)
  if (length(rows) < block$nrow) {
    block$values <- native(rs_gather(block, rows))
    block$columns <- seq_along(block$columns)
    block$rows <- rows
  }
  block
}

rows_left <- function(block) {
  if (is.null(block$rows)) block$nrow else length(block$rows)
}

# Hashes of one in so many rows: of the `values`, and of the `labels` and covariate that go with
# them. Fits are saved with these, so they are part of the format. Text counts by its ASCII bytes,
# which every encoding shares. A "~" marks labels that are not hashed as the session holds them.
fingerprint_block <- function(block, stride) {
  labels <- block$written %||% block$labels
  is_changed <- !is.null(block$written)
  if (is.character(labels)) {
    bytes <- writeBin(labels[seq(1, length(labels), stride)], raw(), useBytes = TRUE)
    is_changed <- any(bytes > 127)
    bytes <- if (is_changed) bytes[bytes <= 127] else bytes
    labels <- readBin(c(bytes, raw(3)), "integer", length(bytes), endian = "little")
  }
  hash <- function(x, step) if (is.numeric(unclass(x))) native(rs_fingerprint(x, step)) else ""
  others <- c(
    if (is_changed) "~", hash(labels, if (is.character(block$labels)) 1 else stride),
    hash(block$covariate, 1)
  )
  c(values = native(rs_fingerprint(block, stride)), labels = paste(others, collapse = ""))
}

# Rows of a block as numbers of rows of the whole input, and back.
input_rows <- function(block, rows) {
  block$offset + if (is.null(block$rows)) rows else block$rows[rows]
}

block_rows <- function(block, rows) {
  rows <- as.integer(rows - block$offset)
  if (is.null(block$rows)) rows else match(rows, block$rows)
}

# Where each of `wanted` stands among `names`, or NULL if that is not clear.
match_columns <- function(wanted, names) {
  present <- which(names %in% wanted)
  if (identical(names[present], wanted)) {
    return(present)
  }
  clear <- length(present) == length(wanted) && !anyDuplicated(wanted) && all(wanted %in% names)
  if (clear) match(wanted, names)
}

# A result with the shape of a block, under the user's own names.
with_names <- function(values, block, x) {
  if (is.null(dim(x)) || length(dim(x)) == 1) {
    dim(values) <- NULL
    names(values) <- names(x)
  } else if (!is.null(block$labels) || block$named) {
    labels <- if (!is.null(block$labels)) as.character(block$labels)
    own <- is.data.frame(x) || is.null(dimnames(x)) || inherits(x, c("ts", "zoo")) ||
      !is.null(block$dates)
    dimnames(values) <- if (own) list(labels, if (block$named) block$variables) else dimnames(x)
  }
  values
}

stop_columns <- function(problem, wanted, block) {
  d <- length(block$columns)
  absent <- setdiff(wanted, block$variables)
  extra <- setdiff(block$variables, wanted)
  stop_sparserv(
    "columns", problem,
    x = if (d != length(wanted)) sprintf(
      "It has %s, not %d.", count_of(d, "column"), length(wanted)
    ),
    x = if (!block$named) "It has no column names.",
    x = if (block$named && length(absent) > 0) sprintf("It lacks %s.", format_list(absent)),
    x = if (block$named && length(extra) > 0) sprintf("It has %s besides.", format_list(extra)),
    i = if (anyDuplicated(wanted)) "Where names repeat, they must match in order."
  )
}

# A plain vector is one observation of `d` variables, or else one series.
as_rows <- function(x, d = Inf) {
  is_row <- is.numeric(x) && (is.vector(x) || length(dim(x)) == 1) && (d > 1 || length(x) == 1)
  if (is_row) matrix(x, 1, dimnames = list(NULL, names(x))) else x
}

is_chunked <- function(x) {
  inherits(x, "chunked_data")
}
