#' The faces of a law
#'
#' A *face* is a set \eqn{\beta} of variables on which the spectral vector is positive, and its
#' *mass* is \eqn{P(\Theta \in C_\beta)}. `tidy()` lists the faces, `coef()` gives their loadings,
#' and `print()` and `plot()` show both. A Husler-Reiss law has one face, of all its variables, and
#' no loadings.
#'
#' @param x,object A [spectral_law], such as [fit_theta()] gives.
#' @param all For a fitted law: whether to add, with a mass of zero, the faces that were not chosen
#'   but that the data do not rule out.
#' @param conf.level For a fitted law: the confidence level of the intervals.
#' @param n The most faces to show.
#' @inheritParams sparse_rv_directions
#' @return `tidy()` gives a data frame with a row for each face, by falling mass: `direction`,
#'   `members` and `size` as in [extremal_directions], `mass`, and for a fitted law its `lower` and
#'   `upper` ends. `dependence` is `NA` for a single variable, and where several columns of loadings
#'   share the face. A column whose dependence is 1 counts as a face for each member.
#'
#'   `coef()` gives a matrix with a row for each variable, and a column for each column of loadings
#'   that is not all zero. Those of a fitted law are the rows of `tidy()`. `plot()` gives a ggplot.
#' @examples
#' law <- fit_theta(auto_directions(-diff(log(EuStockMarkets))))
#' tidy(law, all = TRUE)
#' coef(law)
#' @export
tidy.spectral_law <- function(x, ..., all = FALSE, conf.level = 0.95) { # nolint: object_name.
  law <- check_spectral_law(x, "x")
  check_dots(...)
  all <- check_flag(all, "all")
  level <- check_confidence(conf.level, "conf.level")
  faces <- distinct_faces(law)
  if (!is.null(law$fitted)) {
    faces <- with_face_intervals(faces, law$fitted, level)
    faces <- lapply(faces, `[`, all | faces$mass > 0)
  }
  faces <- lapply(faces, `[`, order(-signif(faces$mass, 12), vapply(faces$members, min, 0)))
  new_frame(
    direction = label_sets(faces$members, law$variables), members = faces$members,
    size = lengths(faces$members), mass = faces$mass, lower = faces$lower, upper = faces$upper,
    dependence = faces$dependence
  )
}

# The `members`, `mass` and `dependence` of each set on which the law has mass.
distinct_faces <- function(law) {
  faces <- law$faces
  if (is.null(faces)) {
    return(list(members = list(seq_along(law$variables)), mass = 1, dependence = NA_real_))
  }
  apart <- faces$dependence == 1
  split <- function(own) c(own[!apart], as.list(unlist(own[apart])))
  members <- split(faces$members)
  mass <- face_masses(list(loadings = split(faces$loadings)), law$alpha)
  distinct <- count_directions(pack_sets(members))
  dependence <- faces$dependence[!apart][match(seq_along(distinct$count), distinct$ids)]
  list(
    members = distinct$members, mass = as.vector(rowsum(mass, distinct$ids)),
    dependence = replace(dependence, distinct$count > 1 | lengths(distinct$members) == 1, NA)
  )
}

# The `faces` and all their rivals, each with its `lower` and `upper` ends. A mass is a share of the
# most that the face's members could give, and in each model it has Wilson's interval for that.
with_face_intervals <- function(faces, fitted, level) {
  models <- fitted$models
  distinct <- count_directions(pack_sets(models$members))
  d <- length(unique(unlist(distinct$members)))
  most <- lengths(models$members) / d
  share <- pmin(models$mass / most, 1)
  trials <- share * (1 - share) / (models$error / most)^2
  ends <- most * wilson_ends(share, trials, stats::qnorm((1 + level) / 2))
  # A face that has all of its members' extremes has no error.
  ends[share > 1 - 1e-9, ] <- most[share > 1 - 1e-9]
  lower <- as.vector(tapply(ends[, 1] * models$is_sure, distinct$ids, min))
  upper <- as.vector(tapply(ends[, 2], distinct$ids, max))

  sets <- distinct$members
  is_single <- lengths(sets) == 1
  lower[!is_single & !lies_within(sets, tested_sets(fitted, TRUE))] <- 0
  upper[is_single & lies_within(sets, tested_sets(fitted, NA))] <- 1 / d
  at <- match_sets(sets, faces$members)
  mass <- replace(faces$mass[at], is.na(at), 0)
  list(
    members = sets, mass = mass, dependence = faces$dependence[at], lower = pmin(lower, mass),
    upper = pmax(upper, mass)
  )
}

tested_sets <- function(fitted, lasts) {
  fitted$tests$members[fitted$tests$lasts %in% lasts]
}

# Whether each set lies in one of the `larger`.
lies_within <- function(sets, larger) {
  holders <- split(rep(seq_along(larger), lengths(larger)), as.character(unlist(larger)))
  vapply(sets, function(set) length(Reduce(intersect, holders[as.character(set)])) > 0, NA)
}

#' @rdname tidy.spectral_law
#' @export
coef.spectral_law <- function(object, ...) {
  law <- check_spectral_law(object, "object")
  check_dots(...)
  faces <- check_faces(law)
  check_cells(length(law$variables), length(faces$members), "The matrix of loadings")
  loadings <- spread_loadings(length(law$variables), faces$members, unlist(faces$loadings))
  structure(loadings, dimnames = list(law$variables, label_sets(faces$members, law$variables)))
}

check_faces <- function(law) {
  law$faces %||% stop_sparserv(
    "not_applicable", "A Husler-Reiss law has no loadings.",
    i = "`tail_dependence()` gives the dependence of its pairs, and `plot()` of that draws it."
  )
}

#' @rdname tidy.spectral_law
#' @export
print.spectral_law <- function(x, ..., n = 10) {
  law <- check_spectral_law(x, "x")
  n <- check_shown(n)
  write_wrapped(c(
    paste0("The spectral vector of ", describe_law(law), "."), describe_fitting(law),
    if (law$named) paste0("Variables: ", format_list(law$variables, "", most = 12), ".")
  ))
  if (law$family == "asymmetric logistic") {
    faces <- tidy(law)
    writeLines(c(
      "", format_faces(utils::head(faces, n), law$variables), format_rest(nrow(faces) - n, "tidy()")
    ))
    for (note in describe_tests(law)) {
      write_wrapped(c("", note))
    }
  }
  invisible(x)
}

format_faces <- function(faces, variables) {
  number <- function(x, digits = 3) ifelse(is.na(x), "", sprintf("%.*f", digits, x))
  columns <- list(size = format_count(faces$size), mass = number(faces$mass))
  if (!is.null(faces$lower)) {
    columns$`95% interval` <- paste(number(faces$lower), "to", number(faces$upper))
  }
  columns$dependence <- number(faces$dependence, 2)
  format_sets("face", faces$members, variables, columns)
}

describe_law <- function(law) {
  count <- length(law$faces$members)
  detail <- switch(law$family,
    logistic = paste(" with dependence", format_number(law$faces$dependence)),
    `max-linear` = sprintf(
      " with %s and tail index %s", count_of(count, "factor"), format_number(law$alpha)
    )
  )
  article <- if (law$family == "asymmetric logistic") "an " else "a "
  paste0(article, law$family, " law of ", count_of(length(law$variables), "variable"), detail)
}

describe_fitting <- function(law) {
  if (!is.null(law$fitted)) {
    sprintf(
      "Fitted on ranks, to the %s largest of each variable's %s.",
      format_count(law$fitted$k), count_of(law$fitted$n, "value")
    )
  }
}

# What the fit said of the sets whose dependence does not clearly last.
describe_tests <- function(law) {
  unsure <- tested_sets(law$fitted, NA)
  c(
    if (!is.null(law$fitted)) describe_fading(c(law$fitted["tests"], law["variables"]), most = 1),
    if (length(unsure) > 0) {
      sprintf(
        "The data cannot tell whether the dependence of %s lasts. The intervals allow for that.",
        format_list(short_labels(unsure, law$variables, 24), "", most = 3)
      )
    }
  )
}
