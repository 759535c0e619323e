# The result of prob_joint(): a data frame whose attribute `basis` holds the questions and what the
# answers rest on.

# What the answers rest on, with the `rows` of it that `x` still has. NULL if `x` was changed more.
basis_of <- function(x) {
  basis <- known_basis(x)
  if (is.null(basis$rarity) || !all(c("lower", "upper") %in% names(x))) {
    return(NULL)
  }
  whole <- list(probability = exp(-basis$rarity))
  whole$at <- if ("at" %in% names(x)) basis$climates$labels
  basis$rows <- rows_in_whole(x, whole, function(rows) {
    nrow(unique(cbind(basis$values[rows, , drop = FALSE], basis$at_least[rows]))) == 1
  })
  if (!is.null(basis$rows)) basis
}

#' @export
`[.joint_probabilities` <- function(x, ...) {
  with_basis_of(x, NextMethod())
}

describe_event <- function(basis, i) {
  names <- as_text(basis$fit$variables[basis$columns])
  values <- vapply(basis$values[i, ], format, "", digits = 7)
  forms <- c(data = "%s", quantile = "q(%s)", years = "its %s-year level")
  values <- sprintf(forms[[basis$units]], values)
  sides <- sides_of(basis)
  word <- function(start, side, sign, most) {
    limits <- paste(names, sign, values)[side]
    if (length(side) > 0) paste0(start, format_list(limits, "", most = most))
  }
  paste0(
    if (basis$at_least[[i]] < basis$above) sprintf("At least %d of ", basis$at_least[[i]]),
    word("", sides$above, ">", 4), word(", with ", sides$below, "<=", 2),
    word(", given ", sides$given, ">", 2)
  )
}

#' @rdname plot.joint_probabilities
#' @export
print.joint_probabilities <- function(x, ...) {
  basis <- basis_of(x)
  # One question may be asked in several climates.
  if (!is.null(basis) && (nrow(x) == 1 || has_one_question(basis))) {
    write_wrapped(describe_event(basis, basis$rows[[1]]))
  }
  do.call(print.data.frame, utils::modifyList(list(x = x, digits = 3), list(...)))
  notes <- c(
    describe_periods(x, basis), describe_ratios(x, basis), describe_own(basis),
    describe_counted(basis), basis$withheld,
    if (any(x$probability %in% 0)) basis$ends, describe_dates(basis$fit),
    if (identical(basis$units, "data")) describe_pooling(basis$pooling)
  )
  basis$rarity <- basis$joint %||% basis$rarity
  far <- which(basis$rarity[basis$rows] > log(basis$fit$n %||% 1) & !is.na(x$probability))
  if (length(far) > 0) {
    notes <- c(notes, describe_distance(basis, far, nrow(x)), describe_grounds(basis, far))
  }
  write_wrapped(c(if (length(notes) > 0) "", notes))
  invisible(x)
}

#' @export
as.data.frame.joint_probabilities <- function(x, ...) {
  as.data.frame(plain_table(x), ...)
}

describe_periods <- function(x, basis) {
  if (length(sides_of(basis %||% known_basis(x) %||% no_event())$given) > 0) {
    among <- unique(basis$among[basis$rows])
    return(paste0(
      "`probability` and `return_period` are among the rows in which what is given happens.",
      if (length(among) == 1) sprintf(" The record has %s.", count_of(among, "such row"))
    ))
  }
  if (isTRUE(basis$counts_years)) {
    "The rows are annual maxima, so `probability` is that in one year, and `years` is one over it."
  } else if ("years" %in% names(x)) {
    lengths <- unique(format(signif(range(basis$length[basis$rows] %||% 1), 2), trim = TRUE))
    paste0(
      "`return_period` is in rows. `years` is the wait between episodes",
      if (!identical(lengths, "1")) sprintf(" of about %s rows", paste(lengths, collapse = " to ")),
      if (!is.null(basis)) paste(",", describe_year(basis$per_year)), "."
    )
  } else if ("return_period" %in% names(x)) {
    "`return_period` is in rows. For years, fit rows with dates, or give `per_year`."
  }
}

describe_own <- function(basis) {
  c(
    if (isTRUE(basis$is_own)) {
      "These variables go together otherwise than their groups say, so they have their own model."
    },
    if (length(basis$pair) > 0) {
      paste(
        format_list(basis$pair), "have a model of their own. Where that makes them rarer together,",
        "it lowers the chance of an event that needs both."
      )
    }
  )
}

describe_counted <- function(basis) {
  rows <- which(basis$follows_count[basis$rows] %||% FALSE)
  if (length(rows) > 0) {
    sprintf(
      "The record contradicts the model%s, so the probability follows its counts instead.",
      if (length(basis$rows) > 1) paste(" in row", format_list(format_count(rows), "")) else ""
    )
  }
}

has_one_question <- function(basis) {
  !is.null(basis$climates) && !anyDuplicated(basis$climates$values)
}

describe_ratios <- function(x, basis) {
  if (!is.null(basis$climates)) {
    has_ratio <- "ratio" %in% names(x)
    paste(c(
      describe_climate(basis$fit, unique(basis$climates$labels[basis$rows])),
      "`observed` counts the rows once they are moved there.",
      if (has_ratio) {
        first <- name_climates(basis$fit, basis$climates$labels[1])
        sprintf("`ratio` is the probability over that %s.", first)
      },
      if (has_ratio && basis$units != "data") {
        "These levels move with the climate, so ask in the units of the data to see a change."
      }
    ), collapse = " ")
  }
}

describe_distance <- function(basis, far, count) {
  rarities <- basis$rarity[basis$rows[far]]
  orders <- (max(rarities[is.finite(rarities)], -Inf) - log(basis$fit$n)) / log(10)
  times <- if (orders < 6) format_count(signif(10^orders, 2)) else sprintf("10^%.0f", orders)
  paste0(
    "Outside the data",
    if (count > 1) sprintf(" in %s of the %s", format_count(length(far)), count_of(count, "row")),
    ": ", if (count > 1) "the rarest" else "the", " event",
    if (length(sides_of(basis)$given) > 0) ", with what is given,", " ",
    if (is.infinite(orders)) {
      "is past the end of a fitted tail"
    } else if (orders < log10(1.5)) {
      "is expected about once in a record of this length"
    } else {
      sprintf("is expected once in %s records of this length", times)
    },
    ". The answer rests on:"
  )
}

describe_grounds <- function(basis, far) {
  variables <- basis$fit$variables[basis$columns]
  joined <- which(lengths(basis$pieces) > 1)
  names <- vapply(basis$pieces[joined], function(set) format_list(variables[set], ""), "")
  pieces <- sprintf("the dependence of %s", names)
  unseen <- colSums(basis$unseen[basis$rows[far], , drop = FALSE]) > 0 & basis$units == "data"
  grounds <- c(
    utils::head(pieces, 3),
    if (length(pieces) > 3) paste("that of", count_of(length(pieces) - 3, "more set")),
    if (length(basis$pieces) > 1) {
      paste("the independence of", format_list(short_labels(basis$pieces, variables, 24), ""))
    },
    if (any(unseen)) {
      names <- format_list(unique(variables[unseen]), "")
      paste("a fitted tail, past the largest value seen, for", names)
    }
  )
  paste("*", if (length(grounds) > 0) grounds else "the margin of one variable")
}
