# Messages are built with sprintf() from fixed templates, so a user's text is only ever data.

stop_sparserv <- function(class, ..., parent = NULL, call = user_frame()) {
  rlang::abort(
    c(...),
    class = c(paste0("sparserv_error_", class), "sparserv_error"),
    call = call, parent = parent
  )
}

# An error that keeps the class of its `cause`, and shows it underneath.
stop_caused <- function(cause, class, message, call = user_frame()) {
  own <- sub("^sparserv_error_", "", grep("^sparserv_error_", class(cause), value = TRUE))
  cause$call <- NULL
  stop_sparserv(c(class, own), message, parent = cause, call = call)
}

# rlang::warn() takes over a millisecond, which a quick fit would feel.
warn_sparserv <- function(class, ...) {
  lines <- c(...)
  bullets <- c(i = cli::col_blue(cli::symbol$info), x = cli::col_red(cli::symbol$cross))
  bullets <- bullets[rlang::names2(lines)]
  warning(rlang::warning_cnd(
    c(paste0("sparserv_warning_", class), "sparserv_warning"),
    message = paste(ifelse(is.na(bullets), lines, paste(bullets, lines)), collapse = "\n")
  ))
}

inform_sparserv <- function(class, ...) {
  rlang::inform(c(...), class = c(paste0("sparserv_message_", class), "sparserv_message"))
}

# Goes on past the faults that would stop a fit, which still lists them.
regardless <- function(expr) {
  withCallingHandlers(expr, sparserv_error_finding = function(condition) {
    tryInvokeRestart("sparserv_go_on")
  })
}

# For fits that the package makes itself, many times over.
quietly <- function(expr) {
  withCallingHandlers(
    regardless(expr),
    sparserv_warning = function(condition) invokeRestart("muffleWarning"),
    sparserv_message = function(condition) invokeRestart("muffleMessage")
  )
}

# The frame of the function that the user called: the last of ours in the chain of callers. Base
# R's functions may lie between ours, as lapply() and tryCatch() do.
user_frame <- function() {
  home <- topenv()
  parents <- sys.parents()
  frame <- found <- sys.nframe()
  while (frame > 0) {
    owner <- environment(sys.function(frame))
    if (identical(owner, home)) {
      found <- frame
    } else if (!is.null(owner) && !environmentName(topenv(owner)) %in% c("sparserv", "base")) {
      break
    }
    frame <- if (parents[[frame]] < frame) parents[[frame]] else 0
  }
  sys.frame(found)
}

need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_sparserv(
      "package",
      sprintf("The package %s is needed %s.", package, purpose),
      i = sprintf("Install it with `install.packages(\"%s\")`.", package)
    )
  }
}
