ranked <- function(x, k = nrow(x) %/% 20, ...) {
  quietly(algorithm_1(x, k, ..., margins = "rank"))
}
compare <- function(..., times = 99) withr::with_seed(1, compare_directions(..., times = times))
p_value <- function(...) glance(compare_directions(..., times = 39))$p.value
early <- irish_wind[1:3287, 1:6]
late <- irish_wind[-(1:3287), 1:6]

test_that("two fits give each side's masses, for what either selects", {
  for (name in setdiff(names(estimators), "group")) {
    fits <- lapply(list(early, late), function(x) quietly(estimators[[name]](x)))
    found <- compare(fits[[1]], fits[[2]])
    expect_setequal(found$members, union(directions(fits[[1]]), directions(fits[[2]])))
    masses <- lapply(fits, function(fit) {
      counts_for <- if (name == "clef") function(row, set) all(set %in% row) else identical
      count <- function(set) sum(vapply(fit$extremes$members, counts_for, NA, set))
      vapply(found$members, count, 0) / fit$k
    })
    expect_equal(list(found$mass, found$other), masses)
    expect_equal(found$difference, masses[[1]] - masses[[2]])
    expect_true(all(found$lower < found$difference & found$difference < found$upper))
    expect_identical(glance(compare(fits[[1]], fits[[1]]))$p.value, 1)
  }
})

test_that("the interval joins those of the two fits, as Newcombe's does", {
  fits <- list(ranked(early), ranked(late))
  found <- compare(fits[[1]], fits[[2]], block = 50, level = 0.8)[1, ]
  ends <- lapply(fits, confint, found$direction, 0.8, block = 50)
  down <- c(found$mass - ends[[1]][[1]], ends[[2]][[2]] - found$other)
  expect_equal(found$lower, found$difference - sqrt(sum(down^2)))
  swapped <- compare(fits[[2]], fits[[1]], block = 50, level = 0.8)
  expect_equal(swapped$upper[swapped$direction == found$direction], -found$lower)
})

test_that("the test keeps its size on storms, where single rows do not, and finds a change", {
  withr::local_seed(1)
  p <- replicate(80, {
    fits <- list(ranked(storms(3000)), ranked(storms(2000)^3), ranked(storms(2000, 0.85)))
    c(
      same = p_value(fits[[1]], fits[[2]]), rows = p_value(fits[[1]], fits[[2]], block = 1),
      changed = p_value(fits[[1]], fits[[3]])
    )
  })
  expect_lt(mean(p["same", ] <= 0.1), 0.2)
  expect_lt(abs(mean(p["same", ]) - 0.5), 0.1)
  expect_gt(mean(p["rows", ] <= 0.1), 0.3)
  expect_gt(mean(p["changed", ] <= 0.05), 0.8)
})

test_that("it keeps its size where each of many groups has only a few storms", {
  withr::local_seed(1)
  fit <- function() ranked(do.call(cbind, replicate(6, unname(storms(1500)), FALSE)), 30)
  p <- replicate(100, p_value(fit(), fit(), block = 50))
  expect_lt(abs(mean(p) - 0.5), 0.09)
})

test_that("there is no p-value where it would be too small, and print() says why", {
  withr::local_seed(1)
  test <- function(x, y, ...) compare_directions(ranked(x), ranked(y), times = 19, ...)
  wide <- function(n, d) test(pareto_matrix(n, d), pareto_matrix(n, d))
  expect_false(is.na(glance(wide(300, 100))$p.value))
  expect_identical(glance(wide(400, 101))$p.value, NA_real_)
  expect_output(print(wide(100, 40)), "no p-value: on ranks.*40\\s+variables")

  drifting <- function(rho = seq(0.1, 0.9, length.out = 5000)) {
    sqrt(rho) * rnorm(5000) + sqrt(1 - rho) * matrix(rnorm(2e4), 5000)
  }
  found <- test(drifting(), drifting())
  expect_identical(glance(found)$p.value, NA_real_)
  expect_output(print(found), "no p-value: the extremes drift")
  expect_false(is.na(glance(test(drifting(), drifting(), block = 250))$p.value))
  expect_false(is.na(glance(test(drifting(0.5), drifting(0.5)))$p.value))
})

test_that("it sees a change that no pair of variables shows", {
  withr::local_seed(1)
  triple <- ranked(sim_max_linear(2000, cbind(1, diag(3)))$x)
  expect_lte(p_value(triple, ranked(sim_max_linear(2000, 1 - diag(3))$x)), 0.05)
})

test_that("the order of the columns and rows, their units and the threads do not matter", {
  expected <- compare(ranked(early), ranked(late))
  expect_equal(compare(ranked(early), ranked(late[c(1, 4, 6, 2, 3, 5)])), expected)
  expect_equal(compare(ranked(early[3287:1, ]), ranked(transform(late, VAL = exp(VAL)))), expected)
  withr::with_options(
    list(sparserv.threads = 1), expect_identical(compare(ranked(early), ranked(late)), expected)
  )
  turned <- compare(ranked(early[6:1]), ranked(late))
  expect_identical(glance(turned), glance(expected))
  expect_equal(sort(turned$upper), sort(expected$upper))

  raw <- function(x) quietly(algorithm_1(x, power = 8))
  first <- raw(early[-1])
  expect_equal(compare(first, raw(1.852 * late[-1])), compare(first, raw(late[-1])))
})

test_that("the default block follows the runs, in whole years where they are long", {
  withr::local_seed(1)
  block <- function(x) glance(compare_directions(ranked(x), ranked(x), times = 1))$block
  x <- sim_logistic(4000, list(1:4))$x
  expect_identical(block(x), 1)
  expect_gte(block(storms(4000)), 32)
  # The extremes stay equally common, but pass from one variable to another.
  expect_identical(block(x * exp(outer(seq(-1, 1, length.out = 4000), c(1, -1, 0, 0)))), 200)
  expect_identical(block(irish_wind[1:3287, ]), 365)
  expect_identical(block(irish_wind[1:3287, -1]), 164)
})

test_that("a law is matched by name, and gives its exact masses with no test", {
  theta <- c(a = 7, b = 6, c = 4) / 17
  x <- withr::with_seed(1, outer(1 / runif(2e4), theta))
  fit <- quietly(algorithm_1(x, k = 1000))
  found <- compare_directions(fit, theta[c(3, 1, 2)])
  expect_identical(found$direction, c("a+b+c", "a+b", "a"))
  expect_equal(found$other, c(12, 4, 1) / 17)
  expect_equal(found$mass, tidy(fit, all = TRUE)$mass)
  ends <- tidy(fit, all = TRUE, conf.int = TRUE, block = 1)
  expect_equal(c(found$lower, found$upper), c(ends$conf.low, ends$conf.high) - found$other)
  expect_identical(glance(found)$p.value, NA_real_)
  expect_equal(compare_directions(fit, unname(theta)), found)
  unnamed <- quietly(algorithm_1(unname(x), k = 1000))
  expect_equal(compare_directions(unnamed, theta)$other, found$other)
})

test_that("a law selects its directions of mass 0.001, also among very many", {
  withr::local_seed(1)
  fit <- ranked(sim_logistic(2000, list(1:200))$x, p = 5)
  law <- theta_logistic(200, 0.2)
  expect_equal(compare_directions(fit, law)$other, prob_z_cone(directions(fit), law))
  expect_equal(sum(compare_directions(fit, theta_logistic(200, 1))$other), 1)

  fit <- ranked(storms(2000, d = 9))
  law <- theta_husler_reiss(dist(1:9))
  all <- withr::with_seed(1, z_directions(law))
  found <- compare(fit, law)
  expect_setequal(found$members, union(directions(fit), all$members[all$mass >= 0.001]))
  at <- match_sets(found$members, all$members)
  expect_equal(c(found$other, found$std_error), c(all$mass[at], all$std_error[at]))
})

test_that("a law is put on the scale of a fit's ranks", {
  withr::local_seed(1)
  loadings <- rbind(c(5, 1, 0), c(1, 0, 0.2), c(0, 30, 30))
  for (alpha in 1:2) {
    x <- sim_max_linear(1e5, loadings, alpha)$x
    shares <- proportions(loadings^alpha, 1)
    for (power in 1:2) {
      fit <- auto_directions(x, power = power)
      found <- compare_directions(fit, theta_max_linear(loadings, alpha))
      expected <- prob_z_cone(found$members, theta_max_linear(shares^power, 1 / power))
      expect_equal(found$other, expected, tolerance = 1e-6)
      expect_lt(mean(abs(found$difference)), 0.05)
    }
  }
  expect_error(
    compare_directions(fit, c(0.5, 0.5, 0)), "`V3` is never", class = "sparserv_error_incomparable"
  )
})

test_that("what cannot be compared is refused with its cause", {
  fit <- ranked(early, 160)
  groups <- group_directions(early)
  expect_snapshot(error = TRUE, {
    compare_directions(groups, groups)
    compare_directions(damex_directions(early), theta_logistic(5, 0.5))
    compare_directions(fit, damex_directions(late))
    compare_directions(fit, ranked(late, 160, power = 2))
    compare_directions(fit, ranked(late, 40))
    compare_directions(fit, ranked(irish_wind[1:3000, c(1:5, 13)]))
    compare_directions(fit, theta_logistic(4, 0.5))
    compare_directions(fit, ranked(late, 160, keep_data = FALSE))
    compare_directions(fit, ranked(late[1:800, ]), block = 365)
    compare_directions(fit, late)
    compare_directions(fit, "logistic")
  })
  chunked <- ranked(in_chunks(late, c(1, 999)), 160)
  expect_error(
    compare_directions(fit, chunked), "`other` needs the data in memory",
    class = "sparserv_error_no_data"
  )
})
