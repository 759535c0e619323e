test_that("each cluster gives its peak", {
  x <- c(a = 5, b = 7, c = 1, d = 6, e = 2, f = 2, g = 9, h = 9, i = 1)
  expect_identical(decluster_runs(x, t = 2), x[c("b", "d", "g")])
  expect_identical(decluster_runs(x, t = 2, run = 2), x[c("b", "g")])
  expect_identical(decluster_runs(x, t = 2, run = 3), x["g"])
  expect_length(decluster_runs(x, t = 9), 0)
  expect_identical(decluster_runs(c(5, NA, 6), t = 2, na = "omit") |> quietly(), c(5, 6))
})

test_that("row labels are kept", {
  sums <- rowSums(irish_wind[-1])
  runs <- rle(sums > 280)
  cluster <- rep(seq_along(runs$lengths), runs$lengths)
  peaks <- tapply(seq_along(sums), cluster, function(i) i[which.max(sums[i])])[runs$values]
  expect_identical(decluster_runs(irish_wind, 280), irish_wind[peaks, ])
  series <- ts(cbind(a = c(1, 9, 1), b = 1:3), start = 1990)
  expect_identical(decluster_runs(series, 5), rbind("1991" = c(a = 9, b = 2)))
})

test_that("clusters follow the dates", {
  p <- data.frame(date = irish_wind$date, to_pareto(irish_wind), row.names = NULL)
  t <- quantile(rowSums(p[-1]), 0.95)
  storms <- decluster_runs(p, t, run = 2)
  expect_identical(nrow(storms), 236L)
  for (rows in list(order(format(p$date, "%d/%m/%Y")), 6574:1, which(rowSums(p[-1]) > t))) {
    expect_identical(decluster_runs(p[rows, ], t, run = 2), storms)
  }
  by_names <- decluster_runs(to_pareto(irish_wind)[6574:1, ], t, run = 2)
  expect_identical(rownames(by_names), format(storms$date))

  summers <- p[format(p$date, "%m") %in% c("06", "07", "08"), 1:2]
  summers$RPT <- 1 + 8 * (format(summers$date) %in% c("1961-08-31", "1962-06-01"))
  expect_identical(nrow(decluster_runs(summers, 5)), 2L)
})

test_that("maxima join an event that arrives with a lag", {
  when <- as.Date("2020-05-01") + 0:5
  x <- data.frame(up = c(9, 2, 1, 1, 1, 7), when, down = c(1:2, 8L, 1:3))
  expect_identical(
    decluster_runs(x[6:1, ], 6, run = 2, keep = "maxima"), within(x[c(1, 6), ], down <- c(8L, 3L))
  )
  expect_identical(decluster_runs(as.matrix(x[-2]), 6, 2, keep = "maxima")[, 2], c(8, 3))

  withr::local_seed(1)
  flood <- 1 / runif(2e4)
  lagged <- cbind(flood, c(1, flood[-2e4])) * runif(4e4, 0.9, 1.1)
  found <- function(keep) {
    directions(quietly(algorithm_1(decluster_runs(lagged, 200, keep = keep), t = 200)))
  }
  expect_setequal(found("peak"), list(1L, 2L))
  expect_identical(found("maxima"), list(1:2))
})
