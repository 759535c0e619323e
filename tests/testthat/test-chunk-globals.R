skip_if_not_installed("globals")

sent_with <- function(reader) {
  sort(names(find_needs(eval(substitute(reader), globalenv()))$globals))
}

test_that("every way of using a name from the workspace sends its object", {
  large <- double(2e6)
  rlang::local_bindings(u = large, v = 1, w = large, q = large, .env = globalenv())
  expect_identical(sent_with(function(i) sapply(i, function(w) w + 0) * w), "w")
  expect_identical(sent_with(function(i) model.frame(~q)), "q")
  expect_identical(sent_with(function(i, by = u) i * by), "u")
  expect_identical(
    sent_with(function(i) {
      if (i > 1) v <- 2
      u[1] <- v
      u
    }),
    c("u", "v")
  )
})

test_that("a large object stays behind if it only shares the name of a local variable", {
  rlang::local_bindings(x = double(2e6), y = list2env(list(a = double(2e6))), .env = globalenv())
  expect_null(sent_with(function(file) {
    x <- read.csv(file)
    y <- x[-1]
    y
  }))
})

test_that("an object that was attached goes to the workers", {
  skip_if_not_installed("future")
  attach(list(attached_rows = irish_wind, attached_reader = function(i) i), name = "rows")
  withr::defer(detach("rows"))
  read <- eval(quote(function(i) attached_rows[attached_reader(i), ]), globalenv())
  expect_setequal(names(find_needs(read)$globals), c("attached_rows", "attached_reader"))
})
