#' Print and check return levels
#'
#' `print()` shows the table, with the digits that each interval supports unless it is given
#' `digits`. It says what the periods and values are in, and how far any shapes were pooled.
#'
#' `plot()` and [ggplot2::autoplot()] draw the level against the period, with its band, beside the
#' largest values in the record. The `i`-th largest of those stands at the length of the record over
#' `i`. In years they are the peaks of episodes. For a design event they are the highest equally
#' rare values of which enough were reached together. The last few points scatter widely by chance,
#' but distrust the line if many leave the band. A very wide band runs off its panel.
#'
#' With `type = "map"` they draw the levels at their `places`, with a panel for each period.
#'
#' @param x,object A result of [return_level()].
#' @param variables The variables to draw. The default is the first 12.
#' @param type Which picture to draw.
#' @inheritParams plot.extremal_directions
#' @return `plot()` returns a ggplot object, and `print()` returns `x`, invisibly.
#' @examples
#' fit <- group_directions(irish_wind)
#' plot(return_level(fit, years = c(10, 100), variables = c("DUB", "MAL")))
#' plot(return_level(fit, years = 100), type = "map", places = irish_stations)
#' @export
plot.return_levels <- function(x, ..., variables = NULL, type = c("levels", "map"), places = NULL) {
  check_dots(...)
  basis <- levels_basis(x)
  if (is.null(basis)) {
    stop_argument("x", "a result of `return_level()`, or some of its rows", "a changed one")
  }
  type <- check_choice(type, "type", eval(formals()$type))
  check_plot_arguments(list(variables = variables), type, "levels")
  check_plot_arguments(list(places = places), type, "map")
  without_frames(switch(type,
    levels = plot_curves(basis, variables),
    map = plot_level_map(x, basis, places)
  ))
}

plot_level_map <- function(x, basis, places) {
  if (!is.null(basis$asked$weights)) {
    stop_argument("x", "the levels of some variables", "those of a sum, which has no place")
  }
  fit <- basis$fit
  columns <- sort(basis$asked$columns)
  fit[c("variables", "units")] <- list(fit$variables[columns], fit_units(fit)[columns])
  plot_map(fit, NULL, places, x)
}

plot_curves <- function(basis, variables) {
  unit <- basis$asked$unit
  count <- length(basis$asked$periods)
  curve <- (basis$rows - 1) %/% count + 1
  names <- basis$table$variable[seq(1, nrow(basis$table), count)]
  climates <- basis$asked$climates
  size <- length(names) / max(length(climates$values), 1)
  shown <- if (is.null(variables)) {
    utils::head(unique(curve[order((curve - 1) %% size)]), most_panels)
  } else {
    wanted <- unique(check_columns(variables, "variables", names[seq_len(size)]))
    c(outer(size * unique((curve - 1) %/% size), wanted, `+`))
  }
  own <- basis$table[basis$rows, ]
  own$curve <- curve
  labels <- distinct_labels(names[shown], 24)
  if (size < length(names)) {
    labels <- paste(labels, name_climates(basis$fit, climates$labels[(shown - 1) %/% size + 1]))
  }
  traced <- trace_climates(basis, shown, size)
  draw_levels(traced, shown, number_repeats(labels), unit, own) +
    ggplot2::labs(
      title = "Return levels", subtitle = shorten(describe_quantity(basis), 80),
      caption = paste(c(
        sprintf("The band is the %s%% interval.", format_number(100 * basis$asked$level)),
        left_out(length(shown), length(unique(curve)), "variables"),
        if (is_joint(basis$asked)) describe_refit(basis),
        describe_moved(basis$fit, climates$labels)
      ), collapse = "\n")
    )
}

# A panel for each curve that is `shown` of those `traced`, with any levels that were `asked`.
draw_levels <- function(traced, shown, labels, unit, asked = NULL) {
  if (nrow(traced$path) + nrow(traced$seen) == 0) {
    stop_argument("x", "a result with some level to draw", "one that has none")
  }
  panel <- function(table) {
    table$panel <- factor(table$curve, shown, labels)
    table$period <- table[[unit]]
    table[!is.na(table$panel) & is.finite(table$value), ]
  }
  keys <- c(Estimated = palette[["blue"]], Observed = "black", Asked = palette[["vermilion"]])
  marks <- if (!is.null(asked)) {
    ggplot2::geom_point(ggplot2::aes(colour = "Asked"), panel(asked), size = 2.5)
  }
  path <- cut_bands(panel(traced$path), traced$seen)
  ggplot2::ggplot(path, ggplot2::aes(.data$period, .data$value)) +
    interval_band(traced$path) +
    ggplot2::geom_line(ggplot2::aes(colour = "Estimated")) +
    ggplot2::geom_point(ggplot2::aes(colour = "Observed"), panel(traced$seen), size = 0.9) +
    marks +
    ggplot2::facet_wrap(~panel, scales = "free_y") +
    ggplot2::scale_colour_manual(NULL, values = keys, breaks = names(keys)) +
    ggplot2::scale_x_log10(labels = format_period) +
    ggplot2::labs(x = sprintf("Return period, in %s", unit), y = "Level") +
    plot_theme(
      legend.position = "bottom", panel.spacing.x = ggplot2::unit(1, "lines"),
      plot.margin = ggplot2::margin(6, 18, 6, 6)
    )
}

# A band runs off its panel where it would leave the curve and the peaks `seen` under half of that.
cut_bands <- function(path, seen) {
  ends <- function(end) {
    tapply(c(path$value, seen$value), c(path$curve, seen$curve), end)[as.character(path$curve)]
  }
  room <- (ends(max) - ends(min)) / 2
  path$lower[which(path$lower < ends(min) - room)] <- -Inf
  path$upper[which(path$upper > ends(max) + room)] <- Inf
  path
}

#' @rdname plot.return_levels
#' @exportS3Method ggplot2::autoplot
autoplot.return_levels <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}

# The same as trace_levels(), where each climate has so many curves in turn.
trace_climates <- function(basis, shown, size) {
  parts <- lapply(unique((shown - 1) %/% size), function(before) {
    basis$asked$climates$values <- basis$asked$climates$values[before + 1]
    own <- shown[(shown - 1) %/% size == before] - before * size
    traced <- trace_levels(basis, own)
    lapply(traced, function(table) replace(table, "curve", list(table$curve + before * size)))
  })
  stack_parts(parts, c("path", "seen"))
}

# A plot of annual maxima starts at this period, which leaves out only the lowest twentieth.
least_annual_period <- 1.05

# For some of the curves of a result, the `path` of levels from its record's 50th largest peak to
# past its longest period, and the peaks `seen`.
trace_levels <- function(basis, shown, model = model_behind(basis)) {
  asked <- basis$asked
  row <- rep_len(1 / (basis$per_year %||% 1), length(asked$columns))
  least <- if (length(basis$maxima) > 0) least_annual_period else 2
  from <- min(asked$periods, max(max(basis$record) / 50, least * row))
  to <- min(2 * max(asked$periods, basis$record), 0.9e30 * row)
  asked$periods <- sort(unique(c(
    exp(seq(log(from), log(to), length.out = if (is.null(asked$at_least)) 40 else 10)),
    if (length(asked$periods) <= 5) asked$periods
  )))
  curves <- if (is.null(asked$weights)) seq_along(asked$columns) else 1
  if (!is_joint(asked)) {
    curves <- shown
    asked$columns <- asked$columns[shown]
  }
  per_year <- if (length(basis$per_year) > 1) basis$per_year[shown] else basis$per_year
  record <- read_levels(model, asked, per_year)
  found <- find_levels(record, asked)
  path <- found$table
  path$curve <- rep(curves, each = length(asked$periods))
  # A margin without a tail says nothing past its largest value.
  known <- ifelse(lacks_tail(found$margins), found$margins$size, Inf)
  known <- if (is_joint(asked)) min(known) else known[match(asked$columns, record$columns)]
  is_known <- path[[asked$unit]] <= rep(known * row[curves], each = length(asked$periods))
  path <- path[is_known & !basis$asked$columns[path$curve] %in% basis$withheld$columns, ]
  sizes <- lengths(found$peaks)
  seen <- new_frame(curve = rep(curves, sizes), value = as.double(unlist(found$peaks)))
  seen[[asked$unit]] <- rep(found$rows * row[curves], sizes) / sequence(sizes)
  list(path = path, seen = seen[seen[[asked$unit]] >= from, ])
}
