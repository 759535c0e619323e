#' Set a joint model beside the data
#'
#' * `"tails"` draws each variable's level against its return period in rows, with its 95% band. The
#'   points are the largest values seen, and the dashed line is the threshold. Annual maxima have
#'   none, and their periods are in years. The last few points scatter widely by chance, but
#'   distrust the tail if many leave the band.
#' * `"counts"` draws what each group's link was learnt from: the rows in which at least so many
#'   members are above a level, beside the model's number. A group of more than 16, or one with
#'   gaps, is counted on subsets of its members, and the counts are their means. A group that holds
#'   others with shocks of their own is counted on one member of each.
#' * `"trend"` draws each variable's annual maxima against the covariate, with the fitted change and
#'   the 95% band of its slope. Distrust it if the points bend away from the line, or jump.
#' * `"isolines"` draws curves of equal return period for two variables, and `"map"` the groups or
#'   some `values` at their `places`. Both are as for a [fit][plot.extremal_directions].
#'
#' @param x,object A result of [joint_model()].
#' @param type Which picture to draw.
#' @param variables The variables to draw, or whose groups. The default is the first 12
#'   variables, or the six largest groups.
#' @inheritParams plot.extremal_directions
#' @return A ggplot object.
#' @examples
#' model <- joint_model(group_directions(irish_wind))
#' plot(model, variables = c("DUB", "MAL"))
#' plot(model, "isolines", variables = c("VAL", "MAL"), years = c(1, 10, 100))
#' @export
plot.joint_model <- function(x, type = c("tails", "counts", "trend", "isolines", "map"), ...,
                             variables = NULL, years = NULL, rows = NULL, per_year = NULL,
                             at = NULL, n = NULL, places = NULL, values = NULL) {
  check_dots(...)
  names <- as_model(x, "x")$fit$variables
  type <- check_choice(type, "type", eval(formals()$type), first = 4)
  asked <- list(years = years, rows = rows, per_year = per_year, at = at)
  check_plot_arguments(asked, type, "isolines")
  check_plot_arguments(list(n = n, places = places, values = values), type, "map")
  check_plot_arguments(list(variables = variables), type, setdiff(eval(formals()$type), "map"))
  variables <- if (!is.null(variables)) unique(check_columns(variables, "variables", names))
  panels <- variables %||% utils::head(seq_along(names), most_panels)
  without_frames(switch(type,
    tails = plot_tails(x, panels),
    counts = plot_counts(x, variables),
    trend = plot_trend(x$fit, variables),
    isolines = plot_isolines(x, variables, asked),
    map = plot_map(x$fit, n, places, values)
  ))
}

#' @rdname plot.joint_model
#' @exportS3Method ggplot2::autoplot
autoplot.joint_model <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}

plot_tails <- function(model, shown) {
  tails <- model$tails[shown, ]
  first <- min(tails$n / tails$exceedances, tails$n / 10, na.rm = TRUE)
  are_maxima <- isTRUE(model$fit$is_annual) && !is.null(model$pooling)
  asked <- list(
    unit = if (are_maxima) "years" else "rows",
    periods = c(if (are_maxima) least_annual_period else max(first / 1.5, 2), 5 * max(tails$n)),
    level = 0.95, columns = seq_along(model$fit$variables)
  )
  withheld <- list(columns = which(model$tails$kind == "fault"))
  basis <- list(
    asked = asked, record = range(tails$n), withheld = withheld, per_year = if (are_maxima) 1
  )
  traced <- trace_levels(basis, shown, model)
  labels <- sprintf(
    "%s: %s", number_repeats(distinct_labels(tails$variable, 16)),
    ifelse(tails$kind == "tail", sprintf("shape %.2f", tails$shape), "no tail")
  )
  thresholds <- new_frame(panel = factor(labels, labels), value = tails$threshold)
  draw_levels(traced, shown, labels, asked$unit) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$value), thresholds[!is.na(tails$threshold), ],
      linetype = "dashed", colour = palette[["grey"]]
    ) +
    ggplot2::labs(
      title = paste(
        "The fitted",
        if (are_maxima) "laws beside the maxima" else "tails beside the largest values"
      ),
      caption = paste(c(
        paste0(
          "The band is the 95% interval",
          if (!are_maxima) ", and the dashed line the threshold", "."
        ),
        left_out(length(shown), nrow(model$tails), "variables"),
        describe_moved(model$fit, model$fit$trend$label)
      ), collapse = "\n")
    )
}

plot_counts <- function(model, variables) {
  groups <- model$groups
  holds <- vapply(groups$members, function(set) is.null(variables) || any(variables %in% set), NA)
  counted <- intersect(which(holds), model$counts$group)
  if (length(counted) == 0) {
    stop_plot("counts", "No group was counted: there is none, or its record is too short.")
  }
  shown <- utils::head(counted, 6)
  counts <- model$counts[model$counts$group %in% shown, ]
  # Two members, about half of them, and all.
  rank <- stats::ave(counts$at_least, counts$group, counts$chance, FUN = function(count) {
    middle <- which.min(abs(count - (max(count) + 1) / 2))
    replace(replace(replace(0 * count, middle, 2), 1, 1), length(count), 3)
  })
  kinds <- c("Two or more", "About half or more", "All")
  counts$members <- factor(rank, 1:3, kinds)
  labels <- number_repeats(short_labels(groups$members[shown], model$fit$variables, 30))
  counts$panel <- factor(counts$group, shown, labels)
  counts <- counts[rank > 0, ]
  colours <- stats::setNames(unname(palette[1:3]), kinds)
  least <- 0.1

  ggplot2::ggplot(counts, ggplot2::aes(1 / .data$chance, colour = .data$members)) +
    ggplot2::geom_line(ggplot2::aes(y = .data$expected), counts[counts$expected >= least, ]) +
    ggplot2::geom_point(ggplot2::aes(y = .data$observed), counts[counts$observed >= least, ]) +
    ggplot2::facet_wrap(~panel) +
    ggplot2::scale_colour_manual("Members above the level", values = colours) +
    ggplot2::scale_x_log10(labels = format_period) +
    ggplot2::scale_y_log10(labels = format_period) +
    ggplot2::labs(
      title = "How often members are high together",
      x = "Level: the return period of one member, in rows", y = "Rows",
      caption = paste(c(
        "Points are the record, and lines the model. Counts of a few rows scatter widely.",
        if (any(counts$size < groups$size[counts$group])) {
          "A large group, or one with gaps, is counted on subsets of its members."
        },
        left_out(length(shown), length(counted), "groups")
      ), collapse = "\n")
    ) +
    plot_theme(legend.position = "bottom", panel.spacing.x = ggplot2::unit(1.5, "lines"))
}
