methods <- c("auto", "sort", "pivot")

test_that("worked cases hold for every method, as a vector and as a row", {
  cases <- list(
    list(c(1.5, 1), c(0.75, 0.25)), list(c(0.7, 2), c(0, 1)), list(c(0.2, 0.1), c(0.55, 0.45)),
    list(c(0.9, 0.5, -3), c(0.7, 0.3, 0)), list(c(-1, -1.5), c(0.75, 0.25)),
    list(c(5L, 7L), c(0, 1)), list(c(3e17, 1e17), c(1, 0)), list(c(1e308, 1e308), c(0.5, 0.5)),
    list(c(2, -Inf, 1.5), c(0.75, 0, 0.25)), list(c(1e308, -1e308), c(1, 0)),
    list(c(0.7, 0.3, 0), c(0.7, 0.3, 0)), list(-5, 1)
  )
  for (method in methods) {
    for (case in cases) {
      for (v in list(case[[1]], rbind(case[[1]]))) {
        found <- as.vector(proj_simplex(v, method = method))
        expect_equal(found, case[[2]])
        expect_identical(found == 0, case[[2]] == 0)
      }
    }
  }
})

test_that("shape and names are kept, and a missing value spoils only its row", {
  x <- rbind(a = c(u = 3, v = 1, w = 0), b = c(2, 2, 0), c = c(1, NaN, 0), d = c(NA, 1, 1))
  expected <- rbind(a = c(u = 1, v = 0, w = 0), b = c(0.5, 0.5, 0), c = NA, d = NA)
  for (method in methods) {
    expect_identical(proj_simplex(x, method = method), expected)
  }
  expect_identical(proj_simplex(as.data.frame(x)), expected)
  expect_identical(proj_simplex(c(a = 5L, b = 7L)), c(a = 0, b = 1))
  expect_identical(proj_simplex(x[1:2, ], z = c(4, 1))[1, ], x[1, ])
  expect_identical(dim(proj_simplex(x[0, ])), c(0L, 3L))
})

test_that("the projection has the paper's properties", {
  withr::local_seed(1)
  for (i in 1:100) {
    v <- awkward_matrix(6, sample(2:12, 1))[3, ] * 10^sample(c(-150, 0, 150), 1)
    z <- sum(v) * runif(1, 0.05, 1)
    w <- proj_simplex(v, z, sample(methods, 1))
    expect_equal(w / z, plain_projection(v, z) / z)
    expect_false(is.unsorted(w[order(v)]), label = "P1")
    expect_true(all(w[v == 0] == 0), label = "P2")
    expect_equal(proj_simplex(w, z / 3) / z, proj_simplex(v, z / 3) / z, label = "Lemma 1")
    lead <- vapply(v, function(value) sum(v[w > 0] - value), 0)
    expect_identical(lead < z, w > 0, label = "Lemma 3")
  }
})

test_that("a million ties are no trouble, and R's random stream is untouched", {
  withr::local_seed(1)
  seed <- .Random.seed
  for (method in methods) {
    expect_identical(proj_simplex(c(5, rep(0, 1e6)), method = method), c(1, rep(0, 1e6)))
    expect_equal(range(proj_simplex(rep(0.3, 1e6), method = method)), c(1e-6, 1e-6))
  }
  expect_identical(.Random.seed, seed)
})

test_that("errors name the cause", {
  expect_snapshot(error = TRUE, {
    proj_simplex(rbind(c(1, 2), c(3, Inf)))
    proj_simplex(c(-Inf, -Inf))
    proj_simplex(numeric())
    proj_simplex(1:2, z = 0)
    proj_simplex(diag(3), z = 1:2)
    proj_simplex(1:2, method = "fast")
  })
})
