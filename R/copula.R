# The parameters of the model's copula, as tables.

# The tables of `links`, `shares` and `correlations`. Those of some `columns` are the ones that
# answer a question about them. By default they are the ones that rows are drawn from.
copula_tables <- function(model, columns = NULL) {
  fit <- model$fit
  asked <- columns %||% seq_along(fit$variables)
  stop_faults(fit, asked)
  record <- with_links(read_record(fit, asked, "`tidy()`", whole = FALSE), model)
  found <- native(rs_copula(record, !is.null(columns)), variables = record$variables)
  members <- unpack_sets(rename_members(found$groups, key_order(fit)))
  shocks <- seq_along(members)
  links <- name_links(found$links)
  for (k in 2:4) {
    is_used <- k <= link_shapes[links$shape] | (k == 4 & links$shape == "Huser-Wadsworth")
    links[[link_terms[[k]]]][!is_used] <- NA
  }
  links$theta_4 <- pmax(links$theta_4, 0)
  at <- match(asked, record$columns)
  shares <- frame_from(found$shares)
  shares <- shares[order(match(shares$variable, at)), ]
  list(
    links = frame_from(c(
      list(shock = shocks, direction = label_sets(members, fit$variables), members = members), links
    )),
    shares = new_frame(
      variable = record$variables[shares$variable], shock = shares$shock, share = shares$share,
      strength = replace(shares$strength, is.nan(shares$strength), NA)
    ),
    correlations = tidy_correlations(
      found$correlations, c(shocks, length(shocks) + at),
      c(sprintf("shock %d", shocks), fit$variables[asked])
    )
  )
}

# The pairs of some `kept` rows of a square matrix whose entries are not zero.
tidy_correlations <- function(values, kept, names) {
  values <- matrix(values, length(kept))[kept, kept, drop = FALSE]
  pairs <- which(lower.tri(values) & values != 0, arr.ind = TRUE)
  new_frame(first = names[pairs[, 2]], second = names[pairs[, 1]], correlation = values[pairs])
}
