# The shape that stations of annual maxima share. All the fit's stations take part, whichever are
# asked about, so an answer does not depend on the rest of the question.

# NULL unless some of the `columns` are maxima. `read` is their result of training_columns().
#   columns   all the fit's columns of maxima, and for each its `factors` and `shares` of rs_pool()
#   stations  how many take part, and how many independent ones they are `worth`
read_pooling <- function(fit, columns, read, is_annual, purpose) {
  line <- read$timeline
  found <- maxima_candidates(read$sizes, read$nrow, line, fit$per_year)
  if (!any(columns %in% found)) {
    return(NULL)
  }
  found <- intersect(key_order(fit), found)
  if (!identical(found, columns)) {
    read <- training_columns(fit, found, found[[1]], 1, purpose)
  }
  whole <- read$whole
  are_own <- function(j) are_maxima(whole$rows[!is.na(whole$values[, j])], line, fit$per_year)
  kept <- if (is_annual) seq_along(found) else Filter(are_own, seq_along(found))
  found <- found[kept]
  if (!any(columns %in% found)) {
    return(NULL)
  }
  values <- in_last_climate(whole$values[, kept, drop = FALSE], whole$covariate, fit$trend, found)
  years <- if (is_annual) whole$rows else year_of(days_of(line, whole$rows))
  years <- match(years, unique(years))
  members <- which(!found %in% unlist(lapply(faults_in(fit, found), `[[`, "columns")))
  times <- shares_of_time(whole$steps)
  pooled <- recall(
    "pooling", list(values, times, years, members), native(rs_pool(values, times, years, members))
  )
  c(pooled, list(columns = found))
}

# What an answer or a model about some `columns` keeps of that.
summarise_pooling <- function(pooling, columns) {
  if (!is.null(pooling)) {
    shares <- pooling$shares[match(columns, pooling$columns)]
    c(pooling[c("stations", "worth")], list(shares = shares))
  }
}

describe_pooling <- function(summary) {
  if (isTRUE(summary$stations > 1)) {
    shares <- summary$shares[!is.na(summary$shares)]
    sprintf(
      "Shapes are pooled among %s, worth %s. That takes %s off the variance of %s.",
      count_of(summary$stations, "variable"),
      count_of(round(summary$worth), "independent record"),
      format_percent(stats::median(shares)), if (length(shares) > 1) "a typical one" else "this one"
    )
  }
}
