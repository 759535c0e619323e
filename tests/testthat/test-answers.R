model <- joint_model(group_directions(irish_wind[c("date", "DUB", "BEL", "MAL")]))

test_that("any part of a conditional answer prints and plots as the whole does", {
  skip_if_not_installed("dplyr")
  whole <- prob_joint(model, data.frame(DUB = c(20, 24, 28)), given = c(MAL = 30))
  alone <- prob_joint(model, c(DUB = 28), given = c(MAL = 30))
  parts <- list(
    subset(whole, probability == min(probability)), dplyr::slice(whole, 3),
    dplyr::filter(whole, probability == min(probability)), whole[3:2, ][1, ],
    dplyr::arrange(whole, probability)[1, ], dplyr::slice(whole, 3:2)[1, ]
  )
  words <- function(x) capture.output(print(x))[-(2:3)]
  for (part in parts) {
    expect_identical(words(part), words(alone))
  }
  expect_identical(plot(parts[[1]])$data, plot(alone)$data)
  expect_match(words(whole[c("probability", "return_period")]), "given", all = FALSE)
})

test_that("of two questions with one answer, a part never names the wrong one", {
  skip_if_not_installed("dplyr")
  whole <- quietly(prob_joint(model, data.frame(DUB = c(900, 800, 20))))
  expect_identical(whole$probability[1:2], c(0, 0))
  expect_output(print(whole[2, ]), "DUB > 800")
  expect_no_match(capture.output(print(dplyr::slice(whole, 2))), "DUB > 900")
  expect_output(print(dplyr::slice(whole, 3)), "DUB > 20")
})

test_that("without a level, answers are the same but have no intervals", {
  questions <- data.frame(DUB = c(20, 28, 31), MAL = c(30, 36, 40))
  asks <- list(
    \(...) prob_joint(model, questions, ...),
    \(...) prob_joint(model, questions, at_least = 1, ...),
    \(...) return_level(model, c(10, 100), ...),
    \(...) return_level(model, 10, at_least = 2, ...),
    \(...) return_level(model, 10, weights = c(BEL = 1, MAL = 1), ...)
  )
  for (ask in asks) {
    bare <- ask(level = NULL)
    expected <- replace(as.data.frame(ask()), c("lower", "upper"), NA_real_)
    expect_identical(as.data.frame(bare), expected)
    expect_no_match(capture.output(print(bare)), "intervals are")
    expect_no_warning(draw(picture <- plot(bare)))
    expect_no_match(c(picture$labels$caption, ""), "band")
  }
  moving <- joint_model(group_directions(irish_wind[c("date", "KIL", "BIR")], trend = "time"))
  ratios <- function(...) prob_joint(moving, c(KIL = 16), at = range(irish_wind$date), ...)
  expect_identical(ratios(level = NULL)$ratio, ratios()$ratio)
  expect_identical(ratios(level = NULL)$ratio_upper, rep(NA_real_, 2))
})
