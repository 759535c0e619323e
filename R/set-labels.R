# From sets of variables to their labels, such as "a+b", and back.

label_sets <- function(members, variables) {
  is_long <- sum(lengths(members)) > 50 * max(length(members), length(variables))
  if (!is_long || any(grepl("[^ -~]", variables, useBytes = TRUE))) {
    return(vapply(members, function(set) paste(variables[set], collapse = "+"), ""))
  }
  # paste() looks at the encoding of every name in every set. For plain names this is much quicker.
  bytes <- lapply(c(variables, paste0("+", variables)), charToRaw)
  join <- function(set) rawToChar(unlist(bytes[c(set[1], set[-1] + length(variables))]))
  vapply(members, join, "")
}

# Labels that fit a line or an axis. A long one keeps its first names and says how many follow.
short_labels <- function(members, variables, width) {
  names <- as_text(variables)
  whole <- distinct_labels(variables, width)
  starts <- distinct_labels(variables, max(width - 12, 8))
  vapply(members, function(set) {
    ends <- cumsum(nchar(names[set], "width") + 1) - 1
    if (ends[[length(set)]] <= width || length(set) == 1) {
      return(paste(whole[set], collapse = "+"))
    }
    others <- paste(names[-set], collapse = ", ")
    if (!nzchar(others)) {
      return(sprintf("all %s", count_of(length(set), "variable")))
    }
    if (nchar(others, "width") <= width - 8) {
      return(paste("all but", others))
    }
    shown <- set[seq_len(max(sum(ends <= width - 12), 1))]
    start <- paste(starts[shown], collapse = "+")
    sprintf("%s and %s more", start, format_count(length(set) - length(shown)))
  }, "")
}

# A line for each set, with its label in the room that the named `columns` of text leave.
format_sets <- function(noun, members, variables, columns) {
  column <- function(title, text, justify = "right") format(c(title, text), justify = justify)
  numbers <- do.call(paste, c(unname(Map(column, names(columns), columns)), sep = "  "))
  width <- max(getOption("width") - nchar(numbers[[1]]) - 4, 20)
  labels <- column(noun, short_labels(members, variables, width), "left")
  trimws(paste("", labels, numbers, sep = "  "), "right")
}

check_sets <- function(sets, arg, variables) {
  lapply(unname(sets), function(set) {
    if (is.character(set) && length(set) == 1 && is_label(set, variables)) {
      set <- read_label(set, arg, variables)
    }
    sort.int(unique(check_columns(set, arg, variables)))
  })
}

# The name of a variable is never taken for the label of several.
is_label <- function(text, variables) {
  grepl("+", text, fixed = TRUE, useBytes = TRUE) & !text %in% variables
}

# The names that a label joins. A name may hold a plus itself, so each way to cut it is followed.
read_label <- function(label, arg, variables) {
  pieces <- strsplit(paste0(as_text(label), "+"), "+", fixed = TRUE)[[1]]
  names <- as_text(variables)
  widths <- unique(nchar(gsub("[^+]", "", names)) + 1)
  # Up to two readings of the first i - 1 pieces.
  readings <- c(list(list(integer())), vector("list", length(pieces)))
  for (end in seq_along(pieces)) {
    for (start in end - widths[widths <= end] + 1) {
      j <- match(paste(pieces[start:end], collapse = "+"), names)
      longer <- if (!is.na(j)) lapply(readings[[start]], c, j)
      readings[end + 1] <- list(utils::head(c(readings[[end + 1]], longer), 2))
    }
  }
  found <- readings[[length(readings)]]
  if (length(found) > 1) {
    stop_sparserv(
      "argument", sprintf("The label %s in `%s` is ambiguous.", format_list(label), arg),
      x = "Some names hold a plus themselves.", i = "Give the members as a vector of names."
    )
  }
  if (length(found) == 1) variables[found[[1]]] else if (all(widths == 1)) pieces else label
}
