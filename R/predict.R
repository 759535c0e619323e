#' Classify and score new observations
#'
#' Puts new rows on the margins and the threshold of a fit, and says whether each is extreme, in
#' which direction, and how unusual that is.
#'
#' The *size* of a row is its sum on the scale of the fit, or its maximum for DAMEX, CLEF and the
#' groups. A row is extreme when its size is above the threshold. Its score is
#' \deqn{(size / threshold) (K + 1) / (c + 1),}
#' where \eqn{c} of the fit's \eqn{K} extremes had the same direction, selected or not. With a tail
#' index of 1 this is about the number of extremes to wait for one as large in that direction. A row
#' that is not extreme scores its size over the threshold, so scores above 1 belong to extremes.
#'
#' The package's own estimator splits a row among the maximal directions first, each with its own
#' threshold. The share that is furthest above that speaks for the row, and \eqn{c} and \eqn{K} sum
#' the weights of the extremes. Only a column's largest values count, so an ordinary row may score
#' 0.
#'
#' **Only high values score.** A row whose values are unusually low is not extreme. To score both
#' ends, fit `cbind(x, -x)` with distinct names, and pass new rows in the same form.
#'
#' On rank margins a new value is ranked among the training values. Above them all it has no rank,
#' and the Pareto scale continues as \eqn{m (x - \min) / (\max - \min)}. That is right for a column
#' with tail index 1, and understates how rare the value is for a lighter tail.
#'
#' Under a `trend`, each row is first moved to the fit's last climate, by its date or its column of
#' the covariate. A new row that has none is taken to be from that climate.
#'
#' @param object An [extremal_directions] object. On rank margins it must have kept its data.
#' @param newdata Rows in the units of the training data: a matrix or data frame, or a vector for
#'   one row. Columns are matched by name, and others are ignored. Without names they are matched by
#'   position. The default is the training data.
#' @param na As in the estimators, and by default as in the fit. With `"omit"`, a row with a missing
#'   value gives a row of `NA`. A wholly empty row always does.
#' @inheritParams sparse_rv_directions
#' @return A data frame with a row for each row of `newdata`: `extreme`, `direction` (`NA` unless
#'   extreme), `members` (empty unless extreme) and `score` (higher is rarer). For CLEF, the
#'   direction is the set of marked columns. For [group_directions()] it is a group, or one column.
#' @seealso [augment()][sparserv-tidiers], which puts these beside the data.
#' @examples
#' before <- irish_wind$date < as.Date("1975-01-01")
#' fit <- auto_directions(irish_wind[before, ])
#' later <- predict(fit, irish_wind[!before, ])
#' head(later[order(-later$score), c("direction", "score")])
#' @export
predict.extremal_directions <- function(object, newdata = NULL, ..., na = NULL) {
  check_fit(object, "object")
  check_dots(...)
  estimator <- estimator_of(object)
  na <- check_choice(na %||% object$settings$na, "na", estimator$na)
  margins <- margins_of(object$settings)
  data <- NULL
  if (is.null(newdata)) {
    check_in_memory(object, "`predict()` without `newdata`", "Or pass `newdata`.")
    data <- training_data(object)
    block <- training_block(object)
  } else {
    block <- convert_block(match_newdata(object, newdata), fit_units(object), "newdata")
  }
  census <- survey_block(block, margins$as_measured, arg = "newdata")$census
  if (na == "fail") {
    refuse_missing(census, block$variables, seq_along(block$variables), "newdata")
  }
  if (any(census$missing > 0)) {
    block <- drop_rows(block, if (na == "omit") 1 else length(block$columns))
  }
  if (!is.null(object$trend)) {
    covariate <- data$covariate %||%
      covariate_of_new(object$trend, newdata, block$nrow, object$layout, covariate_unit(object))
    block <- apply_trend(block, c(list(covariate = covariate), object$trend))
  }
  known <- input_rows(block, seq_len(rows_left(block)))
  # Raw margins never look at the training data, so a fit on them need not have kept any.
  values <- margins$rescale_new(
    data %||% training_data(object, "`predict()` on rank margins", sketch = FALSE),
    block, fit_scale(object)
  )
  sizes <- rep(NA_real_, block$nrow)
  sizes[known] <- estimator$sizes(object, values)
  refuse_overflow(sizes, seq_along(sizes), arg = "newdata")

  extreme <- sizes > object$threshold
  values <- native(rs_gather(values, which(extreme[known])))
  object$settings$na <- na
  found <- unpack_sets(estimator$directions(object, values))
  result <- list(
    extreme = extreme, direction = rep(NA_character_, block$nrow),
    members = rep(list(integer()), block$nrow), score = sizes / object$threshold
  )
  at <- which(extreme)
  result$direction[at] <- label_sets(found, object$variables)
  result$members[at] <- found
  result$score[at] <- result$score[at] * novelty(object, found)
  frame_from(result)
}

novelty <- function(fit, members) {
  seen <- fit$extremes$members
  weights <- extreme_weights(fit)
  first <- match_sets(seen, seen)
  counts <- rowsum(weights, first, reorder = FALSE)[match(match_sets(members, seen), unique(first))]
  (sum(weights) + 1) / (replace(counts, is.na(counts), 0) + 1)
}

match_newdata <- function(fit, newdata) {
  newdata <- as_rows(newdata, length(fit$variables))
  # Matching comes before the gate, so that other columns may be of any kind.
  if (is.data.frame(newdata)) {
    columns <- match_columns(fit$variables, name_variables(names(newdata), length(newdata)))
    if (!is.null(columns)) {
      values <- stats::setNames(.subset(newdata, columns), fit$variables)
      newdata <- frame_from(values, nrow(newdata))
    }
  }
  block <- as_block(newdata, "newdata", vector = length(fit$variables) == 1)
  columns <- if (block$named) match_columns(fit$variables, block$variables)
  if (is.null(columns)) {
    # The columns may stand as they did in training, with or without the empty ones.
    d <- length(block$columns)
    columns <- if (d == fit$layout$ncol) fit$layout$columns else if (d == length(fit$variables)) 1:d
    clash <- block$named && fit$layout$named && !identical(block$variables[columns], fit$variables)
    if (is.null(columns) || clash) {
      stop_columns("`newdata` must have the columns of the fit.", fit$variables, block)
    }
  }
  take_columns(block, columns)
}
