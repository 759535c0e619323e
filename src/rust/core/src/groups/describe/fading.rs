//! Whether the dependence of some pairs lasts or fades as the level rises.
//!
//! Let C(p) be the correlation between the events that each of two variables is in its top share p.
//! It has a positive limit if the dependence lasts, and otherwise falls like a power of p (Ledford
//! and Tawn, 1996). The mean of C over the high values, divided by C at the lowest of them, is
//! then 1, or less. That ratio is Hill's estimate for the smaller of the two excesses, without the
//! rows that coincide by chance.

use crate::groups::measure::Exceedances;
use crate::groups::measure::Pairs;
use crate::Result;

/// Gaussian pairs have C ∝ p to the power −`GAUSSIAN` log C, for correlations from 0.3 to 0.9.
const GAUSSIAN: f64 = 0.2;
/// A fall in the ratio of less than half this is never taken for fading. Student's law, whose
/// dependence lasts, can give as much.
const LEAST_FALL: f64 = 0.1;
/// At this C, lasting and fading are taken to be as likely before the ratio is seen. The odds of
/// fading go as C⁻³, since weak dependence cannot show which it is, and is mostly of that kind.
const EVEN_ODDS: f64 = 0.2;

/// Whether the ratio is likelier to come from Gaussian dependence of the same strength than from
/// lasting dependence.
pub fn fades(pairs: &Pairs, exceedances: &Exceedances) -> Result<bool> {
    let (mut by_chance, mut high) = (0.0, 0.0);
    for (n, [a, b]) in pairs.compared(exceedances) {
        by_chance += a.count * b.count / n;
        high += (a.count * b.count).sqrt();
    }
    let rows = pairs.by_row(exceedances, |a, b| a.excess.min(b.excess))?;
    let joint = rows.iter().map(|row| row.count).sum::<f64>() - by_chance;
    // The smaller of two independent excesses has the mean 1 / 2.
    let mean = (rows.iter().map(|row| row.sum).sum::<f64>() - by_chance / 2.0) / joint;
    let correlation = (joint / (high - by_chance)).clamp(0.01, 0.99);
    // What the mean is when C is constant, since C is a covariance over p (1 − p).
    let share = by_chance / high;
    let lasting = (1.0 - share / 2.0) / (1.0 - share);
    // Ranks fix each column's own excesses, which takes out the part of the error that they share.
    let error =
        pairs.spread(&rows, mean, exceedances) * (1.0 - correlation).sqrt() / joint / lasting;

    let fall = (1.0 - (1.0 - GAUSSIAN * libm::log(correlation)).recip()).max(LEAST_FALL);
    let odds = 3.0 * libm::log(EVEN_ODDS / correlation);
    Ok(mean / lasting < 1.0 - fall / 2.0 + odds * error * error / fall)
}
