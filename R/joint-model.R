#' The model behind probabilities, return levels and new rows
#'
#' Learns the joint law of a fit's variables once, as an object that you can read, draw and save.
#' [prob_joint()], [return_level()] and [simulate()][simulate.extremal_directions] take it in place
#' of the fit. They give the same answers as from the fit, and sooner, since they need not learn
#' again. There is nothing to choose or tune. `vignette("copula")` gives the formulas, and
#' `vignette("probability")` measures the errors.
#'
#' @section The model:
#' * **Margins.** A value gets its observed frequency. Among a variable's largest values, and beyond
#'   them, it gets that of a generalised Pareto tail, averaged over thresholds and over the doubt
#'   about its shape. Annual maxima have a generalised extreme value law, averaged over its shape,
#'   which stations pool. `vignette("tails")` has both. A variable that is never above zero, such as
#'   a negated flow, keeps its sign. No tail goes past a chance of 1e-198.
#' * **Dependence.** A group has a shock, and a *link* says how its members follow that. The link is
#'   learnt from how often so many members are high together, at every level that the record
#'   reaches. A group within others has a shock of its own only if its counts demand one. A variable
#'   follows each lasting shock in the share of its extremes that this makes. All other dependence,
#'   negative too, is Gaussian. Variables that no group joins are independent, unless they are
#'   clearly correlated, or the rows are too few to tell.
#' * **Gaps.** With `na = "pairwise"` each two variables are compared on the rows that they share.
#'   That takes 30 rows, or half those of a short variable, but at least 10. Otherwise they are
#'   related through a group or a third variable. With `na = "zero"` a missing value counts as the
#'   lowest.
#'
#' @param fit A result of [group_directions()] that kept its data, or the [data][sparserv-data]
#'   themselves. Of chunks, one whole column must fit within `getOption("sparserv.max_held")`.
#' @param x A result of `joint_model()`.
#' @param component Which table to give.
#' @param variables For the curves, links, shares and correlations: the variables of a question,
#'   which may have [their own model][prob_joint]. The default is the model that rows are drawn
#'   from.
#' @param conf.int,conf.level Whether to add Wald's interval for each tail's `shape`, or each
#'   group's `chi`, as `conf.low` and `conf.high`, and its level.
#' @inheritParams prob_joint
#' @return An object of class `joint_model`. It is plain R data that [saveRDS()] keeps. It holds
#'   `fit`, its only public field, and with that the data.
#'
#'   `tidy(component = "tails")` has a row for each variable. A value above the threshold passes it
#'   by more than \eqn{x} with the chance \eqn{(1 + \xi x / \sigma)^{-1 / \xi}}.
#'   That is the middle of the curves that answers average over, so far levels lie above its own.
#'   * `variable`, and the `threshold` with the most weight.
#'   * `scale`, `shape`: \eqn{\sigma} and \eqn{\xi}, with their standard errors `scale_se` and
#'     `shape_se`. These are the posterior's medians and standard deviations, and allow for runs.
#'   * `exceedances`: how many of the variable's `n` values are above the threshold.
#'   * `endpoint`: where that tail ends, which is `Inf` unless the shape is negative.
#'   * `kind`: `"tail"`, or why it has none, and `NA` for all but `n`: its largest values are tied
#'     as under a `"cap"`, which is then the endpoint, or its record is too `"short"`, or its values
#'     too `"coarse"`, or it has a [`"fault"`][sparserv-diagnostics].
#'   * If there are annual maxima, `location` and `location_se`, which are \eqn{\mu} and its error,
#'     and `pooled`, the share by which other stations lower the variance of the shape. A maximum is
#'     at most \eqn{x} with the chance \eqn{\exp(-(1 + \xi (x - \mu) / \sigma)^{-1 / \xi})}. It has
#'     no `threshold`, and its `exceedances` are the years that are not zero.
#'   * Under a [trend][group_directions], all of that is in the last row's climate, and there are
#'     `change`, `slope` and `slope_se`. The slope is for each year, or each unit of the covariate.
#'     That of a scale is of the logarithm, so 0.07 is about 7%. A variable without a trend has
#'     the change `"none"`.
#'
#'   `tidy(component = "groups")` has a row for each group, from the largest. That includes any set
#'   whose dependence is too faint for [directions()] to list.
#'   * `direction`, `members`, `size`: as in [extremal_directions].
#'   * `shape`: the shape from which its link was bent. It is `NA`, as is `chi`, for a group
#'     without a shock of its own.
#'   * `lasts`: the fit's verdict on whether its dependence lasts at higher levels.
#'   * `chi`, `chi_se`: the chance that a usual member passes its one-in-1,000 level when another
#'     does, and its standard error.
#'   * `agreement`: the share of its counts that the model has within a factor of 1.5, of those with
#'     20 rows or more.
#'
#'   `tidy(component = "curves")` has those curves, 11 for each `variable` with a tail. Each has a
#'   `weight` \eqn{w}, a `location` \eqn{\mu}, a `scale` \eqn{\sigma} and a `shape` \eqn{\xi}. Let
#'   \eqn{R(x) = \sum w (1 + \xi (x - \mu) / \sigma)_+^{-1 / \xi}}. A value \eqn{x > \mu} is passed
#'   with the chance `share` times \eqn{R(x)}. For annual maxima it is `share` times
#'   \eqn{1 - \exp(-R(x))}, at any \eqn{x}. Where values are rounded, add half a step to \eqn{x}.
#'
#'   Three more components define the copula, in the terms of `vignette("copula")`.
#'   * `"links"` has a row for each `shock`, with its group's `direction` and `members`. The link
#'     has a `shape`, with up to four parameters `theta_1` to `theta_4`. Its curves are bent by
#'     `slope_1` to `slope_10`, and by `scale_1` to `scale_10`.
#'   * `"shares"` has a row for each `variable` and `shock` that it follows, with the `share`. The
#'     `strength` stands beside the one shock whose link it has.
#'   * `"correlations"` has the `correlation` of each `first` and `second` among the shocks and the
#'     variables' residuals, unless that is zero.
#' @seealso [plot.joint_model()], which sets the tails and the counts beside the data.
#' @examples
#' model <- joint_model(group_directions(irish_wind))
#' model
#' tidy(model)
#' tidy(model, component = "groups")
#' tidy(model, component = "shares")
#' return_level(model, years = 100, variables = "MAL")
#' @export
joint_model <- function(fit, ..., ignore = NULL) {
  model <- model_of(fit, list(...), ignore)
  own <- model$fit
  columns <- seq_along(own$variables)
  faults <- faults_in(own, columns, findings = c(kept_faults(own), read_closed_records(own)))
  # The links follow the groups, so a fault that would have stopped those spoils them all.
  # Up to format 4 that was a warning.
  warned <- own$diagnostics$code[own$diagnostics$severity == "warning"]
  spoiling <- c(own$overruled, warned[is_stopping(warned, "groups")])
  sound <- sound_columns(faults, own, columns, apart = !any(names(faults) %in% spoiling))
  if (!inherits(fit, "joint_model") || is_older_model(model)) {
    model <- c(list(format_version = 5L, fit = own), fit_tails(own), learn_groups(own))
  } else if (any(model$tails$kind[sound] == "fault")) {
    model[c("tails", "pooling")] <- fit_tails(own)
  }
  if (length(sound) < length(columns)) {
    model$tails[-sound, setdiff(names(model$tails), c("variable", "n"))] <- NA
    model$tails$kind[-sound] <- "fault"
    warn_withheld(faults, own, paste("the tail of", format_list(own$variables[-sound])))
  }
  structure(model, class = "joint_model")
}

# So many columns are read at a time: 80 MB of them, or what chunks have room for.
batch_size <- function(fit, rows) {
  max(min(1e7, if (is_chunked(fit$data)) max_held()) %/% rows, 1)
}

# `work(record, batch)` for the margins of each batch of some `columns`.
by_batch <- function(fit, columns, work) {
  batches <- split(columns, (seq_along(columns) - 1) %/% batch_size(fit, fit$n))
  lapply(batches, \(batch) work(read_record(fit, batch, "`joint_model()`", sets = list()), batch))
}

# The tails are those of the last climate, which a variable with gaps may never have seen.
read_closed_records <- function(fit) {
  columns <- which(has_slope(fit$trend) & is.null(fit$is_complete))
  found <- by_batch(fit, columns, \(record, batch) find_closed_records(record, fit))
  stats::setNames(found, rep("closed_record", length(found)))
}

# The table of `tails`, and the `pooling` of any maxima.
fit_tails <- function(fit) {
  columns <- seq_along(fit$variables)
  batches <- by_batch(fit, columns, function(record, batch) {
    tails <- c(native(rs_tails(record)), record["is_maxima"])
    list(
      tails = frame_from(lapply(tails, `[`, match(batch, record$columns))), pooling = record$pooling
    )
  })
  pooling <- summarise_pooling(Find(length, lapply(batches, `[[`, "pooling")), columns)
  found <- do.call(rbind, lapply(batches, `[[`, "tails"))
  found <- lapply(found, function(column) replace(column, is.nan(column), NA))
  kind <- beyond_kinds[found$beyond]
  found$endpoint[lacks_tail(found)] <- NA
  found$exceedances <- as.integer(found$exceedances)
  tails <- c(
    list(variable = fit$variables, threshold = replace(found$location, found$is_maxima, NA)),
    found[c("scale", "shape", "scale_se", "shape_se", "exceedances", "n", "endpoint")],
    list(kind = kind),
    if (!is.null(pooling)) {
      own <- c(found[c("location", "location_se")], list(pooled = pooling$shares))
      lapply(own, replace, !found$is_maxima | kind != "tail", NA)
    },
    if (!is.null(fit$trend)) tidy_trend(fit$trend)
  )
  list(tails = frame_from(tails), pooling = pooling)
}

# The curves of those of some `columns` that have no fault.
tidy_curves <- function(model, columns) {
  fit <- model$fit
  found <- do.call(rbind, by_batch(fit, columns, function(record, batch) {
    curves <- native(rs_curves(record))
    frame_from(replace(curves, "variable", list(record$columns[curves$variable])))
  }))
  sound <- setdiff(columns, which(model$tails$kind == "fault"))
  found <- lapply(found, `[`, order(match(found$variable, sound), na.last = NA))
  frame_from(replace(found, "variable", list(fit$variables[found$variable])))
}

# The `links` of all the sets, their table of `groups`, and their `counts`. The core learns every
# set that chains of sets join to those asked about.
learn_groups <- function(fit) {
  left <- sets_of(fit)
  found <- list()
  while (length(left) > 0) {
    room <- batch_size(fit, min(fit$n, most_sampled_rows))
    batch <- left[c(TRUE, cumsum(lengths(left))[-1] <= room)]
    asked <- unique(unlist(lapply(batch, utils::head, 2)))
    learnt <- learn_links(read_record(fit, asked, "`joint_model()`", whole = FALSE), TRUE)
    learnt$members <- unpack_sets(rename_members(learnt$members, key_order(fit)))
    left <- left[is.na(match_sets(left, learnt$members))]
    own <- Map(list, members = learnt$members, links = lapply(learnt$links, name_learnt))
    found[learnt$ids] <- Map(c, learnt$reports, own)
  }
  part <- function(name) lapply(found, `[[`, name)
  counts <- lapply(seq_along(found), function(i) {
    frame_from(c(list(group = rep(i, length(found[[i]]$counts$size))), found[[i]]$counts))
  })
  shape <- vapply(part("links"), function(own) own$link$shape %||% NA_character_, "")
  chi <- vapply(part("chi"), function(chi) replace(chi, is.nan(chi), NA), double(2))
  groups <- new_frame(
    direction = label_sets(part("members"), fit$variables), members = part("members"),
    size = lengths(part("members")), shape = sub(" [0-9]+$", "", shape),
    lasts = verdicts_of(fit)[match_sets(part("members"), fit$table$members)],
    chi = chi[1, ], chi_se = chi[2, ],
    agreement = vapply(counts, function(own) share_or_na(agrees(own)), 0)
  )
  list(links = part("links"), groups = groups, counts = do.call(rbind, counts))
}

# Whether the dependence of each direction of a fit lasts. Up to format 4 none was unsure.
verdicts_of <- function(fit) {
  fit$table$lasts %||% !fit$table$fades
}

# Whether the model has each count within a factor of 1.5. Chance alone would often take a count of
# under 20 further than that, so those are left out.
agrees <- function(counts) {
  judged <- pmax(counts$observed, counts$expected) >= 20
  abs(log(counts$observed / counts$expected))[judged] <= log(1.5)
}

share_or_na <- function(flags) {
  if (length(flags) > 0) mean(flags) else NA_real_
}

#' @rdname joint_model
#' @export
tidy.joint_model <- function(x,
                             component = c(
                               "tails", "groups", "curves", "links", "shares", "correlations"
                             ),
                             ..., variables = NULL,
                             conf.int = FALSE, conf.level = 0.95) { # nolint: object_name.
  check_dots(...)
  component <- check_choice(component, "component", eval(formals()$component), first = 2)
  model <- as_model(x, "x")
  is_parameter <- !component %in% c("tails", "groups")
  if (if (is_parameter) !isFALSE(conf.int) else !is.null(variables)) {
    stop_sparserv("argument", sprintf(
      "`%s` does not apply to the component \"%s\".",
      if (is_parameter) "conf.int" else "variables", component
    ))
  }
  if (!is.null(variables)) {
    variables <- unique(check_columns(variables, "variables", model$fit$variables))
  }
  table <- switch(component,
    tails = , groups = model[[component]],
    curves = tidy_curves(model, variables %||% seq_along(model$fit$variables)),
    copula_tables(model, variables)[[component]]
  )
  if (check_flag(conf.int, "conf.int")) {
    own <- table[if (component == "tails") c("shape", "shape_se") else c("chi", "chi_se")]
    reach <- stats::qnorm((1 + check_confidence(conf.level, "conf.level")) / 2) * own[[2]]
    range <- if (component == "tails") c(-Inf, Inf) else 0:1
    table$conf.low <- pmax(own[[1]] - reach, range[[1]])
    table$conf.high <- pmin(own[[1]] + reach, range[[2]])
  }
  table
}

#' @rdname joint_model
#' @export
print.joint_model <- function(x, ...) {
  fit <- as_model(x, "x")$fit
  write_wrapped(sprintf(
    "The joint model of %s, learnt from %s", count_of(length(fit$variables), "variable"),
    count_of(fit$n, "row")
  ))
  writeLines(format_trend(fit) %||% character())
  last <- if (!is.null(fit$trend)) paste0(" ", name_climates(fit, fit$trend$label)) else ""
  is_maxima <- seq_len(nrow(x$tails)) %in% which(!is.na(x$pooling$shares))
  for (kind in unique(is_maxima)) {
    print_tails(x$tails[is_maxima == kind, ], kind, last)
  }
  write_wrapped(describe_pooling(x$pooling))
  cat("\nDependence\n")
  print_links(x$groups, fit$variables)
  agreement <- if (!is.null(x$counts)) agrees(x$counts)
  verdict <- if (length(agreement) > 0) {
    sprintf(
      "Of %s of joint extremes with 20 rows or more, the model has %s within a factor of 1.5.",
      count_of(length(agreement), "count"), format_count(sum(agreement))
    )
  }
  advice <- if (is_older_model(x)) {
    "An earlier version learnt all this. Answers use this one's model: `joint_model()` of it."
  } else {
    "`plot()` sets the model beside the data, and `tidy()` gives it in full."
  }
  write_wrapped(c("", paste(c(verdict, advice), collapse = " ")))
  invisible(x)
}

print_tails <- function(tails, are_maxima, climate) {
  law <- if (are_maxima) "extreme value laws of the annual maxima" else "Pareto tails"
  cat("\n")
  write_wrapped(sprintf("Generalised %s%s, with standard errors", law, climate))
  shown <- utils::head(tails, most_printed_parts)
  if_fitted <- function(text, otherwise = "") ifelse(shown$kind == "tail", text, otherwise)
  print.data.frame(row.names = FALSE, new_frame(
    variable = distinct_labels(shown$variable, 24),
    threshold = if (!are_maxima) if_fitted(format_each(shown$threshold), shown$kind),
    location = if (are_maxima) {
      if_fitted(with_error(shown$location, shown$location_se, "%.4g"), shown$kind)
    },
    scale = with_error(shown$scale, shown$scale_se, "%.3g"),
    shape = with_error(shown$shape, shown$shape_se, "%.2f"),
    exceedances = if (!are_maxima) if_fitted(format_count(shown$exceedances)),
    years = if (are_maxima) format_count(shown$n),
    pooled = if (are_maxima && nrow(tails) > 1) if_fitted(format_percent(shown$pooled))
  ))
  write_wrapped(left_out(nrow(shown), nrow(tails), "variables"))
}

print_links <- function(groups, variables) {
  linked <- groups[!is.na(groups$shape), ]
  shown <- utils::head(linked, most_printed_parts)
  if (nrow(shown) > 0) {
    print.data.frame(row.names = FALSE, new_frame(
      group = short_labels(shown$members, variables, 30), `bent from` = shown$shape,
      chi = with_error(shown$chi, shown$chi_se, "%.2f")
    ))
  }
  nested <- nrow(groups) - nrow(linked)
  write_wrapped(c(
    left_out(nrow(shown), nrow(linked), "groups with a shock"),
    if (nrow(groups) == 0) "No group was found.",
    if (nrow(shown) > 0) {
      "`chi` is the chance that a member passes its 1-in-1,000 level when another does."
    },
    if (nested > 0) {
      sprintf(
        "%s within those %s only more closely correlated.", count_of(nested, "group"),
        if (nested == 1) "is" else "are"
      )
    }
  ))
}
