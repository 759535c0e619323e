model <- joint_model(irish_wind[c("date", "VAL", "BEL", "MAL")])

test_that("every point of a curve has its period, and the curve ends at each own level", {
  picture <- plot(model, "isolines", variables = c("MAL", "VAL"), years = c(100, 5))
  curves <- picture$data
  found <- prob_joint(model, data.frame(MAL = curves$x, VAL = curves$y), level = NULL)
  expect_ratio(found$years, c(5, 100)[curves$period], 0.1)
  own <- return_level(model, 100, variables = c("MAL", "VAL"))$value
  expect_ratio(c(max(curves$x), max(curves$y)), own, 0.005)
  expect_identical(picture$labels[c("x", "y")], list(x = "MAL", y = "VAL"), ignore_attr = TRUE)
  expect_no_warning(draw(picture))
  again <- plot(model$fit, "isolines", variables = c("MAL", "VAL"), years = c(5, 100))
  expect_identical(again$data, curves)
})

test_that("independent exponential variables get straight lines", {
  x <- withr::with_seed(1, matrix(rexp(6e4), ncol = 2))
  picture <- plot(group_directions(x), "isolines", rows = c(100, 1000))
  expect_ratio(picture$data$x + picture$data$y, log(c(100, 1000))[picture$data$period], 0.03)
  expect_match(picture$labels$caption, "of the 30,000 rows")
})

test_that("dry days, caps and gaps are drawn, and a climate moves the curves", {
  x <- transform(irish_wind[1:3], RPT = pmax(RPT - 15, 0), VAL = pmin(VAL, 25))
  x$RPT[1:500] <- NA
  curves <- quietly(plot(group_directions(x, na = "pairwise"), "isolines"))$data
  expect_true(nrow(curves) > 20 && all(curves$x >= 0 & curves$y <= 25))
  heat <- quietly(joint_model(withr::with_seed(1, warming(3, 20)), trend = "time"))
  top <- function(at) max(plot(heat, "isolines", years = 10, at = as.Date(at))$data$x)
  expect_equal(top("1989-12-31") - top("1970-01-01"), 20 * tidy(heat)$slope[[1]], tolerance = 0.05)
})

test_that("what cannot be drawn is refused, with the cause", {
  expect_error(plot(model, "isolines", variables = 1:3), "two different variables")
  expect_error(plot(joint_model(irish_wind$MAL), "isolines"), "needs two variables")
  expect_error(plot(group_directions(irish_wind[2:3]), "isolines"), "Give `per_year`")
  expect_error(plot(model, years = 10), "applies to the types \"isolines\"")
  expect_error(plot(auto_directions(irish_wind), "isolines"), "`group_directions")
})

test_that("a short period has one curve, on the rare side", {
  curves <- quietly(plot(model, "isolines", variables = c("MAL", "VAL"), years = c(0.1, 0.25)))$data
  expect_identical(unique(curves$piece), 1:2)
  own <- quietly(return_level(model, c(0.1, 0.25), variables = "MAL"))$value
  expect_ratio(as.vector(tapply(curves$x, curves$period, max)), own, 0.03)
})

test_that("a variable too coarse for a tail has the curves that lie within its record", {
  x <- withr::with_seed(1, data.frame(a = sample(rep(0:3, c(100, 95, 4, 1))), b = rexp(200)))
  fit <- quietly(group_directions(x))
  curves <- quietly(plot(fit, "isolines", rows = 150))$data
  expect_true(nrow(curves) > 2 && all(curves$x < 3))
  expect_error(quietly(plot(fit, "isolines", rows = 300)), class = "sparserv_error_tail")
})
