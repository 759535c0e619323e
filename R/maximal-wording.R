# How a fit that has tested its maximal directions leads with them.

# The maximal directions by falling `total`, which is the mass of all the sets in one, with whether
# each is `unsure`.
maximal_table <- function(fit) {
  members <- directions(fit)
  members <- members[is_maximal(members)]
  masses <- table_masses(fit$table, fit$k)
  total <- native(rs_totals(pack_sets(fit$table$members), masses, pack_sets(members)))
  kept <- fit$tests[!fit$tests$lasts %in% FALSE, ]
  at <- match_sets(members, kept$members)
  unsure <- !is.na(at) & is.na(kept$lasts[at])
  table <- new_frame(members = members, total = total, unsure = unsure)
  table[order(-signif(total, 12), -lengths(members)), ]
}

# A sentence on the largest sets whose dependence fades, or NULL.
describe_fading <- function(fit, most = 3) {
  faded <- fit$tests[fit$tests$lasts %in% FALSE, ]
  if (nrow(faded) == 0) {
    return(NULL)
  }
  shown <- faded[utils::head(order(-lengths(faded$members), -faded$chi), most), ]
  who <- vapply(shown$members, function(set) {
    if (length(set) == length(fit$variables) && length(set) > 2) {
      paste("All", count_of(length(set), "variable"))
    } else {
      format_list(fit$variables[set], "", most = 4)
    }
  }, "")
  others <- nrow(faded) - nrow(shown)
  paste(c(
    sprintf(
      "%s are dependent at the levels seen: when one is in its top %s%%, %s is too %s of the time.",
      who, signif(100 * shown$level, 2),
      ifelse(lengths(shown$members) == 2, "the other", "another"),
      format_percent(shown$chi)
    ),
    if (others > 0) sprintf("The same goes for %s.", count_of(others, "more set")),
    "That dependence fades at higher levels, so it makes no direction of the limit."
  ), collapse = " ")
}

format_maximal <- function(fit, n) {
  table <- maximal_table(fit)
  shown <- utils::head(table, n)
  columns <- list(
    size = format_count(lengths(shown$members)), `total mass` = sprintf("%.3f", shown$total)
  )
  columns$dependence <- if (any(lengths(shown$members) > 1)) {
    ifelse(shown$unsure, "unsure", ifelse(lengths(shown$members) > 1, "lasts", ""))
  }
  notes <- c(
    if (any(table$unsure)) {
      sprintf(
        "For %s the data cannot tell whether the dependence lasts, so it stays whole.",
        count_of(sum(table$unsure), "unsure set")
      )
    },
    if (anyDuplicated(unlist(table$members)) > 0) {
      "A set that lies in several maximal directions adds to the total of each."
    }
  )
  paragraph <- function(text) if (length(text) > 0) c("", strwrap(text, getOption("width")))
  c(
    paragraph(describe_fading(fit)),
    if (nrow(shown) > 0) {
      c("", format_sets("maximal direction", shown$members, fit$variables, columns))
    },
    format_rest(nrow(table) - nrow(shown), "maximal_directions()"), paragraph(notes)
  )
}

maximal_wording <- list(lead = format_maximal)
