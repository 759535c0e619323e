//! The generalised Pareto tail of one variable (Davison and Smith, 1990).
//!
//! For a given θ, the shape over the scale, the best scale is known. That leaves a search in one
//! dimension (Grimshaw, 1993).

use crate::normal;
use crate::time::replicates::{self, Rows, Sums, PARTS};
use crate::{memory, Result};

/// The points at which the profile likelihood is taken. With 10⁶ rows, a standard error spans two.
const GRID: usize = 240;

/// An excess x is passed with the chance (1 + shape × x / scale) to the power −1 / shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pareto {
    pub shape: f64,
    pub scale: f64,
}

impl Pareto {
    /// Minus the log of the chance of passing an excess. It is infinite past the end of the tail.
    pub fn rarity(self, excess: f64) -> f64 {
        straighten(excess / self.scale, self.shape)
    }

    /// The inverse of [`Pareto::rarity`].
    pub fn excess(self, rarity: f64) -> f64 {
        self.scale
            * if self.shape == 0.0 { rarity } else { (self.shape * rarity).exp_m1() / self.shape }
    }

    /// The mean of the excesses above one. It is infinite from the shape 1.
    pub fn mean_beyond(self, excess: f64) -> f64 {
        if self.shape >= 1.0 {
            return f64::INFINITY;
        }
        excess + (self.scale + self.shape * excess).max(0.0) / (1.0 - self.shape)
    }
}

/// Positive excesses that fall, and the furthest that their tail may reach.
#[derive(Clone, Copy)]
pub struct Excesses<'a> {
    pub values: &'a [f64],
    pub limit: f64,
}

/// A point of the profile likelihood.
struct ProfilePoint {
    /// log(1 + θ × the largest excess), which may be any number.
    at: f64,
    tail: Pareto,
    log_likelihood: f64,
}

impl Excesses<'_> {
    /// The likeliest tail.
    pub fn likeliest(self) -> Result<Pareto> {
        let grid = self.grid(GRID / 4)?;
        let best = (0..grid.len())
            .max_by(|&a, &b| grid[a].log_likelihood.total_cmp(&grid[b].log_likelihood));
        let best = best.unwrap_or(0);
        let mut ends = [best.max(1) - 1, (best + 1).min(grid.len() - 1)].map(|i| grid[i].at);
        for _ in 0..40 {
            let middle = (ends[0] + ends[1]) / 2.0;
            let falls =
                self.point(middle + 1e-3).log_likelihood < self.point(middle - 1e-3).log_likelihood;
            ends[usize::from(falls)] = middle;
        }
        Ok(self.point((ends[0] + ends[1]) / 2.0).tail)
    }

    /// The tail of all rows, and one for each replicate, given the part of each excess.
    ///
    /// The likeliest tail is mostly too short, above all when a few storms hold the excesses. So
    /// all rows take the median of the likelihood. Fits to the halves themselves would often end
    /// below values that were seen, so they take its other quantiles. Each half picks these by
    /// whether it holds the larger excesses, so the tails of variables that share their storms err
    /// together, and runs widen the spread.
    pub fn estimates(self, parts: &[u8]) -> Result<(Pareto, Vec<Pareto>)> {
        let count = self.values.len() as f64;
        let on_shape = Influence::new(parts, |e| e * e / 2.0 - 2.0 * e);
        let on_scale = Influence::new(parts, |e| e);
        let grid = self.grid(GRID)?;
        let most = grid.iter().map(|point| point.log_likelihood).fold(f64::MIN, f64::max);
        let mut total = 0.0;
        let shares = memory::collect(grid.iter().map(|point| {
            // The last terms make shapes, rather than points of the grid, equally likely.
            let log = (point.log_likelihood - most) / on_shape.inflation + point.at;
            total += log.exp() * point.tail.scale / self.values[0];
            total
        }))?;
        let quantile = |level: f64| {
            let i = shares.partition_point(|&sum| sum < total * level).clamp(1, GRID - 1);
            let within = (total * level - shares[i - 1]) / (shares[i] - shares[i - 1]).max(1e-300);
            let step = grid[1].at - grid[0].at;
            self.point(grid[i].at + step * (within.max(0.0) - 0.5)).tail
        };
        let replicates = memory::collect(Rows::replicates().map(|half| {
            let Pareto { shape, scale } = quantile(normal::tail(-on_shape.score(half)));
            // Given θ, one over the scale has a gamma law, whose cube root is nearly normal.
            let spread = (on_scale.inflation / count).sqrt() / 3.0;
            let factor = (1.0 - spread * spread - spread * on_scale.score(half)).max(0.1).powi(3);
            Pareto { shape: shape / factor, scale: scale / factor }
        }))?;
        Ok((quantile(0.5), replicates))
    }

    fn point(self, at: f64) -> ProfilePoint {
        let (count, largest) = (self.values.len() as f64, self.values[0]);
        let theta = at.exp_m1() / largest;
        let scale = self.values.iter().map(|&x| straighten(x, theta)).sum::<f64>() / count;
        let shape = theta * scale;
        // The likelihood has no maximum under the shape −1. This keeps short records away from it.
        let prior = if shape < 0.0 { (1.0 + shape).max(0.0).ln() - shape } else { 0.0 };
        ProfilePoint {
            at,
            tail: Pareto { shape, scale },
            log_likelihood: count * ((largest / scale).ln() - shape) + prior,
        }
    }

    /// From tails that end far closer to the largest excess than the next lies, to those far
    /// heavier than it suggests. Either end is e⁶ times past what is likely.
    fn grid(self, size: usize) -> Result<Vec<ProfilePoint>> {
        let (count, largest) = (self.values.len(), self.values[0]);
        let mut last = ((largest / self.values[count / 2]).ln() + 6.0).min(600.0);
        if self.limit.is_finite() {
            last = (1.0 - largest / self.limit).max(1e-12).ln();
        }
        let first = (-(count as f64).ln()).min(last) - 6.0;
        memory::collect(
            (0..size).map(|i| self.point(first + (last - first) * i as f64 / size as f64)),
        )
    }
}

/// The factor by which runs raise the variance of the scale, given the part of each excess.
pub fn variance_inflation(parts: &[u8]) -> f64 {
    Influence::new(parts, |e| e).inflation
}

/// log(1 + θ x) / θ.
fn straighten(x: f64, theta: f64) -> f64 {
    if theta == 0.0 {
        x
    } else {
        (theta * x).max(-1.0).ln_1p() / theta
    }
}

/// The influence of each part of the record on one parameter.
struct Influence {
    sums: Sums,
    error: f64,
    /// The factor by which runs raise its variance.
    inflation: f64,
}

impl Influence {
    /// `function` takes the exponential score of an excess.
    fn new(parts: &[u8], function: fn(f64) -> f64) -> Influence {
        let count = parts.len() as f64;
        let each = (0..parts.len()).map(|i| function((count / (i as f64 + 0.5)).ln()));
        let mean = each.clone().sum::<f64>() / count;
        let (mut sums, mut squares) = ([0.0; PARTS], 0.0);
        for (own, &part) in each.zip(parts) {
            sums[usize::from(part)] += own - mean;
            squares += (own - mean).powi(2);
        }
        let error = replicates::error(&sums).max(1e-9);
        Influence { sums, error, inflation: (error * error / squares).max(1.0) }
    }

    fn score(&self, half: Rows) -> f64 {
        half.departure(&self.sums) / self.error
    }
}
