skip_if_not_installed("future")

sequential <- future::plan(future::sequential)
withr::defer(future::plan(sequential))

expect_as_in_memory <- function(chunks, x, ...) {
  raw <- list(algorithm_1, muscle_directions, direction_path, function(x, ...) {
    auto_directions(x, margins = "none", ...)
  })
  for (estimator in c(estimators, raw)) {
    testthat::expect_identical(
      answer(quietly(estimator(chunks, ...))), answer(quietly(estimator(x, ...)))
    )
  }
  testthat::expect_identical(
    quietly(tail_index(chunks, 5:9, ...)), quietly(tail_index(x, 5:9, ...))
  )
}

test_that("chunks give the answer of the stacked rows, however they are split", {
  expect_as_in_memory(in_chunks(irish_wind, c(1, 1, 2, 3000, 3000, 6574)), irish_wind)

  withr::local_seed(1)
  x <- awkward_matrix(3000, 8)
  x <- x[order(x[, 1]), ]
  x[sample(length(x), 100)] <- NA
  x[1:500, 2] <- NA
  x[501:510, ] <- NA
  for (na in c("omit", "zero")) {
    expect_as_in_memory(in_chunks(cbind(x, NA), c(1, 501, 511, 2900)), cbind(x, NA), na = na)
  }
})

test_that("columns may come in another order, and chunks may be NULL or blank", {
  blank <- as.data.frame(lapply(irish_wind, function(column) NA))
  parts <- list(NULL, irish_wind[1:3000, ], blank[0, ], rev(irish_wind[-(1:3000), ]), blank)
  fit <- quietly(auto_directions(chunked_data(parts, identity)))
  expected <- auto_directions(irish_wind)
  expect_identical(as.data.frame(fit), as.data.frame(expected))
  expect_identical(predict(fit, irish_wind[1:50, ]), predict(expected, irish_wind[1:50, ]))
  expect_identical(plot(fit, "triangle")$data, plot(expected, "triangle")$data)
  blank_first <- quietly(
    auto_directions(chunked_data(rev(parts), function(part) part[names(blank)]))
  )
  expect_identical(as.data.frame(blank_first), as.data.frame(expected))
  expect_error(direction_stability(fit), "in chunks", class = "sparserv_error_no_data")
})

count_reads <- function(chunks, use) {
  reads <- 0
  counted <- chunked_data(chunks$chunks, function(chunk) {
    reads <<- reads + 1
    chunks$read(chunk)
  })
  quietly(use(counted))
  reads / length(chunks$chunks)
}

test_that("a chunk is read twice on raw margins, and three times on ranks", {
  chunks <- in_chunks(withr::with_seed(1, pareto_matrix(4000, 4)), c(1, 2001))
  reads <- function(estimator, ...) count_reads(chunks, function(x) estimator(x, ...))
  both <- list(
    algorithm_1, muscle_directions, direction_path, damex_directions, clef_directions
  )
  for (na in c("fail", "omit")) {
    expect_identical(vapply(both, reads, 0, margins = "none", na = na), rep(2, 5))
    on_ranks <- vapply(both, reads, 0, margins = "rank", na = na)
    expect_identical(on_ranks, rep(3, 5))
  }
  expect_identical(c(reads(auto_directions), reads(sparse_rv_directions)), c(2, 2))
  expect_identical(reads(sparse_rv_directions, k = 50, margins = "rank"), 4)
  expect_identical(c(reads(group_directions), reads(tail_index)), c(2, 2))
  expect_identical(reads(function(x) predict(auto_directions(x), 1:4)), 2 + 2)
})

test_that("every read reports progress", {
  skip_if_not_installed("progressr")
  ticks <- 0
  withCallingHandlers(
    withr::with_options(
      list(progressr.enable = TRUE), auto_directions(in_chunks(irish_wind, c(1, 3000)))
    ),
    progression = function(condition) ticks <<- ticks + (condition$type == "update")
  )
  expect_identical(ticks, 2 * 2)
})

test_that("`omit` drops a chunk in which a column is blank, wherever it comes", {
  x <- withr::with_seed(1, pareto_matrix(3000, 4))
  x[1001:2000, 1] <- x[1001:2000, 1] * 50
  x[1001:2000, 2] <- x[2001:2100, 3] <- NA
  for (cuts in list(c(1, 1001, 2001), c(1, 1001, 1500, 2001, 2101))) {
    expect_identical(
      answer(quietly(auto_directions(in_chunks(x, cuts), na = "omit"))),
      answer(quietly(auto_directions(x, na = "omit")))
    )
  }
})

test_that("leaders that are too many to bring their values cost one more read, and no error", {
  # In the first chunk the sums are so close that the bounds cannot tell its rows apart.
  x <- withr::with_seed(1, rbind(pareto_matrix(600, 4) / 1e9, 1 + pareto_matrix(4e4, 4)))
  withr::local_options(sparserv.max_held = 400)
  chunks <- in_chunks(x, c(1, 601))
  fit <- function(x) algorithm_1(x, k = 40, margins = "rank")
  expect_identical(answer(fit(chunks)), answer(fit(x)))
  expect_identical(count_reads(chunks, fit), 3.5)
})

test_that("a failure names its chunk", {
  good <- irish_wind[1:100, ]
  with_second <- function(second) {
    chunked_data(c("a.csv", "b.csv"), function(file) if (file == "a.csv") good else second())
  }
  reads <- 0
  drifting <- function() replace(good, "MAL", reads <<- reads + 1)
  expect_error(auto_directions(with_second(drifting)), class = "sparserv_error_changed")
  expect_snapshot(error = TRUE, {
    auto_directions(with_second(function() stop("No such file")))
    auto_directions(with_second(function() good[-2]))
    auto_directions(with_second(function() transform(good, MAL = replace(MAL, 7, Inf))))
    auto_directions(with_second(function() transform(good, MAL = replace(MAL, 7, NA))))
    auto_directions(with_second(drifting))
    auto_directions(chunked_data(1:2, function(i) NULL))
  })
})

test_that("the coordinator refuses to hold too much", {
  withr::local_options(sparserv.max_held = 5000)
  chunks <- in_chunks(irish_wind, c(1, 3000))
  expect_snapshot(muscle_directions(chunks, margins = "none"), error = TRUE)
  expect_error(algorithm_1(chunks, t = 1), class = "sparserv_error_limit")
  expect_identical(muscle_directions(chunks, k = 100, power = 10)$k, 100)
})

test_that("real workers give the same answer, and a dead one an error", {
  skip_on_cran()
  skip_on_os("windows")
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  cluster <- parallel::makePSOCKcluster(2)
  withr::defer(for (i in 1:2) try(parallel::stopCluster(cluster[i]), silent = TRUE))
  future::plan(future::cluster, workers = cluster)
  withr::defer(future::plan(future::sequential))

  files <- file.path(withr::local_tempdir(), paste0(1:3, ".rds"))
  Map(saveRDS, split(irish_wind, sort(rep_len(1:3, 6574))), files)
  expect_as_in_memory(chunked_data(files, readRDS), irish_wind)

  # A reader typed at the prompt, whose helper shares names with it and with our arguments.
  workspace <- list(
    files = files, read = eval(quote(function(i) head(readRDS(files[[i]]), Inf)), globalenv())
  )
  rlang::local_bindings(!!!workspace, .env = globalenv())
  reader <- eval(quote((function(files) function(i) read(files[[i]]))(3:1)), globalenv())
  expect_identical(tail_index(chunked_data(1:3, reader)), tail_index(irish_wind))

  # A name from the workspace that is also an argument of an inner function.
  rlang::local_bindings(w = 2, .env = globalenv())
  reader <- eval(
    quote(function(i) sapply(readRDS(files[[i]])[-1], function(w) w + 0) * w), globalenv()
  )
  expect_identical(tail_index(chunked_data(1:3, reader)), tail_index(2 * irish_wind[-1]))

  fatal <- chunked_data(files, function(file) {
    rows <- readRDS(file)
    if (endsWith(file, "3.rds")) tools::pskill(Sys.getpid(), tools::SIGKILL)
    rows
  })
  expect_error(auto_directions(fatal), "failed on chunk 3.*plan", class = "sparserv_error_chunk")
})

test_that("the first chunk sends about k leaders, however small it is, and later ones fewer", {
  x <- withr::with_seed(1, pareto_matrix(6e4, 5))
  data <- open_data(as_source(in_chunks(x, c(1, 101, 5e4, 5.5e4))), new_settings("rank", 1, "fail"))
  sent <- integer()
  find <- data$margins$leaders
  data$margins$leaders <- function(...) {
    leaders <- find(...)
    sent <<- c(sent, length(leaders$rows))
    leaders
  }
  find_extremes(data, new_scale(1), want_largest(40))
  expect_true(all(sent[1:2] >= 40 & sent[1:2] < 55) && all(sent[3:4] < 15))
})

test_that("a chunk that fails under global progress handlers leaves no sink open", {
  skip_if_not_installed("progressr")
  script <- withr::local_tempfile(lines = c(
    "options(progressr.enable = TRUE); progressr::handlers(global = TRUE)",
    "read <- function(i) if (i < 3) matrix(runif(40), 20) else stop('no file')",
    "try(sparserv::group_directions(sparserv::chunked_data(1:3, read)), silent = TRUE)",
    "cat('sinks:', sink.number(), '\\n')"
  ))
  said <- system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, stderr = FALSE)
  expect_match(said, "sinks: 0", all = FALSE)
})

test_that("a chunk whose dates change is refused, as one whose values do", {
  skip_if_not_installed("future")
  for (as_label in list(identity, format)) {
    reads <- 0
    read <- function(i) {
      reads <<- reads + 1
      transform(irish_wind[1000 * i + 1:1000, 1:3], date = as_label(date + (reads > moves_after)))
    }
    moves_after <- 2
    expect_error(group_directions(chunked_data(0:1, read)), class = "sparserv_error_changed")
    moves_after <- Inf
    fit <- quietly(group_directions(chunked_data(0:1, read)))
    moves_after <- 0
    expect_error(return_level(fit, 2), class = "sparserv_error_changed")
  }
  skip_if_not_installed("data.table")
  table <- data.table::as.data.table(irish_wind)
  fit <- group_directions(table)
  data.table::set(table, seq_len(nrow(table)), "date", rev(irish_wind$date))
  expect_error(return_level(fit, 2), class = "sparserv_error_changed")
})

test_that("a failure stops the chunks that still run, and the workers serve again", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("future", "1.40.0")
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  finished <- withr::local_tempfile()
  read <- function(i) {
    if (i == 2) Sys.sleep(60) else if (i == 3) stop("No such file.")
    if (i == 2) file.create(finished)
    sparserv::irish_wind[1:3]
  }
  expect_error(tail_index(chunked_data(1:3, read)), "chunk 3", class = "sparserv_error_chunk")
  expect_false(file.exists(finished))
  expect_identical(tail_index(chunked_data(c(1, 4), read)), tail_index(rbind(read(1), read(4))))
})
