//! The influence of each part of the record on a parameter.
//!
//! Fits to the halves themselves would often end below values that were seen. So each half takes a
//! draw from the posterior of the whole record, and picks it by whether it holds the values that
//! raise each parameter. The tails of variables that share their storms then err together.

use super::curve::gumbel_variate;
use crate::time::replicates::{self, Rows, Sums, PARTS};
use crate::{memory, Result};

pub struct Influence {
    sums: Sums,
    error: f64,
    /// The factor by which runs raise the parameter's variance.
    pub inflation: f64,
}

impl Influence {
    /// From the influence of each value, and its part.
    pub fn new(each: impl Iterator<Item = f64> + Clone, parts: &[u8]) -> Influence {
        let mean = each.clone().sum::<f64>() / parts.len() as f64;
        let (mut sums, mut squares) = ([0.0; PARTS], 0.0);
        for (own, &part) in each.zip(parts) {
            sums[usize::from(part)] += own - mean;
            squares += (own - mean).powi(2);
        }
        let error = replicates::error(&sums).max(1e-9);
        Influence { sums, error, inflation: (error * error / squares).max(1.0) }
    }

    /// On the scale and on the shape of a generalised Pareto law, given the part of each of its
    /// falling excesses. These are the scores of the likelihood at the shape 0.
    pub fn of_excesses(parts: &[u8]) -> Result<[Influence; 2]> {
        let count = parts.len() as f64;
        let each = memory::collect((0..parts.len()).map(|i| (count / (i as f64 + 0.5)).ln()))?;
        Ok([
            Influence::new(each.iter().copied(), parts),
            Influence::new(each.iter().map(|e| e * e / 2.0 - 2.0 * e), parts),
        ])
    }

    /// It is about standard normal among the halves.
    pub fn score(&self, half: Rows) -> f64 {
        half.departure(&self.sums) / self.error
    }
}

/// The factor by which runs raise the variance of the scale, given the part of each excess.
pub fn variance_inflation(parts: &[u8]) -> Result<f64> {
    Ok(Influence::of_excesses(parts)?[0].inflation)
}

/// The influence of each of some falling maxima on the location, the scale and the shape. These are
/// the scores of the likelihood at the shape 0, made orthonormal in that order.
pub fn of_maxima(count: usize) -> Result<Vec<[f64; 3]>> {
    let mut scores = memory::collect((0..count).map(|i| {
        let y = gumbel_variate((i as f64 + 0.5) / count as f64);
        let location = -(-y).exp_m1();
        [location, y * location - 1.0, y * y * location / 2.0 - y]
    }))?;
    for k in 0..3 {
        let mean = scores.iter().map(|own| own[k]).sum::<f64>() / count as f64;
        scores.iter_mut().for_each(|own| own[k] -= mean);
        for earlier in 0..k {
            let overlap: f64 = scores.iter().map(|own| own[k] * own[earlier]).sum();
            scores.iter_mut().for_each(|own| own[k] -= overlap * own[earlier]);
        }
        let length = scores.iter().map(|own| own[k] * own[k]).sum::<f64>().sqrt();
        scores.iter_mut().for_each(|own| own[k] /= length);
    }
    Ok(scores)
}
