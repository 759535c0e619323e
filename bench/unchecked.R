# The studies score and time every answer, also one that a finding would withhold or correct. So
# this masks the package's functions by ones that ignore the findings, apart from those `heeded`.
unchecked <- function(heeded = NULL) {
  package <- asNamespace("sparserv")
  ignore <- setdiff(rownames(package$outcomes), heeded)
  for (name in getNamespaceExports(package)) {
    own <- get(name, package)
    if (is.function(own) && "ignore" %in% names(formals(own))) {
      formals(own)$ignore <- ignore
      assign(name, own, globalenv())
    }
  }
}
