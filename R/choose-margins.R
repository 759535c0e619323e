# What `margins = NULL` means.

# The settings, and in `reason` why the margins are what they are: NULL if the user gave them, or
# "open" if the data must decide. `given` says by name which arguments ask for values as they are.
plan_margins <- function(margins, power, na, given) {
  reason <- if (is.null(margins)) c(names(which(given)), "open")[[1]]
  margins <- margins %||% if (reason == "open") "rank" else "none"
  list(settings = new_settings(margins, power, na), reason = reason)
}

# open_data(), which takes the dots, and then the `settings` and `reason` of a plan. There are
# `tops` if the choice needs them, or else if a `depth` of rs_depths() is named. A choice also
# leaves the `tails` that it judged.
open_planned <- function(source, plan, ..., depth = NULL) {
  data <- c(open_data(source, plan$settings, ...), plan)
  is_open <- identical(plan$reason, "open")
  if (is_open && any(data$census$min < 0)) {
    data$reason <- "negative"
    is_open <- FALSE
  }
  if (is_open || !is.null(depth)) {
    check_level_range(1, data$n)
    depths <- native(rs_depths(data$n, length(data$variables)))
    data$tops <- find_tops(data, depths[[depth %||% "search"]], gaps = FALSE)
  }
  if (is_open) {
    data$tails <- native(rs_judge_tails(data$tops, data$n))
    data$reason <- data$tails$verdict
    data$settings$margins <- if (data$reason == "alike") "none" else "rank"
    data$margins <- margins_of(data$settings)
  }
  data
}

format_margins <- function(reason) {
  if (!is.null(reason)) {
    switch(reason,
      alike = "Values as they are, since their tails are heavy and on one scale",
      negative = "Ranks, since some values are negative",
      light = "Ranks, since the tails are not heavy: their index is above 2",
      shapes = "Ranks, since the columns' tail indices differ",
      scales = "Ranks, since the columns are not on one scale",
      sprintf("Values as they are, since `%s` is given", reason)
    )
  }
}
