//! Evidence from a count of hits in some trials.

/// The binomial log likelihood ratio of some hits against a chance, or zero if they are too few.
pub fn log_likelihood_ratio(hits: f64, trials: f64, chance: f64) -> f64 {
    let term =
        |count: f64, p: f64| if count > 0.0 { count * libm::log(count / trials / p) } else { 0.0 };
    if hits > trials * chance {
        term(hits, chance) + term(trials - hits, 1.0 - chance)
    } else {
        0.0
    }
}

/// The lower end of Wilson's interval for the chance of a hit, `z` standard errors down.
pub fn least_chance(hits: f64, trials: f64, z: f64) -> f64 {
    let spread = z * (hits * (1.0 - hits / trials) + z * z / 4.0).sqrt();
    (hits + z * z / 2.0 - spread) / (trials + z * z)
}
