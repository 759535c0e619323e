# Calls every function of the binding, on one thread and on the pool, for `make memcheck`. With the
# argument `torture`, R collects garbage at every allocation inside those calls.

library(sparserv)
binding <- ls(asNamespace("sparserv"), pattern = "^rs_")
torture <- "torture" %in% commandArgs(TRUE)
called <- character()

watch <- function(name) {
  routine <- get(name, asNamespace("sparserv"))
  watched <- function(...) {
    args <- list(...)
    called <<- union(called, name)
    plain <- do.call(routine, args)
    if (torture) {
      gctorture(TRUE)
      tortured <- do.call(routine, args)
      gctorture(FALSE)
      stopifnot(identical(tortured, plain))
    }
    plain
  }
  utils::assignInNamespace(name, watched, "sparserv")
}
invisible(lapply(binding, watch))

exercise <- function(n) {
  x <- sim_blocks(n, 1:2)$x
  frame <- data.frame(a = x[, 1], b = as.integer(pmin(x[, 2], 1e9)), c = c(NA, x[-1, 3]))
  fit <- auto_directions(frame, na = "omit")
  list(
    predict(fit, frame), predict(fit, frame[2:9, ]), predict(fit, frame[-2, ]),
    summary(fit), direction_errors(fit, list(1)),
    predict(group_directions(frame, na = "pairwise")), sim_logistic(n, list(1:2)),
    prob_joint(group_directions(frame, na = "zero"), c(b = 99, c = 99), given = c(a = 2)),
    prob_joint(group_directions(frame, na = "zero"), c(b = 99, c = 99), at_least = 1:2),
    simulate(group_directions(frame, na = "pairwise"), 9, above = c(b = 99, c = 99), at_least = 1),
    lapply(list(NULL, 1), function(at_least) {
      dated <- group_directions(data.frame(.Date(seq_len(n)), x))
      return_level(dated, 2, at_least = at_least)
    }),
    simulate(group_directions(cbind(.Date(7 * seq_len(n)), frame), na = "pairwise"), years = 3),
    return_level(group_directions(x), rows = 99, weights = c(V1 = 1, V2 = 2)),
    joint_model(group_directions(frame, na = "pairwise")),
    prob_joint(
      group_directions(frame, na = "zero", trend = seq_len(n)), c(b = 99, c = 99), at = c(1, n)
    ),
    group_directions(cbind(.Date(30 * seq_len(n)), frame), na = "pairwise"),
    prob_joint(data.frame(a = x[, 1], b = seq_len(n) + 9L), c(a = 99, b = 99), level = NULL),
    muscle_directions(x, 5:6 * 9),
    damex_directions(x), clef_directions(x), sparse_rv_directions(x, t = 50), tail_index(x),
    sparse_rv_directions(x, p = 0.3, power = 2), plot(sparse_rv_directions(x), "path"),
    decluster_runs(x, 50), to_pareto(frame), proj_simplex(frame), proj_simplex(c(x), 9, "pivot"),
    proj_simplex(x, method = "sort"), try(proj_simplex(c(1, Inf)), silent = TRUE),
    sim_gaussian(n, 3), sim_max_linear(n, diag(3)), prob_z_cone(1, diag(2)),
    prob_z_cone(1:2, theta_logistic(3, 0.5)), sim_z(n, theta_logistic(3, 0.5)),
    sim_z(n, theta_husler_reiss(1 - diag(3))), extreme_angles(fit),
    fit_theta(fit), tail_dependence(fit), tail_dependence(fit, "tpdm"),
    tail_dependence(theta_husler_reiss(1 - diag(3))),
    compare_directions(fit, theta_logistic(3, 0.5)), compare_directions(fit, fit, times = 9),
    prob_theta_above(c(0.1, 0.1), sim_z(n, c(0.6, 0.4)))
  )
}

set.seed(1)
sizes <- if (torture) 300 else c(300, 3e4)
invisible(sparserv:::quietly(lapply(sizes, exercise)))
parts <- list(irish_wind[1:99, 1:3], irish_wind[100:200, 1:3])
invisible(suppressWarnings(lapply(list(NULL, 20), function(k) {
  sparse_rv_directions(chunked_data(parts, identity), k, margins = "rank")
})))
invisible(suppressWarnings(damex_directions(chunked_data(parts, identity))))
invisible(suppressWarnings(group_directions(chunked_data(parts, identity))))
slipped <- irish_wind[1:1500, 1:3]
slipped[700:730, 2] <- 10 * slipped[700:730, 2]
halved <- transform(irish_wind[1:3], VAL = VAL / rep(c(2, 1), c(730, 5844)))
stuck <- transform(irish_wind[1:1500, 1:3], VAL = replace(VAL, 1:400, 0))
invisible(sparserv:::quietly(lapply(list(slipped, halved, stuck), group_directions)))
model <- joint_model(irish_wind[1:1500, 1:3])
invisible(list(tidy(model, "links"), tidy(model, "curves"), plot(prob_joint(model, c(VAL = 30)))))
maxima <- data.frame(year = 1951:2010, a = rexp(60) + 1:60 / 10, b = rexp(60), c = rexp(60))
invisible(sparserv:::quietly(return_level(maxima, 50)))
invisible(return_level(irish_wind$MAL, 10, per_year = 365))

# The tests cover the resumption of an interrupt, which needs a signal.
stopifnot(identical(setdiff(binding, called), "rs_resume_interrupt"))
cat("Exercised", length(called), "functions of the binding.\n")
