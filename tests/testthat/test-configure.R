# tools/configure.R as each system. Its Makevars then run in make, with stand-ins for Rust's tools.

skip_on_os("windows")
# In a checkout, or where R CMD check unpacks the source.
sources <- test_path(c("../..", "../../00_pkg_src/sparserv"))
sources <- sources[file.exists(file.path(sources, "tools/configure.R"))]
skip_if(length(sources) == 0 || !nzchar(Sys.which("make")), "the source or make is not at hand")
sources <- normalizePath(sources[[1]])

write_command <- function(path, ...) {
  dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
  writeLines(c("#!/bin/sh", ...), path)
  Sys.chmod(path, "755")
}

# Moves into a copy of the source, with a PATH that has no xz and no tar. Rust goes into `bin`.
local_machine <- function(version = "1.85.0", targets = "own-linux", bin = "bin",
                          env = parent.frame()) {
  root <- normalizePath(withr::local_tempdir("a folder ", .local_envir = env))
  withr::local_dir(root, .local_envir = env)
  lapply(c("bin", "src/rust", file.path("lib", targets)), dir.create, FALSE, TRUE)
  file.copy(file.path(sources, c("DESCRIPTION", "src/Makevars.in")), ".")
  file.rename("Makevars.in", "src/Makevars.in")
  file.create(file.path("lib", targets, "libstd-1.rlib"))
  file.symlink(Sys.which(c("make", "mkdir", "touch", "rm", "true", "echo")), "bin")
  write_command(
    file.path(bin, "rustc"), '[ "$1" = -vV ] && echo host: own-linux && exit',
    sprintf('if [ "$1" = --print ]; then echo "%s/lib/$4"; else echo rustc %s; fi', root, version)
  )
  write_command(
    file.path(bin, "cargo"), sprintf('[ "$1" = --version ] && echo cargo %s && exit', version),
    'echo "arguments: $*"; echo "home: $CARGO_HOME"; echo "libraries: $LIBRARY_PATH"',
    'echo "crates:" vendor/*/* .cargo/*'
  )
  withr::local_envvar(
    PATH = file.path(root, "bin"), HOME = root, USERPROFILE = NA, CARGO_HOME = NA,
    LIBRARY_PATH = NA, MAKEFLAGS = NA, .local_envir = env
  )
  root
}

configure_as <- function(system, arch = "x86_64") {
  script <- new.env()
  sys.source(file.path(sources, "tools/configure.R"), script)
  withr::local_envvar(PATH = Sys.getenv("PATH"))
  suppressMessages(script$configure(system, arch))
}

# What cargo was given, and what R would link.
build <- function(makevars = "Makevars") {
  writeLines(c("library:", "\t@echo links: $(PKG_LIBS)"), "src/rules")
  said <- system2("make", c("-s -C src SHLIB=library -f", makevars, "-f rules"), stdout = TRUE)
  as.list(stats::setNames(sub("^[a-z]+: ?", "", said), sub(":.*", "", said)))
}

test_that("Linux builds for its own target whatever cargo is set to, in the user's cargo home", {
  local_machine()
  withr::local_envvar(CARGO_BUILD_TARGET = "wasm32-unknown-unknown")
  configure_as("Linux")
  done <- build()
  expect_identical(
    done$arguments, "build --lib --release --locked --target-dir target --target own-linux"
  )
  expect_identical(done$home, "")
  expect_match(done$links, "^rust/target/own-linux/release/libsparserv.a .*--exclude-libs")
})

test_that("Windows builds for the GNU target of its processor", {
  targets <- c(x86_64 = "x86_64-pc-windows-gnu", aarch64 = "aarch64-pc-windows-gnullvm")
  root <- local_machine(targets = targets)
  for (arch in names(targets)) {
    configure_as("Windows", arch)
    done <- build("Makevars.win")
    expect_match(done$arguments, paste0("--target ", targets[[arch]], "$"))
    expect_match(done$links, paste0(targets[[arch]], "/release/libsparserv.a -lws2_32"))
    expect_identical(done$libraries, paste0(";", root, "/src/rust/target"))
  }
  expect_true(file.exists("src/rust/target/libgcc_eh.a") && !file.exists("src/Makevars"))
})

test_that("macOS builds a tarball offline without xz, and with Rust only in the home folder", {
  crates <- withr::local_tempdir()
  long <- strrep("long-name-", 12)
  dir.create(file.path(crates, "vendor/crate"), recursive = TRUE)
  file.create(file.path(crates, "vendor/crate", long))
  withr::with_dir(crates, suppressWarnings(
    utils::tar("vendor.tar.xz", "vendor", compression = "xz", tar = Sys.which("tar"))
  ))
  skip_if_not(file.exists(file.path(crates, "vendor.tar.xz")), "tar cannot write xz")

  root <- local_machine(targets = "aarch64-apple-darwin", bin = ".cargo/bin")
  file.copy(file.path(crates, "vendor.tar.xz"), "src/rust")
  file.create("src/rust/vendor-config.toml")
  configure_as("Darwin", "aarch64")
  done <- build()
  expect_match(done$arguments, "--offline --jobs 2 --target aarch64-apple-darwin$")
  expect_identical(done$crates, paste0("vendor/crate/", long, " .cargo/config.toml"))
  expect_identical(done$home, file.path(root, "src/rust/.cargo"))
  expect_identical(done$links, "rust/target/aarch64-apple-darwin/release/libsparserv.a")
  expect_setequal(dir("src/rust", all.files = TRUE, no.. = TRUE), dir("src/rust", "^vendor[.-]"))
})

test_that("a missing target gives the command that adds it", {
  local_machine(targets = c("x86_64-pc-windows-msvc", "aarch64-apple-darwin"))
  expect_error(configure_as("Windows"), "rustup target add x86_64-pc-windows-gnu\n")
  expect_error(configure_as("Darwin"), "rustup target add x86_64-apple-darwin\n")
  expect_identical(dir("src", "^Makevars"), "Makevars.in")
})

test_that("a compiler that is old, broken or absent is named, with a remedy", {
  local_machine(version = "1.70.0")
  expect_error(configure_as("Linux"), "Rust 1.71 or later, but .*cargo is 1.70.*rustup update")
  write_command("bin/cargo", "echo cargo 1.100.0-nightly")
  expect_error(configure_as("Linux"), "rustc is 1.70")
  write_command("bin/rustc", "echo 'error: no default toolchain' >&2; exit 1")
  expect_error(configure_as("Linux"), "no default toolchain.*rustup default stable")
  unlink("bin/cargo")
  expect_error(configure_as("Linux"), "`cargo` is neither on the PATH")
})
