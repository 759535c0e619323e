# Lints every R file: the package, its tests and vignettes, and the scripts. It also holds R/ to
# its layers.

# lintr does not see what a file gets from a helper or from source(), so those go on the path.
library(sparserv)
shared <- attach(NULL, name = "helpers")
helpers <- c(
  Sys.glob("tests/testthat/helper-*.R"),
  sprintf("bench/%s.R", c("measure", "models", "group-models", "probability-models", "dated")),
  sprintf("bench/%s.R", c("rivals", "copulas", "storm-models", "learning-laws", "series-models")),
  "bench/climate-models.R", "tools/layers.R"
)
for (file in helpers) sys.source(file, shared, keep.source = FALSE)

lints <- c(
  lintr::lint_package(),
  unlist(lapply(c("bench", "tools"), lintr::lint_dir, relative_path = FALSE), recursive = FALSE)
)
for (lint in lints) print(lint)

faults <- shared$layout_faults()
writeLines(faults)

count <- length(lints) + length(faults)
cat(count, "lints\n")
quit(status = as.integer(count > 0))
