plot_triangle <- function(fit, variables, ...) {
  d <- length(fit$variables)
  if (d < 3) {
    stop_plot("triangle", sprintf("It needs three variables, and the fit has %d.", d))
  }
  variables <- variables %||% leading_variables(c(fit$table$members, list(1:3)), 3)
  if (length(variables) != 3) {
    stop_argument("variables", "three different variables", length(variables))
  }
  weights <- estimator_of(fit)$weights(fit, extreme_values(fit, "The \"triangle\" plot"))
  weights <- weights[, variables, drop = FALSE]
  weights <- weights[rowSums(weights) > 0, , drop = FALSE]
  corners <- new_frame(
    x = c(0, 1, 0.5), y = c(0, 0, sqrt(3) / 2), name = axis_names(fit$variables[variables]),
    nudge = c(-0.09, -0.09, 0.09)
  )
  spots <- round((weights / rowSums(weights)) %*% cbind(corners$x, corners$y), 3)
  faces <- c("One variable", "Two", "All three")
  counts <- c(1, 10, 30, 100, 1000, 1e4)
  points <- new_frame(
    x = spots[, 1], y = spots[, 2], face = factor(rowSums(weights > 0), 1:3, faces)
  )

  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_polygon(data = corners, fill = "grey97", colour = "grey60") +
    # The root is taken here, since the scale's argument for it has two names across versions.
    ggplot2::geom_count(
      ggplot2::aes(colour = .data$face, size = ggplot2::after_stat(sqrt(.data$n))),
      alpha = 0.65, show.legend = c(colour = TRUE)
    ) +
    ggplot2::geom_text(ggplot2::aes(y = .data$y + .data$nudge, label = .data$name), corners) +
    ggplot2::scale_colour_manual(values = stats::setNames(palette[1:3], faces), limits = faces) +
    ggplot2::scale_radius(
      range = c(1.3, 9), limits = function(range) c(1, max(range, sqrt(30))),
      breaks = sqrt(counts), labels = counts
    ) +
    ggplot2::coord_fixed(xlim = c(-0.12, 1.12), clip = "off") +
    plot_labels(
      fit, "The extremes on the simplex",
      x = NULL, y = NULL, colour = NULL, size = "Extremes",
      notes = if (d > 3) {
        sprintf(
          "Shows the %s of %s that involve these variables, rescaled to the three. Leaves out %s.",
          format_count(nrow(points)), count_of(nrow(fit$extremes), "extreme"),
          count_of(d - 3, "variable")
        )
      }
    ) +
    plot_theme(axis.text = ggplot2::element_blank(), panel.grid.major = ggplot2::element_blank())
}
