#' Draw a result
#'
#' `plot()` and [ggplot2::autoplot()] return the same ggplot object, which is drawn when printed.
#' A picture that cannot show everything says in its caption what it leaves out. The object holds
#' only what it draws, so it can be saved and shared without the rest of the data.
#'
#' * `"directions"`: a row for each selected direction, with a dot for each member and a bar for
#'   its mass. Maximal directions are marked. If the fit has tested them they come first, with their
#'   total masses. For [group_directions()] it shows every variable
#'   against every group, shaded by [coef()][coef.extremal_directions], in an order that makes the
#'   groups into blocks. Members are tiles, and a variable that takes a lesser part is a dot.
#' * `"map"`: a panel for each group or direction, with its members at their `places`, or for each
#'   row of `values`. A regular grid is drawn as tiles. Longitudes and latitudes get coasts and
#'   borders if the package maps is installed.
#' * `"heatmap"`: for each two variables, the \eqn{\chi} of [tail_dependence()]. Without the data it
#'   is what the directions of the extremes imply.
#' * `"triangle"`: where the extremes fall among three variables. A corner is one variable alone,
#'   and a side is two. It needs the data.
#' * `"path"`: the masses of the leading directions at other levels, with the fit's level marked.
#'   Except for MUSCLE, it needs the data. It does not apply to DAMEX, CLEF or the
#'   groups.
#' * `"cut"`: how many directions each `p` would select, and how many of those are maximal, for
#'   [sparse_rv_directions()] and DAMEX. Trust a long flat step. The plot's `data` holds the
#'   numbers.
#' * `"score"`: the score by which MUSCLE chose the level. For a fit that has tested its maximal
#'   directions, each set's \eqn{\eta} beside those of a fading and a lasting law.
#' * `"hill"`: the [tail_index()] of the row sums on the fit's scale, against the level. A flat
#'   stretch near 1 is ideal. It needs the data.
#' * `"hits"`: how many variables are above a high level at once, in the data and in rows from
#'   [simulate()][simulate.extremal_directions]. Where the points leave the band, distrust the model
#'   for events of that size. It needs a fit of [group_directions()], and the data.
#' * `"pairs"`: the same comparison for the high values of pairs of variables.
#' * `"years"`: the same for [whole years][simulate.extremal_directions]. Each variable has its
#'   annual maxima, the lengths of its high runs, and its season. It needs dates too.
#' * `"isolines"`: for two variables, the values that are passed together once in each period, over
#'   the data (Cooley and others, 2019). They come from [prob_joint()], which gives the interval of
#'   any point. It needs what `"hits"` does.
#'
#' @param x,object An [extremal_directions] object, or a [direction_path()], which has the one type
#'   `"path"`.
#' @param type The picture to draw.
#' @param variables The variables to show, by name or number: two for `"isolines"`, three for
#'   `"triangle"`, two to four for `"pairs"`, up to four for `"years"`, or any for `"heatmap"` and
#'   `"hits"`. The default takes them from the most frequent directions.
#' @param n The most directions to show. The default is 20 for `"directions"` (60 groups), 12 for
#'   `"map"`, and 8, which is also the limit, for `"path"`.
#' @param places For `"map"`: an sf object, or a data frame or matrix with the columns `lon` and
#'   `lat`, or `x` and `y`. Its row names or one of its columns name the variables, whatever their
#'   case, punctuation, leading zeros or the `X` that R puts before a number. Only if it has no
#'   names at all, or the data had none, are its rows taken in the variables' order, with a message.
#'   The longitudes and latitudes of an sf object are brought to the usual ones, and a projection is
#'   kept.
#' @param values For `"map"`: values to show in place of the groups, such as a simulated storm. A
#'   named vector, a data frame or matrix of up to 12 rows, or a result of [return_level()], whose
#'   periods each get a scale. Negative values that reach to near zero get a diverging one.
#' @param years,rows,per_year,at For `"isolines"`: the periods, and one climate, as in
#'   [return_level()]. The default is 2, 10 and 100 years.
#' @inheritParams sparse_rv_directions
#' @return A ggplot object.
#' @references Cooley, D., Thibaud, E., Castillo, F. and Wehner, M. F. (2019). A nonparametric
#'   method for producing isolines of bivariate exceedance probabilities. *Extremes*, 22, 373-390.
#' @examples
#' fit <- sparse_rv_directions(-diff(log(EuStockMarkets)))
#' plot(fit)
#' plot(fit, type = "heatmap")
#' plot(fit, type = "triangle", variables = c("DAX", "CAC", "FTSE"))
#'
#' groups <- group_directions(irish_wind)
#' plot(groups)
#' plot(groups, type = "map", places = irish_stations)
#' @export
plot.extremal_directions <- function(x, type = c(
                                       "directions", "heatmap", "triangle", "path", "score", "hill",
                                       "map", "hits", "pairs", "cut", "years", "isolines"
                                     ), ..., variables = NULL, n = NULL, places = NULL,
                                     values = NULL, years = NULL, rows = NULL, per_year = NULL,
                                     at = NULL) {
  check_fit(x, "x")
  check_dots(...)
  type <- check_choice(type, "type", eval(formals()$type), first = 6)
  check_plot_arguments(
    list(variables = variables), type,
    c("heatmap", "triangle", "hits", "pairs", "years", "isolines")
  )
  check_plot_arguments(list(n = n), type, c("directions", "path", "map"))
  check_plot_arguments(list(places = places, values = values), type, "map")
  asked <- list(years = years, rows = rows, per_year = per_year, at = at)
  check_plot_arguments(asked, type, "isolines")
  if (!is.null(variables)) {
    variables <- unique(check_columns(variables, "variables", x$variables))
  }
  without_frames(switch(type,
    directions = if (has_groups(x)) plot_groups(x, n) else plot_directions(x, n),
    heatmap = plot_heatmap(x, variables),
    triangle = plot_triangle(x, variables),
    path = plot_path(x, n),
    score = if (is.null(x$tests)) plot_score(x) else plot_tests(x),
    hill = plot_hill(x),
    map = plot_map(x, n, places, values),
    hits = plot_hits(x, variables),
    pairs = plot_pairs(x, variables),
    cut = plot_cut(x),
    years = plot_years(x, variables),
    isolines = plot_isolines(list(fit = x), variables, asked)
  ))
}

#' @rdname plot.extremal_directions
#' @export
plot.direction_path <- function(x, type = "path", ..., n = NULL) {
  check_fit(x, "x", "direction_path")
  check_dots(...)
  check_choice(type, "type", "path")
  n <- check_count(n %||% max_curves, "n", max = max_curves)
  masses <- unlist(Map(`/`, x$counts, x$levels$k))
  leading <- utils::head(order(-rowsum(masses, unlist(x$ids))), n)
  members <- unpack_sets(x$sets)[leading]
  without_frames(
    plot_masses(x$levels$k, path_masses(x, members), members, x$variables, length(x$sets$sizes))
  )
}

#' @rdname plot.extremal_directions
#' @exportS3Method ggplot2::autoplot
autoplot.extremal_directions <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}

#' @rdname plot.extremal_directions
#' @exportS3Method ggplot2::autoplot
autoplot.direction_path <- function(object, ...) { # nolint: object_name.
  plot(object, ...)
}
