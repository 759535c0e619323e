# Fails unless the check in the folder that is given is clean, and its package within CRAN's limits:
# 5 MB of documentation and 5 MB of data. CRAN sets none on the installed size, which R only notes.

folder <- commandArgs(TRUE)[[1]]
log <- file.path(folder, "00check.log")
found <- tools::check_packages_in_dir_details(logs = log)
found <- found[!found$Status %in% c("OK", "INFO") & found$Check != "installed package size", ]
# conda-forge compiles every package with this flag, which is none of ours.
is_conda <- found$Check == "compilation flags used" &
  grepl(":\\s*.-march=nocona.\\s*$", found$Output)

megabytes <- function(parts) {
  files <- dir(file.path(folder, "sparserv", parts), full.names = TRUE, recursive = TRUE)
  sum(file.size(files)) / 1e6
}
sizes <- c(documentation = megabytes(c("doc", "help", "html")), data = megabytes("data"))
times <- utils::read.delim(file.path(folder, "sparserv-Ex.timings"), row.names = NULL)
seconds <- pmax(times[[2]] + times[[3]], times[[4]])
tests <- readLines(file.path(folder, "tests/testthat.Rout"))
cat(
  utils::tail(grep("^\\[ FAIL", tests, value = TRUE), 1),
  sprintf("Installed %s: %.2f MB.", names(sizes), sizes),
  sprintf("Longest example: %.1f s.", max(seconds)), sep = "\n"
)

faults <- c(
  if (!any(startsWith(readLines(log), "Status:"))) "The check did not end.",
  sprintf("%s: %s", found$Status, found$Check)[!is_conda],
  sprintf("The %s must stay under 5 MB.", names(sizes)[sizes > 5]),
  sprintf("The example of %s takes over 5 s.", times[[1]][seconds > 5])
)
writeLines(faults)
quit(status = as.integer(length(faults) > 0))
