# How often a fault is found in sound data, and which real series have one.
# Writes vignettes/studies/sound.csv: Rscript bench/sound.R FOLDER [SAMPLES]

library(sparserv)
source("bench/sound-models.R")
source("bench/dated.R")
options(cli.progress_show_after = Inf)
arguments <- commandArgs(TRUE)
samples <- as.integer(c(arguments[-1], 200)[[1]])

# The codes of the faults that stop a call. A lack of large values is none.
faults_of <- function(call) {
  found <- rlang::catch_cnd(suppressMessages(call), c("error", "sparserv_warning_withheld"))
  codes <- sub("sparserv_(error|warning)_", "", class(found)[1])
  if (is.null(found) || codes %in% c("tail", "no_extremes")) "" else codes
}

stops <- function(draw, days) {
  replicate(samples, {
    x <- replicate(3, draw(days))
    dated <- data.frame(date = as.Date("1980-01-01") + seq_len(days), a = x[, 1])
    c(
      dated = faults_of(return_level(dated, 20, level = NULL)),
      undated = faults_of(return_level(x[, 2], 3, per_year = 365.25, level = NULL)),
      directions = faults_of(sparse_rv_directions(x, na = "omit"))
    )
  })
}

years <- c(2, 5, 12, 40)
table <- do.call(rbind, parallel::mclapply(seq_along(sound_models), mc.cores = 2, function(i) {
  set.seed(i)
  do.call(rbind, lapply(years, function(length) {
    found <- stops(sound_models[[i]], round(365.25 * length))
    codes <- table(found[nzchar(found)])
    data.frame(
      model = names(sound_models)[[i]], years = length, t(rowMeans(found != "")),
      codes = toString(paste(names(codes), codes))
    )
  }))
}))
options(width = 160)
print(table, row.names = FALSE, right = FALSE)
print(colMeans(table[3:5]))
write.csv(table[1:5], "vignettes/studies/sound.csv", row.names = FALSE)

series <- unlist(unname(read_series(arguments[[1]])), recursive = FALSE)
found <- vapply(series, \(x) faults_of(return_level(x, 100, level = NULL)), "")
cat(length(series), "real series, of which these stop:\n")
print(split(names(found), found)[unique(found[nzchar(found)])])
