# How the selection depends on `p`. It changes only where the cut passes a count.
plot_cut <- function(fit) {
  if (is.null(fit$cut)) {
    stop_plot("cut", "It has no `p`.", "Give `p` to `sparse_rv_directions()`, or use DAMEX.")
  }
  count <- fit$table$count
  cuts <- c(0, sort(unique(count)))
  steps <- new_frame(
    p = p_at(fit, cuts), selected = vapply(cuts, function(cut) sum(count > cut), 0),
    maximal = vapply(cuts, function(cut) sum(is_maximal(fit$table$members[count > cut])), 0)
  )
  kinds <- c("Selected", "Maximal")
  trace <- function(y, kind, width) {
    ggplot2::geom_step(ggplot2::aes(y = .data[[y]], colour = !!kind), linewidth = width)
  }
  ggplot2::ggplot(steps, ggplot2::aes(.data$p)) +
    trace("selected", kinds[[1]], 1.2) +
    trace("maximal", kinds[[2]], 0.6) +
    ggplot2::geom_vline(xintercept = fit$settings$p, linetype = "dashed", colour = "grey30") +
    ggplot2::scale_colour_manual(NULL, values = unname(palette[1:2]), limits = kinds) +
    ggplot2::scale_x_sqrt(breaks = c(0, 0.1, 0.3, 1, 2, 5, 10, 20, 50, 100, 1000), labels = paste) +
    plot_labels(
      fit, "How the selection depends on p",
      x = "p, on a square-root scale", y = "Directions",
      notes = sprintf(
        "A direction needs more than p times the mean count, %s. The dashed line is p = %s.",
        format(mean(count), digits = 3), format_number(fit$settings$p)
      )
    ) +
    plot_theme()
}
