# The dots and the bars share one panel, so the plot stays a single ggplot that users can add to.
plot_directions <- function(fit, n) {
  n <- check_count(n %||% 20, "n")
  most_variables <- 36
  all <- as.data.frame(fit)
  if (nrow(all) == 0) {
    return(plot_nothing(fit))
  }
  all <- maximal_first(all, fit)
  table <- utils::head(all, n)
  # Prefer whole directions, but not at the price of showing only a few.
  table <- utils::head(table, max(count_whole(table$members, most_variables), 8))
  d <- length(fit$variables)
  shown <- if (d <= 15) seq_len(d) else share_variables(table$members, most_variables)

  start <- length(shown) + 0.5 + max(length(shown) / 30, 0.2)
  width <- max(length(shown) / 3, 2)
  table$y <- rev(seq_len(nrow(table)))
  table[c("end", "reach")] <- start + width * table[c("mass", "total")] / max(table$total)
  number <- function(mass) formatC(mass, 2, format = "fg", flag = "#")
  has_total <- number(table$total) != number(table$mass)
  totals <- ifelse(has_total, paste(" of", number(table$total)), "")
  table$label <- paste0(" ", number(table$mass), totals)
  bars <- function(end, alpha) {
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = !!start, xmax = .data[[end]], ymin = .data$y - 0.3, ymax = .data$y + 0.3,
        fill = .data$kind
      ),
      table,
      alpha = alpha, inherit.aes = FALSE, show.legend = FALSE
    )
  }
  table$kind <- factor(table$maximal, c(TRUE, FALSE), c("Maximal", "Inside a larger direction"))
  dots <- new_frame(
    x = match(unlist(table$members), shown), y = rep(table$y, table$size),
    kind = rep(table$kind, table$size)
  )
  dots <- dots[!is.na(dots$x), ]
  size <- min(3.5, 100 / length(shown), 80 / nrow(table))
  cut <- nrow(dots) < sum(table$size)

  ggplot2::ggplot(dots, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(
      data = expand.grid(x = seq_along(shown), y = table$y), colour = "grey90", size = 0.6 * size
    ) +
    ggplot2::geom_path(
      ggplot2::aes(group = .data$y, colour = .data$kind), rbind(dots, dots),
      linewidth = 0.4, show.legend = FALSE
    ) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$kind, shape = .data$kind), size = size) +
    bars("end", 1) +
    ggplot2::geom_text(ggplot2::aes(.data$reach, label = .data$label), table, hjust = 0, size = 3) +
    (if (any(has_total)) bars("reach", 0.3)) +
    direction_scales(table, fit$variables[shown], start, width * (1 + 0.4 * any(has_total))) +
    plot_labels(
      fit, "Variables that are extreme together",
      x = NULL, y = "Number of variables", colour = NULL, shape = NULL,
      notes = paste(c(
        if (!is.null(fit$tests)) describe_fading(fit, most = 1),
        if (anyNA(fit$tests$lasts)) {
          unsure <- short_labels(fit$tests$members[is.na(fit$tests$lasts)], fit$variables, 24)
          sprintf("Unsure whether the dependence lasts: %s.", format_list(unsure, "", most = 3))
        },
        if (any(has_total)) "A pale bar is the total mass of all the sets in a maximal direction.",
        left_out(nrow(table), nrow(all), "selected directions, the most frequent"),
        left_out(length(shown), d, "variables"), if (cut) "Some members are not drawn."
      ), collapse = " ")
    )
}

# The table of a fit with a `total` for each bar. If the fit has tested its maximal directions, they
# come first, and theirs is the mass of all the sets within them.
maximal_first <- function(table, fit) {
  table$total <- table$mass
  if (is.null(fit$tests)) {
    return(table)
  }
  maximal <- maximal_table(fit)
  at <- match_sets(maximal$members, table$members)
  table$total[at] <- maximal$total
  table[c(at, which(!table$maximal)), ]
}

# The variables of some directions. If they are too many, each direction gets its turn.
share_variables <- function(members, most) {
  leading_variables(unlist(members)[order(sequence(lengths(members)))], most)
}

direction_scales <- function(table, variables, start, width) {
  colours <- stats::setNames(palette[c("vermilion", "blue")], levels(table$kind))
  list(
    ggplot2::scale_colour_manual(values = colours, aesthetics = c("colour", "fill"), name = NULL),
    ggplot2::scale_shape_manual(values = stats::setNames(c(15, 16), names(colours))),
    ggplot2::scale_y_continuous(breaks = table$y, labels = table$size, expand = c(0, 0.4)),
    member_axis(axis_names(variables), start, width)
  )
}
