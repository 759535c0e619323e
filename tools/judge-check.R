# Fails unless the check in the folder that is given is clean, and its package within CRAN's limits.
# A current R only mentions the size, so that is measured here.

folder <- commandArgs(TRUE)[[1]]
log <- file.path(folder, "00check.log")
found <- tools::check_packages_in_dir_details(logs = log)
found <- found[!found$Status %in% c("OK", "INFO"), ]
# conda-forge compiles every package with this flag, which is none of ours.
is_conda <- found$Check == "compilation flags used" &
  grepl(":\\s*.-march=nocona.\\s*$", found$Output)

size <- system2("du", c("-sk", shQuote(file.path(folder, "sparserv"))), stdout = TRUE)
size <- as.double(sub("\\s.*", "", size))
times <- utils::read.delim(file.path(folder, "sparserv-Ex.timings"), row.names = NULL)
seconds <- pmax(times[[2]] + times[[3]], times[[4]])
tests <- readLines(file.path(folder, "tests/testthat.Rout"))
cat(
  utils::tail(grep("^\\[ FAIL", tests, value = TRUE), 1),
  sprintf("Installed: %.0f kB. Longest example: %.1f s.", size, max(seconds)), sep = "\n"
)

faults <- c(
  if (!any(startsWith(readLines(log), "Status:"))) "The check did not end.",
  sprintf("%s: %s", found$Status, found$Check)[!is_conda],
  if (size > 5 * 1024) "The installed package must stay under 5 MB.",
  sprintf("The example of %s takes over 5 s.", times[[1]][seconds > 5])
)
writeLines(faults)
quit(status = as.integer(length(faults) > 0))
