#' Daily wind speeds in Ireland, 1961 to 1978
#'
#' The mean wind speed of each day, in knots, at 12 weather stations in the Republic of Ireland.
#'
#' @format A data frame with 6,574 rows and 13 columns: `date`, then the stations `RPT` (Roche's
#'   Point), `VAL` (Valentia), `ROS` (Rosslare), `KIL` (Kilkenny), `SHA` (Shannon), `BIR` (Birr),
#'   `DUB` (Dublin), `CLA` (Claremorris), `MUL` (Mullingar), `CLO` (Clones), `BEL` (Belmullet) and
#'   `MAL` (Malin Head).
#' @source Haslett, J. and Raftery, A. E. (1989). Space-time modelling with long-memory dependence:
#'   assessing Ireland's wind power resource. *Applied Statistics*, 38(1), 1-50.
#'   \doi{10.2307/2347679}
#'
#'   Taken from the data set `wind` in the package gstat, by Edzer Pebesma and Benedikt Graeler,
#'   under the GPL (>= 2). Its year, month and day are joined into one date here.
#' @seealso [irish_stations]
#' @examples
#' head(irish_wind)
"irish_wind"

#' The places of the Irish weather stations
#'
#' Where the stations of [irish_wind] stand, for `plot(fit, type = "map")`.
#'
#' @format A data frame with a row for each station, in the order of the columns of `irish_wind`:
#'   `station` (the column's name), `name`, and `lon` and `lat` in degrees east and north.
#' @source The data set `wind.loc` in the package gstat, by Edzer Pebesma and Benedikt Graeler,
#'   under the GPL (>= 2). Its minutes and seconds are decimals here, and Rosslare is spelt so.
#' @examples
#' plot(group_directions(irish_wind), type = "map", places = irish_stations)
"irish_stations"
