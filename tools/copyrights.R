# Prints the authors and licences of the locked crates. Stops if one of them declares a later Rust
# than DESCRIPTION does, or if DESCRIPTION and Cargo.toml disagree.

flags <- c("metadata", "--locked", "--format-version=1", "--manifest-path=src/rust/Cargo.toml")
crates <- jsonlite::fromJSON(system2("cargo", flags, stdout = TRUE))$packages
ours <- is.na(crates$source)

stated <- sub(".*>= ([0-9.]+).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements")[[1]])
needed <- max(numeric_version(na.omit(crates$rust_version)))
if (needed != stated || any(crates$rust_version[ours] != stated)) {
  stop("DESCRIPTION states Rust ", stated, ", but the crates need ", format(needed), call. = FALSE)
}

crates <- crates[!ours, ]
authors <- mapply(function(name, authors) {
  if (length(authors) == 0) authors <- paste("the", name, "developers")
  toString(sub(" *<.*", "", authors))
}, crates$name, crates$authors)
cat(
  "The source of this package bundles these Rust crates in src/rust/vendor.tar.xz, each with its",
  "own licence files.\n",
  sprintf(
    "%s %s\n  Authors: %s\n  Licence: %s\n", crates$name, crates$version, authors, crates$license
  ),
  sep = "\n"
)
