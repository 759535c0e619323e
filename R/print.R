#' Print and summarise a result
#'
#' `print()` shows how the fit was made, its most frequent directions, and what the
#' [diagnostics][sparserv-diagnostics] found. A fit that has tested its maximal directions leads
#' with any dependence that fades, and with those directions. The *total mass* of one is that of all
#' the sets within it, itself included.
#'
#' `summary()` adds intervals for the masses, the directions by size, the variables most often
#' extreme, and the remedy for each finding.
#'
#' @param x,object An [extremal_directions] object, or its summary.
#' @param n The most directions to show.
#' @param ... Ignored.
#' @return `print()` returns `x`, invisibly. `summary()` returns a list with three data frames:
#'   `directions` (as from [tidy()], with intervals), `sizes` (the number of selected directions of
#'   each size, and their mass) and `variables` (the share of extremes that each variable takes part
#'   in). It also has the `fit`, without its data and with no columns in its `extremes`.
#' @examples
#' fit <- sparse_rv_directions(-diff(log(EuStockMarkets)))
#' print(fit, n = 3)
#' summary(fit)
#' @export
print.extremal_directions <- function(x, ..., n = 10) {
  check_fit(x, "x")
  table <- as.data.frame(x)
  writeLines(c(
    format_header(x, table), format_directions(x, table, n),
    format_findings(x$diagnostics, remedies = FALSE)
  ))
  invisible(x)
}

#' @rdname print.extremal_directions
#' @export
summary.extremal_directions <- function(object, ...) {
  table <- tidy(object, conf.int = TRUE)
  sizes <- sort(unique(table$size))
  members <- object$extremes$members
  weights <- extreme_weights(object)
  columns <- factor(unlist(members), seq_along(object$variables))
  involved <- as.vector(tapply(rep(weights, lengths(members)), columns, sum, default = 0))
  busiest <- order(-involved)
  structure(
    list(
      fit = without_rows(object),
      directions = table,
      sizes = new_frame(
        size = sizes, directions = tabulate(table$size)[sizes],
        mass = as.vector(rowsum(table$mass, table$size))
      ),
      variables = new_frame(
        variable = object$variables[busiest], share = involved[busiest] / sum(weights)
      )
    ),
    class = "summary_extremal_directions"
  )
}

#' @rdname print.extremal_directions
#' @export
print.summary_extremal_directions <- function(x, ..., n = 20) {
  noun <- estimator_of(x$fit)$wording$noun
  inline <- function(title, names, values) {
    items <- utils::head(paste0(names, ": ", values), 12)
    if (length(values) > 12) {
      items <- c(items, sprintf("and %s more", format_count(length(values) - 12)))
    }
    commas <- ifelse(seq_along(items) < length(items), ",", "")
    lines <- utils::capture.output(cat(paste0(items, commas), fill = TRUE, labels = " "))
    if (length(values) > 0) c("", title, trimws(lines, "right"))
  }
  writeLines(c(
    format_header(x$fit, x$directions),
    format_directions(x$fit, x$directions, n),
    inline(sprintf("Selected %ss of each size", noun), x$sizes$size, x$sizes$directions),
    inline(
      "Share of the extremes that involve each variable",
      distinct_labels(x$variables$variable, 30), format_percent(x$variables$share)
    ),
    format_findings(x$fit$diagnostics, remedies = TRUE)
  ))
  invisible(x)
}

format_input <- function(x) {
  size <- paste0(
    count_of(x$n, "observation"), " of ", count_of(length(x$variables), "variable"),
    margins_of(x$settings)$wording$label,
    if (x$settings$power != 1) paste(", to the power", format_number(x$settings$power)),
    if (!is.null(x$omitted)) sprintf("; %s with gaps left out", count_of(x$omitted, "row"))
  )
  c(size, describe_dates(x), format_margins(x$margins_reason))
}

describe_dates <- function(fit) {
  if (!is.null(fit$layout$dates)) {
    sprintf("The numbers in %s are read as dates.", format_list(fit$layout$dates))
  }
}

format_header <- function(fit, table) {
  estimator <- estimator_of(fit)
  level <- paste0(
    "k = ", if (!estimator$k_is_count) paste0(format_count(fit$k), ", giving "),
    count_of(nrow(fit$extremes), "extreme"), " above the threshold ", format_number(fit$threshold),
    if (any(fit$parts$thresholds > fit$threshold)) ", or a higher one in larger sets",
    if (!is.null(fit$levels)) paste(", chosen from", count_of(nrow(fit$levels), "level"))
  )
  c(estimator$wording$title(fit), format_input(fit), level, estimator$wording$count(fit, table))
}

format_directions <- function(fit, table, n) {
  wording <- estimator_of(fit)$wording
  n <- check_shown(n)
  lead <- if (!is.null(wording$lead)) wording$lead(fit, n)
  # Without intervals, the table need not repeat what the lead has said.
  if (!is.null(lead) && is.null(table$conf.low)) {
    table <- table[!all(table$maximal) & (table$size > 1 | !table$maximal), ]
  }
  shown <- table[seq_len(min(n, nrow(table))), ]
  rest <- c(format_rest(nrow(table) - nrow(shown)), wording$footer(fit))
  if (nrow(shown) == 0) {
    return(c(lead, rest))
  }
  columns <- list(count = format_count(shown$count), mass = sprintf("%.3f", shown$mass))
  if (!is.null(shown$conf.low)) {
    columns$`95% interval` <- sprintf("%.3f to %.3f", shown$conf.low, shown$conf.high)
  }
  columns <- c(columns, wording$columns(shown))
  c(lead, "", format_sets(wording$noun, shown$members, fit$variables, columns), rest)
}
