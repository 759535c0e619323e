#' Daily wind speeds in Ireland, 1961 to 1978
#'
#' The mean wind speed of each day, in knots, at 12 weather stations in the Republic of Ireland.
#'
#' @format A data frame with 6,574 rows and 13 columns: `date`, then the stations `RPT` (Roche's
#'   Point), `VAL` (Valentia), `ROS` (Rosslare), `KIL` (Kilkenny), `SHA` (Shannon), `BIR` (Birr),
#'   `DUB` (Dublin), `CLA` (Claremorris), `MUL` (Mullingar), `CLO` (Clones), `BEL` (Belmullet) and
#'   `MAL` (Malin Head).
#' @source Haslett, J. and Raftery, A. E. (1989). Space-time modelling with long-memory dependence:
#'   assessing Ireland's wind power resource. *Applied Statistics*, 38, 1-50.
#'
#'   Taken from the data set `wind` in the package gstat, by Edzer Pebesma and Benedikt Graeler,
#'   under the GPL (>= 2). Its year, month and day are joined into one date here.
#' @examples
#' head(irish_wind)
"irish_wind"
