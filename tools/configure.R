# Checks the Rust toolchain and writes src/Makevars. Runs at installation, with base R only.
# tests/testthat/test-configure.R runs it as each system, with stand-ins for cargo and rustc.

give_up <- function(...) {
  stop(paste(c("", "", ..., ""), collapse = "\n"), call. = FALSE)
}

ask <- function(tool, ...) {
  suppressWarnings(system2(tool, c(...), stdout = TRUE, stderr = TRUE))
}

# R started from a desktop often lacks the PATH of the user's shell.
extend_path <- function(system) {
  homes <- Sys.getenv(c("HOME", "USERPROFILE"))
  folders <- file.path(c(Sys.getenv("CARGO_HOME"), file.path(homes, ".cargo")), "bin")
  folders <- c(folders, if (system == "Darwin") c("/opt/homebrew/bin", "/usr/local/bin"))
  cargo <- if (system == "Windows") "cargo.exe" else "cargo"
  folders <- folders[file.exists(file.path(folders, cargo))]
  Sys.setenv(PATH = paste(c(Sys.getenv("PATH"), folders), collapse = .Platform$path.sep))
}

check_version <- function(tool, minimum) {
  if (!nzchar(Sys.which(tool))) {
    give_up(
      sprintf("sparserv needs Rust %s or later, but `%s` is neither on the PATH", minimum, tool),
      "nor in ~/.cargo/bin. Install Rust with rustup or your system's package manager,",
      "then install sparserv again."
    )
  }
  said <- ask(tool, "--version")
  line <- grep(paste0("^", tool, " [0-9]+\\.[0-9]+"), said, value = TRUE)
  if (length(line) == 0) {
    give_up(
      sprintf("`%s --version` failed:", tool), said,
      "If you use rustup, `rustup default stable` sets up a toolchain."
    )
  }
  message("Using ", line[[1]])
  found <- numeric_version(sub("^[a-z]+ ([0-9]+\\.[0-9]+).*", "\\1", line[[1]]))
  if (found < minimum) {
    give_up(
      sprintf("sparserv needs Rust %s or later, but %s is %s.", minimum, Sys.which(tool), found),
      "Run `rustup update stable`, or put a newer toolchain first on the PATH."
    )
  }
}

# What R links with. It is always named, since cargo's own settings may name another. R on Windows
# needs the GNU target, and a Mac can have R for one processor and Rust for the other.
find_target <- function(system, arch) {
  arm <- arch %in% c("aarch64", "arm64")
  switch(system,
    Windows = if (arm) "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu",
    Darwin = if (arm) "aarch64-apple-darwin" else "x86_64-apple-darwin",
    sub("^host: ", "", grep("^host: ", ask("rustc", "-vV"), value = TRUE))
  )
}

check_target <- function(target) {
  said <- ask("rustc", "--print", "target-libdir", "--target", target)
  if (length(list.files(trimws(said), "^libstd.*[.]rlib$")) == 0) {
    give_up(
      sprintf("This R needs the Rust target %s, which is not installed. Run", target), "",
      paste("  rustup target add", target), "", "and then install sparserv again."
    )
  }
}

# R unpacks the crates itself, since macOS need not have xz.
unpack_crates <- function() {
  utils::untar("src/rust/vendor.tar.xz", exdir = "src/rust", tar = "internal")
  dir.create("src/rust/.cargo", showWarnings = FALSE)
  stopifnot(file.copy("src/rust/vendor-config.toml", "src/rust/.cargo/config.toml", TRUE))
}

fill_makevars <- function(system, target, vendored) {
  windows <- system == "Windows"
  list(
    # The shell that make runs separates the PATH at colons, so C:/ must be written /C/.
    CARGO_FOLDER = sub("^([A-Za-z]):", "/\\1", chartr("\\", "/", dirname(Sys.which("cargo")))),
    TARGET = target,
    CARGO_FLAGS = if (vendored) "--offline --jobs 2",
    CARGO_ENV = c(
      # The user's own settings must not make a panic end R.
      "CARGO_PROFILE_RELEASE_PANIC=unwind",
      if (vendored) 'CARGO_HOME="`pwd`/.cargo"',
      if (windows) 'LIBRARY_PATH="$$LIBRARY_PATH;$(CURDIR)/rust/target"'
    ),
    # Rust asks the linker for libgcc_eh, which Rtools lacks and does not need.
    PREPARE = if (windows) "mkdir -p rust/target && touch rust/target/libgcc_eh.a" else "true",
    # R CMD check would also search the static library, and object to Rust's `abort` in it.
    TIDY = if (vendored) "rm -rf rust/vendor rust/.cargo rust/target" else "true",
    SYSTEM_LIBS = switch(system,
      # Export R's entry point only, and drop what Rust's standard library leaves unused.
      # A release also drops the local names, which only a debugger reads.
      Linux = c(
        "-Wl,--exclude-libs,ALL -Wl,--gc-sections -Wl,--strip-debug -pthread -ldl",
        if (vendored) "-Wl,--discard-all"
      ),
      Windows = "-lws2_32 -ladvapi32 -luserenv -lbcrypt -lntdll"
    )
  )
}

configure <- function(system = Sys.info()[["sysname"]], arch = R.version$arch) {
  requirements <- read.dcf("DESCRIPTION", "SystemRequirements")
  minimum <- sub(".*rustc \\(>= ([0-9.]+)\\).*", "\\1", requirements)
  extend_path(system)
  check_version("cargo", minimum)
  check_version("rustc", minimum)
  target <- find_target(system, arch)
  check_target(target)
  # A release tarball carries its crates. It builds offline and keeps out of the user's home. A
  # checkout uses the user's own cargo cache and keeps its build, so that the next one is quick.
  vendored <- file.exists("src/rust/vendor.tar.xz")
  if (vendored) {
    unpack_crates()
  }

  text <- readLines("src/Makevars.in")
  settings <- fill_makevars(system, target, vendored)
  for (name in names(settings)) {
    value <- paste(settings[[name]], collapse = " ")
    text <- gsub(paste0("@", name, "@"), value, text, fixed = TRUE)
  }
  output <- file(if (system == "Windows") "src/Makevars.win" else "src/Makevars", "wb")
  on.exit(close(output))
  writeLines(text, output)
}

if (sys.nframe() == 0) {
  configure()
}
