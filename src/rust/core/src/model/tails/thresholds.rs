//! An average over thresholds, after Northrop, Attalides and Jonathan (2017).
//!
//! A low threshold gives more values, and a high one has less bias. The fit at each is weighted by
//! how well it predicts the values above the highest. They measure that by cross-validation. Here
//! it is the likelihood of those values, less what the fit gains from having seen them, as in
//! Akaike's criterion. And here the posteriors are averaged quantile by quantile: in a mixture of
//! them the widest would decide all far levels, however small its weight.
//!
//! No posterior shows the bias of a low threshold, so the intervals are those of the highest.

use super::pareto::ParetoFit;
use super::shape::normalised;
use super::{Average, Fitted};
use crate::time::replicates::Rows;
use crate::{memory, Result};

/// Each threshold has half again as many values above it as the last. Closer ones give like fits.
const RATIO: f64 = 1.5;
/// The lowest then has 17 times the values of the highest, and a quarter of its standard errors.
const THRESHOLDS: i32 = 8;
/// The lowest values of a sample seldom belong to its tail, so a fifth are always left out.
const MOST_SHARE: f64 = 0.8;
/// Those of a fit: its shape, its scale, and the rate at which it passes the highest threshold.
const PARAMETERS: f64 = 3.0;
/// The average takes the shapes up to this normal score, which is about 2 in the wider posterior of
/// the interval. With 2.5, a chance of 1e-6 would come out as zero in one normal sample of 15.
const REACH: f64 = 3.5;

/// The most values that any threshold may have above it, if the highest has `count` of `size`.
pub fn depth(count: usize, size: usize) -> usize {
    (count as f64 * RATIO.powi(THRESHOLDS - 1)).min(MOST_SHARE * size as f64).max(count as f64)
        as usize
}

/// The tail above the `highest` threshold, which `count` of some falling `values` pass. Lower ones
/// may reach to the last of those but one. The tail ends by a `limit`.
pub fn fit(values: &[f64], parts: &[u8], count: usize, highest: f64, limit: f64) -> Result<Fitted> {
    let mut fits = memory::with_capacity(THRESHOLDS as usize)?;
    fits.push(ParetoFit::new(&values[..count], &parts[..count], highest, limit)?);
    let counts = (1..THRESHOLDS).map(|i| (count as f64 * RATIO.powi(i)) as usize);
    for own in counts.take_while(|&own| own < values.len()) {
        let threshold = values[own - 1] / 2.0 + values[own] / 2.0;
        if threshold < highest {
            fits.push(ParetoFit::new(&values[..own], &parts[..own], threshold, limit)?);
        }
    }
    let weights = normalised(fits.iter().map(|own| log_score(own, &fits[0])))?;

    // A running mean, in which each fit has its share of the weight so far.
    let (mut nodes, mut total) = (fits[0].posterior.nodes(REACH), weights[0]);
    for (own, &weight) in fits.iter().zip(&weights).skip(1).filter(|own| *own.1 > 0.0) {
        total += weight;
        for (node, (_, curve)) in nodes.iter_mut().zip(own.posterior.nodes(REACH)) {
            node.1 = node.1.towards(curve.above(highest), weight / total);
        }
    }
    let best = (0..fits.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
    Ok(Fitted {
        average: Average::new(nodes, highest)?,
        replicates: memory::collect(Rows::replicates().map(|half| fits[0].replicate(half)))?,
        parameters: fits[best].parameters(),
    })
}

/// The log of the chance that a fit gives to the number and the sizes of the `highest` excesses.
fn log_score(fit: &ParetoFit, highest: &ParetoFit) -> f64 {
    let (curve, top, count) = (fit.posterior.quantile(0.5), &highest.excesses, fit.excesses.count);
    let mut log = top.log_likelihood(curve.above(top.threshold));
    let share = top.count / count;
    if share < 1.0 {
        let chance = (-curve.variate(top.threshold)).exp();
        log += top.count * (chance / share).ln()
            + (count - top.count) * ((1.0 - chance) / (1.0 - share)).ln();
    }
    log / highest.on_shape.inflation - PARAMETERS * share
}
