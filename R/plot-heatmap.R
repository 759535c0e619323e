# More variables than this are too many to name on an axis.
most_tiled <- 40

plot_heatmap <- function(fit, variables) {
  d <- length(fit$variables)
  seen <- count_directions(pack_sets(fit$extremes$members))
  shown <- variables %||%
    leading_variables(c(directions(fit), seen$members, list(seq_len(d))), most_tiled)
  chi <- if (is.null(fit$data)) chi_of_directions(fit, seen, shown) else fit_chi(fit, shown, 0.95)
  draw_pairs(chi, seq_along(shown), d)
}

# Without the data, the directions stand for the sets that are extreme together. By the paper's
# Example 4, the rate of such a set is its mass of Z over its size.
chi_of_directions <- function(fit, seen, shown) {
  rates <- as.vector(rowsum(extreme_weights(fit), seen$ids))
  if (estimator_of(fit)$k_is_count) {
    rates <- rates / lengths(seen$members)
  }
  places <- lapply(seen$members, function(set) which(shown %in% set))
  holds <- spread_loadings(length(shown), places, 1)
  joint <- holds %*% (t(holds) * rates)
  new_pairs(
    joint / sqrt(tcrossprod(diag(joint))), fit$variables[shown], "chi",
    source = paste("From the directions of", count_of(nrow(fit$extremes), "extreme"))
  )
}

#' @rdname tail_dependence
#' @export
plot.tail_dependence <- function(x, ..., variables = NULL) {
  pairs_basis(x)
  check_dots(...)
  shown <- if (is.null(variables)) {
    seq_len(min(ncol(x), most_tiled))
  } else {
    unique(check_columns(variables, "variables", colnames(x)))
  }
  without_frames(draw_pairs(x, shown, ncol(x)))
}

#' @exportS3Method ggplot2::autoplot
autoplot.tail_dependence <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}

# The variables that are `shown`, of `d` in all.
draw_pairs <- function(pairs, shown, d) {
  basis <- pairs_basis(pairs)
  cells <- expand.grid(x = seq_along(shown), y = seq_along(shown))
  cells$value <- as.vector(pairs[shown, shown])
  names <- axis_names(colnames(pairs)[shown])
  notes <- c(
    if (anyNA(cells$value)) "A grey pair has too few extremes.",
    left_out(length(shown), d, "variables")
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y, fill = .data$value)) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_viridis_c(option = "mako", direction = -1, limits = c(0, 1)) +
    ggplot2::scale_x_continuous(breaks = seq_along(shown), labels = names) +
    ggplot2::scale_y_reverse(breaks = seq_along(shown), labels = names) +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(
      title = c(chi = "Tail dependence", tpdm = "Tail pairwise dependence")[[basis$type]],
      subtitle = wrap_notes(basis$source, 50), caption = wrap_notes(notes), x = NULL, y = NULL,
      fill = c(chi = "Chi", tpdm = "TPDM")[[basis$type]]
    ) +
    plot_theme(
      panel.grid.major = ggplot2::element_blank(),
      axis.text = ggplot2::element_text(size = if (length(shown) > 25) 6.5 else 9),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
