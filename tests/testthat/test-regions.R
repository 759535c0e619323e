groups_of <- function(x, ...) {
  quietly(group_directions(data.frame(Year = 1900 + seq_len(nrow(x)), x), trend = "none", ...))
}
sets_in <- function(fit) sort(vapply(directions(fit), paste, "", collapse = " ", USE.NAMES = FALSE))

test_that("50 years show logistic groups, and independent stations seldom form one", {
  withr::local_seed(1)
  truth <- list(1:4, 5:12, 13:24)
  found <- replicate(30, sets_in(groups_of(log(sim_logistic(50, truth)$x))), FALSE)
  expect_gte(mean(vapply(found, setequal, NA, vapply(truth, paste, "", collapse = " "))), 0.9)
  false <- replicate(100, length(directions(groups_of(matrix(round(rexp(1200)), 50)))) > 0)
  expect_lt(mean(false), 0.1)
})

test_that("the groups are those of average linkage, and their strength is the madogram's", {
  withr::local_seed(1)
  for (i in 1:5) {
    x <- matrix(rnorm(600 * 40), 600) %*% chol(exp(-as.matrix(dist(runif(40))) * 8))
    footrule <- 1 - as.matrix(dist(t(apply(x, 2, rank)), "manhattan")) / ((600^2 - 1) / 3)
    cut <- cutree(hclust(as.dist(1 - footrule), "average"), h = 0.75)
    expected <- Filter(\(own) length(own) > 1, split(1:40, cut))
    fit <- groups_of(x)
    expect_setequal(sets_in(fit), vapply(expected, paste, "", collapse = " "))
    expect_identical(sets_in(groups_of(exp(x[600:1, ]))), sets_in(fit))
  }
  pair <- sim_logistic(5000, list(1:2), dependence = 0.4)$x
  pair[sample(5000, 1000), 1] <- NA
  expect_ratio(tidy(groups_of(log(pair)))$strength, 2 - 2^0.4, 0.03)
})

test_that("near copies are one group, in any order of the columns and without dates", {
  x <- withr::with_seed(1, cbind(rexp(60) + matrix(rnorm(600, sd = 0.1), 60), rexp(60)))
  fit <- groups_of(x)
  expect_identical(sets_in(fit), paste(1:10, collapse = " "))
  expect_identical(nrow(fit$diagnostics), 0L)
  expect_identical(sets_in(groups_of(x[, 11:1])), paste(2:11, collapse = " "))
  expect_identical(withr::with_seed(1, direction_stability(fit, 10))$frequency[[1]], 1)
  undated <- prob_joint(x, c(V1 = 3, V2 = 3), per_year = 1)
  expect_ratio(undated$years, prob_joint(fit, c(X1 = 3, X2 = 3))$years, 0.05)
})

test_that("too few years say that they cannot tell", {
  x <- withr::with_seed(1, matrix(rexp(12 * 10), 12))
  expect_output(print(groups_of(x)), "too few to tell")
  expect_false("nothing_selected" %in% codes(groups_of(x)))
  expect_true("nothing_selected" %in% codes(groups_of(withr::with_seed(1, matrix(rexp(600), 60)))))
})

test_that("joint answers need neither 30 years nor an overlap of every pair", {
  withr::local_seed(1)
  truth <- logistic_at_least(3, 3, 0.3, 0.95)
  ask <- function(x) at(groups_of(log(x)), 1:3, 0.95)$probability
  short <- replicate(9, ask(sim_logistic(20, list(1:3), dependence = 0.3)$x))
  expect_within(median(short), truth, 0.2)
  x <- sim_logistic(100, list(1:45), dependence = 0.3)$x
  x[1:80, 1] <- x[21:100, 2] <- NA
  expect_within(ask(x), truth, 0.2)
})
