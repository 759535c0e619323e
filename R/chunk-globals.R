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
    names <- find_names(value)
    for (name in c(names$sure, names$unsure)) {
      for (home in find_homes(name, environment(value))) {
        if (startsWith(environmentName(home), "package:")) {
          needs$packages <<- union(needs$packages, sub("package:", "", environmentName(home)))
          next
        }
        found <- tryCatch(home[[name]], error = function(condition) NULL)
        if (is_workspace(home) && (name %in% names$sure || is_small(found))) {
          needs$globals[name] <<- list(found)
        }
        visit(found)
      }
    }
  }
  visit(read)
  needs
}

# What attach() has put on the search path is no more on a worker than the global objects are.
is_workspace <- function(env) {
  attached <- lapply(setdiff(seq_along(search()), length(search())), as.environment)
  any(vapply(attached, identical, NA, env))
}

# No one search finds every name that a function takes from outside. The ordered one misses a name
# that an inner function has as an argument, and the others miss those in formulas. A name that the
# function also assigns is `unsure`: it is most likely local, but the assignment may not always run.
find_names <- function(fun) {
  sure <- union(globals::findGlobals(fun), suppressWarnings(codetools::findGlobals(fun)))
  list(sure = sure, unsure = setdiff(globals::findGlobals(fun, method = "liberal"), sure))
}

# A large table in the workspace must not go to every worker for sharing a local variable's name.
is_small <- function(value) {
  utils::object.size(value) < 1e7 && length(serialize(value, NULL)) < 1e7
}

# Where R finds a name as a variable, and where as a function.
find_homes <- function(name, start) {
  chain <- c(list(start), rlang::env_parents(start, emptyenv()))
  defining <- Filter(function(env) exists(name, env, inherits = FALSE), chain)
  is_function <- function(env) tryCatch(is.function(env[[name]]), error = function(condition) FALSE)
  unique(c(utils::head(defining, 1), Find(is_function, defining)))
}
