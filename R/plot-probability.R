#' Print and check the probability of a joint extreme
#'
#' `print()` shows the table. If an event is rarer than once in the record, it also says by how
#' much, and what the answer rests on.
#'
#' `plot()` and [ggplot2::autoplot()] check one answer against the data. They lower and raise the
#' question's levels together, and draw the estimated probability with its band, beside the observed
#' frequencies. Right of the last of those the shading begins: there the estimate has left the data.
#' Distrust it if the points bend away from the line as they near the shading. The band is for
#' known margins. The question itself has its full interval.
#'
#' @param x,object A result of [prob_joint()].
#' @param question The row to draw.
#' @inheritParams sparse_rv_directions
#' @return `plot()` returns a ggplot object, and `print()` returns `x`, invisibly.
#' @examples
#' fit <- group_directions(irish_wind)
#' plot(prob_joint(fit, c(VAL = 0.9999, MAL = 0.9999, DUB = 0.9999), units = "quantile"))
#' @export
plot.joint_probabilities <- function(x, ..., question = 1) {
  check_dots(...)
  basis <- basis_of(x)
  if (is.null(basis)) {
    stop_argument("x", "a result of `prob_joint()`, or some of its rows", "a changed one")
  }
  question <- check_count(question, "question", max = nrow(x))
  if (is.na(x$probability[[question]])) {
    stop_argument("question", "one with an answer", "one that has no answer")
  }
  without_frames(draw_probability(x[question, ], basis, basis$rows[[question]]))
}

# The `answer` to the question `i` of a basis.
draw_probability <- function(answer, basis, i) {
  path <- trace_event(basis, i)
  seen <- path[path$observed > 0 & !duplicated(path$observed, fromLast = TRUE), ]
  highest <- max(basis$levels[i, seq_len(basis$above)])
  own <- new_frame(
    period = exp(highest), probability = answer$probability, lower = answer$lower,
    upper = answer$upper
  )
  own <- own[is.finite(own$period) & own$probability > 0, ]
  bottom <- min(c(path$probability, own$probability)) / 30
  path$lower <- pmax(path$lower, bottom)
  own$lower <- pmax(own$lower, bottom)
  keys <- c(Estimated = palette[["blue"]], Observed = "black", Asked = palette[["vermilion"]])

  ggplot2::ggplot(path, ggplot2::aes(.data$period, .data$probability)) +
    ggplot2::annotate(
      "rect", xmin = max(seen$period, min(path$period)), xmax = max(path$period),
      ymin = bottom, ymax = 1, fill = "grey50", alpha = 0.12
    ) +
    interval_band(path) +
    ggplot2::geom_line(ggplot2::aes(colour = "Estimated")) +
    ggplot2::geom_point(ggplot2::aes(y = .data$frequency, colour = "Observed"), seen, size = 1.3) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), own[!is.na(own$lower), ],
      colour = keys[["Asked"]]
    ) +
    ggplot2::geom_point(ggplot2::aes(colour = "Asked"), own, size = 2.5) +
    ggplot2::scale_colour_manual(NULL, values = keys, breaks = names(keys)) +
    ggplot2::scale_x_log10(labels = format_period, expand = c(0, 0)) +
    ggplot2::scale_y_log10(labels = function(p) sprintf("%.0e", p), expand = c(0, 0)) +
    ggplot2::labs(
      title = "How the probability falls as the levels rise",
      subtitle = shorten(describe_event(basis, i), 80),
      x = "Level: the return period of the highest single value, in rows",
      y = paste(
        "Probability in one", if (length(sides_of(basis)$given) > 0) "given row" else "row"
      ),
      caption = paste(c(
        paste(
          "In the shaded part the event was never seen.",
          sprintf("The band and the bar are %s%% intervals.", format_number(100 * basis[["level"]]))
        ),
        describe_refit(basis), describe_moved(basis$fit, basis$climates$labels[i])
      ), collapse = "\n")
    ) +
    plot_theme(legend.position = "bottom", plot.margin = ggplot2::margin(6, 18, 6, 6))
}

#' @rdname plot.joint_probabilities
#' @exportS3Method ggplot2::autoplot
autoplot.joint_probabilities <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}

# One question's event with its levels above multiplied by each of many factors.
trace_event <- function(basis, i) {
  above <- seq_len(basis$above)
  levels <- basis$levels[i, ]
  highest <- max(levels[above])
  if (is.infinite(highest) || highest == 0) {
    stop_sparserv(
      "not_applicable", "This question has no level to draw.",
      x = if (highest == 0) "Its values are all below the data." else "A value is never passed."
    )
  }
  periods <- seq(min(0.7, highest), max(1.15 * highest, log(3 * basis$fit$n)), length.out = 50)
  path <- matrix(levels, length(periods), length(levels), byrow = TRUE)
  path[, above] <- outer(periods / highest, levels[above])
  questions <- c(basis[c("columns", "above")], list(given = basis$given, values = path))
  questions$at_least <- rep(basis$at_least[[i]], nrow(path))
  # Raised levels may pass the given ones, and the core's work doubles with each that does.
  if (questions$at_least[[1]] < basis$above) {
    sides <- lapply(sides_of(basis), function(at) list(columns = basis$columns[at]))
    values <- lapply(sides_of(basis), function(at) path[, at, drop = FALSE])
    check_overlap(sides, values, basis$fit$variables)
  }
  record <- read_model(
    model_behind(basis), unique(basis$columns), "`plot()`", at = basis$climates$values[i]
  )
  found <- answer_questions(record, questions, "rarity", basis[["level"]])
  path <- new_frame(
    period = exp(periods), probability = exp(found$log$value), lower = exp(found$log$lower),
    upper = exp(found$log$upper), observed = found$observed,
    frequency = found$observed / found$among
  )
  path[path$probability > 1e-300 | seq_along(periods) == 1, ]
}
