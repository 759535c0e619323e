fit <- group_directions(irish_wind)
map <- function(places, of = fit) plot(of, "map", places = places)$data

test_that("each panel has its members at their places", {
  points <- map(irish_stations)
  latitudes <- lapply(directions(fit), function(set) irish_stations$lat[set])
  expect_identical(unname(split(points$y, points$panel)), latitudes)
  expect_equal(points$loading[points$panel == 1], unname(coef(fit)[, 1]))
  expect_identical(irish_stations$station, names(irish_wind)[-1])
  # Malin Head is the northern tip of Ireland, at 55 degrees 22 minutes north.
  expect_equal(irish_stations$lat[[12]], 55 + 22 / 60, tolerance = 1e-5)
})

test_that("a regular grid is drawn as tiles, and stations as points", {
  geoms <- function(picture) vapply(picture$layers, function(layer) class(layer$geom)[[1]], "")
  cells <- cbind(x = rep(1:5 / 10, 4), y = rep(c(1:3, 5) * 250, each = 5))
  grid <- group_directions(withr::with_seed(1, sim_logistic(2000, list(1:8, 12:20))$x))
  picture <- quietly(plot(grid, "map", places = cells))
  expect_identical(geoms(picture), c("GeomTile", "GeomTile"), ignore_attr = TRUE)
  expect_s3_class(draw(picture), "gtable")
  expect_false("GeomTile" %in% geoms(plot(fit, "map", places = irish_stations)))
})

test_that("degrees get the coasts around them, also across 180", {
  skip_if_not_installed("maps")
  land <- plot(fit, "map", places = irish_stations)$layers[[1]]$data
  expect_lt(
    min((land$x - irish_stations$lon[[12]])^2 + (land$y - irish_stations$lat[[12]])^2), 0.02
  )
  fiji <- transform(irish_stations, lon = (lon + 368) %% 360 - 180, lat = lat - 71)
  land <- plot(fit, "map", places = fiji)$layers[[1]]$data
  expect_true(any(land$x < 179) && any(land$x > 180) && all(abs(land$x - 180) < 10))
})

test_that("any row of values can be mapped", {
  show <- function(values) plot(fit, "map", places = irish_stations[12:1, ], values = values)
  days <- show(irish_wind[1:2, 13:1])
  expect_s3_class(draw(days), "gtable")
  expect_equal(days$data$value[days$data$y == irish_stations$lat[[12]]], irish_wind$MAL[1:2])
  expect_equal(
    show(c(MAL = 3, VAL = 4))$data[c("y", "value")], list(irish_stations$lat[c(2, 12)], 4:3),
    ignore_attr = TRUE
  )
  expect_equal(show(1:12)$data$y, irish_stations$lat)
  expect_error(show(irish_wind), "1 to 12 rows")
  expect_error(show(c(VAL = 1, XYZ = 1)), "fails for `XYZ`")
  levels <- return_level(fit, c(100, 10), variables = "MAL")
  expect_equal(show(levels)$data$value, levels$value)
})

test_that("the titles of twelve panels fit them", {
  sim <- withr::with_seed(1, sim_logistic(3000, blocks(rep(3, 12))))
  colnames(sim$x) <- paste("A long name for station", 1:36)
  many <- group_directions(sim$x)
  for (height in c(0.1, 1, 10)) {
    places <- list(x = sin(1:36), y = height * cos(1:36 * 3), degrees = FALSE)
    picture <- quietly(plot(many, "map", places = data.frame(places[1:2])))
    titles <- unlist(picture$facet$params$labeller(data.frame(panel = factor(1:12))))
    # A letter of 7 points is about 0.055 inches wide.
    expect_lt(
      0.055 * max(nchar(unlist(strsplit(titles, "\n")))), map_frame(places, 12)$width + 0.08
    )
  }
})

test_that("places that do not fit are refused", {
  expect_snapshot(error = TRUE, {
    plot(fit, "map")
    plot(fit, "map", places = irish_stations[-2, ])
    plot(fit, "map", places = irish_stations[-2, 3:4])
    plot(fit, "map", places = irish_stations[1:3])
    plot(fit, "map", places = within(irish_stations, lat[2] <- NA))
    plot(fit, places = irish_stations)
  })
})

test_that("a map of levels has the periods that were asked, wherever their column is", {
  fit <- group_directions(irish_wind)
  levels <- return_level(fit, c(1.5, 2, 2.33), level = NULL)
  for (values in list(levels, levels[rev(names(levels))], levels[3:1])) {
    found <- match_values(fit, values)
    expect_identical(rownames(found), c("1.5 years", "2 years", "2.33 years"))
    expect_identical(c(found), levels$value)
  }
  expect_identical(nrow(match_values(fit, return_level(fit, c(2, 2), level = NULL))), 1L)
  expect_error(match_values(fit, levels["value"]), "with their `variable`, period and `value`")
})

test_that("a plain table of levels is mapped as the levels are", {
  fit <- group_directions(irish_wind)
  levels <- return_level(fit, c(10, 100), level = NULL)
  expect_identical(match_values(fit, as.data.frame(levels)), match_values(fit, levels))
})

test_that("each period has a scale of its own, and changes have a diverging one", {
  fit <- group_directions(irish_wind)
  fills <- function(values) {
    map <- plot(fit, type = "map", places = irish_stations, values = values)
    built <- ggplot2::ggplot_build(map)
    marks <- Find(function(layer) identical(unique(layer$shape), 21), built$data)
    split(marks$fill, marks$PANEL)
  }
  panels <- fills(return_level(fit, c(2, 100, 1e4)))
  expect_length(Reduce(intersect, panels), 2)
  for (changes in list(c(-3, -0.5, 2), c(-3, -1, -0.1))) {
    colours <- grDevices::col2rgb(fills(setNames(changes, c("RPT", "VAL", "ROS")))[[1]])
    expect_identical(colours["blue", ] > colours["red", ], changes < 0)
  }
})

test_that("return levels and a model draw their own maps, also once the levels are saved", {
  levels <- return_level(fit, 100, variables = c("MAL", "VAL"))
  for (own in list(levels, unserialize(serialize(levels, NULL)))) {
    points <- plot(own, type = "map", places = irish_stations)$data
    expect_identical(points$value[match(irish_stations$lat[c(12, 2)], points$y)], levels$value)
  }
  expect_identical(map(irish_stations, joint_model(fit)), map(irish_stations))
  expect_stop(plot(levels, places = irish_stations), "argument", "applies to the types \"map\"")
  sum <- return_level(fit, 100, weights = c(MAL = 1, VAL = 1))
  expect_stop(plot(sum, type = "map", places = irish_stations), "argument", "no place")
})

test_that("the titles of many small maps keep a station's whole name", {
  x <- withr::with_seed(1, sim_logistic(2000, unname(split(1:48, 0:47 %/% 3)), 0.3)$x)
  colnames(x) <- sprintf("USH%08d", 50801:50848)
  places <- data.frame(id = colnames(x), x = sqrt(1:48), y = 1:48 %% 7)
  picture <- plot(group_directions(x), "map", places = places, n = 16)
  titles <- unlist(picture$facet$params$labeller(data.frame(panel = factor(1:16))))
  expect_match(titles, "^USH000508[0-9]{2}, ")
})
