# Which faults spoil an answer of the model, and what is then left of it.

# Those that a fit has kept. Formats up to 4 call them warnings.
kept_faults <- function(fit) {
  table <- fit$diagnostics
  at <- which(table$severity %in% c("fault", "warning"))
  stats::setNames(nm = table$code[at], lapply(at, function(i) {
    code <- table$code[[i]]
    text <- fit$details[[code]] %||% table$finding[[i]]
    finding(TRUE, TRUE, text, table$remedy[[i]], fit$suspects[[code]])
  }))
}

# The `findings` that stop a kind of call about some `columns`, cut down to those. One that the
# table lacks cannot be ignored. Columns that have answers `apart` need not share their rows.
faults_in <- function(fit, columns, call = "answers", findings = kept_faults(fit), apart = FALSE) {
  if (apart || length(columns) == 1) {
    findings$unaligned_maxima <- NULL
  }
  findings <- Filter(function(own) isTRUE(own$is_fault), findings)
  codes <- names(findings)
  stops <- (is_stopping(codes, call) | !codes %in% rownames(outcomes)) & !codes %in% fit$ignore
  Filter(length, lapply(findings[stops], function(own) {
    is_asked <- own$columns %in% columns
    own$text <- if (length(own$text) > 1) own$text[is_asked] else own$text
    is_about <- is.null(own$columns) || any(is_asked)
    if (is_about && length(columns) > 0) replace(own, "columns", list(own$columns[is_asked]))
  }))
}

stop_faults <- function(fit, ...) {
  stop_findings(faults_in(fit, ...), fit)
}

# The kept faults that stop a question in some `units` before its record is read.
faults_for <- function(fit, units) {
  faults <- kept_faults(fit)
  faults[names(faults) != "lone_extreme" | units != "quantile"]
}

# Ranks hide the size of a lone extreme. So it spoils no quantile if its row is in the top hundredth
# of another variable too, as that of a heavy shock amid light noise is.
stop_unshared_extremes <- function(fit, record, units) {
  lone <- kept_faults(fit)$lone_extreme
  if (units == "quantile" && !is.null(lone)) {
    values <- record$data$values
    is_shared <- vapply(seq_along(record$columns), function(j) {
      row <- if (record$columns[[j]] %in% lone$columns) which.max(values[, j])
      is_high <- function(i) isTRUE(mean(values[, i] >= values[row, i], na.rm = TRUE) <= 0.01)
      !is.null(row) && !is.null(Find(is_high, seq_along(record$columns)[-j]))
    }, NA)
    stop_faults(fit, record$columns[!is_shared], findings = list(lone_extreme = lone))
  }
}

# Those of some `columns` that no fault spoils. If there are none it stops, and so it does for any
# fault unless the columns have answers `apart`.
sound_columns <- function(faults, fit, columns, apart = TRUE) {
  sound <- setdiff(columns, unlist(lapply(faults, function(own) own$columns %||% columns)))
  if (length(sound) > 0 && apart) {
    return(sound)
  }
  stop_findings(faults, fit)
  columns
}

# The one warning of a table in which `what` is NA.
warn_withheld <- function(faults, fit, what) {
  if (length(faults) > 0) {
    title <- sprintf("There is no answer for %s, so that is `NA`.", what)
    warn_sparserv(c(unique(names(faults)), "withheld"), word_faults(faults, fit, title))
  }
}

# For print(). The causes are those of the warning.
describe_withheld <- function(faults, fit) {
  if (length(faults) > 0) {
    paste("An `NA` is for a fault.", paste(vapply(faults, headline, "", fit), collapse = " "))
  }
}
