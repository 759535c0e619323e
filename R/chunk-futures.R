# One pass over chunks, on the workers that future::plan() names.

# Gives each chunk a future, and passes the results to `take()` in order. No more futures are open
# than there are workers, so summaries never pile up, and a failure belongs to a known chunk.
#
# `job(i)` gives the `args` of the task for chunk i, and what summarise_chunk() is to expect of it.
run_chunks <- function(chunks, indices, task, job, take, alone = function() FALSE) {
  x <- chunks$x
  tick <- new_ticker(length(indices))
  workers <- min(future::nbrOfWorkers(), 1000)
  open <- list()
  # The ticker has set a handler of its own, which must stay.
  on.exit(abandon(lapply(open, `[[`, "future")), add = TRUE)
  collect <- function() {
    watch_others(x, open)
    oldest <- open[[1]]
    open[[1]] <<- NULL
    take(oldest$i, in_chunk(x, oldest$i, await(oldest$future)))
    tick()
  }
  for (i in indices) {
    whole <- c(job(i), list(
      read = x$read, chunk = x$chunks[[i]], task = task, threads = getOption("sparserv.threads"),
      vector = chunks$vector, roles = chunks$roles, columns = chunks$columns
    ))
    open[[length(open) + 1]] <- list(i = i, future = in_chunk(x, i, launch(whole, chunks$needs)))
    if (length(open) >= workers || alone()) {
      collect()
    }
  }
  while (length(open) > 0) {
    collect()
  }
}

# While the oldest chunk runs, a later one may fail. A look at a worker can take a fifth of a
# second, so the later ones get one each second.
watch_others <- function(x, open) {
  is_done <- function(own) in_chunk(x, own$i, future::resolved(own$future))
  due <- Sys.time() + 1
  while (length(open) > 1 && !is_done(open[[1]])) {
    if (Sys.time() > due) {
      for (own in Filter(is_done, open[-1])) in_chunk(x, own$i, await(own$future))
      due <- Sys.time() + 1
    }
    Sys.sleep(0.005)
  }
}

# After a failure, the workers still at work must stop before they can be used again. future can
# interrupt them from version 1.40, and otherwise they must finish.
abandon <- function(futures) {
  cancel <- asNamespace("future")[["cancel"]] %||% identity
  for (future in futures) try(suppressWarnings(cancel(future)), silent = TRUE)
  for (future in futures) try(future::value(future, signal = FALSE), silent = TRUE)
}

# With `seed = NULL`, a `read` that makes its rows from a seed of its own gets R's usual generator.
launch <- function(job, needs) {
  globals <- needs$globals
  globals[c(".sparserv_work", ".sparserv_job")] <- list(work_on_chunk, job)
  future::future(
    quote(.sparserv_work(.sparserv_job)),
    substitute = FALSE, envir = globalenv(), globals = globals,
    packages = c("sparserv", needs$packages), seed = NULL
  )
}

# When R's stack overflows in a worker, future gives neither a value nor an error.
await <- function(future) {
  future::value(future) %||% stop("`read` returned no result. Does it call itself without end?")
}

new_ticker <- function(steps) {
  if (!requireNamespace("progressr", quietly = TRUE)) {
    return(function() NULL)
  }
  progressr::progressor(steps, message = "Reading chunks", envir = parent.frame())
}

# An error about a chunk keeps the class of its cause, as the same data in memory would give.
in_chunk <- function(x, i, expr) {
  tryCatch(expr, error = function(cause) {
    stop_caused(cause, "chunk", if (inherits(cause, "FutureError")) {
      c(
        sprintf("The worker failed on %s, or had died before.", name_chunk(x, i)),
        i = "The chunk itself may be sound. A worker dies if it runs out of memory.",
        i = "Start new ones with `future::plan(future::sequential)`, and then your plan again."
      )
    } else {
      sprintf("Could not use %s.", name_chunk(x, i))
    })
  })
}
