format_count <- function(x) {
  formatC(x, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

format_number <- function(x) {
  format(x, digits = 4)
}

format_percent <- function(x) {
  sprintf("%.0f%%", 100 * x)
}

count_of <- function(n, noun, plural = paste0(noun, "s")) {
  paste(format_count(n), if (n == 1) noun else plural)
}

write_wrapped <- function(text) {
  writeLines(strwrap(text, getOption("width"), exdent = 2))
}

# A user's text as written, on one line. Bytes that are not text in any known encoding show as
# codes, since the functions that measure and draw text would stop on them.
as_text <- function(x) {
  x <- enc2utf8(x)
  broken <- !validUTF8(x) | Encoding(x) == "bytes"
  x[broken] <- iconv(x[broken], "UTF-8", "UTF-8", sub = "byte")
  gsub("[\001-\037]", " ", x)
}

shorten <- function(x, width) {
  long <- nchar(x, "width") > width
  x[long] <- paste0(strtrim(x[long], width - 3), "...")
  x
}

# Names cut to a width, but not where they differ: at the end, in the middle or at the start.
distinct_labels <- function(x, width) {
  x <- as_text(x)
  long <- nchar(x, "width") > width
  if (!any(long)) {
    return(x)
  }
  for (tail in c(0, width %/% 2 - 1, width - 3)) {
    ends <- substring(x[long], nchar(x[long]) - tail + 1)
    labels <- replace(x, long, paste0(strtrim(x[long], width - 3 - tail), "...", ends))
    if (identical(duplicated(labels), duplicated(x))) {
      return(labels)
    }
  }
  distinct_labels(x, width + 6)
}

# Labels of different things must differ.
number_repeats <- function(labels) {
  repeated <- labels %in% labels[duplicated(labels)]
  position <- stats::ave(seq_along(labels), labels, FUN = seq_along)
  replace(labels, repeated, sprintf("%s [%d]", labels, position)[repeated])
}

format_list <- function(x, quote = "`", last = "and", most = 5) {
  items <- paste0(quote, shorten(as_text(utils::head(x, most)), 60), quote)
  if (length(x) > most) {
    items <- c(items, paste(format_count(length(x) - most), "more"))
  }
  if (length(items) < 2) {
    return(items)
  }
  paste(paste(items[-length(items)], collapse = ", "), last, items[[length(items)]])
}

describe <- function(x) {
  if (is.null(x)) {
    return("`NULL`")
  }
  plain <- is.atomic(x) && !is.object(x)
  if (plain && length(x) == 1) {
    return(if (is.character(x) && !is.na(x)) format_list(x, "\"") else format(x[[1]], digits = 15))
  }
  if (plain) {
    shape <- c("vector", "matrix", "array")[[min(max(length(dim(x)), 1), 3)]]
    article <- if (is.integer(x)) "an" else "a"
    size <- paste(format_count(if (shape == "array") dim(x) else length(x)), collapse = " by ")
    return(paste(article, typeof(x), shape, if (shape == "array") "of" else "of length", size))
  }
  paste("an object of class", format_list(class(x)[[1]]))
}

verb <- function(which, one, many) {
  if (sum(which) == 1) one else many
}

left_out <- function(shown, total, nouns) {
  if (shown < total) {
    sprintf("Shows %s of the %s %s.", format_count(shown), format_count(total), nouns)
  }
}

format_rest <- function(count, where = "as.data.frame()") {
  if (count > 0) sprintf("... and %s more: see %s", format_count(count), where)
}

with_error <- function(value, error, format) {
  ifelse(is.na(value), "", sprintf(paste0(format, " (%.2g)"), value, error))
}

# Each in full, so that periods which differ look different.
format_period <- function(x) {
  vapply(x, function(own) {
    format(own, digits = 7, big.mark = ",", decimal.mark = ".", scientific = isTRUE(own >= 1e7))
  }, "")
}

# So many variables or groups keep a printed model on one screen.
most_printed_parts <- 12

# `read(x)`, which sees each distinct value once.
by_value <- function(x, read) {
  distinct <- unique(x)
  read(distinct)[match(x, distinct)]
}

# Each with its own digits.
format_each <- function(x, digits = 4) {
  by_value(x, function(distinct) vapply(distinct, format, "", digits = digits))
}
