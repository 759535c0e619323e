#' @rdname direction_comparison
#' @export
plot.direction_comparison <- function(x, ..., n = 20) {
  check_dots(...)
  basis <- check_comparison(x)
  shown <- leading_rows(x, check_count(n, "n"))
  if (nrow(shown) == 0) {
    stop_sparserv("not_applicable", "There is nothing to draw: the comparison has no directions.")
  }
  sides <- if (is.null(basis$law)) c("First fit", "Other fit") else c("Fit", "Law")
  panels <- c("Mass", paste("Difference, with its", describe_confidence(basis)))
  in_panel <- function(table, at) replace(table, "panel", list(factor(panels[[at]], panels)))
  shown$y <- rev(seq_len(nrow(shown)))
  masses <- new_frame(
    y = rep(shown$y, 2), mass = c(shown$mass, shown$other),
    side = factor(rep(sides, each = nrow(shown)), sides)
  )
  without_frames(ggplot2::ggplot(in_panel(shown, 2), ggplot2::aes(y = .data$y)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey50") +
    ggplot2::geom_point(
      ggplot2::aes(.data$mass, colour = .data$side, shape = .data$side), in_panel(masses, 1),
      size = 2.5, stroke = 0.9
    ) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper)) +
    ggplot2::geom_point(ggplot2::aes(.data$difference)) +
    ggplot2::facet_wrap(~panel, scales = "free_x") +
    ggplot2::scale_colour_manual(NULL, values = unname(palette[1:2])) +
    ggplot2::scale_shape_manual(NULL, values = c(16, 2)) +
    ggplot2::scale_y_continuous(
      NULL, shown$y,
      labels = number_repeats(short_labels(shown$members, basis$variables, 24)), expand = c(0, 0.6)
    ) +
    ggplot2::labs(
      title = paste("Masses beside those of", if (is.null(basis$law)) "another fit" else "a law"),
      subtitle = if (is.null(basis$law)) describe_test(basis) else paste0("It is ", basis$law, "."),
      x = NULL, caption = paste(collapse = "\n", strwrap(width = 90, c(
        paste(describe_blocks(basis), left_out(nrow(shown), nrow(x), "directions, the largest")),
        comparison_notes(basis)
      )))
    ) +
    plot_theme(legend.position = "bottom", panel.spacing.x = ggplot2::unit(1.5, "lines")))
}

#' @rdname direction_comparison
#' @exportS3Method ggplot2::autoplot
autoplot.direction_comparison <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}
