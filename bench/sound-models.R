# Records without a fault, of the kinds that a check could take for one. Each is a function of the
# number of days, and rises with a normal score that has some memory.

score_of <- function(n, memory) {
  c(stats::filter(rnorm(n + 500, sd = sqrt(1 - memory^2)), memory, "recursive"))[-(1:500)]
}

wave_of <- function(n) cospi(2 * (seq_len(n) + runif(1, 0, 365)) / 365.25)

# It is above zero on a share of the days.
wet_of <- function(score, share, shape) {
  pmin(pnorm(score, lower.tail = FALSE) / share, 1)^-shape - 1
}

# Floods come at a rate a day, recede, and run dry.
flashy_river <- function(n, rate) {
  floods <- (runif(n) < rate * (1 + wave_of(n))) * rlnorm(n, 2, 1.3)
  flow <- c(stats::filter(floods, 0.6, "recursive"))
  signif(flow * (flow > 0.05), 3)
}

sound_models <- list(
  "Pareto, index 1" = \(n) 1 / runif(n),
  "Pareto, index 1, with memory" = \(n) 1 / pnorm(score_of(n, 0.7)),
  "Student, 3 degrees, with turmoil" = \(n) rt(n, 3) * exp(0.5 * score_of(n, 0.98)),
  "Rain" = \(n) round(60 * wet_of(score_of(n, 0.4) + 0.3 * wave_of(n), 0.35, 0.12), 1),
  "Rain with a dry season" = \(n) round(60 * wet_of(score_of(n, 0.4) + 2 * wave_of(n), 0.1, 0.05)),
  "Dry on 99% of days" = \(n) rexp(n) * (runif(n) < 0.01),
  "A river" = \(n) signif(exp(score_of(n, 0.97) + 0.5 * wave_of(n)), 3),
  "A river that is mostly dry" = \(n) signif(wet_of(score_of(n, 0.95), 0.1, 0.3), 3),
  "A river of a few floods a year" = \(n) flashy_river(n, 0.008),
  "Whole degrees" = \(n) round(14 + 8 * wave_of(n) + 3.5 * score_of(n, 0.75)),
  "Counts" = \(n) rpois(n, 3 * rexp(n)),
  "Wind, with outages" = function(n) {
    replace(round(qweibull(pnorm(score_of(n, 0.5)), 2, 12), 1), score_of(n, 0.9) > 1.5, NA)
  }
)
