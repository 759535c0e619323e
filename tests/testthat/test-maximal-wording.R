test_that("a fit leads with its maximal directions and their total masses", {
  withr::local_seed(1)
  x <- cbind(logistic_shocks(3000, four_faces, 0.25), elliptical_blocks(3000, c(6, 2), 0.5))
  x <- cbind(x, elliptical_blocks(3000, 2, 0.9))
  fit <- quietly(auto_directions(x))
  table <- tidy(fit, all = TRUE)
  maximal <- maximal_table(fit)
  within <- function(set) sum(table$mass[vapply(table$members, \(own) all(own %in% set), NA)])
  expect_equal(maximal$total, vapply(maximal$members, within, 0))
  expect_snapshot({
    print(fit, n = 4)
    print(summary(sparse_rv_directions(-diff(log(EuStockMarkets)), k = 100)), n = 2)
  })

  bars <- plot(fit)$layers[[4]]$data
  expect_identical(bars$members[seq_len(nrow(maximal))], maximal$members)
  expect_equal(bars$total[seq_len(nrow(maximal))], maximal$total)
  expect_setequal(plot(fit, "score")$data$eta, fit$tests$eta)
})
