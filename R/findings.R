# What a check finds, and how that reaches the user. outcomes.R says what each call does about it.

# A finding is a `fault`, or else a `note`, or nothing. `columns` are those that it is about, if not
# all, and there may be a `text` for each. A fault that `is_mild` leaves the directions as they are.
finding <- function(note, fault, text, remedy, columns = NULL, is_mild = FALSE) {
  if (note || fault) {
    list(
      is_fault = fault, text = text, remedy = remedy, columns = unname(columns), is_mild = is_mild
    )
  }
}

name_columns <- function(facts, which) {
  format_list(distinct_labels(facts$variables, 20)[which], most = 3)
}

name_each <- function(facts, which) {
  sprintf("`%s`", distinct_labels(facts$variables, 20)[which])
}

# The text of its first column, and the names of the others.
headline <- function(found, facts) {
  others <- if (length(found$text) > 1) name_columns(facts, sort(found$columns[-1]))
  paste0(found$text[[1]], if (!is.null(others)) sprintf(" Likewise %s.", others))
}

no_findings <- data.frame(code = "", severity = "", finding = "", remedy = "")[0, ]

# The findings of an estimator of one of the `call_kinds`, as the fields that its result keeps. It
# stops or warns as the table says.
settle_findings <- function(findings, call, facts, ignore) {
  findings <- findings[lengths(findings) > 0]
  if (length(findings) == 0) {
    return(list(diagnostics = no_findings, ignore = ignore))
  }
  findings <- findings[order(match(names(findings), rownames(outcomes)))]
  codes <- names(findings)
  is_fault <- vapply(findings, `[[`, NA, "is_fault", USE.NAMES = FALSE)
  stops <- is_fault & is_stopping(codes, call) & !vapply(findings, `[[`, NA, "is_mild")
  severity <- rep("note", length(codes))
  severity[stops | (is_fault & call == "groups" & is_stopping(codes, "years"))] <- "fault"
  severity[is_fault & outcomes[match(codes, rownames(outcomes)), call] %in% "warn"] <- "warning"
  severity[severity != "note" & codes %in% ignore] <- "ignored"
  stop_findings(findings[stops & severity == "fault"], facts)
  warn_findings(findings[severity == "warning"], facts)

  table <- list(
    code = codes, severity = severity,
    finding = vapply(findings, headline, "", facts, USE.NAMES = FALSE),
    remedy = vapply(findings, `[[`, "", "remedy", USE.NAMES = FALSE)
  )
  part <- function(name, least) {
    own <- Filter(\(own) length(own) >= least, lapply(findings[severity == "fault"], `[[`, name))
    if (length(own) > 0) own
  }
  list(
    diagnostics = frame_from(lapply(table, `[`, order(severity == "note"))),
    suspects = part("columns", 1), details = part("text", 2), ignore = ignore,
    overruled = codes[stops & severity == "fault"]
  )
}

warn_findings <- function(findings, facts) {
  for (code in names(findings)) {
    own <- findings[[code]]
    warn_sparserv(code, headline(own, facts), i = own$remedy)
  }
}

# The lines of a message about some faults, of which the first is plain unless there is a `title`.
word_faults <- function(faults, facts, title = NULL) {
  lines <- c(title, unlist(unname(lapply(faults, function(own) {
    c(x = headline(own, facts), i = own$remedy)
  }))))
  names(lines)[[1]] <- ""
  codes <- intersect(names(faults), rownames(outcomes))
  c(lines, i = if (length(codes) > 0) sprintf(
    "If the data are sound, fit or ask with `ignore = %s`.", deparse1(codes)
  ))
}

# regardless() can go on from here, unless the table has no row for one of them.
stop_findings <- function(faults, facts) {
  if (length(faults) > 0) {
    can_go_on <- all(names(faults) %in% rownames(outcomes))
    withRestarts(
      stop_sparserv(c(unique(names(faults)), if (can_go_on) "finding"), word_faults(faults, facts)),
      sparserv_go_on = function() NULL
    )
  }
}

format_findings <- function(findings, remedies) {
  if (NROW(findings) == 0) {
    return(NULL)
  }
  titles <- c(fault = "Fault:", warning = "Warning:", ignored = "Ignored:", note = "Note:")
  text <- paste(titles[findings$severity], findings$finding)
  lines <- if (remedies) {
    strwrap(paste(text, findings$remedy), getOption("width"), exdent = 2)
  } else {
    shorten(text, getOption("width"))
  }
  c("", lines, paste0(if (!remedies) "Remedies are in summary(). ", "See ?`sparserv-diagnostics`."))
}
