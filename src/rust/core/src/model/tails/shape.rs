//! The prior and the posterior of a shape.

use super::curve::Curve;
use crate::{memory, normal, Result};

/// A prior is Student's law with 4 degrees of freedom. A normal one would hold back the tails of
/// losses, which are far heavier than those of the weather.
pub struct Prior {
    centre: f64,
    scale: f64,
}

/// That of maxima has 80% of its weight from −0.23 to 0.27, which spans heat, wind, floods and rain
/// (compare Martins and Stedinger, 2000). It was set on the study of `bench/maxima.R`.
pub const OF_MAXIMA: Prior = Prior { centre: 0.02, scale: 0.16 };
/// Excesses are many more, and can overrule a firmer one. It was set on `bench/thresholds.R`.
pub const OF_EXCESSES: Prior = Prior { centre: 0.0, scale: 0.14 };

/// Where the log of a posterior is this far under its peak, it is taken for zero.
pub const NEGLIGIBLE: f64 = 12.0;

/// An average over a posterior takes so many of its quantiles.
pub const NODES: usize = 11;

impl Prior {
    /// Up to a constant.
    pub fn log_density(&self, shape: f64) -> f64 {
        -2.5 * (((shape - self.centre) / self.scale).powi(2) / 4.0).ln_1p()
    }
}

/// Weights that sum to 1, from their logs.
pub fn normalised(logs: impl ExactSizeIterator<Item = f64>) -> Result<Vec<f64>> {
    let mut weights = memory::collect(logs)?;
    let most = weights.iter().copied().fold(f64::MIN, f64::max);
    weights.iter_mut().for_each(|weight| *weight = (*weight - most).exp());
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    Ok(weights)
}

/// The standard deviation of some numbers, each after its weight. Those sum to 1.
pub fn deviation(weighted: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let mean: f64 = weighted.clone().map(|(weight, own)| weight * own).sum();
    weighted.fold(0.0, |sum, (weight, own)| sum.hypot(weight.sqrt() * (own - mean)))
}

/// A posterior on a grid of rising shapes, each with the location and scale that suit it.
pub struct Posterior {
    curves: Vec<Curve>,
    /// For each, the weight of those before it and half of its own.
    levels: Vec<f64>,
}

impl Posterior {
    /// There are two curves or more.
    pub fn new(curves: Vec<Curve>, mut weights: Vec<f64>) -> Posterior {
        let mut before = 0.0;
        for weight in &mut weights {
            (before, *weight) = (before + *weight, before + *weight / 2.0);
        }
        Posterior { curves, levels: weights }
    }

    /// The position in the grid after which a quantile lies, and its share of the way to the next.
    pub fn place(&self, level: f64) -> (usize, f64) {
        let at = self.levels.partition_point(|&own| own < level).clamp(1, self.levels.len() - 1);
        let (low, high) = (self.levels[at - 1], self.levels[at]);
        (at - 1, ((level - low) / (high - low).max(1e-300)).clamp(0.0, 1.0))
    }

    pub fn quantile(&self, level: f64) -> Curve {
        let (at, share) = self.place(level);
        self.curves[at].towards(self.curves[at + 1], share)
    }

    /// The standard deviation of a parameter among the curves.
    pub fn deviation(&self, get: fn(Curve) -> f64) -> f64 {
        deviation(self.nodes(4.0).iter().map(|own| (own.0, get(own.1))))
    }

    /// Curves that stand for the posterior, each after its weight. Their normal scores are evenly
    /// spaced, and `reach` so far on either side.
    pub fn nodes(&self, reach: f64) -> [(f64, Curve); NODES] {
        let score = |i: usize| reach * (i as f64 / (NODES / 2) as f64 - 1.0);
        let density = |i: usize| normal::log_density(score(i)).exp();
        let total: f64 = (0..NODES).map(density).sum();
        std::array::from_fn(|i| (density(i) / total, self.quantile(normal::tail(-score(i)))))
    }
}
