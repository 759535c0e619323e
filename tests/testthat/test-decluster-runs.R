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
