# Curves of equal return period for two variables, over the data (Cooley and others, 2019).

# The values of each variable at which the period is found. The log of a period is nearly straight
# in the rarities, so this many keep a curve within a tenth of its period.
isoline_steps <- 28

# The lowest of those is passed in 95% of the rows, so a curve ends near each variable's own level.
least_rarity <- 0.05

# A longer record shows only its highest rows, and a sample of the rest.
most_points <- 20000

plot_isolines <- function(model, variables, asked) {
  fit <- model$fit
  check_drawn(fit, "isolines")
  d <- length(fit$variables)
  if (d < 2) {
    stop_plot("isolines", "It needs two variables, and the fit has one.")
  }
  variables <- variables %||% leading_variables(c(directions(fit), list(1:d)), 2)
  if (length(variables) != 2) {
    stop_argument("variables", "two different variables", length(variables))
  }
  traced <- trace_isolines(model, variables, asked)
  names <- as_text(fit$variables[variables])
  title <- function(j) {
    unit <- fit_units(fit)[[variables[[j]]]]
    paste0(shorten(names[[j]], 50), if (!is.null(unit)) sprintf(" (%s)", name_unit(unit)))
  }
  lacking <- setdiff(levels(traced$curves$period), traced$curves$period)
  ggplot2::ggplot(traced$curves, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(data = traced$seen, colour = "grey45", size = 0.7, alpha = 0.4) +
    ggplot2::geom_path(ggplot2::aes(colour = .data$period, group = .data$piece), linewidth = 0.8) +
    ggplot2::scale_colour_viridis_d(
      sprintf("Return period,\nin %s", traced$unit), option = "plasma", end = 0.8
    ) +
    ggplot2::labs(
      title = "Values that are passed together equally often", x = title(1), y = title(2),
      caption = paste(c(
        "Both variables pass any point of a curve once in its period. Dots are the record's rows.",
        if (length(lacking) > 0) sprintf("No values have the period %s.", format_list(lacking, "")),
        left_out(nrow(traced$seen), traced$rows, "rows, among them the highest"),
        describe_moved(fit, traced$climate)
      ), collapse = "\n")
    ) +
    plot_theme()
}

# The `curves` for two variables, and the rows that were `seen`.
trace_isolines <- function(model, variables, asked) {
  fit <- model$fit
  periods <- check_periods(asked$years %||% if (is.null(asked$rows)) c(2, 10, 100), asked$rows)
  periods$periods <- sort(unique(periods$periods))
  climate <- check_climates(asked$at, fit, variables, one = TRUE)
  wanted <- c(periods, list(columns = variables, at_least = 2, climates = climate))
  stop_faults(fit, variables, kind_of_call(periods))
  per_year <- check_per_year(asked$per_year)
  record <- read_levels(counting(model, per_year), wanted, per_year, "The \"isolines\" plot")
  stop_faults(fit, variables, "years", record_findings(record, fit, wanted))
  per_period <- record$per_year %||% 1
  axes <- margin_values(record, variables, log(max(periods$periods) * per_period))
  grid <- list(
    columns = variables, above = 2, values = as.matrix(expand.grid(lapply(axes, `[[`, "value")))
  )
  grid$at_least <- rep(2L, nrow(grid$values))
  found <- answer_questions(record, grid, "data", NULL)
  stop_faults(fit, variables, findings = list(
    physical_limit = find_physical_limit(found, "A point near the curves")
  ))
  waits <- if (periods$unit == "years") log(found$wait / per_period) else -found$log$value
  # A value that is never passed has no period, but still bounds a curve.
  waits <- matrix(pmin(waits, log(max(periods$periods)) + 10), nrow(axes[[1]]))
  # Among calm values the episodes merge, and the wait grows again. Only the rare side is wanted.
  from_top <- function(waits) t(apply(waits, 2, function(own) rev(cummin(rev(own)))))
  waits <- from_top(from_top(waits))
  lines <- lapply(log(periods$periods), function(level) {
    grDevices::contourLines(axes[[1]]$rarity, axes[[2]]$rarity, waits, levels = level)
  })
  pieces <- unlist(lines, recursive = FALSE)
  sizes <- lengths(lapply(pieces, `[[`, "x"))
  along <- function(axis, name) {
    rarities <- as.double(unlist(lapply(pieces, `[[`, name)))
    stats::approx(axis$rarity, axis$value, rarities, rule = 2)$y
  }
  period <- factor(seq_along(lines), labels = format_period(periods$periods))
  seen <- record$data$values[, match(variables, record$columns)]
  seen <- seen[is.finite(rowSums(seen)), , drop = FALSE]
  list(
    curves = new_frame(
      x = along(axes[[1]], "x"), y = along(axes[[2]], "y"),
      period = rep(rep(period, lengths(lines)), sizes), piece = rep(seq_along(pieces), sizes)
    ),
    seen = thin_points(seen), rows = nrow(seen), unit = periods$unit, climate = climate$labels
  )
}

# For each variable, a table of distinct values and their rarities, to a little past the `rarest`.
# No joint event is likelier than either part, so the curves end before these do.
margin_values <- function(record, variables, rarest) {
  rarities <- seq(least_rarity, rarest + 0.5, length.out = isoline_steps)
  record[c("per_year", "steps")] <- list(NULL)
  found <- find_levels(record, list(unit = "rows", periods = exp(rarities), columns = variables))
  needed <- rarest > log(found$margins$size)
  stop_lacking(find_lacking_tails(found$margins, variables, needed, "Ask for a shorter period."))
  ends <- ifelse(lacks_tail(found$margins), found$margins$largest, Inf)
  ends <- ends[match(variables, record$columns)]
  lapply(0:1, function(before) {
    at <- before * length(rarities) + seq_along(rarities)
    # A cap is never passed.
    rarity <- pmin(log(found$periods[at]), max(rarities) + 10)
    axis <- new_frame(value = found$table$value[at], rarity = rarity)
    axis <- axis[which(axis$value < ends[[before + 1]] & !duplicated(rarity)), ]
    if (nrow(axis) < 2) {
      name <- format_list(found$table$variable[[at[[1]]]])
      stop_plot("isolines", paste(name, "hardly varies."))
    }
    axis
  })
}

thin_points <- function(values) {
  rows <- seq_len(nrow(values))
  if (nrow(values) > most_points) {
    highest <- order(-pmax(rank(values[, 1]), rank(values[, 2])))[seq_len(most_points / 2)]
    rows <- union(highest, sampled_rows(rows, most_points / 2 / nrow(values)))
  }
  new_frame(x = values[rows, 1], y = values[rows, 2])
}
