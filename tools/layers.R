# The faults in the layout of R/, for lint.R. The layers are those that docs/architecture.md lists.

# The layer of each file, by its row in the table under the heading.
read_layers <- function(guide = "docs/architecture.md", heading = "## The layers of `R/`") {
  lines <- readLines(guide)
  lines <- lines[-seq_len(match(heading, lines))]
  rows <- grep("^\\| [0-9]+", lines[cumsum(startsWith(lines, "## ")) == 0], value = TRUE)
  files <- regmatches(rows, gregexpr("(?<=`)[a-z-]+[.]R(?=`)", rows, perl = TRUE))
  stats::setNames(rep(seq_along(rows), lengths(files)), unlist(files))
}

# A row for each `name` that one file uses and another defines. A name that two define is a fault.
read_uses <- function(folder) {
  defined <- lapply(stats::setNames(nm = dir(folder)), function(file) {
    is_definition <- function(call) is.call(call) && identical(call[[1]], quote(`<-`))
    calls <- Filter(is_definition, as.list(parse(file.path(folder, file), keep.source = FALSE)))
    stats::setNames(lapply(calls, `[[`, 3), vapply(calls, function(call) paste(call[[2]]), ""))
  })
  homes <- rep(names(defined), lengths(defined))
  names <- unlist(lapply(defined, names), use.names = FALSE)
  uses <- do.call(rbind, Map(function(file, values) {
    free <- function(value) codetools::findGlobals(as.function(list(value), baseenv()))
    used <- intersect(unlist(lapply(values, free)), names[homes != file])
    data.frame(from = rep(file, length(used)), to = homes[match(used, names)], name = used)
  }, names(defined), defined))
  structure(uses, repeated = unique(names[duplicated(names)]))
}

# The uses that lie on a circle: those whose far end leads back.
in_circles <- function(uses) {
  files <- union(uses$from, uses$to)
  reaches <- table(factor(uses$from, files), factor(uses$to, files)) > 0
  for (via in files) {
    reaches <- reaches | outer(reaches[, via], reaches[via, ], `&`)
  }
  uses[reaches[cbind(uses$to, uses$from)], ]
}

layout_faults <- function(folder = "R", layers = read_layers()) {
  uses <- read_uses(folder)
  describe <- function(own, fault) {
    sprintf("%s uses `%s` of %s, %s.", own$from, own$name, own$to, fault)
  }
  c(
    sprintf("docs/architecture.md does not place %s.", setdiff(dir(folder), names(layers))),
    sprintf("docs/architecture.md lists %s, which is gone.", setdiff(names(layers), dir(folder))),
    sprintf("docs/architecture.md places %s twice.", names(layers)[duplicated(names(layers))]),
    sprintf("`%s` is defined twice.", attr(uses, "repeated")),
    describe(uses[which(layers[uses$to] > layers[uses$from]), ], "which is in a later layer"),
    describe(in_circles(uses), "which closes a circle")
  )
}
