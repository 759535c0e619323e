# What all plots share.

# Okabe and Ito's colours, which stay distinct under the common forms of colour blindness.
palette <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", purple = "#CC79A7",
  orange = "#E69F00", sky = "#56B4E9", black = "#000000", grey = "#999999"
)

# More panels than this are too small to read on a page.
most_panels <- 12

plot_theme <- function(...) {
  ggplot2::theme_minimal() + ggplot2::theme(
    plot.title.position = "plot", plot.caption.position = "plot",
    plot.caption = ggplot2::element_text(hjust = 0, colour = "grey35"),
    panel.grid.minor = ggplot2::element_blank(), ...
  )
}

plot_labels <- function(fit, title, ..., notes = NULL) {
  ggplot2::labs(
    title = title,
    subtitle = sprintf("By %s, k = %s", estimator_of(fit)$name, format_count(fit$k)),
    caption = wrap_notes(notes), ...
  )
}

wrap_notes <- function(notes, width = 90) {
  if (length(notes) > 0) paste(strwrap(notes, width), collapse = "\n")
}

# A row for each set, with its members under their `names`, and then a bar. The bars have some
# `width`, and begin at the `start`.
member_axis <- function(names, start, width) {
  upright <- length(names) * max(nchar(names, "width"), 4) > 50
  list(
    ggplot2::scale_x_continuous(
      breaks = c(seq_along(names), start + width / 2), labels = c(names, "Mass"),
      limits = c(0.5, start + 1.4 * width), expand = c(0, 0), position = "top"
    ),
    plot_theme(
      panel.grid.major = ggplot2::element_blank(), legend.position = "bottom",
      axis.text.x.top = ggplot2::element_text(
        angle = 90 * upright, hjust = if (upright) 0 else 0.5, vjust = 0.5,
        size = if (length(names) > 25) min(7.5, 270 / length(names)) else 9
      )
    )
  )
}

plot_nothing <- function(fit) {
  text <- sprintf("No %s was selected.", estimator_of(fit)$wording$noun)
  ggplot2::ggplot() +
    ggplot2::annotate("text", 0, 0, label = text) +
    plot_labels(fit, "Variables that are extreme together", x = NULL, y = NULL) +
    plot_theme(axis.text = ggplot2::element_blank(), panel.grid.major = ggplot2::element_blank())
}

axis_names <- function(variables) {
  distinct_labels(variables, 16)
}

# Up to `most` variables, taken from the directions in their order.
leading_variables <- function(members, most) {
  sort(utils::head(unique(unlist(members)), most))
}

# How many of the first sets have at most so many variables among them.
count_whole <- function(members, most) {
  sum(cumsum(!duplicated(unlist(members)))[cumsum(lengths(members))] <= most)
}

stop_plot <- function(type, reason, remedy = NULL) {
  stop_sparserv(
    "not_applicable", sprintf("The \"%s\" plot does not apply to this fit.", type),
    x = reason, i = remedy
  )
}

# The arguments that are `given` belong to some `types` alone.
check_plot_arguments <- function(given, type, types) {
  for (arg in if (!type %in% types) names(Filter(Negate(is.null), given))) {
    stop_sparserv("argument", sprintf(
      "`%s` applies to the types %s, not to \"%s\".", arg, format_list(types, "\"", most = Inf),
      type
    ))
  }
}

check_drawn <- function(fit, type) {
  if (!has_groups(fit)) {
    stop_plot(type, "Only a fit of `group_directions()` gives a model to draw rows from.")
  }
}

source_colours <- function() {
  c(Observed = palette[["black"]], Simulated = palette[["blue"]])
}

# The band from `lower` to `upper` in a plot of this table, unless it has no intervals.
interval_band <- function(table) {
  if (!all(is.na(table$lower))) {
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), fill = palette[["sky"]], alpha = 0.35
    )
  }
}
