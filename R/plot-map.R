plot_map <- function(fit, n, places, values, ...) {
  places <- match_places(fit, places)
  if (!is.null(values)) {
    return(plot_values(fit, places, match_values(fit, values)))
  }
  all <- labelled_table(fit)
  if (nrow(all) == 0) {
    return(plot_nothing(fit))
  }
  estimator <- estimator_of(fit)
  shown <- seq_len(min(check_count(n %||% most_panels, "n"), nrow(all)))
  table <- all[shown, ]
  loadings <- estimator$loadings(fit, shown)
  frame <- map_frame(places, length(shown))
  titles <- group_labels(table, loadings, fit$variables, min(15 * frame$width, 30), "\n")
  variable <- unlist(table$members)
  group <- rep(shown, table$size)
  members <- new_frame(
    x = places$x[variable], y = places$y[variable], panel = factor(group),
    loading = loadings[cbind(variable, group)]
  )

  ggplot2::ggplot(members, ggplot2::aes(.data$x, .data$y)) +
    map_layers(frame, places, "loading", any(members$loading < 1)) +
    name_places(places, fit$variables, length(shown)) +
    loading_scale("fill") +
    plot_labels(
      fit, "Where the variables are extreme together", x = NULL, y = NULL,
      notes = c(
        "Titles give the leading members and the size. Grey is no member.",
        left_out(length(shown), nrow(all), paste0(estimator$wording$noun, "s, the most frequent"))
      )
    ) +
    map_layout(frame, titles)
}

plot_values <- function(fit, places, values) {
  count <- nrow(values)
  frame <- map_frame(places, count)
  titles <- shorten(as_text(rownames(values)), max(round(16 * frame$width), 10))
  scales <- attr(values, "scales") %||% rep(1, count)
  if (all(scales == 1) || sum(!is.na(values[1, ])) < 2) {
    shading <- common_shading(values)
  } else {
    ends <- lapply(split(values, scales), stats::quantile, 0:1, na.rm = TRUE)
    least <- vapply(ends, min, 0)[scales]
    most <- vapply(ends, max, 0)[scales]
    titles <- sprintf("%s\n%s to %s", titles, format_each(least, 3), format_each(most, 3))
    values <- (values - least) / pmax(most - least, .Machine$double.xmin)
    shading <- rising_shades(
      "Within each title's range", limits = 0:1, breaks = 0:1, labels = c("Least", "Most")
    )
  }
  marks <- new_frame(
    x = rep(places$x, each = count), y = rep(places$y, each = count),
    panel = factor(row(values)), value = as.vector(values)
  )
  ggplot2::ggplot(marks[!is.na(marks$value), ], ggplot2::aes(.data$x, .data$y)) +
    map_layers(frame, places, "value", TRUE) +
    name_places(places, fit$variables, count) +
    shading +
    ggplot2::labs(x = NULL, y = NULL, caption = if (anyNA(values)) "Grey places have no value.") +
    map_layout(frame, titles)
}

rising_shades <- function(name, ...) {
  ggplot2::scale_fill_viridis_c(name, option = "rocket", direction = -1, ...)
}

# Values that are negative and reach to near zero, or past it, are changes. Falls are then blue.
common_shading <- function(values) {
  known <- values[!is.na(values)]
  if (!any(known < 0) || max(known) < min(known) / 2) {
    return(rising_shades("Value"))
  }
  ggplot2::scale_fill_gradient2(
    "Value", low = palette[["blue"]], mid = "grey97", high = palette[["vermilion"]],
    limits = c(-1, 1) * max(abs(known))
  )
}

# A matrix with a column for each variable, and titles for row names. The attribute `scales` says
# which rows share a scale of colours, if not all do.
match_values <- function(fit, values) {
  is_long <- is.data.frame(values) && is.character(values[["variable"]]) &&
    any(c("years", "rows") %in% names(values))
  if (is_long || inherits(values, "return_levels")) {
    values <- spread_levels(values, fit)
  }
  scales <- attr(values, "scales")
  block <- as_block(as_rows(values), "values")
  if (!block$nrow %in% seq_len(most_panels)) {
    stop_argument(
      "values", sprintf("1 to %d rows", most_panels), count_of(block$nrow, "row"),
      i = "Each row gets a map."
    )
  }
  # Variables that are not given stay grey, so that a design event of a few can be shown.
  columns <- if (block$named) match_columns(block$variables, fit$variables)
  if (is.null(columns)) {
    if (block$named) {
      check_columns(block$variables, "values", fit$variables, numbers = FALSE)
    }
    if (block$named || length(block$columns) != length(fit$variables)) {
      stop_columns("`values` must have columns of the fit.", fit$variables, block)
    }
    columns <- seq_along(fit$variables)
  }
  block <- convert_block(block, fit_units(fit)[columns], "values")
  survey_block(block, nonnegative = FALSE, arg = "values")
  found <- matrix(NA_real_, block$nrow, length(fit$variables))
  found[, columns] <- native(rs_gather(block, seq_len(block$nrow)))
  numbers <- if (block$nrow > 1) paste("Row", seq_len(block$nrow)) else ""
  structure(found, dimnames = list(as.character(block$labels %||% numbers), NULL), scales = scales)
}

# A row for each period and climate of some return levels, and a column for each variable. The
# climates of a period share its scale.
spread_levels <- function(levels, fit) {
  unit <- intersect(c("years", "rows"), names(levels))
  if (length(unit) != 1 || !all(c("variable", "value") %in% names(levels))) {
    stop_argument("values", "return levels with their `variable`, period and `value`", "without")
  }
  titles <- periods <- paste(format_period(levels[[unit]]), unit)
  if ("at" %in% names(levels)) {
    titles <- paste(titles, name_climates(known_basis(levels)$fit %||% fit, levels[["at"]]))
  }
  by <- list(factor(titles, unique(titles)), levels$variable)
  cells <- tapply(levels$value, by, unique, simplify = FALSE)
  if (any(lengths(cells) > 1)) {
    stop_argument("values", "one level for each variable and period", "several")
  }
  values <- vapply(cells, function(cell) c(cell, NA_real_)[[1]], 0)
  spread <- array(values, dim(cells), dimnames(cells))
  structure(spread, scales = match(periods, unique(periods))[!duplicated(titles)])
}

name_places <- function(places, variables, panels) {
  list(if (length(places$x) <= 15 && panels <= 4) {
    ggplot2::geom_text(
      ggplot2::aes(label = .data$name),
      new_frame(x = places$x, y = places$y, name = axis_names(variables)),
      size = 2, vjust = 2.2, colour = "grey25"
    )
  })
}
