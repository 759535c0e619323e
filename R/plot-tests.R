# The tests of whether dependence lasts, one set in each row.
plot_tests <- function(fit) {
  if (nrow(fit$tests) == 0) {
    stop_plot("score", "No variables are high together beyond chance, so no set was tested.")
  }
  tests <- utils::head(fit$tests[order(-lengths(fit$tests$members), -fit$tests$chi), ], 20)
  tests$y <- rev(seq_len(nrow(tests)))
  verdicts <- c("Lasts", "Unsure", "Fades")
  tests$verdict <- verdicts[match(tests$lasts, c(TRUE, NA, FALSE))]
  laws <- c("Gaussian, which fades", "Student with 8 degrees, which lasts")
  references <- new_frame(
    y = rep(tests$y, 2), eta = c(tests$gaussian, tests$student), law = rep(laws, each = nrow(tests))
  )
  ggplot2::ggplot(tests, ggplot2::aes(.data$eta, .data$y)) +
    ggplot2::geom_pointrange(ggplot2::aes(
      xmin = .data$eta * exp(-1.96 * .data$error), xmax = .data$eta * exp(1.96 * .data$error),
      colour = .data$verdict
    ), size = 0.3) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$law), references, size = 2.5) +
    ggplot2::scale_colour_manual(
      NULL, values = stats::setNames(palette[c("vermilion", "grey", "blue")], verdicts)
    ) +
    ggplot2::scale_shape_manual(NULL, values = c(1, 2)) +
    ggplot2::scale_y_continuous(
      NULL, breaks = tests$y, expand = c(0, 0.6),
      labels = number_repeats(short_labels(tests$members, fit$variables, 24))
    ) +
    plot_labels(
      fit, "Whether the dependence lasts",
      x = "Coefficient of tail dependence, with a 95% interval",
      notes = paste(c(
        "The open marks are what two laws give at the same level and strength.",
        left_out(nrow(tests), nrow(fit$tests), "sets, the largest")
      ), collapse = " ")
    ) +
    plot_theme(legend.position = "bottom", legend.box = "vertical")
}
