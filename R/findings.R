# What a check finds, and how that reaches the user.

# `columns` are those that it is about, if not all.
finding <- function(note, warning, finding, remedy, columns = NULL) {
  if (note || warning) {
    list(
      severity = if (warning) "warning" else "note", finding = finding, remedy = remedy,
      columns = if (warning) columns
    )
  }
}

name_columns <- function(facts, which) {
  format_list(distinct_labels(facts$variables, 20)[which], most = 3)
}

# Warnings come first. Among equals, a fault of the data comes before what it may have caused.
list_findings <- function(findings) {
  findings <- findings[lengths(findings) > 0]
  findings <- findings[order(vapply(findings, `[[`, "", "severity") != "warning")]
  field <- function(name) vapply(findings, `[[`, "", name, USE.NAMES = FALSE)
  new_frame(
    code = names(findings), severity = field("severity"), finding = field("finding"),
    remedy = field("remedy")
  )
}

warn_findings <- function(findings) {
  for (i in which(findings$severity == "warning")) {
    warn_sparserv(
      findings$code[[i]], findings$finding[[i]],
      i = findings$remedy[[i]], i = "See ?`sparserv-diagnostics`.", kind = "sparserv_finding"
    )
  }
}

# An answer repeats the fit's warnings about its columns, since it may be read far from the fit.
# A fit that does not say which columns a warning is about has it repeated for all.
#
# Seasons change what a group means, but not how often an event happens, and one variable has levels
# of its own. Groups that were missed matter only to an answer that `is_joint`.
repeat_warnings <- function(fit, columns, is_joint = length(unique(columns)) > 1) {
  harmless <- c("seasonal", "one_variable", if (!is_joint) "few_extremes")
  applies <- vapply(fit$diagnostics$code, function(code) {
    !code %in% harmless && any(columns %in% (fit$suspects[[code]] %||% columns))
  }, NA)
  warn_findings(fit$diagnostics[applies, ])
}

format_findings <- function(findings, remedies) {
  if (NROW(findings) == 0) {
    return(NULL)
  }
  titles <- ifelse(findings$severity == "warning", "Warning:", "Note:")
  text <- paste(titles, findings$finding)
  lines <- if (remedies) {
    strwrap(paste(text, findings$remedy), getOption("width"), exdent = 2)
  } else {
    shorten(text, getOption("width"))
  }
  c("", lines, paste0(if (!remedies) "Remedies are in summary(). ", "See ?`sparserv-diagnostics`."))
}
