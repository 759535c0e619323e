slipped <- with_values(irish_wind[c("date", "VAL", "DUB", "MAL")], "DUB", 100, 250)
coded <- with_values(slipped, "MAL", seq(100, 6000, 200), 999.9)

test_that("the sound columns are answered as if alone, under one warning that names each fault", {
  said <- capture_warnings(found <- return_level(coded, c(10, 100)))
  expect_length(said, 1)
  expect_match(said, "`DUB` and `MAL`.*999.9.*250.*c\\(\"repeated_extreme\", \"lone_extreme\"\\)")
  expect_equal(as.data.frame(found)[1:2, ], as.data.frame(return_level(coded[1:2], c(10, 100))))
  expect_true(all(is.na(found[3:6, c("value", "lower", "upper", "shortfall")])))
  expect_output(print(found), "`NA` is for a fault")
  picture <- plot(found)
  expect_identical(unique(as.character(picture$data$panel)), "VAL")
  expect_s3_class(draw(picture), "gtable")
})

test_that("a call stops if it has no sound column, or needs a faulty one", {
  expect_stop(return_level(coded, 10, variables = c("DUB", "MAL")), "repeated_extreme")
  expect_stop(return_level(slipped, 10, at_least = 2), "lone_extreme")
  expect_stop(return_level(slipped, 10, weights = c(VAL = 1, DUB = 1)), "lone_extreme")
  expect_stop(prob_joint(slipped, c(VAL = 20), given = c(DUB = 20)), "lone_extreme")
  expect_stop(plot(group_directions(slipped[1:3]), "isolines"), "lone_extreme")
  expect_silent(return_level(coded, 10, variables = "VAL"))
  expect_silent(prob_joint(slipped, c(VAL = 25, MAL = 30)))
})

test_that("an error speaks of the column that was asked about", {
  x <- with_values(coded, "VAL", 1:5, 9999)
  said <- expect_stop(prob_joint(x, c(VAL = 30)), "repeated_extreme", "`VAL` is 9999")
  expect_no_match(said, "MAL")
})

test_that("a record that is too short for a tail costs only its own row", {
  x <- withr::with_seed(1, data.frame(Year = 1951:2010, a = rexp(60), b = c(rexp(9), rep(NA, 51))))
  expect_warning(found <- return_level(x, 100), "9 values", class = "sparserv_warning_tail")
  expect_identical(is.na(found$value), c(FALSE, TRUE))
  expect_no_match(expect_stop(return_level(x, 100, variables = "b"), "tail"), "ignore")
})

test_that("a model has no tail for a faulty column, and none at all if its groups are spoiled", {
  expect_warning(model <- joint_model(slipped), class = "sparserv_warning_withheld")
  expect_identical(tidy(model)$kind, c("tail", "fault", "tail"))
  expect_identical(is.na(tidy(model)$shape), c(FALSE, TRUE, FALSE))
  expect_output(print(model), "DUB +fault")
  expect_s3_class(draw(plot(model)), "gtable")
  expect_stop(simulate(model), "lone_extreme")
  expect_stop(joint_model(coded), "repeated_extreme")
})

test_that("`ignore` may be given to the fit, the model or the question, and is remembered", {
  code <- "lone_extreme"
  fit <- group_directions(slipped)
  level <- expect_silent(return_level(slipped, 100, ignore = code))$value
  expect_gt(level[[2]], 40)
  expect_identical(return_level(fit, 100, ignore = code)$value, level)
  for (own in list(group_directions(slipped, ignore = code), joint_model(fit, ignore = code))) {
    expect_identical(expect_silent(return_level(own, 100))$value, level)
    expect_silent(simulate(own))
  }
  expect_silent(simulate(fit, ignore = code))
  expect_output(print(group_directions(slipped, ignore = code)), "Ignored: `DUB`")
  expect_stop(return_level(coded[c(1, 4)], 100, ignore = code), "repeated_extreme")
  expect_stop(group_directions(slipped, ignore = "lone"), "argument", "not \"lone\"")
  expect_silent(algorithm_1(irish_wind, ignore = c("light_tail", "no_pruning")))
})

test_that("the warning of an older fit stops its answers too", {
  fit <- group_directions(slipped)
  fit$diagnostics$severity[] <- "warning"
  expect_stop(prob_joint(fit, c(DUB = 20)), "lone_extreme")
  expect_silent(prob_joint(fit, c(MAL = 20)))
  spoiled <- quietly(group_directions(coded))
  spoiled$diagnostics$severity[] <- "warning"
  spoiled$overruled <- NULL
  expect_stop(joint_model(spoiled), "repeated_extreme")
})

test_that("the table has a row for each check, and only published rules warn", {
  fits <- quietly(lapply(estimators, function(estimator) estimator(slipped)))
  data <- open_data(as_source(slipped), new_settings("rank", 1, "fail"))
  checked <- names(screen_data(data, list(na = "fail"), 1))
  for (estimator in lapply(fits, estimator_of)) {
    expect_true(all(nzchar(outcomes[c(checked, names(estimator$checks)), estimator$call])))
  }
  expect_false(any(outcomes[, setdiff(names(call_kinds), "published")] == "warn"))
})

test_that("a model gets its tails back when their fault is ignored, and no curve is no plot", {
  again <- joint_model(quietly(joint_model(slipped)), ignore = "lone_extreme")
  expect_identical(tidy(again), tidy(joint_model(slipped, ignore = "lone_extreme")))
  short <- suppressWarnings(return_level(with_values(slipped[-3], "MAL", -(1:10), NA), 100))
  expect_error(plot(short[2, ]), class = "sparserv_error_argument")
})

test_that("a lone extreme stops a question about quantiles only if no other variable shares it", {
  x <- as.matrix(irish_wind[2:4])
  top <- which.max(rowSums(x))
  storm <- x
  storm[top, ] <- 100 * x[top, ]
  fit <- group_directions(storm)
  expect_stop(prob_joint(fit, c(RPT = 30, VAL = 30)), "lone_extreme")
  clean <- at(group_directions(x), 1:3, 0.999)
  found <- at(fit, 1:3, 0.999)$probability
  expect_true(clean$lower < found && found < clean$upper)
  expect_identical(dim(simulate(fit, 2, units = "quantile")), c(2L, 3L))
  x[which.min(rowSums(x)), 1] <- 3000
  slip <- group_directions(x)
  expect_stop(at(slip, 1:3, 0.999), "lone_extreme")
  expect_stop(simulate(slip, units = "quantile"), "lone_extreme")
})
