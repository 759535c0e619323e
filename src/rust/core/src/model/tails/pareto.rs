//! The generalised Pareto law of the values above one threshold (Davison and Smith, 1990).
//!
//! For a given θ, the shape over the scale, the best scale is known (Grimshaw, 1993). That leaves a
//! posterior in one dimension. The prior of the scale is flat in its log.

use super::bins::bins;
use super::curve::{straighten, Curve};
use super::influence::Influence;
use super::shape::{normalised, Posterior, NEGLIGIBLE, OF_EXCESSES};
use super::Parameters;
use crate::time::replicates::Rows;
use crate::{memory, normal, Result};

/// The points of a grid. It closes in on the posterior until half of them are within that.
const GRID: usize = 40;

pub struct ParetoFit {
    pub posterior: Posterior,
    pub excesses: Excesses,
    on_scale: Influence,
    pub on_shape: Influence,
}

impl ParetoFit {
    /// Of some falling `values` with their `parts`, whose tail ends by a `limit`. Runs make them
    /// say less, so their likelihood is tempered by the variance that those add.
    pub fn new(values: &[f64], parts: &[u8], threshold: f64, limit: f64) -> Result<ParetoFit> {
        let mut bins = bins(values, false)?;
        bins.iter_mut().for_each(|bin| bin[0] = (bin[0] - threshold).max(0.0));
        let excesses = Excesses { bins, count: values.len() as f64, threshold };
        let [on_scale, on_shape] = Influence::of_excesses(parts)?;

        // From tails that end far closer to the largest excess than the next lies, to those far
        // heavier than it suggests. Either end is e⁶ times past what is likely.
        let (largest, middle) = (values[0] - threshold, values[values.len() / 2] - threshold);
        let last = match limit.is_finite() {
            true => (1.0 - largest / (limit - threshold)).max(1e-12).ln(),
            false => ((largest / middle.max(0.0)).ln() + 6.0).min(600.0),
        };
        let mut ends = [(-excesses.count.ln()).min(last) - 6.0, last];
        loop {
            let at = |i: usize| ends[0] + (ends[1] - ends[0]) * i as f64 / (GRID - 1) as f64;
            let grid = memory::collect((0..GRID).map(|i| excesses.point(at(i), &on_shape)))?;
            let most = grid.iter().map(|point| point.1).fold(f64::MIN, f64::max);
            let is_within = |point: &(Curve, f64)| point.1 > most - NEGLIGIBLE;
            let first = grid.iter().position(is_within).unwrap_or(0);
            let last = grid.iter().rposition(is_within).unwrap_or(GRID - 1);
            if last - first >= GRID / 2 {
                let weights = normalised(grid.iter().map(|point| point.1))?;
                let curves = memory::collect(grid.iter().map(|point| point.0))?;
                let posterior = Posterior::new(curves, weights);
                return Ok(ParetoFit { posterior, excesses, on_scale, on_shape });
            }
            ends = [at(first.max(1) - 1), at((last + 1).min(GRID - 1))];
        }
    }

    /// A draw from the posterior, at a normal score of θ and one of the scale.
    fn draw(&self, [of_theta, of_scale]: [f64; 2]) -> Curve {
        let curve = self.posterior.quantile(normal::tail(-of_theta));
        // Given θ, one over the scale has a gamma law, whose cube root is nearly normal.
        let spread = (self.on_scale.inflation / self.excesses.count).sqrt() / 3.0;
        let factor = (1.0 - spread * spread - spread * of_scale).max(0.1).powi(3);
        Curve { shape: curve.shape / factor, scale: curve.scale / factor, ..curve }
    }

    pub fn replicate(&self, half: Rows) -> Curve {
        self.draw([self.on_shape.score(half), self.on_scale.score(half)])
    }

    pub fn parameters(&self) -> Parameters {
        let law = self.posterior.quantile(0.5);
        let given_theta = (self.on_scale.inflation / self.excesses.count).sqrt();
        let error =
            |get: fn(Curve) -> f64| self.posterior.deviation(get).hypot(given_theta * get(law));
        let errors = [f64::NAN, error(|own| own.scale), error(|own| own.shape)];
        Parameters { law, errors, count: self.excesses.count as usize }
    }
}

pub struct Excesses {
    bins: Vec<[f64; 2]>,
    pub count: f64,
    pub threshold: f64,
}

impl Excesses {
    /// The best curve at log(1 + θ × the largest excess), and the log of the posterior there.
    fn point(&self, at: f64, on_shape: &Influence) -> (Curve, f64) {
        let (largest, theta) = (self.bins[0][0], at.exp_m1());
        let each =
            self.bins.iter().map(|[excess, size]| size * straighten(excess / largest, theta));
        let scale = each.sum::<f64>() / self.count;
        let shape = theta * scale;
        let likelihood = -self.count * (scale.ln() + shape) / on_shape.inflation;
        // The last two terms turn a density of the shape into one along the grid.
        let log = likelihood + OF_EXCESSES.log_density(shape) + at + scale.ln();
        (Curve { location: self.threshold, scale: scale * largest, shape }, log)
    }

    /// The log-likelihood of a curve that starts at their threshold.
    pub fn log_likelihood(&self, curve: Curve) -> f64 {
        let variate = |excess: f64| straighten(excess / curve.scale, curve.shape);
        let total: f64 = self.bins.iter().map(|&[excess, size]| size * variate(excess)).sum();
        -self.count * (curve.scale / self.bins[0][0]).ln() - (1.0 + curve.shape) * total
    }
}
