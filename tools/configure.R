# Checks the Rust toolchain and writes src/Makevars. Runs at installation, with base R only.

windows <- .Platform$OS.type == "windows"
requirements <- read.dcf("DESCRIPTION", "SystemRequirements")
minimum <- sub(".*rustc \\(>= ([0-9.]+)\\).*", "\\1", requirements)

give_up <- function(...) {
  message(paste(c("", ..., ""), collapse = "\n"))
  quit(status = 1)
}

# R started from a desktop often lacks the PATH of the user's shell.
homes <- Sys.getenv(c("HOME", "USERPROFILE"))
folders <- file.path(c(Sys.getenv("CARGO_HOME"), file.path(homes, ".cargo")), "bin")
folders <- folders[file.exists(file.path(folders, if (windows) "cargo.exe" else "cargo"))]
Sys.setenv(PATH = paste(c(Sys.getenv("PATH"), folders), collapse = .Platform$path.sep))

version_of <- function(tool) {
  if (!nzchar(Sys.which(tool))) {
    give_up(
      sprintf("sparserv needs Rust %s or later, but `%s` is neither on the PATH", minimum, tool),
      "nor in ~/.cargo/bin. Install Rust with rustup or your system's package manager,",
      "then install sparserv again."
    )
  }
  said <- suppressWarnings(system2(tool, "--version", stdout = TRUE, stderr = TRUE))
  line <- grep(paste0("^", tool, " [0-9]+\\.[0-9]+"), said, value = TRUE)
  if (length(line) == 0) {
    give_up(
      sprintf("`%s --version` failed:", tool), said,
      "If you use rustup, `rustup default stable` sets up a toolchain."
    )
  }
  message("Using ", line[[1]])
  numeric_version(sub("^[a-z]+ ([0-9]+\\.[0-9]+).*", "\\1", line[[1]]))
}

for (tool in c("cargo", "rustc")) {
  found <- version_of(tool)
  if (found < minimum) {
    give_up(
      sprintf("sparserv needs Rust %s or later, but %s is %s.", minimum, Sys.which(tool), found),
      "Run `rustup update stable`, or put a newer toolchain first on the PATH."
    )
  }
}

settings <- list(
  # The shell that make runs separates the PATH at colons, so C:/ must be written /C/.
  CARGO_FOLDER = sub("^([A-Za-z]):", "/\\1", chartr("\\", "/", dirname(Sys.which("cargo")))),
  TARGET_FOLDER = "", CARGO_ENV = "", CARGO_FLAGS = "", PREPARE = "true", TIDY = "true",
  SYSTEM_LIBS = ""
)
add <- function(name, text) settings[[name]] <<- paste(settings[[name]], text)

if (Sys.info()[["sysname"]] == "Linux") {
  # Export R's entry point only, and drop what Rust's standard library leaves unused.
  add("SYSTEM_LIBS", "-Wl,--exclude-libs,ALL -Wl,--gc-sections -Wl,--strip-debug -pthread -ldl")
}

# A release tarball carries its crates. It builds offline and keeps out of the user's home. A
# checkout uses the user's own cargo cache and keeps its build, so that the next one is quick.
if (file.exists("src/rust/vendor.tar.xz")) {
  add("PREPARE", paste(
    "&& cd rust && xz -dc vendor.tar.xz | tar -xf -",
    "&& mkdir -p .cargo && cp vendor-config.toml .cargo/config.toml"
  ))
  add("CARGO_ENV", 'CARGO_HOME="`pwd`/.cargo"')
  add("CARGO_FLAGS", "--offline --jobs 2")
  add("TIDY", "&& rm -rf rust/vendor rust/.cargo rust/target")
}

if (windows) {
  arm <- R.version$arch == "aarch64"
  target <- if (arm) "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
  settings$TARGET_FOLDER <- paste0(target, "/")
  add("CARGO_FLAGS", paste("--target", target))
  add("SYSTEM_LIBS", "-lws2_32 -ladvapi32 -luserenv -lbcrypt -lntdll")
  # Rust asks the linker for libgcc_eh, which Rtools lacks and does not need.
  add("PREPARE", '&& mkdir -p "$(CURDIR)/rust/target" && touch "$(CURDIR)/rust/target/libgcc_eh.a"')
  add("CARGO_ENV", 'LIBRARY_PATH="$$LIBRARY_PATH;$(CURDIR)/rust/target"')
}

text <- readLines("src/Makevars.in")
for (name in names(settings)) {
  text <- gsub(paste0("@", name, "@"), settings[[name]], text, fixed = TRUE)
}
output <- file(if (windows) "src/Makevars.win" else "src/Makevars", "wb")
writeLines(text, output)
close(output)
