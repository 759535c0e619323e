test_that("a first column that numbers the rows labels them", {
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(irish_wind, file)
  for (name in c("X", "...1", "V1", "id")) {
    x <- read.csv(file)
    names(x)[[1]] <- name
    for (estimator in estimators) {
      expect_message(fit <- suppressWarnings(estimator(x)), class = "sparserv_message_numbering")
      expect_identical(as.data.frame(fit), as.data.frame(quietly(estimator(irish_wind))))
    }
  }
  expect_identical(predict(fit), predict(fit, irish_wind))
  expect_identical(quietly(to_pareto(read.csv(file))), to_pareto(irish_wind))

  write.csv(irish_wind[seq(5, 6574, 2), -1], file)
  fit <- quietly(auto_directions(read.csv(file)))
  expect_equal(fit$extremes$label, 3 + 2 * fit$extremes$row)
})

test_that("the first chunk decides for all", {
  x <- cbind(id = 1:6574, irish_wind)
  fit <- quietly(auto_directions(in_chunks(x, c(1, 3000, 6574))))
  expect_identical(answer(fit), answer(quietly(auto_directions(x))))
  expect_identical(predict(fit, x[1:20, ]), predict(auto_directions(irish_wind), x[1:20, ]))
})

test_that("measurements stay, and so does the column of a fit that had it", {
  expect_identical(dim(to_pareto(data.frame(a = 1:20, b = 20:1))), c(20L, 2L))
  expect_identical(dim(to_pareto(as.data.frame(cbind(1:20, 20:1)))), c(20L, 2L))
  x <- cbind(X = 1:500, irish_wind[1:500, 2:3])
  fit <- quietly(auto_directions(as.matrix(x)))
  expected <- predict(fit)
  # As an earlier version saved it.
  fit$data <- x
  fit$fingerprint <- native(rs_fingerprint(as_block(x), 1))
  expect_identical(predict(fit), expected)
})
