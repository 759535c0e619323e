# What the methods need to know about an estimator. The file of each defines `<method>_estimator()`,
# which returns this description, and no other code asks which estimator made a fit. It is found by
# the name of a fit's `variant` or else its `method`, as an S3 method is, so the layers under the
# estimators can use it.
#
#   name         for print() and the plots
#   format       the first format version that holds its results
#   refit        a function of the data and of settings, such as the estimator itself
#   na           the choices of `na`
#   k_is_count   whether `k` counts the extremes; otherwise it counts the large values of a column
#   sizes        function(fit, values): the size of each row, given on the scale of the fit
#   directions   function(fit, values): the packed directions of extreme rows on that scale
#   extremes     function(fit, values): the `values` of the fit's extremes, given the rows that hold
#                them, and their `thresholds`
#   weights      function(fit, extremes): those as weights, positive on their directions
#   share        function(fit): its level as a share of the rows, for the test of change
#   counts_subsets  whether an extreme counts for every set inside its direction
#   incomparable    why compare_directions() refuses its fits, if it does
#   marks        function(fit, found): packed sets of the large columns of some extreme rows
#   loadings     function(fit, which): some columns of the matrix that coef() gives
#   match        function(members, table): where each direction of a refit is in a list, or NA
#   dependent_sets  function(fit): the sets that are not independent, if it finds groups
#   wording      for print(): `noun`, and the functions `title`, `count`, `columns`, `footer`
#                and any `lead`
#   checks       functions(fit, found) that return a finding() or NULL, named by their code
#   call         which of the `call_kinds` it is, in the table of outcomes
#   score        function(fit): the `name` and `rule` of what chose the level

estimator_of <- function(fit) {
  method <- fit[["variant"]] %||% fit$method
  if (is.null(descriptions[[method]])) {
    descriptions[[method]] <- get(paste0(method, "_estimator"), topenv(), mode = "function")()
  }
  descriptions[[method]]
}

has_groups <- function(fit) {
  !is.null(estimator_of(fit)$dependent_sets)
}

# Each is built once, since a short fit would otherwise spend much of its time on that.
descriptions <- new.env(parent = emptyenv())
