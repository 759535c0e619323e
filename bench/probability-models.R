# Models with the exact probability that some `columns` all pass their quantiles at a `level`;
# bench/models.R must be sourced first. The "near" ones are close to the shapes that a link starts
# from, and the "far" ones less so. All were looked at while the method took shape.
# `parts` are the independent sets of those columns.

level <- 0.9999

probability_model <- function(set, simulate, truth, columns, parts = list(columns), n = 5000,
                              at = level) {
  list(
    set = set, simulate = simulate, truth = truth, columns = columns, parts = parts, n = n,
    level = at
  )
}

# By inclusion and exclusion. `log_below(some)` is the log of the chance that some all stay below.
all_above <- function(columns, log_below) {
  subsets <- with_subsets(list(truth = list(columns)))$truth
  sum(vapply(subsets, function(some) (-1)^length(some) * expm1(log_below(some)), 0))
}

logistic_above <- function(columns, groups, dependence, own = 0) {
  shares <- (1 - own) / tabulate(unlist(groups))
  all_above(columns, function(some) {
    shock <- function(group) sum(shares[intersect(group, some)]^(1 / dependence))^dependence
    log(level) * (own * length(some) + sum(vapply(groups, shock, 0)))
  })
}

gaussian_above <- function(d, rho, cutoff = qnorm(level)) {
  z <- seq(-10, 10, 0.02)
  0.02 * sum(dnorm(z) * pnorm((sqrt(rho) * z - cutoff) / sqrt(1 - rho))^d)
}

student_above <- function(d, rho, df, at = level) {
  squares <- exp(seq(-20, 5, 0.05))
  given <- vapply(qt(at, df) * sqrt(squares / df), gaussian_above, 0, d = d, rho = rho)
  0.05 * sum(squares * dchisq(squares, df) * given)
}

logistic_case <- function(set, columns, groups, ...) {
  simulate <- function(n) sim_logistic(n, groups, ...)$x
  probability_model(set, simulate, logistic_above(columns, groups, ...), columns)
}

gaussian_case <- function(d, rho) {
  probability_model("near", \(n) sim_student(n, d, 1e9, rho)$x, gaussian_above(d, rho), 1:d)
}

# On unit Frechet margins.
sim_inverted <- function(n, d, dependence) {
  -1 / log(-expm1(-1 / sim_logistic(n, list(1:d), dependence)$x))
}

# The larger of a logistic part, with the share 0.3, and an inverted logistic one.
mixed_above <- all_above(1:3, function(some) {
  s <- length(some)
  inverted <- sum((-1)^(1:s) * choose(s, 1:s) * (1 - level^0.7)^((1:s)^0.55))
  0.3 * s^0.45 * log(level) + log1p(inverted)
})

# Clayton's law from its gamma frailty, turned so that its dependence lasts in the upper tail.
sim_clayton <- function(n, d, theta) {
  matrix(rexp(n * d), n) / rgamma(n, 1 / theta)
}

# Frank's law given its frailty, which has the logarithmic law. Its dependence fades to nothing.
frank_frailty <- function(theta, v = 1:20000) (1 - exp(-theta))^v / v / theta

sim_frank <- function(n, d, theta) {
  sample(20000, n, TRUE, frank_frailty(theta)) / matrix(rexp(n * d), n)
}

frank_above <- function(d, theta) {
  cutoff <- -log(expm1(-theta * level) / expm1(-theta))
  sum(frank_frailty(theta) * (-expm1(-cutoff * 1:20000))^d)
}

lasting_above <- function(d, dependence, p) {
  sum((-1)^(1:d) * choose(d, 1:d) * expm1(log1p(-p) * (1:d)^dependence))
}

# Five independent sets, each a list of a `draw` and the `truth` that all pass the level 1 - p.
five_sets <- function(set, sets, p = 1 / 300) {
  sizes <- vapply(sets, function(own) ncol(own$draw(2)), 0L)
  simulate <- function(n) unname(do.call(cbind, lapply(sets, function(own) own$draw(n))))
  truth <- prod(vapply(sets, function(own) own$truth(p), 0))
  probability_model(set, simulate, truth, seq_len(sum(sizes)), blocks(sizes), 1e4, 1 - p)
}

logistic_set <- function(d, dependence) {
  draw <- function(n) sim_logistic(n, list(1:d), dependence)$x
  list(draw = draw, truth = \(p) lasting_above(d, dependence, p))
}

inverted_set <- function(d, dependence) {
  list(draw = \(n) sim_inverted(n, d, dependence), truth = \(p) p^(d^dependence))
}

gaussian_set <- function(d, rho) {
  list(draw = \(n) sim_student(n, d, 1e9, rho)$x, truth = \(p) gaussian_above(d, rho, qnorm(1 - p)))
}

student_set <- function(d, rho, df) {
  list(draw = \(n) sim_student(n, d, df, rho)$x, truth = \(p) student_above(d, rho, df, 1 - p))
}

# A set that is closely tied in half of the rows, and has a weak correlation in the others.
half_tied <- function(tied, rho) {
  loose <- gaussian_set(ncol(tied$draw(2)), rho)
  draw <- function(n) {
    x <- apply(loose$draw(n), 2, rank)
    chosen <- runif(n) < 0.5
    x[chosen, ] <- apply(tied$draw(n), 2, rank)[chosen, ]
    x
  }
  list(draw = draw, truth = \(p) (tied$truth(p) + loose$truth(p)) / 2)
}

probability_models <- list(
  "Logistic 0.5, d = 5" = logistic_case("near", 1:5, list(1:5), 0.5),
  "Logistic 0.8, d = 4" = logistic_case("near", 1:4, list(1:4), 0.8),
  "Inverted logistic 0.5, d = 5" =
    probability_model("near", \(n) sim_inverted(n, 5, 0.5), (1 - level)^sqrt(5), 1:5),
  "Gaussian 0.7, d = 4" = gaussian_case(4, 0.7),
  "Gaussian 0.4, d = 2" = gaussian_case(2, 0.4),

  "Across two groups that overlap" = logistic_case("near", c(2, 4, 7), list(1:5, 4:8), 0.55),
  "A basin and its rivers" = logistic_case("near", c(1, 2, 7), list(1:9, 1:3, 4:6), 0.45, 0.2),
  "A mixture, of which 30% lasts" = probability_model("near", \(n) {
    pmax(0.3 * sim_logistic(n, list(1:3), 0.45)$x, 0.7 * sim_inverted(n, 3, 0.55))
  }, mixed_above, 1:3),
  "Student 5, d = 3" =
    probability_model("near", \(n) sim_student(n, 3, 5, 0.5)$x, student_above(3, 0.5, 5), 1:3),
  "A Gaussian pair and a logistic triple" = probability_model(
    "near", \(n) cbind(sim_student(n, 2, 1e9, 0.6)$x, sim_logistic(n, list(1:3))$x),
    gaussian_above(2, 0.6) * logistic_above(1:3, list(1:3), 0.5), 1:5, list(1:2, 3:5)
  ),

  "Negated Clayton 1, d = 4" =
    probability_model("far", \(n) sim_clayton(n, 4, 1), 1 / (4 / (1 - level) - 3), 1:4),
  "Frank 5, d = 3" = probability_model("far", \(n) sim_frank(n, 3, 5), frank_above(3, 5), 1:3),
  "Student 12, d = 4" =
    probability_model("far", \(n) sim_student(n, 4, 12, 0.6)$x, student_above(4, 0.6, 12), 1:4),
  "Logistic 0.4, half its own, d = 3" = logistic_case("far", 1:3, list(1:3), 0.4, 0.5),
  "Five independent sets, d = 51" = five_sets("far", list(
    logistic_set(8, 0.4), logistic_set(13, 0.7), gaussian_set(10, 0.6), inverted_set(9, 0.4),
    student_set(11, 0.6, 4)
  )),
  "Five sets, tied in half of the rows" = five_sets("far", list(
    half_tied(logistic_set(8, 0.25), 0), half_tied(gaussian_set(13, 0.9), 0.1),
    half_tied(inverted_set(10, 0.25), 0), half_tied(logistic_set(11, 0.4), 0.2),
    half_tied(gaussian_set(9, 0.95), 0)
  ))
)
