# Lists or installs the R packages that DESCRIPTION asks for and the library lacks. `all` lists
# those that do not come with R.
#   Rscript tools/packages.R list|install|all [dev|site]

args <- commandArgs(TRUE)
needs <- c(dev = "Config/Needs/development", site = "Config/Needs/website")
fields <- c("Imports", "Suggests", needs[names(needs) %in% args])
entries <- trimws(unlist(strsplit(read.dcf("DESCRIPTION", fields), ",")))
packages <- sub("[ (].*", "", entries)
minimum <- ifelse(grepl(">=", entries), gsub(".*>= *|\\)", "", entries), "0.0")

lacking <- function() {
  present <- mapply(function(package, minimum) {
    nzchar(system.file(package = package)) && packageVersion(package) >= minimum
  }, packages, minimum)
  packages[!present]
}

if (args[[1]] == "list") {
  cat(lacking())
} else if (args[[1]] == "all") {
  cat(setdiff(packages, rownames(installed.packages(priority = "base"))))
} else {
  # Rscript cannot ask, as an interactive R would, whether to make a personal library.
  if (file.access(.libPaths()[[1]], 2) != 0) {
    personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][[1]]
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(personal, .libPaths()))
  }
  if (length(lacking()) > 0) {
    if ("@CRAN@" %in% getOption("repos")) chooseCRANmirror(ind = 1, local.only = TRUE)
    install.packages(lacking())
  }
  if (length(lacking()) > 0) {
    stop("Could not install ", toString(lacking()), call. = FALSE)
  }
}
