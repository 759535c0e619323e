# The pictures that set rows drawn from the model beside the data.

most_hit_variables <- 100
most_paired_variables <- 4

# The `observed` values of some variables, and `copies` as many `simulated` ones with the same gaps.
# The seed is fixed, so that a picture can be drawn again.
observed_and_simulated <- function(fit, variables, copies, type) {
  check_drawn(fit, type)
  record <- read_model(list(fit = fit), variables, sprintf("The \"%s\" plot", type))
  stop_faults(fit, variables, findings = list(closed_record = find_closed_records(record, fit)))
  observed <- record$data$values[, match(variables, record$columns), drop = FALSE]
  count <- copies * nrow(observed)
  drawn <- with_seed_attribute(1, function() draw_columns(record, count, no_event(), "data"))
  simulated <- do.call(cbind, drawn[match(variables, record$columns)])
  simulated[is.na(observed)[rep_len(seq_len(nrow(observed)), count), ]] <- NA
  list(observed = observed, simulated = simulated)
}

plot_hits <- function(fit, variables) {
  d <- length(fit$variables)
  variables <- variables %||% leading_variables(c(directions(fit), list(1:d)), most_hit_variables)
  copies <- max(min(2e5, 1e7 / length(variables)) %/% fit$n, 1)
  rows <- observed_and_simulated(fit, variables, copies, "hits")
  periods <- unique(signif(pmax(fit$n / c(10 * fit$k, fit$k, fit$k / 8), 2), 1))
  counts <- do.call(rbind, lapply(periods, function(period) {
    cutoffs <- apply(rows$observed, 2, stats::quantile, 1 - 1 / period, na.rm = TRUE, type = 1)
    reached <- function(x) {
      rev(cumsum(rev(tabulate(colSums(t(x) > cutoffs, na.rm = TRUE), length(variables)))))
    }
    new_frame(
      period = rep(period, length(variables)), hit = seq_along(variables),
      observed = reached(rows$observed), simulated = reached(rows$simulated) / copies
    )
  }))
  counts$level <- factor(
    counts$period, periods, sprintf("Each passed once in %s rows", format_count(periods))
  )
  bottom <- 0.3
  drawn <- counts[counts$simulated >= bottom, ]
  drawn[c("lower", "upper")] <- lapply(c(0.05, 0.95), function(p) {
    pmax(stats::qpois(p, drawn$simulated), bottom)
  })

  ggplot2::ggplot(counts, ggplot2::aes(.data$hit)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), drawn,
      fill = palette[["sky"]], alpha = 0.35
    ) +
    ggplot2::geom_step(ggplot2::aes(y = .data$simulated, colour = "Simulated"), drawn,
      direction = "mid"
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$observed, colour = "Observed"), counts[counts$observed > 0, ],
      size = 1.2
    ) +
    ggplot2::facet_wrap("level", nrow = 1) +
    ggplot2::scale_colour_manual(NULL, values = source_colours()) +
    ggplot2::scale_x_continuous(breaks = function(range) unique(pmax(round(pretty(range)), 1))) +
    ggplot2::scale_y_log10(labels = function(y) format(y, big.mark = ",", drop0trailing = TRUE)) +
    ggplot2::labs(
      title = "How many variables are hit at once",
      x = "Variables above their levels", y = "Rows with so many or more",
      caption = paste(c(
        "The band holds 90% of records of this length. Extremes that come in runs scatter more.",
        left_out(length(variables), d, "variables"), describe_moved(fit, fit$trend$label)
      ), collapse = "\n")
    ) +
    plot_theme(legend.position = "bottom")
}

plot_pairs <- function(fit, variables) {
  d <- length(fit$variables)
  if (d < 2) {
    stop_plot("pairs", "It needs two variables, and the fit has one.")
  }
  variables <- variables %||% leading_variables(c(directions(fit), list(1:d)), 3)
  if (!length(variables) %in% 2:most_paired_variables) {
    stop_argument("variables", "two to four different variables", length(variables))
  }
  rows <- observed_and_simulated(fit, variables, 1, "pairs")
  names <- axis_names(fit$variables)[variables]
  pairs <- utils::combn(length(variables), 2, simplify = FALSE)
  labels <- number_repeats(vapply(pairs, function(pair) paste(names[pair], collapse = ", "), ""))
  least <- max(fit$n / 1000, 2)
  points <- do.call(rbind, Map(function(values, source) {
    periods <- to_pareto(replace(values, values == -Inf, min(values[is.finite(values)]) - 1))
    do.call(rbind, Map(function(pair, label) {
      high <- which(pmax(periods[, pair[[1]]], periods[, pair[[2]]]) > least)
      new_frame(
        x = periods[high, pair[[1]]], y = periods[high, pair[[2]]],
        pair = factor(rep(label, length(high)), labels), source = rep(source, length(high))
      )
    }, pairs, labels))
  }, rows, names(source_colours())))

  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y, colour = .data$source)) +
    ggplot2::geom_point(size = 0.7, alpha = 0.5, show.legend = FALSE) +
    ggplot2::facet_grid(source ~ pair) +
    ggplot2::scale_colour_manual(values = source_colours()) +
    ggplot2::scale_x_log10(breaks = 100^(0:5), labels = format_period) +
    ggplot2::scale_y_log10(breaks = 100^(0:5), labels = format_period) +
    ggplot2::coord_fixed() +
    ggplot2::labs(
      title = "The data beside a simulated record of their length",
      x = "Return period of the first variable, in rows", y = "And of the second",
      caption = "Pairs whose dependence lasts keep to the diagonal as they rise."
    ) +
    plot_theme(panel.spacing = ggplot2::unit(1.5, "lines"))
}
