# Fits the law of Theta to the real records, into vignettes/studies/theta-records.csv. Over the
# pairs that share a face, it sets the law's chi beside that of the data.

library(sparserv)
source("bench/unchecked.R")
unchecked()
options(cli.progress_show_after = Inf)
source("bench/records.R")
records$Delaware <- read.csv(file.path(folder, "delaware-flow.csv.gz"))
records$Delaware <- as.matrix(Filter(is.numeric, records$Delaware))

rows <- Map(function(x, name) {
  fit <- auto_directions(x, na = "omit")
  law <- fit_theta(fit)
  chi <- tail_dependence(law)
  joined <- lower.tri(chi) & chi > 0
  seen <- tail_dependence(fit)[joined]
  if (any(joined)) {
    data.frame(
      record = name, joined = sum(rowSums(chi > 0) > 1), faces = sum(tidy(law)$size > 1),
      seen = round(mean(seen), 2), law = round(mean(chi[joined]), 2),
      error = round(mean(abs(chi[joined] - seen)), 2)
    )
  }
}, records, names(records))
write.csv(do.call(rbind, rows), "vignettes/studies/theta-records.csv", row.names = FALSE)
