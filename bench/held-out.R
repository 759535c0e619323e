# Fits the model and three copulas to a part of each real record, and scores the joint extremes that
# they predict in the rest, into vignettes/studies/held-out.csv.
#
#   Rscript bench/held-out.R FOLDER

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/copulas.R")
source("bench/records.R")

# For each row, the place of its value from the top of each column, as a share of the rows.
shares <- function(x) apply(-as.matrix(x), 2, rank, ties.method = "random") / nrow(x)

# Half of the events are of a variable and its closest, and half of any. A third need all to pass.
random_event <- function(i, closeness, rows) {
  size <- sample(2:if (i %% 3 == 0) 5 else 12, 1)
  ranked <- if (i %% 2 == 0) order(-closeness[sample(nrow(closeness), 1), ]) else nrow(closeness)
  list(
    columns = if (i %% 2 == 0) ranked[1:size] else sample(ranked, size),
    at_least = if (i %% 3 == 0) size else sample(size - 1, 1), share = runif(1, 10, 50) / rows
  )
}

count_events <- function(shares, events) {
  high <- shares[do.call(pmin, as.data.frame(shares)) <= max(sapply(events, `[[`, "share")), ]
  vapply(events, \(e) sum(rowSums(high[, e$columns] <= e$share) >= e$at_least), 0)
}

# A quarter of the rows is seen, in 25 of 100 stretches, on 16 columns without gaps.
try_once <- function(x, methods) {
  x <- x[, colSums(is.na(x)) == 0]
  x <- unname(x[, sort(sample(ncol(x), min(ncol(x), 16)))])
  seen <- cut(seq_len(nrow(x)), 100, labels = FALSE) %in% sample(100, 25)
  unseen <- shares(x[!seen, ])
  events <- lapply(1:300, random_event, cor(unseen < 0.1), nrow(unseen))
  counts <- count_events(unseen, events)
  vapply(methods, function(draw) {
    rows <- draw(x[seen, ], max(5 * nrow(unseen), 2e4))
    expected <- (count_events(shares(rows), events) + 0.5) / nrow(rows) * nrow(unseen)
    mean(poisson()$dev.resids(counts, expected, 1))
  }, 0)
}

methods <- drawing_methods()
result <- do.call(rbind, Map(function(name, x, seed) {
  set.seed(seed)
  scores <- round(rowMeans(replicate(3, try_once(x, methods))), 2)
  data.frame(data = name, t(scores))
}, names(records), records, 96000 + seq_along(records)))
write.csv(result, "vignettes/studies/held-out.csv", row.names = FALSE)
print(result, row.names = FALSE)
