# How often a fault is found in sound data, and which real records are said to have one.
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

report <- function(title, found) {
  cat("\n", sum(nzchar(found)), " of ", length(found), " ", title, " stop:\n", sep = "")
  for (code in setdiff(found, "")) {
    writeLines(strwrap(paste0(code, ": ", toString(names(found)[found == code]))))
  }
}

series <- unlist(unname(read_series(arguments[[1]])), recursive = FALSE)
level_of <- \(x, ...) faults_of(return_level(x, ..., level = NULL))
report("real series", vapply(series, level_of, "", years = 100))
report("without dates", vapply(series, \(x) level_of(x[[2]], rows = 10 * nrow(x)), ""))
per_year <- \(x) round(nrow(x) / length(unique(substr(x[[1]], 1, 4))))
report("with `per_year`", vapply(series, \(x) level_of(x[[2]], 100, per_year = per_year(x)), ""))

# Every run of some whole years of a daily table. A crash or a drought may have no relative in it.
tables <- read_dated(arguments[[1]])
tables[["Korean rain"]]$Andong <- NULL # It has a true fault.
losses <- tables[["US industries"]]
tables[["US industries, either sign"]] <- data.frame(losses[1], abs(losses[-1]))
faults_of_parts <- function(x, columns) {
  year <- as.POSIXlt(x$date)$year + 1900
  spans <- expand.grid(from = unique(year), n = c(2, 3, 5, 10, 20))
  spans$to <- spans$from + spans$n - 1
  spans <- spans[spans$to <= max(year), ]
  found <- mapply(spans$from, spans$to, FUN = function(from, to) {
    faults_of(sparse_rv_directions(x[year >= from & year <= to, columns], na = "omit"))
  })
  setNames(found, paste0(spans$from, "-", spans$to))
}
report("parts of real tables", unlist(lapply(tables, faults_of_parts, TRUE)))
report("without dates", unlist(lapply(tables, faults_of_parts, -1)))
