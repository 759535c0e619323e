# Compares speed and answers with vectorised plain R, and with POT and MLExtreme if the Python that
# the variable PYTHON names (python3 by default) can import them.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
set.seed(1)

keys <- function(sets) sort(vapply(sets, paste, "", collapse = " "))

# Each row's values in falling order.
sort_rows <- function(x) matrix(x[order(row(x), -x, method = "radix")], nrow(x), byrow = TRUE)

plain_projection <- function(x) {
  u <- sort_rows(x)
  total <- 0
  level <- -Inf
  for (j in seq_len(ncol(x))) {
    total <- total + u[, j]
    level <- pmax(level, (total - 1) / j)
  }
  pmax(x - level, 0)
}

# Assumes no ties, which flatters it.
plain_ranks <- function(x) {
  values <- nrow(x) / rev(seq_len(nrow(x)))
  for (j in seq_len(ncol(x))) x[order(x[, j], method = "radix"), j] <- values
  x
}

plain_directions <- function(x) {
  sums <- rowSums(x)
  place <- nrow(x) - floor(sqrt(nrow(x)))
  t <- sort(sums, partial = place)[[place]]
  counts <- table(
    apply(plain_projection(x[sums > t, ] / t) > 0, 1, \(z) paste(which(z), collapse = " "))
  )
  sort(names(counts)[counts > 0.3 * mean(counts)])
}

report <- function(work, peer, ours, theirs, agree) {
  table_row(work, peer, figure(theirs / ours), agree)
  stopifnot(agree)
}

against_r <- function(work, ours, theirs, answer = identity) {
  time <- seconds(ours, theirs, times = 3)
  report(work, "plain R", time[[1]], time[[2]], isTRUE(all.equal(answer(ours()), theirs())))
}

against_python <- function(work, module, x, args, ours, agree) {
  python <- Sys.getenv("PYTHON", "python3")
  found <- suppressWarnings(
    system2(python, c("-c", shQuote(paste("import", module))), FALSE, FALSE)
  )
  if (found != 0) {
    return(table_row(work, paste(names(module), "is not installed"), "", ""))
  }
  folder <- tempfile()
  dir.create(folder)
  writeBin(as.vector(x), file.path(folder, "x"))
  stopifnot(system2(python, c("bench/peers.py", folder, args[[1]], nrow(x), args[-1]), FALSE) == 0)
  answer <- readBin(file.path(folder, "answer"), "double", 1e8)
  report(work, names(module), seconds(ours), answer[[1]], agree(ours(), answer[-1]))
}

same_sets <- function(fit, numbers) {
  ends <- numbers < 0
  identical(keys(directions(fit)), keys(unname(split(numbers[!ends] + 1, cumsum(ends)[!ends]))))
}

heading("Peers", "Work", "Peer", "Times faster", "Same answer")
x <- sim_blocks(1e6)$x
selected <- function(fit) keys(directions(fit))
against_r("Algorithm 1, 10⁶ × 50", \() algorithm_1(x), \() plain_directions(x), selected)
against_r(
  "The same on rank margins", \() algorithm_1(x, margins = "rank"),
  \() plain_directions(plain_ranks(x)), selected
)
normals <- matrix(rnorm(5e6), 1e5)
against_r("Projection, rows of 10⁵ × 50", \() proj_simplex(normals), \() plain_projection(normals))
against_python(
  "Projection, rows of 10⁵ × 50", c(POT = "ot"), normals, "pot", \() proj_simplex(normals),
  function(ours, theirs) isTRUE(all.equal(as.vector(ours), theirs))
)
x <- x[1:1e5, ]
ranks <- vapply(c(1, 0.1), function(share) sum(1e5 / 1:1e5 > 1e5 / 316 * share), 0)
peer <- c(MLExtreme = "MLExtreme")
against_python(
  "DAMEX, 10⁵ × 50", peer, x, c("damex", ranks), \() damex_directions(x, p = 0), same_sets
)
against_python("CLEF, 10⁵ × 50", peer, x, c("clef", ranks), \() clef_directions(x), same_sets)
