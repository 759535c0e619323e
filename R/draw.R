# Independent rows from the core, and the seed that they are drawn with.

# A list of the record's columns, in rows in which an event happens.
draw_columns <- function(record, count, event, units) {
  found <- with_progress("Drawing rows", function(show) {
    posed <- pose_questions(event, record, units)
    native(rs_draw(record, posed, count, draw_seed(), show), variables = record$variables)
  })
  margins <- check_margins(found$margins, event, record, units)
  if (is.null(found$columns)) {
    stop_sparserv(
      "impossible", "This event cannot happen in the model, so no rows can be drawn from it.",
      x = margins$ends[["x"]] %||% "Its chance is too small to compute.",
      i = "Ask about lower values, or use `units = \"quantile\"`."
    )
  }
  found$columns
}

# The rules of stats::simulate(): a given seed leaves R's stream as it was, and the attribute says
# how to draw the same rows again.
with_seed_attribute <- function(seed, draw) {
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) {
    stats::runif(1)
  }
  state <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    saved <- state
    on.exit(assign(".Random.seed", saved, globalenv()))
    set.seed(seed)
    state <- structure(seed, kind = as.list(RNGkind()))
  }
  result <- draw()
  attr(result, "seed") <- state
  result
}
