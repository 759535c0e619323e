plot_heatmap <- function(fit, variables, ...) {
  most <- 40
  d <- length(fit$variables)
  seen <- count_directions(pack_sets(fit$extremes$members))
  shown <- variables %||%
    leading_variables(c(directions(fit), seen$members, list(seq_len(d))), most)

  column <- match(unlist(seen$members), shown)
  row <- rep(seq_along(seen$members), lengths(seen$members))
  holds <- matrix(0, length(seen$members), length(shown))
  holds[cbind(row, column)[!is.na(column), , drop = FALSE]] <- 1
  cells <- expand.grid(x = seq_along(shown), y = seq_along(shown))
  masses <- proportions(as.vector(rowsum(extreme_weights(fit), seen$ids)))
  cells$share <- as.vector(crossprod(holds, holds * masses))

  names <- axis_names(fit$variables[shown])
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y, fill = .data$share)) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_viridis_c(option = "mako", direction = -1, limits = c(0, NA)) +
    ggplot2::scale_x_continuous(breaks = seq_along(shown), labels = names) +
    ggplot2::scale_y_reverse(breaks = seq_along(shown), labels = names) +
    ggplot2::coord_fixed(expand = FALSE) +
    plot_labels(
      fit, "How often two variables are extreme together",
      x = NULL, y = NULL, fill = "Share of\nextremes",
      notes = c(
        "The diagonal counts every extreme that involves the variable.",
        left_out(length(shown), d, "variables")
      )
    ) +
    plot_theme(
      panel.grid.major = ggplot2::element_blank(),
      axis.text = ggplot2::element_text(size = if (length(shown) > 25) 6.5 else 9),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
