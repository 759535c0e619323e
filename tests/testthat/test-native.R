work <- function() {
  set.seed(1)
  sim <- sim_blocks(6e4, c(2, 3, 3))
  c(
    quietly(lapply(estimators, function(estimator) estimator(sim$x))),
    list(
      sparse_rv_directions(sim$x), to_pareto(sim$x), proj_simplex(sim$x), proj_simplex(c(sim$x))
    ),
    list(sim_gaussian(2e4, 3), sim_nested(2e4, copies = 1), sim_z(2e4, 1:4 / 10)),
    list(sim_max_linear(2e4, diag(3)), sim_logistic(2e4, list(1:2))),
    list(prob_joint(group_directions(sim$x), c(V1 = 1e4, V2 = 1e4, V3 = 1e4), at_least = 1:3)),
    list(simulate(group_directions(sim$x), 600, 1, above = c(V1 = 1e4, V3 = 1e4), at_least = 1))
  )
}

test_that("results are identical on 1, 2 and 5 threads", {
  withr::local_preserve_seed()
  on <- function(threads) withr::with_options(list(sparserv.threads = threads), work())
  expected <- on(1)
  expect_true(identical(on(2), expected))
  expect_error(on("many"), "sparserv.threads", class = "sparserv_error")
  skip_on_cran()
  expect_true(identical(on(5), expected))
})

test_that("forked children work after the parent has used its pool", {
  skip_on_os("windows")
  skip_on_cran()
  said <- run_script(quote({
    x <- sim_blocks(1e5)$x
    fit <- function(i) as.data.frame(auto_directions(x))
    parent <- fit()
    cat(vapply(parallel::mclapply(1:2, fit, mc.cores = 2), identical, NA, parent))
  }))
  expect_identical(said, "TRUE TRUE")
})

test_that("an interrupt or a time limit stops long work, and R carries on", {
  skip_on_os("windows")
  skip_on_cran()
  # Left alone, this work would outlast run_script()'s patience many times over.
  said <- run_script(quote({
    atoms <- matrix(0.01, 2e5, 100)
    long <- function() prob_z_cone(rep(list(1:100), 2e4), atoms)
    system(sprintf("(sleep 3; kill -INT %d)", Sys.getpid()), wait = FALSE)
    cat(tryCatch(long(), interrupt = function(condition) "interrupted"), "")
    cat(tryCatch(
      {
        setTimeLimit(elapsed = 3, transient = TRUE)
        long()
      },
      error = function(condition) "timed out"
    ), "")
    cat(nrow(sim_blocks(1e4)$x))
  }))
  expect_identical(said, "interrupted timed out 10000")
})

test_that("long work shows a bar, and no time limit is lost as that is drawn or closed", {
  skip_on_os("windows")
  skip_on_cran()
  # R's compiler discards errors at moments that no test can choose, so try() stands in for it.
  said <- run_script(before = "LANGUAGE=en R_ENABLE_JIT=0", quote({
    options(cli.progress_show_after = 0, cli.progress_clear = FALSE)
    spin <- function(seconds) {
      end <- Sys.time() + seconds
      while (Sys.time() < end) next
    }
    last <- ""
    outcome <- function(work, cue) {
      waiting <- TRUE
      outlast_limit <- function(message) {
        last <<- conditionMessage(message)
        if (waiting && grepl(cue, last)) {
          waiting <<- FALSE
          setTimeLimit(elapsed = 0.1, transient = TRUE)
          try(spin(0.5), silent = TRUE)
        }
        invokeRestart("muffleMessage")
      }
      tryCatch(withCallingHandlers(work, cliMessage = outlast_limit), error = conditionMessage)
    }
    close_a_bar <- function() {
      sparserv:::with_progress("Waiting", function(show) while (!grepl("Waiting", last)) show(0.5))
      spin(10)
      "lost"
    }
    fit <- auto_directions(sim_blocks(2e3, 2:3)$x)
    writeLines(outcome(compare_directions(fit, fit, times = 1e6), "Permuting blocks"))
    writeLines(outcome(direction_stability(fit, times = 1e5), "Refitting"))
    writeLines(outcome(close_a_bar(), "100%"))
  }))
  expect_identical(said, rep("reached elapsed time limit", 3))
})

test_that("running out of memory is an error, and R carries on", {
  skip_on_os(c("windows", "mac", "solaris"))
  skip_on_cran()
  skip_if_not_installed("Matrix")
  said <- run_script(before = "ulimit -v 1500000; OPENBLAS_NUM_THREADS=1", quote({
    sparse <- function(d) Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e6, d))
    say <- function(expr) cat(class(tryCatch(expr, error = identity))[[1]], "\n", sep = "")
    say(sim_blocks(2e7))
    say(sparse_rv_directions(sparse(1e3)))
    say(sparse_rv_directions(sparse(1e5)))
    say(muscle_directions(irish_wind, k = 1:1e9))
    say(proj_simplex(double(5e7), method = "sort"))
    say(auto_directions(sim_blocks(1e4)$x))
  }))
  expect_identical(said, c(
    paste0("sparserv_error_", c("memory", "memory", "limit", "limit", "memory")),
    "extremal_directions"
  ))
})

test_that("a panic becomes an error whose text is not a format", {
  expect_error(native(rs_gather(diag(2), 3L)), "out of bounds", class = "sparserv_error_internal")
})

test_that("a column that R has no room to write out gives the package's own error", {
  said <- run_script(quote({
    x <- list2DF(list(a = 1:6e7, b = as.double(2:(6e7 + 1)), c = 3:(6e7 + 2)))
    invisible(mem.maxVSize(300))
    for (fit in list(sparse_rv_directions, group_directions, to_pareto, tail_index)) {
      writeLines(class(tryCatch(suppressMessages(fit(x)), error = identity))[[1]])
    }
    writeLines(class(auto_directions(irish_wind)))
  }))
  expect_identical(said, c(rep("sparserv_error_memory", 4), "extremal_directions"))
})

test_that("long answers tell their progress all the way", {
  model <- joint_model(irish_wind[c("date", "VAL", "BEL", "MAL")])
  record <- read_model(model, 1:3, "")
  shares <- function(work) {
    told <- double()
    work(function(share) told <<- c(told, share))
    told
  }
  periods <- rep(list(seq(100, 1e4, length.out = 60)), 3)
  work <- function(show) rs_levels(record, periods, 3, NULL, 0.95, show)
  time <- system.time(told <- shares(work))
  skip_if(time[["elapsed"]] < 1, "the work was too quick to follow")
  expect_true(!is.unsorted(told) && told[[1]] < 0.5 && max(told) > 0.7)
})
