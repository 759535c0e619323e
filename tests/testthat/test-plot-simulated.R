fit <- group_directions(irish_wind)

test_that("the hits are those of the data, beside like ones of the model", {
  counts <- plot(fit, "hits")$data
  counts <- counts[counts$period == 40, ]
  hits <- rowSums(sapply(irish_wind[-1], function(x) x > quantile(x, 1 - 1 / 40, type = 1)))
  expect_equal(counts$observed, vapply(1:12, function(m) sum(hits >= m), 0))
  expect_lt(max(abs(counts$simulated - counts$observed) / sqrt(counts$observed)), 2.5)
})

test_that("the pairs are the chosen ones, and a picture leaves R's stream alone", {
  withr::local_seed(1)
  before <- .Random.seed
  picture <- plot(fit, "pairs", variables = c("MAL", "ROS"))
  expect_identical(.Random.seed, before)
  seen <- picture$data[picture$data$source == "Observed", ]
  expect_equal(seen$y[which.max(seen$x)], to_pareto(irish_wind$ROS)[which.max(irish_wind$MAL)])
  expect_identical(levels(seen$pair), "MAL, ROS")
  expect_error(plot(fit, "pairs", variables = 1:5), class = "sparserv_error_argument")
  expect_error(plot(auto_directions(irish_wind), "hits"), class = "sparserv_error_not_applicable")
})

test_that("both are drawn for records with gaps", {
  x <- irish_wind[1:900, 1:5]
  x$VAL[1:300] <- NA
  for (na in c("pairwise", "zero")) {
    fit <- quietly(group_directions(x, na = na))
    expect_no_warning(lapply(c("hits", "pairs"), function(type) draw(plot(fit, type))))
  }
})
