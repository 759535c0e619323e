//! The fit of one shape's curves to the counts, by Fisher scoring.
//!
//! The counts of all levels are taken for independent, which gives a composite likelihood (Lindsay,
//! 1988). One with mean μ has the variance φ μ + (ε μ)², as a negative binomial count has. The
//! dispersion φ allows for runs. The share ε is for what no link will fit, so that the large counts
//! of the bulk cannot outvote those of the tail. Each parameter has a normal prior.

use super::counts::{Cells, Count, CountPlan, BINS};
use super::expected::{add_scaled, Expected};
use crate::model::laws::{Parameters, Vector, PARAMETERS};
use crate::model::matrix::System;
use crate::{Exec, Result};

/// ε in a fit. The corrections by simulation are about this good.
const SLACK: f64 = 0.05;
/// What is added to it where a model is judged. An error of under this share is not worth mending.
const TOLERATED: f64 = 0.2;
/// The weight of the levels under the median. With more, the lower tail would choose the shape of
/// the upper one, which predicts real floods and winds worse.
const LOW_WEIGHT: f64 = 1.0 / 3.0;
/// Every cell expects so many more rows, so that one faulty row cannot decide the shape.
const STRAY: f64 = 0.01;
/// A step that promises less moves no chance by more than a third of its error.
const LEAST_GAIN: f64 = 0.05;

/// Some counts, and how far to trust them.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub design: &'a CountPlan,
    pub counts: &'a [Count],
    pub dispersion: f64,
}

#[derive(Clone, Copy)]
pub struct Prior {
    pub means: Vector,
    pub spreads: Vector,
}

pub struct Fit {
    pub link: Parameters,
    /// The log of the marginal likelihood, by Laplace's approximation. Counts that are just as
    /// expected, with nothing fitted, have zero.
    pub evidence: f64,
}

/// Of a negative binomial count with a mean and a size.
fn half_deviance(count: f64, mean: f64, size: f64) -> f64 {
    let own = if count > 0.0 { count * (count / mean).ln() } else { 0.0 };
    own - (count + size) * ((count - mean) / (mean + size)).ln_1p()
}

impl Data<'_> {
    /// The rows of the level that has most.
    pub fn rows(&self) -> f64 {
        self.counts.iter().map(|count| count.rows).fold(1.0, f64::max)
    }

    /// Each cell's count, the count that is expected, its weight and its negative binomial size.
    /// `noise` is the squared relative error of what is expected.
    fn cells<'b>(
        &'b self,
        expected: &'b [Cells],
        noise: impl Fn(usize, usize) -> f64 + Copy + 'b,
    ) -> impl Iterator<Item = [f64; 4]> + 'b {
        let cells = self.counts.iter().zip(expected).enumerate();
        cells.flat_map(move |(i, (counts, means))| {
            let weight = if i < self.design.base { LOW_WEIGHT } else { 1.0 } / self.dispersion;
            counts.cells.into_iter().zip(means).enumerate().map(move |(cell, (count, mean))| {
                [count, mean + STRAY, weight, self.dispersion / (SLACK * SLACK + noise(i, cell))]
            })
        })
    }

    /// Half the deviance.
    fn loss(&self, expected: &[Cells], noise: impl Fn(usize, usize) -> f64 + Copy) -> f64 {
        let loss =
            |[count, mean, weight, size]: [f64; 4]| weight * half_deviance(count, mean, size);
        self.cells(expected, noise).map(loss).sum()
    }

    /// The same for the bins of the levels above the base, where a small error is tolerated.
    pub fn misfit(&self, expected: &[Cells], noise: impl Fn(usize, usize) -> f64 + Copy) -> f64 {
        self.loss(expected, |level, cell| {
            if level > self.design.base && cell < BINS {
                TOLERATED * TOLERATED + noise(level, cell)
            } else {
                1e9
            }
        })
    }

    /// The posterior mode nearest to a start, in at most so many steps.
    pub fn fit(&self, start: Parameters, prior: &Prior, steps: usize) -> Result<Fit> {
        let judge = |link: Parameters, like: Option<&Expected>| {
            let expected = Expected::new(&link, self.design, self.counts, like)?;
            let penalty: f64 = prior.scores(&link).iter().map(|z| z * z / 2.0).sum();
            Ok((self.loss(&expected.cells, |_, _| 0.0) + penalty, link, expected))
        };
        let ((mut loss, mut link, mut expected), mut volume) = (judge(start, None)?, 0.0);
        'steps: for _ in 0..steps {
            let (step, gain);
            (step, gain, volume) = self.step(&link, &expected, prior)?;
            let longest = step.iter().fold(0f64, |most, own| most.max(own.abs()));
            if gain > LEAST_GAIN {
                for length in [1.0, 0.4, 0.1].map(|length: f64| length / longest.max(1.0)) {
                    let mut trial = link;
                    add_scaled(&mut trial.values, length, &step);
                    let trial = judge(trial, Some(&expected))?;
                    if trial.0 < loss {
                        (loss, link, expected) = trial;
                        continue 'steps;
                    }
                }
            }
            break;
        }
        Ok(Fit { link, evidence: (-loss - volume).max(f64::MIN) })
    }

    /// Newton's step with the expected information, the fall of the loss that it promises, and the
    /// log of how much the data shrink the volume of the prior.
    fn step(
        &self,
        link: &Parameters,
        expected: &Expected,
        prior: &Prior,
    ) -> Result<(Vector, f64, f64)> {
        let gradients = expected.gradients(link, self.design, self.counts)?;
        // All is in units of the prior's standard deviations.
        let mut score = prior.scores(link).map(|z| -z);
        let mut information = [[0.0; PARAMETERS]; PARAMETERS];
        for ([count, mean, weight, size], gradient) in
            self.cells(&expected.cells, |_, _| 0.0).zip(gradients.iter().flatten())
        {
            if gradient[0] != 0.0 {
                let gradient: Vector = std::array::from_fn(|k| gradient[k] * prior.spreads[k]);
                let precision = weight / (mean + mean * mean / size);
                add_scaled(&mut score, precision * (count - mean), &gradient);
                for (row, own) in information.iter_mut().zip(gradient) {
                    add_scaled(row, precision * own, &gradient);
                }
            }
        }
        let entry = |a: usize, b: usize| f64::from(a == b) + information[a][b];
        let system = System::new(PARAMETERS, entry, Exec::SERIAL)?;
        let gain = system.solve(&mut score) / 2.0;
        Ok((std::array::from_fn(|k| score[k] * prior.spreads[k]), gain, system.log_volume()))
    }
}

impl Prior {
    fn scores(&self, link: &Parameters) -> Vector {
        std::array::from_fn(|k| (link.values[k] - self.means[k]) / self.spreads[k])
    }
}
