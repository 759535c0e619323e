# The margins put values on the scale of a fit, and the stages never ask which margins they are.
# raw_margins() and rank_margins() both return this list:
#
#   as_measured  whether the columns keep their units and tails. They must then be non-negative,
#                and their sums need no sketch
#   bounds       function(data, scale, wanted): what `leaders` and `rescale` need of all rows
#   leaders      function(block, bounds, scale, wanted): a block's leaders
#   rescale      function(data, values, scale, bounds): a matrix of the data's rows, on the scale
#   rescale_new  function(data, block, scale): the same for a block of any rows
#   cutoffs      function(data, levels): in each column, what a value must pass to pass each level
#   quantiles    function(data, periods): in each column, the level that one row in a period passes
#   is_clear     function(found, n, scale): whether each extreme's direction is clear of the noise
#                that the margins add
#   wording      a `label` for print(), and the remedies for a `light_tail` and for `no_marks`
#
# `cutoffs` and `quantiles` give a matrix with a row for each level or period.
margins_of <- function(settings) {
  switch(settings$margins, none = raw_margins(), rank = rank_margins())
}

raw_margins <- function() {
  list(
    as_measured = TRUE,
    bounds = function(data, scale, wanted) NULL,
    leaders = leaders_by_sum,
    rescale = function(data, values, scale, bounds = NULL) {
      if (identical(scale, new_scale(1)) && !anyNA(values)) values else scale_values(values, scale)
    },
    rescale_new = function(data, block, scale) scale_values(block, scale),
    cutoffs = in_every_column,
    quantiles = function(data, periods) {
      order_statistics(data, t(outer(data$sizes, periods, `%/%`)) + 1)
    },
    is_clear = function(found, n, scale) TRUE,
    wording = list(
      light_tail = "Use `margins = \"rank\"`, or set `power` to the `tail_index()` of the data.",
      no_marks = "Use `margins = \"rank\"`, unless the columns are on the Pareto scale already."
    )
  )
}

rank_margins <- function() {
  list(
    as_measured = FALSE,
    bounds = rank_bounds,
    leaders = leaders_by_rank,
    rescale = pareto_values,
    rescale_new = pareto_rows,
    cutoffs = function(data, levels) {
      passing <- lapply(levels, function(level) native(rs_most_ranked_above(data$sizes, level)))
      order_statistics(data, do.call(rbind, passing) + 1)
    },
    quantiles = in_every_column,
    is_clear = function(found, n, scale) {
      native(rs_clear_of_rank_noise(found$values, found$sets, n, scale)) == 1L
    },
    wording = list(
      label = ", on rank margins",
      light_tail = paste(
        "Use `auto_directions()`, which allows for the ordinary values in the sums, or raise",
        "`power`."
      ),
      no_marks = "Use a larger `k`, and check whether the largest values are tied."
    )
  )
}

in_every_column <- function(data, levels) {
  matrix(levels, length(levels), length(data$variables))
}

# These two travel to the workers of a chunked fit, so they must enclose no data.
leaders_by_sum <- function(block, bounds, scale, wanted) {
  native(rs_survey(block, scale, wanted))$leaders
}

leaders_by_rank <- function(block, bounds, scale, wanted) {
  native(rs_leaders_by_rank(block, bounds, scale, wanted))
}
