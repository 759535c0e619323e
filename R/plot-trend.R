# The picture of each variable's change.

plot_trend <- function(fit, variables) {
  trend <- fit$trend
  if (is.null(trend)) {
    stop_plot("trend", "The fit has none. Give `group_directions()` a `trend`.")
  }
  shown <- variables %||% utils::head(which(has_slope(trend)), most_panels)
  if (!any(has_slope(trend)[shown])) {
    stop_plot("trend", "These variables have none. Give `group_directions()` a `trend`.")
  }
  shown <- shown[has_slope(trend)[shown]]
  data <- training_data(fit, "The \"trend\" plot", sketch = FALSE, moved = FALSE)
  slopes <- read_slopes(data, shown, trend$slopes$change[shown])$slopes
  labels <- number_repeats(sprintf(
    "%s: %s", distinct_labels(fit$variables[shown], 16), format_changes(trend)[shown]
  ))
  panels <- factor(labels, labels)
  origin <- if (trend$is_time) 1970 else 0
  years <- new_frame(
    panel = rep(panels, lengths(slopes$maxima)), x = origin + unlist(slopes$covariates),
    y = unlist(slopes$maxima)
  )
  lines <- do.call(rbind, lapply(seq_along(shown), function(j) {
    # A line ends with the variable's own years.
    covariate <- seq(min(slopes$covariates[[j]]), max(slopes$covariates[[j]]), length.out = 41)
    reach <- stats::quantile(slopes$errors[[j]], 0.975, type = 6, names = FALSE)
    along <- function(error) {
      rise <- (slopes$slope[[j]] + error) * (covariate - slopes$centre[[j]])
      level <- slopes$level[[j]]
      if (changes[slopes$change[[j]]] == "scale") level * exp(rise) else level + rise
    }
    data.frame(
      panel = panels[[j]], x = origin + covariate, y = along(0),
      lower = pmin(along(-reach), along(reach)), upper = pmax(along(-reach), along(reach))
    )
  }))
  ggplot2::ggplot(lines, ggplot2::aes(.data$x, .data$y)) +
    interval_band(lines) +
    ggplot2::geom_line(colour = palette[["blue"]]) +
    ggplot2::geom_point(data = years, size = 0.9) +
    ggplot2::facet_wrap(~panel, scales = "free_y") +
    ggplot2::scale_x_continuous(breaks = function(range) pretty(range, 3)) +
    ggplot2::labs(
      title = "The change of the high values over the record",
      x = if (trend$is_time) "Year" else as_text(trend$column %||% "Covariate"), y = "Maximum",
      caption = paste(c(
        "Points are the maxima of years, or of blocks of rows. The band is the slope's, at 95%.",
        left_out(length(shown), length(fit$variables), "variables")
      ), collapse = "\n")
    ) +
    plot_theme(panel.spacing.x = ggplot2::unit(1, "lines"))
}
