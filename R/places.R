# Where the variables of a fit are: their `x` and `y`, and whether those are in `degrees`.
match_places <- function(fit, places) {
  places <- read_places(places)
  rows <- place_rows(fit, places)
  x <- places$x[rows]
  y <- places$y[rows]
  lost <- !is.finite(x + y) | (places$degrees & (abs(y) > 90 | abs(x) > 360))
  if (any(lost)) {
    stop_sparserv(
      "argument", "`places` must have finite coordinates, and latitudes from -90 to 90.",
      x = sprintf("That fails for %s.", format_list(fit$variables[lost])),
      i = if (all(is.finite(x + y))) {
        if (all(abs(x) <= 90 & abs(y) <= 360)) {
          "Longitude and latitude may be swapped."
        } else {
          "If the coordinates are not in degrees, call them `x` and `y`."
        }
      }
    )
  }
  list(x = if (places$degrees) gather_longitudes(x) else x, y = y, degrees = places$degrees)
}

# The coordinates of each row, with a `table` of its other columns.
read_places <- function(places) {
  if (inherits(places, c("sf", "sfc")) || (isS4(places) && inherits(places, "Spatial"))) {
    return(read_geometry(places))
  }
  if (!is.data.frame(places) && !is.matrix(places)) {
    stop_argument(
      "places", "a data frame with a row for each variable", describe(places),
      i = "It needs the columns `lon` and `lat`, or `x` and `y`, as `irish_stations` has."
    )
  }
  places <- as.data.frame(places)
  find <- function(...) which(tolower(as_text(names(places))) %in% c(...))[1]
  columns <- c(find("lon", "long", "lng", "longitude"), find("lat", "latitude"))
  degrees <- !anyNA(columns)
  columns <- if (degrees) columns else c(find("x"), find("y"))
  if (anyNA(columns) || !all(vapply(places[columns], is.numeric, NA))) {
    stop_sparserv(
      "argument", "`places` must have the numeric columns `lon` and `lat`, or `x` and `y`.",
      x = if (length(places) > 0) sprintf("It has %s.", format_list(names(places))),
      i = "An sf object works as it is."
    )
  }
  list(
    x = as.double(places[[columns[[1]]]]), y = as.double(places[[columns[[2]]]]),
    degrees = degrees, table = places[-columns]
  )
}

# Longitudes and latitudes may start from another pole or meridian, or be in grads or the other
# order, so all come to the usual ones. Projected places stay in their own projection.
read_geometry <- function(places) {
  need_package("sf", "to read `places`")
  places <- sf::st_as_sf(places)
  geometry <- sf::st_zm(sf::st_geometry(places))
  degrees <- isTRUE(suppressWarnings(sf::st_is_longlat(geometry)))
  centres <- centres_of(if (degrees) sf::st_transform(geometry, "OGC:CRS84") else geometry, degrees)
  if (!degrees && sf::st_axis_order() && isTRUE(sf::st_crs(geometry)$yx)) {
    centres <- list(x = centres$y, y = centres$x)
  }
  c(centres, list(degrees = degrees, table = as.data.frame(sf::st_drop_geometry(places))))
}

# A line or an area stands at its centre. One that is split at 180 degrees is first made whole.
centres_of <- function(geometry, degrees) {
  geometry <- sf::st_set_crs(geometry, NA)
  for (i in if (degrees) which(sf::st_dimension(geometry) > 0)) {
    shifted <- sf::st_shift_longitude(sf::st_set_crs(geometry[i], "OGC:CRS84"))
    width <- function(shape) diff(sf::st_bbox(shape)[c("xmin", "xmax")])
    if (width(geometry[i]) > 180 && width(shifted) < width(geometry[i])) {
      geometry[[i]] <- shifted[[1]]
    }
  }
  centres <- sf::st_coordinates(sf::st_centroid(geometry))
  list(x = unname(centres[, 1]), y = unname(centres[, 2]))
}

# The same meridians, moved by whole turns to lie as close together as they can.
gather_longitudes <- function(x) {
  sorted <- sort(x %% 360)
  gaps <- diff(c(sorted, sorted[[1]] + 360))
  # A network round the whole globe keeps the middle that it came with.
  if (diff(range(x)) <= 360 - max(gaps) + 10 && (max(gaps) < 90 || min(x) < 180)) {
    return(x)
  }
  west <- sorted[[which.max(gaps) %% length(x) + 1]]
  x - 360 * floor((x - west) / 360 + 1e-9) - 360 * (west >= 180)
}

# The row of `places` for each variable.
place_rows <- function(fit, places) {
  table <- places$table
  has_row_names <- is.character(.row_names_info(table, 0L))
  keys <- c(Filter(is.atomic, table), list(rownames(table)))
  keys <- lapply(keys, function(key) {
    if (is.double(key) && !is.object(key)) sprintf("%.15g", key) else as.character(key)
  })
  # Numbers that R gave the rows must match as they stand.
  is_loose <- c(!utils::head(names(keys), -1) %in% numbering_names, has_row_names)
  matches <- Map(match_names, list(fit$variables), keys, is_loose)
  # An exact name counts for more than a loose one, which a column of row numbers can give.
  exact <- vapply(keys, function(key) mean(fit$variables %in% key), 0)
  scores <- vapply(matches, function(rows) mean(!is.na(rows)), 0) + exact
  best <- which(scores == max(scores))
  if (mean(is.na(matches[[best[[1]]]])) < 0.5) {
    rivals <- matches[best[is_loose[best]]]
    return(check_place_rows(matches[[best[[1]]]], rivals, keys[[best[[1]]]], fit$variables, places))
  }
  names <- table[as.logical(Map(is_name_column, table, names(table)))]
  names <- c(names, if (has_row_names) list(rownames(table)))
  if (length(names) > 0 && fit$layout$named) {
    stop_sparserv(
      "argument", "The names in `places` must be those of the variables.",
      x = sprintf(
        "It has %s, where the fit has %s.", format_list(as.character(names[[1]]), most = 3),
        format_list(fit$variables, most = 3)
      ),
      i = "Add a column of the variables' names.",
      i = "Or, if the rows are in their order, pass the coordinates alone."
    )
  }
  rows_in_order(fit, length(places$x))
}

is_name_column <- function(x, title) {
  is_number <- is.numeric(x) && grepl("id$|^id|station|code|number|name", tolower(as_text(title)))
  (is.character(x) || is.factor(x) || is_number) && 2 * length(unique(x)) > length(x) + 1
}

# As they stand or, if that finds more, without what readers and registers add to a name.
match_names <- function(variables, key, is_loose) {
  plain <- function(x) {
    x <- gsub("[[:punct:][:space:]]", "", tolower(as_text(x)))
    sub("^x?0*([0-9])", "\\1", x)
  }
  rows <- match(variables, key)
  if (identical(key[key %in% variables], variables)) {
    rows <- which(key %in% variables)
  } else if (anyNA(rows) && is_loose) {
    # A form that two names share tells nothing.
    forms <- lapply(list(variables, key), function(x) {
      own <- plain(x)
      replace(own, own %in% own[duplicated(own) & !duplicated(x)] | !nzchar(own), NA)
    })
    rows[is.na(rows)] <- match(forms[[1]], forms[[2]], incomparables = NA)[is.na(rows)]
  }
  rows
}

check_place_rows <- function(rows, rivals, key, variables, places) {
  if (anyNA(rows)) {
    stop_sparserv(
      "argument", "`places` must have a row for each variable.",
      x = sprintf("It lacks %s.", format_list(variables[is.na(rows)]))
    )
  }
  first <- match(key, key)
  moved <- which(places$x != places$x[first] | places$y != places$y[first])
  unclear <- key[rows] %in% key[setdiff(moved, rows)] | duplicated(rows)
  for (other in rivals) {
    unclear <- unclear | (other != rows) %in% TRUE
  }
  if (any(unclear)) {
    stop_sparserv(
      "argument", "`places` must have one place for each variable.",
      x = sprintf("It is not clear which is that of %s.", format_list(unique(variables[unclear])))
    )
  }
  rows
}

rows_in_order <- function(fit, count) {
  if (!count %in% c(fit$layout$ncol, length(fit$variables))) {
    stop_sparserv(
      "argument", "`places` must name the variables, or have a row for each in their order.",
      x = sprintf(
        "It has %s, for %s.", count_of(count, "row"), count_of(length(fit$variables), "variable")
      )
    )
  }
  inform_sparserv(
    "places", "No names match, so the rows of `places` are taken in the order of the variables."
  )
  if (count == fit$layout$ncol) fit$layout$columns else seq_along(fit$variables)
}
