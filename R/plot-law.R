#' @rdname tidy.spectral_law
#' @export
plot.spectral_law <- function(x, ..., n = 20) {
  law <- check_spectral_law(x, "x")
  check_dots(...)
  check_faces(law)
  without_frames(plot_faces(law, check_count(n, "n")))
}

#' @exportS3Method ggplot2::autoplot
autoplot.spectral_law <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}

# A row for each column of loadings: its tiles, and then a bar for its mass.
plot_faces <- function(law, n) {
  masses <- face_masses(law$faces, law$alpha)
  rows <- utils::head(order(-signif(masses, 12)), n)
  # A face is drawn whole or not at all, unless the first is too large.
  most_variables <- 64
  rows <- utils::head(rows, max(count_whole(law$faces$members[rows], most_variables), 1))
  faces <- lapply(law$faces, `[`, rows)
  d <- length(law$variables)
  shown <- leading_variables(c(faces$members, if (d <= 15) list(seq_len(d))), most_variables)
  table <- new_frame(y = rev(seq_along(rows)), mass = masses[rows])
  tiles <- new_frame(
    x = match(unlist(faces$members), shown), y = rep(table$y, lengths(faces$members)),
    loading = unlist(faces$loadings) / max(1, unlist(law$faces$loadings))
  )
  is_fitted <- !is.null(law$fitted)
  ends <- if (is_fitted) tidy(law)[rows, c("lower", "upper")] else table[c("mass", "mass")]
  start <- length(shown) + 0.5 + max(length(shown) / 30, 0.2)
  width <- max(length(shown) / 2, 2)
  table[c("end", "from", "to")] <- start + width * cbind(table$mass, ends) / max(ends)
  table$label <- paste0("  ", formatC(table$mass, 2, format = "fg", flag = "#"))

  ggplot2::ggplot(table, ggplot2::aes(y = .data$y)) +
    ggplot2::geom_tile(
      ggplot2::aes(.data$x), expand.grid(x = seq_along(shown), y = table$y),
      width = 0.94, height = 0.86, fill = NA, colour = "grey90"
    ) +
    ggplot2::geom_tile(
      ggplot2::aes(.data$x, fill = .data$loading), tiles[!is.na(tiles$x), ],
      width = 0.94, height = 0.86, colour = "grey45"
    ) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = !!start, xmax = .data$end, ymin = .data$y - 0.3, ymax = .data$y + 0.3),
      fill = palette[["sky"]]
    ) +
    ggplot2::geom_segment(ggplot2::aes(.data$from, xend = .data$to, yend = .data$y)) +
    ggplot2::geom_text(ggplot2::aes(.data$to, label = .data$label), hjust = 0, size = 3) +
    loading_scale("fill") +
    member_axis(axis_names(law$variables[shown]), start, width) +
    ggplot2::scale_y_continuous(
      breaks = table$y, expand = c(0, 0.1),
      labels = ifelse(lengths(faces$members) > 1, sprintf("%.2f", faces$dependence), "")
    ) +
    ggplot2::labs(
      title = "The faces of the spectral vector", subtitle = paste("Of", describe_law(law)),
      x = NULL, y = "Dependence",
      caption = wrap_notes(c(
        if (is_fitted) "A line is a 95% interval.", describe_tests(law),
        if (max(unlist(law$faces$loadings)) > 1 + 1e-9) "Loadings are shares of the largest.",
        left_out(length(rows), length(masses), "faces, the heaviest"),
        left_out(length(shown), d, "variables")
      ))
    )
}
