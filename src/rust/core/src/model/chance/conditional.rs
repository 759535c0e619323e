//! Draws of one variable's shocks and residual, given that it meets a bound.

use crate::model::copula::Subcopula;
use crate::model::event::Bound;
use crate::normal;
use crate::{memory, Result};

/// The cells of a link, within which nothing changes but the density of the shock.
const STEP: f64 = 1.0 / 32.0;

/// The law of what drives the variable, given the bound, as a histogram from the top down.
pub struct Conditional {
    j: usize,
    bound: Bound,
    /// Its score on the scale of the link.
    quantile: f64,
    top: f64,
    /// The share of the mass that lies above the end of each step.
    shares: Vec<f64>,
}

impl Conditional {
    /// `j` is the variable's position in `joint`.
    pub fn new(joint: &Subcopula, j: usize, bound: Bound) -> Result<Conditional> {
        let (variable, top) = (&joint.variables[j], (bound.score.abs() + 6.0).ceil());
        let steps = if variable.shocks.is_empty() { 0 } else { (2.0 * top / STEP) as usize };
        let quantile = variable.quantile(bound.score);
        let density = |i: usize| {
            let shock = top - (i as f64 + 0.5) * STEP;
            let bar = bound.side * variable.h_function(shock, quantile);
            normal::log_density(shock).exp() * normal::tail(bar)
        };
        let mut total = 0.0;
        let mut shares = memory::collect((0..steps).map(|i| {
            total += density(i);
            total
        }))?;
        shares.iter_mut().for_each(|share| *share /= total);
        Ok(Conditional { j, bound, quantile, top, shares })
    }

    /// Replaces the variable's coordinates in `state`, which hold independent normal scores. Two
    /// more such scores pick the size of the largest shock, and which that is. The result is the
    /// log of a weight whose mean is the bound's chance, and which hardly varies.
    pub fn draw(&self, joint: &Subcopula, [size, which]: [f64; 2], state: &mut [f64]) -> f64 {
        let variable = &joint.variables[self.j];
        let (shock, log_ratio) =
            if variable.shocks.is_empty() { (0.0, 0.0) } else { self.shock(size) };
        if let [(only, _)] = variable.shocks[..] {
            state[only] = shock;
        } else if !variable.shocks.is_empty() {
            let (largest, mut left) = (joint.gumbel.value(shock), normal::tail(which));
            for (i, &(g, share)) in variable.shocks.iter().enumerate() {
                let most = joint.gumbel.score(largest - share);
                let is_last = i + 1 == variable.shocks.len();
                let is_largest = left >= 0.0 && (left < share.exp() || is_last);
                state[g] = if is_largest { most } else { -normal::above(-most, -state[g]).0 };
                left -= share.exp();
            }
        }
        let side = self.bound.side;
        let bar = side * variable.h_function(shock, self.quantile);
        let (residual, log_chance) = normal::above(bar, side * state[variable.residual]);
        state[variable.residual] = side * residual;
        log_ratio + log_chance
    }

    /// The shock at a normal score of the histogram, and the log of the ratio of its densities.
    fn shock(&self, score: f64) -> (f64, f64) {
        let share = normal::tail(score).clamp(1e-300, 1.0 - 1e-15);
        let i = self.shares.partition_point(|&sum| sum < share).min(self.shares.len() - 1);
        let before = if i > 0 { self.shares[i - 1] } else { 0.0 };
        let mass = self.shares[i] - before;
        let shock = self.top - STEP * (i as f64 + (share - before) / mass);
        (shock, normal::log_density(shock) - (mass / STEP).ln())
    }
}
