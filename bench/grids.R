# Groups on smooth fields, beside plain R. Prints Markdown for docs/performance.md.
#
#   Rscript bench/grids.R [FOLDER]
#
# With the folder of bench/records.R, it takes in the real records too.

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/measure.R")
set.seed(1)

# Student with 10 degrees of freedom, and the correlation exp(-distance / a quarter of the side).
# Each row is a part of a field on a torus, which a Fourier transform draws.
field <- function(side, n = 5000) {
  steps <- pmin(0:(3 * side - 1), (3 * side):1)
  root <- sqrt(pmax(Re(fft(exp(-sqrt(outer(steps^2, steps^2, `+`)) / (side / 4)))), 0))
  two <- function(i) {
    z <- fft(root * complex(real = rnorm(length(root)), imaginary = rnorm(length(root))))
    c(Re(z[1:side, 1:side]), Im(z[1:side, 1:side])) / (3 * side)
  }
  t(matrix(vapply(seq_len(n / 2), two, double(2 * side^2)), side^2)) / sqrt(rchisq(n, 10) / 10)
}

show <- function(name, x, plain = TRUE) {
  fit <- function() group_directions(x, na = "pairwise")
  groups <- directions(suppressWarnings(fit()))
  own <- seconds(fit, times = 3)
  other <- if (plain) once(\() plain_groups(replace(x, is.na(x), -Inf), length(groups)))
  table_row(
    name, length(groups), sprintf("%.0f%%", 100 * length(unique(unlist(groups))) / ncol(x)),
    figure(own), if (plain) figure(own / other) else ""
  )
}

heading("Groups on grids", "Data", "Groups", "In a group", "Seconds", "Over plain R")
for (side in c(10, 30, 50, 100)) {
  x <- field(side)
  show(sprintf("Field, %d × %d", side, side), x, plain = side < 100)
}
file <- tempfile()
saveRDS(x, file, compress = FALSE)
bytes <- extra_memory(bquote(x <- readRDS(.(file))), quote(group_directions(x)))
show("Irish wind", as.matrix(irish_wind[-1]))
if (length(commandArgs(TRUE)) > 0) {
  source("bench/records.R")
  for (name in c("US industries", "Iberian rain", "Korean rain", "S&P 500")) {
    show(name, records[[name]])
  }
}
cat("\nThe largest field takes", figure(bytes / 1e6), "MB more memory.\n")
