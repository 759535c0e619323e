# How many groups of one half of a real record are lost in the other, and whether the order of the
# columns matters, into vignettes/studies/halves.csv.
#
#   Rscript bench/halves.R FOLDER

library(sparserv)
source("bench/unchecked.R")
unchecked()
source("bench/records.R")
source("bench/rivals.R")
options(cli.progress_show_after = Inf)

groups_of <- function(x) directions(suppressWarnings(group_directions(x, na = "pairwise")))

lost_in_split <- function(x) {
  block <- (seq_len(nrow(x)) - 1) %/% 30
  first <- block %in% sample(unique(block), max(block + 1) / 2)
  found <- list(groups_of(x[first, ]), groups_of(x[!first, ]))
  c(best_overlaps(found[[1]], found[[2]]), best_overlaps(found[[2]], found[[1]])) < 0.5
}

study <- function(name, x) {
  whole <- groups_of(x)
  order <- sample(ncol(x))
  shuffled <- lapply(groups_of(x[, order]), \(set) sort(order[set]))
  lost <- unlist(replicate(10, lost_in_split(x), FALSE))
  data.frame(
    record = name, whole = length(whole), half = length(lost) / 20, lost = mean(lost),
    same = setequal(whole, shuffled)
  )
}

set.seed(99000)
names <- c("US industries", "Danube", "Flight delays", "Korean rain", "S&P 500", "Iberian rain")
result <- do.call(rbind, Map(study, names, records[names]))
result <- rbind(result, with(result, data.frame(
  record = "All", whole = sum(whole), half = sum(half), lost = weighted.mean(lost, half),
  same = all(same)
)))
result$lost <- round(result$lost, 2)
print(result, row.names = FALSE)
write.csv(result, "vignettes/studies/halves.csv", row.names = FALSE)
