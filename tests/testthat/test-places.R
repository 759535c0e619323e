fit <- group_directions(irish_wind)
expected <- list(x = irish_stations$lon, y = irish_stations$lat, degrees = TRUE)
mixed <- irish_stations[c(5:12, 4:1), ]

test_that("places are matched by name, in whatever form", {
  expect_identical(match_places(fit, mixed), expected)
  expect_identical(
    match_places(fit, transform(mixed, station = paste0(" ", tolower(station)))), expected
  )
  named <- rbind(other = 0, as.matrix(`rownames<-`(mixed[3:4], mixed$station)))
  expect_identical(match_places(fit, named), expected)

  gauges <- replace(fit, "variables", list(paste0("X", 1:12)))
  listed <- cbind(fid = 1:12, gauge = paste0("X", c(5:12, 4:1)), mixed[3:4])
  expect_identical(match_places(gauges, listed), expected)
  expect_error(match_places(gauges, transform(listed, gauge = tolower(gauge))), "not clear")

  numbers <- c(3951:3961, 1e5)
  forms <- list(numbers, sprintf("%06.0f", numbers), sprintf("X%.0f", numbers))
  for (variables in forms[-1]) {
    for (ids in forms) {
      places <- cbind(id = ids, irish_stations[3:4])[12:1, ]
      expect_identical(match_places(replace(fit, "variables", list(variables)), places), expected)
    }
  }
  fit$variables <- make.names(irish_stations$name)
  expect_identical(match_places(fit, mixed[-1]), expected)
})

test_that("the order is used only without names, and that is said", {
  bare <- cbind(irish_stations[3:4], height = 12:1, country = "Ireland")
  expect_message(found <- match_places(fit, bare), class = "sparserv_message_places")
  expect_identical(found, expected)
  gap <- quietly(group_directions(replace(irish_wind, "VAL", NA)))
  expect_identical(quietly(match_places(gap, bare)), match_places(gap, mixed))

  expect_error(match_places(fit, mixed[-1]), "names in `places`")
  expect_error(match_places(fit, cbind(station_id = 1:12, mixed[3:4])), "names in `places`")
  twice <- rbind(mixed, transform(mixed[1, ], lon = 0))
  expect_error(match_places(fit, twice), "not clear which is that of `SHA`")
  expect_identical(match_places(fit, rbind(mixed, mixed)), expected)
})

test_that("sf objects are read as they are", {
  skip_if_not_installed("sf")
  points <- sf::st_as_sf(mixed, coords = c("lon", "lat"), crs = 4326)
  expect_identical(match_places(fit, points), expected)
  projected <- sf::st_transform(points, 2157)
  found <- match_places(fit, sf::st_buffer(projected, 1000))
  expect_false(found$degrees)
  expect_equal(found$x[c(5:12, 4:1)], unname(sf::st_coordinates(projected)[, 1]))
  expect_message(match_places(fit, sf::st_geometry(points)), class = "sparserv_message_places")
  expect_s3_class(draw(plot(fit, "map", places = points)), "gtable")
})

test_that("longitudes are kept together, and a swap is suggested", {
  for (shift in c(8, 188)) {
    for (start in c(-180, 0)) {
      moved <- transform(mixed, lon = (lon + shift - start) %% 360 + start)
      x <- match_places(fit, moved)$x
      expect_equal(x - x[[1]], expected$x - expected$x[[1]])
    }
  }
  expect_equal(gather_longitudes(seq(-170, 170, 20)), seq(-170, 170, 20))
  expect_error(match_places(fit, transform(mixed, lon = lat, lat = lon + 130)), "swapped")
})

test_that("longitudes and latitudes of any kind come to the usual ones", {
  skip_if_not_installed("sf")
  usual <- sf::st_as_sf(irish_stations, coords = c("lon", "lat"), crs = 4326)
  expect_in_place <- function(places) {
    found <- read_places(places)
    expect_true(found$degrees)
    expect_lt(max(abs(found$x - irish_stations$lon), abs(found$y - irish_stations$lat)), 0.01)
  }
  rotated <- "+proj=ob_tran +o_proj=longlat +o_lon_p=0 +o_lat_p=39.25 +lon_0=18 +datum=WGS84"
  for (crs in list(rotated, 4807, 4805)) {
    expect_in_place(sf::st_transform(usual, crs))
  }
  measured <- cbind(irish_stations, m = 1)
  expect_in_place(sf::st_as_sf(measured, coords = c("lon", "lat", "m"), dim = "XYM", crs = 4326))

  projected <- read_places(sf::st_transform(usual, 3035))
  before <- sf::st_axis_order(TRUE)
  withr::defer(sf::st_axis_order(before))
  swapped <- sf::st_as_sf(irish_stations, coords = c("lat", "lon"), crs = 4326)
  expect_in_place(swapped)
  expect_equal(read_places(sf::st_transform(swapped, 3035))[1:2], projected[1:2])
})

test_that("an area that is split at 180 degrees stands in its place", {
  skip_if_not_installed("sf")
  box <- function(west, east) list(cbind(c(west, east, east, west, west), c(0, 0, 1, 1, 0) - 17))
  areas <- sf::st_sfc(
    sf::st_multipolygon(list(box(178, 180), box(-180, -179))),
    sf::st_multipolygon(list(box(-2, 1))), crs = 4326
  )
  expect_equal(read_places(areas)[c("x", "y")], list(x = c(179.5, -0.5), y = c(-16.5, -16.5)))
})
