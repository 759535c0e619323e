//! The penalised least-squares criterion, which is of the kind of the extended BIC.
//!
//! It is half the weighted sum of squared residuals, plus two penalties. One is for
//! choosing a group's variables. The other is for each pair in it, because the errors of
//! correlations are not independent: a few days that hit many variables move all their correlations
//! at once. Without it a faint pattern among many variables would outweigh a clear one among few.

/// A group must add √2.5 standard errors to the correlation of its typical pair.
pub const PAIR_PENALTY: f64 = 1.25;
/// A change must gain this much, since a refit alone gains a little.
pub const LEAST_FALL: f64 = 2.0;

/// The penalty for choosing `size` of `d` variables: twice the logarithm of the number of ways,
/// since the errors have heavier tails than normal ones, and 4 for the group and for each variable.
pub fn selection_penalty(size: usize, d: usize) -> f64 {
    let (s, d) = (size as f64, d as f64);
    let ways = libm::lgamma(d + 1.0) - libm::lgamma(s + 1.0) - libm::lgamma(d - s + 1.0);
    if size == 0 {
        0.0
    } else {
        2.0 * ways + 4.0 * (s + 1.0)
    }
}
