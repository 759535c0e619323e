# The picture that sets simulated years beside the record.

most_year_variables <- 4

plot_years <- function(fit, variables) {
  check_drawn(fit, "years")
  d <- length(fit$variables)
  variables <- variables %||% leading_variables(c(directions(fit), list(1:d)), 3)
  if (length(variables) > most_year_variables) {
    stop_argument("variables", "one to four variables", length(variables))
  }
  record <- read_years(list(fit = fit), 1, "The \"years\" plot")
  stop_faults(fit, variables, findings = list(closed_record = find_closed_records(record, fit)))
  rows <- order(record$days, na.last = NA)
  seen <- times_in_year(record$days[rows])
  # Forty copies give a band of 90%. A large table gets fewer, to stay within about 200 MB.
  copies <- max(min(2.5e7 %/% (fit$n * (d + 1)), 40), 5)
  drawn <- with_seed_attribute(1, function() {
    draw_years(record, copies * length(unique(seen$year)), "data")
  })
  new <- times_in_year(drawn[[1]])

  labels <- number_repeats(axis_names(fit$variables)[variables])
  table <- do.call(rbind, Map(function(at, label) {
    own <- compare_years(
      c(seen, list(value = record$data$values[rows, at])), c(new, list(value = drawn[[at + 1]])),
      copies, high_share(fit$n)
    )
    own$variable <- factor(rep(label, nrow(own)), labels)
    own
  }, match(variables, record$columns), labels))
  # Annual maxima have no months.
  measures <- year_measures[c(TRUE, TRUE, !record$is_annual)]
  table <- table[table$measure %in% measures, ]
  table$measure <- factor(table$measure, measures)

  ggplot2::ggplot(table, ggplot2::aes(.data$x)) +
    interval_band(table) +
    ggplot2::geom_line(ggplot2::aes(y = .data$simulated, colour = "Simulated", group = 1)) +
    ggplot2::geom_point(ggplot2::aes(y = .data$observed, colour = "Observed"), size = 1) +
    ggplot2::facet_wrap(
      c("variable", "measure"), ncol = length(measures), scales = "free", drop = FALSE,
      labeller = function(panels) list(paste0(panels$variable, "\n", panels$measure))
    ) +
    ggplot2::scale_colour_manual(NULL, values = source_colours()) +
    ggplot2::scale_x_continuous(breaks = function(range) unique(pmax(round(pretty(range)), 1))) +
    ggplot2::labs(
      title = "Simulated years beside the record", x = NULL, y = NULL,
      caption = paste(c(
        sprintf(
          "The top %s of a variable are high. A run also counts at each shorter length.",
          format_percent(high_share(fit$n))
        ),
        sprintf("The band holds 90%% of %.0f simulated records of this length.", copies),
        left_out(length(variables), d, "variables"), describe_moved(fit, fit$trend$label)
      ), collapse = "\n")
    ) +
    plot_theme(legend.position = "bottom")
}

year_measures <- c("Annual maxima, sorted", "High runs by length", "High rows by month")

# The top 1%, or more if that is under 50 rows.
high_share <- function(n) {
  min(max(ceiling(5000 / n) / 100, 0.01), 0.2)
}

# The year and month of some days, and a `moment` that is the same for the same minute of any year.
times_in_year <- function(days) {
  dates <- civil_dates(days)
  moment <- 1440 * (32 * dates$month + dates$day) + round(1440 * days) %% 1440
  list(year = dates$year, month = dates$month, moment = moment)
}

# One variable's figures in the years that it nearly fills, beside those of `copies` of as many,
# which get the same gaps.
compare_years <- function(seen, new, copies, share) {
  take <- function(rows, at) lapply(rows, `[`, at)
  known_rows <- function(rows) take(rows, !is.na(rows$value))
  level <- stats::quantile(seen$value, 1 - share, na.rm = TRUE, type = 1)
  sizes <- table(known_rows(seen)$year)
  whole <- as.integer(names(sizes)[sizes >= 0.8 * max(sizes)])
  seen <- take(seen, seen$year %in% whole)
  ends <- findInterval(new$year[[1]] - 1 + length(whole) * 0:copies, new$year)
  key <- function(rows) rows$moment + 1e6 * match(rows$year, unique(rows$year))
  gaps <- key(seen)[is.na(seen$value)]
  parts <- c(list(seen), Map(function(before, last) {
    copy <- take(new, (before + 1):last)
    copy$value[key(copy) %in% gaps] <- NA
    copy
  }, ends[-(copies + 1)], ends[-1]))
  runs <- lapply(parts, function(rows) {
    found <- rle(rows$value > level)
    found$lengths[found$values %in% TRUE]
  })
  longest <- max(runs[[1]], stats::median(vapply(runs, max, 0, 0)), 3)
  months <- sort(unique(known_rows(seen)$month))
  figures <- Map(function(rows, runs) {
    rows <- known_rows(rows)
    list(
      sort(tapply(rows$value, rows$year, max))[seq_along(whole)],
      vapply(seq_len(longest), function(size) sum(runs >= size), 0),
      tabulate(rows$month[rows$value > level], 12)[months]
    )
  }, parts, runs)
  values <- vapply(figures, unlist, double(length(unlist(figures[[1]]))), use.names = FALSE)
  values[is.infinite(values)] <- NA
  band <- apply(values[, -1], 1, stats::quantile, c(0.05, 0.5, 0.95), na.rm = TRUE, names = FALSE)
  stats::na.omit(new_frame(
    measure = factor(rep(year_measures, lengths(figures[[1]])), year_measures),
    x = c(seq_along(whole), seq_len(longest), months), observed = values[, 1],
    lower = band[1, ], simulated = band[2, ], upper = band[3, ]
  ))
}
