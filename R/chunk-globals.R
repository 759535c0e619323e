# What `read` needs on a worker: the objects of the user's workspace, and the attached packages,
# that it or the functions that it calls refer to. A function's own enclosures travel with it.
#
# future's own search would also copy those enclosures into the worker's workspace, where a local
# variable can take the place of a global one of the same name.
find_needs <- function(read) {
  needs <- list(globals = list(), packages = character())
  visited <- list()
  visit <- function(value) {
    ours <- typeof(value) == "closure" && !isNamespace(environment(value))
    if (!ours || any(vapply(visited, identical, NA, value))) {
      return()
    }
    visited[[length(visited) + 1]] <<- value
    for (name in globals::findGlobals(value)) {
      for (home in find_homes(name, environment(value))) {
        if (identical(home, globalenv())) {
          needs$globals[name] <<- list(home[[name]])
        }
        if (startsWith(environmentName(home), "package:")) {
          needs$packages <<- union(needs$packages, sub("package:", "", environmentName(home)))
        } else {
          visit(tryCatch(home[[name]], error = function(condition) NULL))
        }
      }
    }
  }
  visit(read)
  needs
}

# Where R finds a name as a variable, and where as a function.
find_homes <- function(name, start) {
  chain <- c(list(start), rlang::env_parents(start, emptyenv()))
  defining <- Filter(function(env) exists(name, env, inherits = FALSE), chain)
  is_function <- function(env) tryCatch(is.function(env[[name]]), error = function(condition) FALSE)
  unique(c(utils::head(defining, 1), Find(is_function, defining)))
}
