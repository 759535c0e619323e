#' How often each direction is selected again
#'
#' Refits on random halves of the rows, and reports the share of fits that select each direction.
#' A frequency near 1 says that the direction does not hinge on a few observations.
#'
#' Halves are drawn *without* replacement, since a bootstrap would copy a lone extreme and make it
#' look like a pattern. For the same reason a direction counts in a refit only if at least two of
#' its extremes have it. A refit uses half of `k`, so that the threshold stays about the same, and
#' MUSCLE and the package's own estimator choose their level anew. The margins are the fit's. Half
#' the data has less power, so the frequencies err on the low side: a direction needs eight or more
#' extremes to pass 0.95.
#'
#' A group of [group_directions()] comes back when a refit has it with one member more or less, or
#' with a Jaccard index of 0.8 or more. Each group of a refit counts only for the closest.
#'
#' @param fit An [extremal_directions] object that kept its data, in memory.
#' @param times The number of refits.
#' @param block The number of consecutive rows to draw together, or of [steps in
#'   time][sparserv-data] if the rows have dates. The default is that of [compare_directions()],
#'   which keeps a storm in one piece.
#' @return A data frame of `direction`, `members` and `frequency`, by falling frequency. It holds
#'   the fit's selected directions and any other that a refit selected.
#' @examples
#' fit <- sparse_rv_directions(-diff(log(EuStockMarkets)))
#' set.seed(1)
#' head(direction_stability(fit, times = 20))
#' @export
direction_stability <- function(fit, times = 200, block = NULL) {
  check_fit(fit)
  times <- check_count(times, "times", max = max_repeats)
  block <- if (!is.null(block)) check_count(block, "block", max = max(fit$n %/% 4, 1))
  check_in_memory(fit, "`direction_stability()`", "Resample the chunks yourself.")
  block <- block %||% default_block(list(timed_rows(fit)))$used
  data <- training_data(fit)
  rows <- data$source$block()
  steps <- data$timeline$steps[input_rows(rows, seq_len(data$n))]
  draw <- function() if (is.null(steps)) draw_half(data$n, block) else draw_times(steps, block)
  found <- repeat_with_progress(times, "Refitting", function() {
    refit_directions(fit, native(rs_gather(rows, draw())))
  })

  own <- directions(fit)
  found <- unify_sets(found, own, estimator_of(fit)$match)
  # The fit's own directions enter once each, so that those never selected again are listed too.
  counted <- count_directions(pack_sets(c(own, unlist(found, recursive = FALSE))))
  frequency <- (counted$count - !is.na(match_sets(counted$members, own))) / times
  ranking <- order(-frequency)
  members <- counted$members[ranking]
  new_frame(
    direction = label_sets(members, fit$variables), members = members,
    frequency = frequency[ranking]
  )
}

# Replaces each set of each refit by its match among the fit's own, or else among those seen before.
unify_sets <- function(refits, own, match) {
  others <- list()
  lapply(refits, function(members) {
    new <- is.na(match(members, own))
    others <<- c(others, members[new & is.na(match(members, others))])
    unique(c(own[match(members[!new], own)], others[match(members[new], others)]))
  })
}

# Blocks start at a random place and wrap round, so that no row is favoured.
draw_half <- function(n, block) {
  count <- ceiling(n / block)
  chosen <- logical(count)
  chosen[sample.int(count, count %/% 2)] <- TRUE
  which(chosen[(seq_len(n) + sample.int(n, 1)) %% n %/% block + 1])
}

# The same for rows at some steps in time, which come back in their order. Gaps hold no blocks.
draw_times <- function(steps, block) {
  span <- max(steps) + 1
  blocks <- (steps + floor(stats::runif(1) * span)) %% span %/% block
  held <- sort(unique(blocks))
  rows <- which(blocks %in% held[sample.int(length(held), max(length(held) %/% 2, 1))])
  rows[order(steps[rows])]
}

refit_directions <- function(fit, x) {
  settings <- fit$settings
  if (!is.null(settings[["k"]])) {
    settings$k <- pmax(pmin(round(settings$k * nrow(x) / fit$n), nrow(x) - 1), 1)
  }
  settings$per_year <- if (isTRUE(fit$is_annual)) 1
  estimator <- estimator_of(fit)$refit
  settings <- settings[names(settings) %in% names(formals(estimator))]
  refit <- tryCatch(
    quietly(do.call(estimator, c(list(quote(x), keep_data = FALSE), settings))),
    sparserv_error_no_extremes = function(condition) NULL,
    sparserv_error_empty = function(condition) NULL
  )
  if (is.null(refit)) {
    return(list())
  }
  # A maximal direction that was tested does not rest on its count, and nor does a group of maxima.
  is_backed <- refit$table$count >= 2 | !is.null(refit$tests) | isTRUE(fit$is_annual)
  members <- refit$table$members[refit$table$selected & is_backed]
  # A column can be empty in a half, and is then dropped from the refit.
  lapply(members, function(set) refit$layout$columns[set])
}
