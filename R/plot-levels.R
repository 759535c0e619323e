# The pictures with the level on the horizontal axis.

plot_path <- function(fit, n) {
  if (!estimator_of(fit)$k_is_count) {
    stop_plot(
      "path", "Its estimator is not built on the projection's path.",
      "Compare fits at several `k` instead."
    )
  }
  members <- utils::head(fit$table$members, check_count(n %||% max_curves, "n", max = max_curves))
  if (!is.null(fit$parts)) {
    path <- lapply(2^seq(-1, 2, 0.25), refit_within(fit, "The \"path\" plot"))
    path <- Filter(function(found) found$k > 0, path)
    k <- vapply(path, `[[`, 0, "k")
    masses <- do.call(rbind, lapply(path, function(found) {
      found$mass[match_sets(members, found$members)]
    }))
    masses[is.na(masses)] <- 0
  } else if (is.null(fit$levels)) {
    grid <- unique(pmin(ceiling(fit$k * 2^seq(-2, 2, 0.125)), fit$n - 1))
    path <- trace_path(training_data(fit, "The \"path\" plot"), fit_scale(fit), grid)
    k <- path$levels$k
    masses <- path_masses(path, members)
  } else {
    # A fit that chose its level has kept its path.
    k <- fit$levels$k
    masses <- fit$level_masses[, seq_along(members), drop = FALSE]
  }
  plot_masses(k, masses, members, fit$variables, length(fit$table$count)) +
    mark_level(fit) + ggplot2::labs(subtitle = level_subtitle(fit))
}

# A function that gives the extremes within a fit's maximal directions, at some multiple of their
# thresholds.
refit_within <- function(fit, purpose) {
  data <- training_data(fit, purpose, sketch = FALSE)
  depth <- native(rs_depths(data$n, length(data$variables)))$masses
  data$tops <- find_tops(data, depth, gaps = FALSE)
  function(factor) project_within(data, fit$parts$sets, fit$settings$power, factor)
}

plot_masses <- function(k, masses, members, variables, seen) {
  curves <- new_frame(k = k[row(masses)], mass = as.vector(masses), id = factor(col(masses)))
  labels <- number_repeats(short_labels(members, variables, 24))
  ggplot2::ggplot(curves, ggplot2::aes(.data$k, .data$mass, colour = .data$id, shape = .data$id)) +
    trace_layers(length(k)) +
    ggplot2::scale_colour_manual("Direction", values = unname(palette), labels = labels) +
    ggplot2::scale_shape_manual(
      "Direction", values = c(16, 17, 15, 1, 2, 0, 4, 3), labels = labels
    ) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(
      title = "Masses along the path", y = "Mass",
      caption = left_out(length(members), seen, "directions seen, the most frequent")
    )
}

plot_score <- function(fit) {
  scored <- fit$levels[!is.na(fit$levels$score), ]
  if (NROW(scored) == 0) {
    reason <- if (is.null(scored)) "Its level was not chosen by a score."
    stop_plot(
      "score", reason %||% "No level has a score.",
      "MUSCLE scores the levels with two directions or more."
    )
  }
  score <- estimator_of(fit)$score(fit)
  ggplot2::ggplot(scored, ggplot2::aes(.data$k, .data$score)) +
    trace_layers(nrow(scored), colour = palette[["blue"]]) +
    mark_level(fit) +
    ggplot2::labs(
      title = "How the level was chosen", subtitle = level_subtitle(fit), y = score$name,
      caption = paste(c(
        score$rule,
        left_out(nrow(scored), nrow(fit$levels), "levels: the rest have one direction and no score")
      ), collapse = " ")
    )
}

# The largest sums, falling. Within maximal directions, each is divided by its threshold.
hill_sums <- function(fit) {
  most <- max(2 * fit$k, 100)
  if (!is.null(fit$parts)) {
    return(utils::head(sort(refit_within(fit, "The \"hill\" plot")(0.5)$ratios, TRUE), most + 1))
  }
  data <- training_data(fit, "The \"hill\" plot", moved = FALSE)
  most <- min(most, fit$n - 1)
  extremes <- find_extremes(data, fit_scale(fit), want_largest(most))
  largest_sums(extremes$largest, extremes$cutoff, most + 1)
}

plot_hill <- function(fit) {
  sums <- hill_sums(fit)
  most <- max(length(sums) - 1, 1)
  alpha <- native(rs_hill(sums[sums > 0]))
  # The first few estimates are too wild to share an axis with the rest.
  k <- unique(round(exp(seq(log(min(10, ceiling(most / 4))), log(most), length.out = 300))))
  k <- k[is.finite(alpha[k])]
  if (length(k) < 2) {
    stop_plot("hill", "It has too few distinct positive row sums.")
  }
  estimates <- new_frame(k = k, alpha = alpha[k], factor = exp(1.96 / sqrt(k)))
  ggplot2::ggplot(estimates, ggplot2::aes(.data$k, .data$alpha)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$alpha / .data$factor, ymax = .data$alpha * .data$factor),
      fill = palette[["sky"]], alpha = 0.3
    ) +
    trace_layers(Inf, colour = palette[["blue"]]) +
    mark_level(fit) +
    mark_height(1) +
    ggplot2::scale_y_log10() +
    ggplot2::labs(
      title = "Hill plot of the sums, on the fit's scale", subtitle = level_subtitle(fit),
      y = "Tail index",
      caption = sprintf(
        "The band is a 95%% interval for independent rows. Shows the levels from %s to %s.",
        format_count(min(k)), format_count(max(k))
      )
    )
}

trace_layers <- function(count, ...) {
  list(
    if (count > 1) ggplot2::geom_line(...),
    if (count <= 60) ggplot2::geom_point(..., size = 1.3),
    ggplot2::scale_x_log10("Level k", labels = format_count),
    plot_theme()
  )
}

mark_level <- function(fit) {
  ggplot2::geom_vline(xintercept = fit$k, linetype = "dashed", colour = "grey30")
}

mark_height <- function(y) {
  ggplot2::geom_hline(yintercept = y, linetype = "dotted", colour = "grey30")
}

level_subtitle <- function(fit) {
  sprintf("By %s. The dashed line is k = %s.", estimator_of(fit)$name, format_count(fit$k))
}
