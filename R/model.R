# What the core needs of its model of the rows. It comes from the data that a fit keeps, and only
# the columns that an answer needs are read.

# The dependence of a longer record is measured on about this many of its rows.
most_sampled_rows <- 2^16
# With fewer than this, it is better to ask for more memory.
least_sampled_rows <- 2^12

# The groups of a fit, and the sets whose dependence is too faint to be one.
sets_of <- function(fit) {
  estimator_of(fit)$dependent_sets(fit)
}

# The record for some `columns` of a fit, as the binding's record.rs describes it. The core numbers
# the columns by their `keys`, which follow from their ranks, so their order cannot matter.
# The result lists its `columns` and their `variables` in the core's order, and has the `times` of
# the rows. Without `sets` it is for the margins alone, and unless it is `whole` for the dependence
# alone. Under a trend its data are in the climate `at`, which is by default the last.
# `is_maxima` says which columns are annual maxima, and `is_annual` whether the rows are years.
read_record <- function(fit, columns, purpose, sets = sets_of(fit), whole = TRUE, at = NULL) {
  sorted <- key_order(fit)
  number <- order(sorted)
  record <- list(
    groups = pack_sets(lapply(sets, function(set) sort(number[set]))),
    width = as.double(length(sorted)), asked = sort(number[columns]),
    rows = min(as.double(fit$n), most_sampled_rows)
  )
  columns <- sorted[record$asked]
  record$sampled <- native(rs_model_columns(record))
  sampled <- sorted[record$sampled]
  share <- sampled_share(fit, length(sampled))
  read <- training_columns(fit, if (whole) columns else columns[[1]], sampled, share, purpose)
  prepare <- function(part, rounds = 1) {
    if (fit$settings$na == "zero") {
      part$values[is.na(part$values)] <- -Inf
    }
    times <- (rounds * shares_of_time(part$steps)) %% 1
    list(values = part$values, times = times, climate = NULL, pooled = list())
  }
  record <- c(record, list(
    data = prepare(read$whole), sample = prepare(read$sample, count_rounds(fit, read$sizes)),
    columns = columns, variables = fit$variables[columns], steps = NULL,
    times = list(line = read$timeline, rows = read$whole$rows, steps = as.double(read$whole$steps)),
    is_seasonal = "seasonal" %in% fit$diagnostics$code,
    is_annual = has_annual_rows(fit$n, read$nrow, read$timeline, fit$per_year)
  ))
  if (whole) {
    record$pooling <- read_pooling(fit, columns, read, record$is_annual, purpose)
    record$is_maxima <- columns %in% record$pooling$columns
    record$data$pooled <- as.list(record$pooling$factors)[match(columns, record$pooling$columns)]
  }
  if (!is.null(fit$trend)) {
    # The ranks are those of one climate, whatever is asked, so the links are too.
    record$sample$values <- in_last_climate(
      record$sample$values, read$sample$covariate, fit$trend, sampled
    )
    if (whole) {
      given <- record$data$values
      record$data$climate <- new_climate(given, read$whole$covariate, fit$trend, columns)
      record <- in_climate(record, at %||% fit$trend$last)
    }
  }
  record
}

read_model <- function(model, columns, purpose, sets = sets_of(model$fit), at = NULL) {
  with_links(read_record(model$fit, columns, purpose, sets, at = at), model, sets)
}

# Up to format 4 a model had other tails, and links of another meaning.
is_older_model <- function(model) {
  isTRUE(model$format_version < 5)
}

# A record with the `links` of a model, which are learnt now if it has none of today's. That gives
# only those of the sets that the columns need, and the others are NULL.
with_links <- function(record, model, sets = sets_of(model$fit)) {
  links <- if (length(record$columns) < 2 || length(sets) == 0) {
    list()
  } else if (is.null(model[["links"]]) || is_older_model(model)) {
    inputs <- record[c("groups", "width", "sampled", "sample")]
    learnt <- recall("links", inputs, learn_links(record, FALSE))
    replace(vector("list", length(sets)), learnt$ids, learnt$links)
  } else {
    lapply(model$links, number_learnt)
  }
  c(record, list(links = links))
}

learn_links <- function(record, wants_reports) {
  with_progress("Learning the model", function(show) native(rs_learn(record, wants_reports, show)))
}

# Two columns with gaps may share only a few rows, so these are all kept where there is room.
# Chunks give fewer rows if so many of some `width` would not fit.
sampled_share <- function(fit, width) {
  room <- if (is_chunked(fit$data)) max_held() else Inf
  is_whole <- fit$settings$na == "pairwise" && is.null(fit$is_complete) &&
    fit$n * min(length(fit$variables), 64) <= room
  rows <- if (is_whole) fit$n else most_sampled_rows
  min(min(rows, max(0.99 * room / width, least_sampled_rows)) / fit$n, 1)
}

# The core cuts the rows into 47 parts of time, and a short column must reach into all of them. So
# they are dealt out several times over, in stretches of at least 8 rows.
count_rounds <- function(fit, sizes) {
  shortest <- if (fit$settings$na == "pairwise") max(min(sizes), 8 * 47) else fit$n
  max(fit$n %/% shortest, 1)
}

pose_questions <- function(questions, record, units) {
  list(
    variables = match(questions$columns, record$columns), values = questions$values,
    above = as.double(questions$above), given = as.double(questions$given %||% 0),
    at_least = questions$at_least,
    units = match(units, c("data", "quantile", "rarity"))
  )
}

# A model as it is, or a list of a `fit` alone, whose links are learnt when they are needed.
as_model <- function(fit, arg = "fit") {
  check_given(fit, arg)
  is_model <- inherits(fit, "joint_model")
  if (is_model) {
    check_fit(fit, arg, "joint_model")
  }
  model <- if (is_model) fit else list(fit = fit)
  check_result(
    model$fit, arg, "extremal_directions", "numeric data, or a result of `group_directions()`"
  )
  if (!has_groups(model$fit)) {
    stop_argument(
      arg, "a result of `group_directions()`", paste("one by", estimator_of(model$fit)$name),
      i = "Only the groups say which variables are independent, and which share a shock."
    )
  }
  model
}

# The model, whose fit also ignores these findings.
ignoring <- function(model, ignore) {
  ignore <- union(model$fit$ignore, check_ignore(ignore))
  model$fit$ignore <- if (length(ignore) > 0) ignore
  model
}

# The model, whose fit has so many rows in a year, if that was said.
counting <- function(model, per_year) {
  model$fit$per_year <- per_year
  model
}

# The same from data too. The `options` are the caller's dots, which are for the fit of those.
model_of <- function(fit, options, ignore, per_year = NULL, call = user_frame()) {
  check_given(fit, "fit")
  is_data <- is.data.frame(fit) || is.matrix(fit) || holds_numbers(fit) || is_chunked(fit) ||
    (isS4(fit) && inherits(fit, "Matrix"))
  is_known <- is_data & rlang::names2(options) %in% c("k", "na", "trend", "change")
  do.call(check_dots, options[!is_known], quote = TRUE)
  if (!is_data) {
    return(counting(ignoring(as_model(fit), ignore), per_year))
  }
  options$ignore <- check_ignore(ignore)
  # The answer stops for those of the faults that bear on it.
  model <- list(fit = withCallingHandlers(
    regardless(do.call(fit_groups, c(list(quote(fit), per_year = per_year), options))),
    sparserv_error = function(cause) {
      stop_caused(cause, NULL, "The data in `fit` fail as the `x` of `group_directions()`.", call)
    }
  ))
  counting(model, per_year)
}
