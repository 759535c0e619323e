# What is wrong with data that cannot be read as numbers, and what to do about it.

# A remedy for the table as a whole, or NULL.
table_advice <- function(columns, kinds, names) {
  other <- which(kinds == "other")
  heads <- vapply(columns[other], count_head_rows, 0)
  # One bad cell in the first row is no header: the other columns have numbers there.
  is_clear <- function(x) all(is.na(utils::head(x, min(heads[heads > 0], Inf))))
  headed <- any(heads > 0) && all(heads > 0 | !vapply(columns[other], has_numbers, NA)) &&
    all(vapply(columns[kinds == "number"], is_clear, NA))
  if (any(vapply(columns[other], inherits, NA, "sfc"))) {
    "This is an sf object, which keeps its geometry. Drop that with `sf::st_drop_geometry()`."
  } else if (headed) {
    c(
      sprintf(
        "%s above the numbers %s a title, a second header or units.",
        count_of(max(heads), "row"), if (max(heads) == 1) "holds" else "hold"
      ),
      "Read the file with `skip`, and if that skips the header, give the names as `col.names`."
    )
  } else {
    long_advice(columns, kinds, names)
  }
}

has_numbers <- function(x) {
  is.atomic(x) && any(is_number_text(as.character(x)))
}

is_number_text <- function(text) {
  !is.na(suppressWarnings(as.double(chartr(",", ".", as_text(text)))))
}

# The number of rows, up to 30, of text above nothing but numbers.
count_head_rows <- function(x) {
  if (!is.character(x) && !is.factor(x)) {
    return(0)
  }
  text <- as.character(x)
  numbers <- is_number_text(text)
  last <- max(which(!numbers & !is.na(text) & grepl("\\S", text, useBytes = TRUE)), 0)
  if (last <= 30 && !any(numbers[seq_len(last)]) && sum(numbers) > last) last else 0
}

# Long data have a column of few names, in which each name has many rows.
long_advice <- function(columns, kinds, names) {
  is_key <- function(x) {
    count <- if (is.character(x) || is.factor(x)) length(unique(x)) else 0
    count > 1 && length(x) >= 3 * count && !has_numbers(utils::head(x, 100))
  }
  keys <- which(kinds == "other" & vapply(columns, is_key, NA))
  keys <- keys[!vapply(columns[keys], function(x) all(looks_like_dates(filled_text(x))), NA)]
  numbers <- which(kinds == "number")
  times <- c(which(kinds == "date"), setdiff(seq_along(kinds), c(keys, utils::tail(numbers, 1))))
  if (length(keys) > 0 && length(numbers) > 0 && anyDuplicated(unlist(columns[times[1]])) > 0) {
    paste("These look like long data.", pivot_advice(names[[keys[[1]]]], names[[max(numbers)]]))
  }
}

quote_name <- function(name) {
  encodeString(as_text(name), quote = "\"")
}

pivot_advice <- function(key, value) {
  sprintf(
    "Give each place a column: `tidyr::pivot_wider(x, names_from = %s, values_from = %s)`.",
    quote_name(key), quote_name(value)
  )
}

# A problem and its remedy, if 31 columns have the gaps of the days of a month. Of 12 months, 5 have
# no 31st, and one has no 30th. Each column has so many `missing` values in `n` rows.
name_day_columns <- function(names, missing, n) {
  more <- function(last, day) (missing[last - 31 + day] - missing[last - 3]) / n
  last <- seq_along(names)[-(1:30)]
  last <- last[abs(more(last, 31) - 5 / 12) < 0.06 & abs(more(last, 30) - 1 / 12) < 0.03]
  if (length(last) > 0 && length(names) < 40) {
    word_day_columns(names, last[[1]], "gaps", 365.25)
  }
}

# The same where one value stands for the days that a month lacks. The 31st is then always that in
# February, April, June, September and November, as no season makes it. Those days count as rows.
name_padded_days <- function(names, values, rows) {
  is_padded <- function(column) {
    fixed <- which(tapply(values[, column], rows %% 12, \(own) length(unique(own)) == 1))
    any(vapply(0:11, \(shift) setequal((fixed + shift) %% 12, c(2, 4, 6, 9, 11)), NA))
  }
  last <- if (length(names) %in% 31:39 && length(rows) >= 36) Find(is_padded, 31:length(names))
  if (!is.null(last)) word_day_columns(names, last, "padding", 12 * 31)
}

word_day_columns <- function(names, last, sign, per_year) {
  ends <- names[last - c(30, 0)]
  c(
    sprintf("Columns %s have the %s of the days of a month.", format_list(ends, last = "to"), sign),
    sprintf(
      "Make them one series, with `c(t(x[match(%s, names(x)) + 0:30]))`, and give `per_year = %s`.",
      quote_name(ends[[1]]), per_year
    )
  )
}

column_problem <- function(x) {
  if (!is.character(x) && !is.factor(x)) {
    kind <- if (is.list(x)) "a list" else if (is.matrix(x)) "a matrix" else typeof(x)
    return(if (holds_numbers(x) && !is.matrix(x)) "has the wrong length" else paste("is", kind))
  }
  if (all(grepl("[;\t]", filled_text(x), useBytes = TRUE))) {
    return("looks like several columns in one: read the file with the right `sep`")
  }
  if (mean(grepl("^[^,]*,[^,]*[.][^,]*,|^[-0-9]{10},", filled_text(x), useBytes = TRUE)) > 0.5) {
    return("holds whole lines of the file: if other lines come before the header, use `skip`")
  }
  text <- trimws(as_text(filled_text(x)))
  numeric <- !is.na(suppressWarnings(as.double(text)))
  comma <- grepl("^[-+]?[0-9., ]*,[0-9.]+([eE][-+]?[0-9]+)?$", text)
  quoted <- function(which) format_list(text[which][[1]], "\"")
  if (all(numeric | comma) || mean(numeric) > 0.5) {
    number_problem(text, numeric, comma)
  } else if (mean(is_iso(text)) > 0.5) {
    sprintf("holds %s among its ISO dates: correct or drop that row", quoted(!is_iso(text)))
  } else if (all(looks_like_dates(text))) {
    sprintf(
      "looks like dates, such as %s: convert it with %s", quoted(!is_iso(text)),
      date_conversion(text)
    )
  } else {
    sprintf("is %s, such as %s", if (is.factor(x)) "a factor" else "text", quoted(!numeric))
  }
}

# Of text that is mostly `numeric`, or would be but for a `comma`.
number_problem <- function(text, numeric, comma) {
  quoted <- function(which) format_list(text[which][[1]], "\"")
  if (!all(numeric | comma)) {
    sprintf("holds %s among its numbers: %s", quoted(!numeric), word_remedy(text, numeric))
  } else if (any(comma)) {
    sprintf(comma_problem(text), quoted(comma))
  } else if (has_thousands(text, ".")) {
    sprintf(thousands_problem, quoted(grepl(".", text, fixed = TRUE)))
  } else {
    "holds numbers as text: convert it with `as.numeric(as.character())`"
  }
}

# Whether some text has a `mark`, and has it only where it could part the thousands.
has_thousands <- function(text, mark) {
  marked <- text[grepl(mark, text, fixed = TRUE)]
  pattern <- sprintf("^[-+]?[1-9][0-9]{0,2}([%1$s][0-9]{3})+([^0-9%1$s][0-9]+)?$", mark)
  length(marked) > 0 && all(grepl(pattern, marked))
}

# "1.017" can be either kind of number, and the wrong advice would divide it by 1,000.
thousands_problem <- paste(
  "holds numbers like %s. If that mark parts the thousands, remove it before you convert them. If",
  "it is the decimal mark, give it as `dec` when you read the file"
)

comma_problem <- function(text) {
  if (has_thousands(text, ".") && !any(grepl(",.*[.]", text))) {
    "has decimal commas, as in %s, and points for thousands: remove the points, and then convert it"
  } else if (has_thousands(text, ",")) {
    thousands_problem
  } else {
    "looks like numbers with decimal commas, such as %s: read the file with `dec = \",\"`"
  }
}

# Only a few words always mean that nothing was measured. "T", "<0.1" and "-" may be measurements.
word_remedy <- function(text, numeric) {
  if (all(grepl("^(#?n/?a|null|missing)$", text[!numeric], ignore.case = TRUE))) {
    "give it as `na.strings` when you read the file"
  } else if (all(numeric[-length(text)])) {
    "drop that last row if it holds totals, or else replace the word by what it stands for"
  } else {
    "replace it by what it stands for, such as 0 for a trace, or `NA` if nothing was measured"
  }
}

looks_like_dates <- function(text) {
  grepl("^\\s*[0-9]{1,4}[./ -][0-9A-Za-z]{1,3}[./ -][0-9]{1,4}", text, useBytes = TRUE)
}

# The call that reads some dates, or both calls where the day and the month could be swapped.
date_conversion <- function(text) {
  first <- text[[1]]
  mark <- sub("^[0-9]+(.).*", "\\1", first)
  fields <- strsplit(first, "[./ -]")[[1]]
  month <- if (grepl("[A-Za-z]", fields[[2]])) "%b" else "%m"
  year <- if (any(nchar(fields[1:3]) == 4)) "%Y" else "%y"
  orders <- list(c("%d", month, year), c(month, "%d", year))
  orders <- if (nchar(fields[[1]]) == 4) list(c(year, month, "%d")) else orders
  clock <- c("", " %H:%M", " %H:%M:%S")[[min(lengths(strsplit(first, ":", fixed = TRUE)), 3)]]
  formats <- paste0(vapply(orders, paste, "", collapse = mark), clock)
  text <- unique(text)
  reads <- !vapply(formats, function(format) anyNA(strptime(text, format, "UTC")), NA)
  formats <- sprintf("`format = \"%s\"`", if (any(reads)) formats[reads] else formats)
  paste0(
    if (nzchar(clock)) "`as.POSIXct()` and " else "`as.Date()` and ", formats[[1]],
    if (length(formats) > 1) sprintf(" if days come first, or %s if months do", formats[[2]])
  )
}

check_column_kinds <- function(columns, kinds, names, arg) {
  other <- which(kinds == "other")
  must <- sprintf("The columns of `%s` must hold numbers, apart from one of dates.", arg)
  if (length(other) > 0) {
    advice <- table_advice(columns, kinds, names)
    if (!is.null(advice)) {
      stop_sparserv(
        "type", must, x = sprintf("That fails for %s.", format_list(names[other])),
        stats::setNames(advice, rep("i", length(advice)))
      )
    }
    causes <- vapply(columns[utils::head(other, 5)], column_problem, "")
    quoted <- vapply(names[utils::head(other, 5)], format_list, "")
    problems <- sprintf("Column %s %s.", quoted, causes)
    if (length(other) > 5) {
      problems <- c(problems, sprintf("Other such columns: %s.", format_list(names[other[-(1:5)]])))
    }
    stop_sparserv(
      "type", must, stats::setNames(problems, rep("x", length(problems))),
      # Any other cause ends with its own remedy.
      i = if (any(startsWith(causes, "is "))) {
        "Drop these columns, or convert them. If one flags bad values, first set those to `NA`."
      }
    )
  }
  if (sum(kinds == "date") > 1) {
    stop_sparserv(
      "type", sprintf("`%s` must have at most one column of dates, to label its rows.", arg),
      x = sprintf("It has %s.", format_list(names[kinds == "date"]))
    )
  }
}

# Where lines have one comma more than the header, read.csv() takes what comes before it for the
# names of the rows, and the decimals after it for the data.
refuse_split_lines <- function(labels, arg) {
  first <- if (is.character(labels)) utils::head(labels, 20)
  if (length(first) > 0 && all(grepl("[0-9][;\t]-?[0-9]", first, useBytes = TRUE))) {
    stop_sparserv(
      "type", sprintf("The row names of `%s` hold its data, as in %s.", arg, describe(first[[1]])),
      i = "Read the file with the right `sep` and `dec`, as `read.csv2()` has them."
    )
  }
}

refuse_groups <- function(keys, arg) {
  if (length(keys) > 0) {
    stop_sparserv(
      c("grouped", "type"), sprintf("`%s` must not be grouped.", arg),
      x = sprintf("It is grouped by %s, which would be taken for data.", format_list(keys)),
      i = "To fit each group, use `dplyr::group_map(x, \\(rows, key) auto_directions(rows))`.",
      i = "To take all rows together, use `as.data.frame(x)`, and drop any key that is no variable."
    )
  }
}

# Such as 999, -99.99 and the ends of a short integer.
looks_like_code <- function(values) {
  text <- sub("0+$", "", gsub("[-.]|e.*", "", sprintf("%.9e", values)))
  grepl("^9{2,}$", text) | abs(values) %in% c(32767, 32768, 65535) | signif(values, 3) == 9.97e36
}
