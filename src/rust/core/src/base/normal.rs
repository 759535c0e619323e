//! The standard normal law, in logarithms, so that 1e-200 is as accurate as 0.1.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, SQRT_2};

use statrs::function::erf::erfc_inv;

const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;
/// A little past this score, the tail is below the smallest double.
pub const FARTHEST: f64 = 37.0;

pub fn log_density(z: f64) -> f64 {
    -0.5 * z * z - LOG_ROOT_TAU
}

/// P(Z > z).
pub fn tail(z: f64) -> f64 {
    0.5 * libm::erfc(z * FRAC_1_SQRT_2)
}

/// log P(Z > z).
pub fn log_tail(z: f64) -> f64 {
    if z < -3.0 {
        (-tail(-z)).ln_1p()
    } else if z < FARTHEST {
        tail(z).ln()
    } else {
        log_density(z) - (z + z.recip()).ln()
    }
}

/// The score that is passed with the chance `p`.
pub fn score(p: f64) -> f64 {
    SQRT_2 * erfc_inv(2.0 * p)
}

/// The inverse of [`log_tail`].
pub fn score_of_log(log: f64) -> f64 {
    if log > -LN_2 {
        -score(-log.exp_m1())
    } else if log > -690.0 || log.is_infinite() {
        score(log.exp())
    } else {
        let closer = |z: f64, _| (-2.0 * (log + LOG_ROOT_TAU + (z + z.recip()).ln())).sqrt();
        (0..3).fold((-2.0 * log).sqrt(), closer)
    }
}

/// Takes a standard normal `z` to one that is known to be above `bar`, by matching quantiles.
/// Also gives the log of the chance of being above it.
pub fn above(bar: f64, z: f64) -> (f64, f64) {
    // Unless a chance is near 0 or 1, it needs no logarithm.
    if bar < 20.0 && z.abs() < 4.0 {
        let chance = tail(bar);
        return (score(chance * tail(z)), chance.ln());
    }
    let log_chance = log_tail(bar);
    (score_of_log((log_chance + log_tail(z)).min(-1e-300)), log_chance)
}
