# Answers task C3 of the EVA 2023 data challenge, into vignettes/studies/coputopia.csv.
#
#   Rscript bench/coputopia.R FOLDER
#
# The folder holds coputopia.csv: the columns Y1, Y2 and Y3 of the challenge's data, which have
# standard Gumbel margins (Rohrbeck, Simpson and Tawn; doi:10.15125/BATH-01399).

library(sparserv)
source("bench/unchecked.R")
unchecked()
fit <- group_directions(read.csv(file.path(commandArgs(TRUE), "coputopia.csv")))
gumbel <- function(values) exp(-exp(-values))
ask <- function(units, scale) {
  below <- scale(c(Y3 = -log(log(2))))
  answers <- rbind(
    prob_joint(fit, scale(c(Y1 = 6, Y2 = 6, Y3 = 6)), units = units),
    prob_joint(fit, scale(c(Y1 = 7, Y2 = 7)), below = below, units = units)
  )
  data.frame(
    event = c("Y1, Y2, Y3 > 6", "Y1, Y2 > 7 and Y3 below its median"), truth = c(5.38e-5, 2.98e-5),
    margins = if (units == "data") "fitted" else "known", signif(answers[1:3], 3)
  )
}
result <- rbind(ask("quantile", gumbel), ask("data", identity))
write.csv(result, "vignettes/studies/coputopia.csv", row.names = FALSE)
print(result, row.names = FALSE)
