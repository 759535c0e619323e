# The margins put values on the scale of a fit, and the stages never ask which margins they are.
# raw_margins() and rank_margins() both return this list:
#
#   as_measured  whether the columns keep their units and tails. They must then be non-negative,
#                and their sums need no sketch
#   bounds       function(data, scale, wanted): what `leaders` needs of all rows
#   leaders      function(block, bounds, scale, wanted): a block's leaders
#   rescale      function(data, values, scale): a matrix of the data's rows, on the scale
#   rescale_new  function(data, block, scale): the same for a block of any rows
#   cutoffs      function(data, levels): in each column, what a value must pass to pass each level
#   least_sum    function(data): the sum of a row in which every value is the least
#   wording      a `label` for print(), and the remedies for a `light_tail` and for `no_marks`
#
# `cutoffs` gives a matrix with a row for each level.
margins_of <- function(settings) {
  switch(settings$margins, none = raw_margins(), rank = rank_margins())
}

raw_margins <- function() {
  list(
    as_measured = TRUE,
    bounds = function(data, scale, wanted) NULL,
    leaders = leaders_by_sum,
    rescale = function(data, values, scale) {
      if (identical(scale, new_scale(1)) && !anyNA(values)) values else scale_values(values, scale)
    },
    rescale_new = function(data, block, scale) scale_values(block, scale),
    cutoffs = function(data, levels) matrix(levels, length(levels), length(data$variables)),
    least_sum = function(data) 0,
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
    least_sum = function(data) length(data$variables),
    wording = list(
      label = ", on rank margins",
      light_tail = paste(
        "The ordinary values add up in each sum. Use `sparse_rv_directions(x)` with no `k`, `t` or",
        "`p`, which leaves them out, or raise `power`."
      ),
      no_marks = "Use a larger `k`, and check whether the largest values are tied."
    )
  )
}

# These two travel to the workers of a chunked fit, so they must enclose no data.
leaders_by_sum <- function(block, bounds, scale, wanted) {
  native(rs_survey(block, scale, wanted))$leaders
}

leaders_by_rank <- function(block, bounds, scale, wanted) {
  native(rs_leaders_by_rank(block, bounds, scale, wanted))
}
