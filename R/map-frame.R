# What all the panels of a map share: its extent, its land, its marks and their layout.

# The frame for some places in so many panels. It has the limits `x` and `y`, the `ratio` of their
# scales, the `cell` of a regular grid, the number of `columns`, and a panel's `width` in inches on
# a page of 6.7 by 5.6.
map_frame <- function(places, panels) {
  cell <- grid_cell(places)
  ratio <- if (places$degrees) min(1 / cospi(mean(range(places$y)) / 180), 10) else 1
  sides <- c(diff(range(places$x)), ratio * diff(range(places$y)))
  sides <- sides + if (is.null(cell)) 0.22 * max(sides) else cell * c(1, ratio) + 0.06 * max(sides)
  # A sliver would leave no room for its title.
  sides <- if (max(sides) > 0) pmax(sides, rev(sides) * c(0.75, 0.4)) else c(2, 2)
  columns <- seq_len(panels)
  widths <- pmin(6 / columns, (4.2 / ceiling(panels / columns) - 0.35) * sides[[1]] / sides[[2]])
  list(
    x = mean(range(places$x)) + c(-1, 1) * sides[[1]] / 2,
    y = mean(range(places$y)) + c(-1, 1) * sides[[2]] / 2 / ratio,
    ratio = ratio, cell = cell, columns = which.max(widths), width = max(widths, 0.5),
    degrees = places$degrees
  )
}

# The width and height of a cell, if the places fill a fair part of a regular grid.
grid_cell <- function(places) {
  step_of <- function(values) {
    distinct <- sort(unique(round(values / diff(range(values)), 6))) * diff(range(values))
    if (length(distinct) < 4) {
      return(NA_real_)
    }
    steps <- diff(distinct) / min(diff(distinct))
    if (all(abs(steps - round(steps)) < 0.05)) sum(diff(distinct)) / sum(round(steps)) else NA
  }
  cell <- c(step_of(places$x), step_of(places$y))
  cells <- prod(c(diff(range(places$x)), diff(range(places$y))) / cell + 1)
  is_full <- length(places$x) >= max(0.25 * cells, 16)
  if (isTRUE(is_full) && !anyDuplicated(cbind(places$x, places$y))) cell
}

# The outlines of the countries in a frame, or NULL.
map_land <- function(frame) {
  if (!frame$degrees || !requireNamespace("maps", quietly = TRUE)) {
    return(NULL)
  }
  world <- maps::map("world", plot = FALSE, fill = TRUE)
  world <- new_frame(x = world$x, y = world$y, piece = cumsum(is.na(world$x)))[!is.na(world$x), ]
  meets <- function(values, limits) {
    stats::ave(values, world$piece, FUN = max) > limits[[1]] &
      stats::ave(values, world$piece, FUN = min) < limits[[2]]
  }
  world <- world[meets(world$y, frame$y), ]
  land <- do.call(rbind, lapply(c(-360, 0, 360), function(turn) {
    own <- world[meets(world$x + turn, frame$x), ]
    new_frame(x = own$x + turn, y = own$y, piece = own$piece + 100 * turn)
  }))
  if (nrow(land) > 0) land
}

# The layers that show the `marks` of some places by their column `shade`, among all the `places`.
map_layers <- function(frame, places, shade, legend) {
  land <- map_land(frame)
  outline <- function(...) {
    if (!is.null(land)) ggplot2::geom_polygon(ggplot2::aes(group = .data$piece), land, ...)
  }
  everywhere <- frame_from(places[c("x", "y")])
  filled <- ggplot2::aes(fill = .data[[shade]])
  if (is.null(frame$cell)) {
    size <- min(max(7.5 * frame$width / sqrt(length(places$x)) + 0.2, 1.1), 3.4)
    list(
      outline(fill = "grey95", colour = "grey65", linewidth = 0.2),
      ggplot2::geom_point(
        data = everywhere, colour = "grey55", size = max(size / 2.5, 0.7), stroke = 0
      ),
      ggplot2::geom_point(
        filled, shape = 21, colour = "grey25", stroke = 0.15, size = size, show.legend = legend
      )
    )
  } else {
    tiles <- function(...) {
      # A slight overlap hides the seams that viewers draw between tiles.
      ggplot2::geom_tile(..., width = 1.03 * frame$cell[[1]], height = 1.03 * frame$cell[[2]])
    }
    list(
      tiles(data = everywhere, fill = "grey90"), tiles(filled, show.legend = legend),
      outline(fill = NA, colour = "grey30", linewidth = 0.2)
    )
  }
}

# The axes, panels and theme. `titles` name the levels of the column `panel`.
map_layout <- function(frame, titles) {
  axis <- function(scale, limits, sides) {
    breaks <- pretty(limits, if (frame$width < 2) 3 else 4, high.u.bias = 0)
    # In a narrow panel, a label near the edge would run into the next panel's.
    inner <- abs(breaks - mean(limits)) < diff(limits) * if (frame$width < 1.2) 0.36 else 0.46
    breaks <- if (any(inner)) breaks[inner] else signif(mean(limits), 7)
    scale(
      breaks = breaks,
      labels = if (frame$degrees) format_degrees(breaks, sides) else ggplot2::waiver(),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
  }
  list(
    ggplot2::facet_wrap(
      ggplot2::vars(.data$panel), ncol = frame$columns, drop = FALSE,
      labeller = ggplot2::as_labeller(stats::setNames(titles, seq_along(titles)))
    ),
    axis(ggplot2::scale_x_continuous, frame$x, c("W", "E")),
    axis(ggplot2::scale_y_continuous, frame$y, c("S", "N")),
    ggplot2::coord_fixed(frame$ratio, frame$x, frame$y, expand = FALSE),
    plot_theme(
      panel.grid.major = ggplot2::element_blank(),
      panel.border = ggplot2::element_rect(colour = "grey60", fill = NA, linewidth = 0.3),
      strip.text = ggplot2::element_text(
        size = if (length(titles) > 4) 7 else 8, hjust = 0, margin = ggplot2::margin(2, 0, 2, 0)
      ),
      axis.text = ggplot2::element_text(size = 6), legend.position = "bottom",
      legend.key.height = ggplot2::unit(7, "pt"), legend.margin = ggplot2::margin(),
      legend.title = ggplot2::element_text(size = 8, vjust = 1),
      legend.text = ggplot2::element_text(size = 7),
      plot.title = ggplot2::element_text(size = 11), plot.subtitle = ggplot2::element_text(size = 9)
    ),
    ggplot2::theme(plot.caption = ggplot2::element_text(size = 7))
  )
}

format_degrees <- function(x, sides) {
  x <- (x + 180) %% 360 - 180
  paste0(signif(abs(x), 7), "\u00b0", ifelse(x %% 180 == 0, "", sides[1 + (x > 0)]))
}
