//! Weighted rows that cover the bulk and the tail at once, by multiple importance sampling.
//!
//! A row is extreme because one variable is, or because all are raised. So there are plain draws,
//! and at each of some rarities there are draws of both kinds. Every draw is weighted by the
//! density of that whole mixture (Veach and Guibas, 1995), so none can weigh more than a plain one.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use super::some::meet_one;
use super::{Generator, Region};
use crate::model::copula::Subcopula;
use crate::model::event::{Bound, Event};
use crate::model::matrix::dot;
use crate::normal;
use crate::{memory, Exec, Result};

/// The number of rarities. They are then at most 2.5 apart, so a tenth of one's draws reach the
/// next.
const LEVELS: usize = 6;

pub struct Mixture<'a> {
    joint: &'a Subcopula<'a>,
    /// Each rarity, and its normal score.
    levels: [[f64; 2]; LEVELS],
    /// How many of the kinds of draws are plain.
    plain: usize,
    /// A unit vector of independent scores along which all variables rise, and the same for states.
    white: Vec<f64>,
    along: Vec<f64>,
}

impl<'a> Mixture<'a> {
    /// `slopes` say how much each variable's score matters. The rarities span a `range`.
    pub fn new(
        joint: &'a Subcopula<'a>,
        slopes: &[f64],
        range: [f64; 2],
        plain: usize,
    ) -> Result<Self> {
        let levels = std::array::from_fn(|i| {
            let rarity = range[0] + (range[1] - range[0]) * i as f64 / (LEVELS - 1) as f64;
            [rarity, normal::score_of_log(-rarity)]
        });
        let size = joint.cholesky.size;
        let (mut along, mut state) = (memory::filled(0.0, size)?, memory::filled(0.5, size)?);
        for (j, (variable, slope)) in joint.variables.iter().zip(slopes).enumerate() {
            for at in variable.coordinates() {
                let [high, middle] = [2.0, 0.5].map(|score| {
                    state[at] = score;
                    joint.score(j, &state)
                });
                along[at] += (slope + 1e-150) * (high - middle);
            }
        }
        let most = along.iter().fold(0f64, |most, slope| most.max(slope.abs()));
        let mut white = memory::filled(0.0, size)?;
        for (at, slope) in along.iter().enumerate() {
            let (row, diagonal) = joint.cholesky.row(at);
            let row = row.iter().chain([&diagonal]);
            white.iter_mut().zip(row).for_each(|(w, l)| *w += slope / most * l);
        }
        let length = dot(&white, &white).sqrt();
        white.iter_mut().for_each(|w| *w /= length);
        along.iter_mut().for_each(|slope| *slope = *slope / most / length);
        Ok(Mixture { joint, levels, plain, white, along })
    }

    pub fn kinds(&self) -> usize {
        2 * LEVELS + self.plain
    }

    /// Hands `visit` the variables' scores in `count` rows of one kind, each with its weight. Over
    /// all kinds the weights sum to about 1.
    pub fn draw(
        &self,
        kind: usize,
        count: usize,
        seed: u64,
        exec: Exec,
        mut visit: impl FnMut(&[f64], f64),
    ) -> Result<()> {
        let size = self.joint.cholesky.size;
        let mut states = memory::filled(0.0, count * size)?;
        let mut scores = memory::filled(0.0, self.joint.variables.len())?;
        let factors = self.fill(kind, &mut states, &mut Generator::seed_from_u64(seed), exec)?;
        for (state, factor) in states.chunks(size).zip(factors) {
            scores
                .iter_mut()
                .enumerate()
                .for_each(|(j, score)| *score = self.joint.score(j, state));
            visit(&scores, factor / (self.density(state, &scores) * count as f64));
        }
        Ok(())
    }

    /// Fills the states with draws of one kind, and gives a factor for the weight of each.
    fn fill(
        &self,
        kind: usize,
        states: &mut [f64],
        rng: &mut Generator,
        exec: Exec,
    ) -> Result<Vec<f64>> {
        let (joint, count) = (self.joint, states.len() / self.joint.cholesky.size);
        if let Some(&[rarity, score]) = self.levels.get(kind) {
            let bounds =
                (0..joint.variables.len()).map(|variable| Bound { variable, score, side: 1.0 });
            let event =
                Event { required: Vec::new(), counted: memory::collect(bounds)?, at_least: 1 };
            let any = joint.variables.len() as f64 * (-rarity).exp();
            let logs = meet_one(Region { joint, event: &event }, states, any, rng, exec)?;
            return memory::collect(logs.iter().map(|log| (log - any.ln()).exp()));
        }
        let mean = self.levels.get(kind - LEVELS).map_or(0.0, |level| level[1]);
        for (i, state) in states.chunks_mut(joint.cholesky.size).enumerate() {
            exec.check()?;
            state.fill_with(|| rng.sample(StandardNormal));
            let share = (i as f64 + rng.random_range(1e-9..1.0)) / count as f64;
            let change = mean + normal::score(share) - dot(&self.white, state);
            state.iter_mut().zip(&self.white).for_each(|(score, w)| *score += change * w);
            joint.cholesky.colour(state);
        }
        memory::filled(1.0, count)
    }

    /// The sum of all kinds' densities at a state, over the model's.
    fn density(&self, state: &[f64], scores: &[f64]) -> f64 {
        let along = dot(&self.along, state);
        let both = |&[rarity, score]: &[f64; 2]| {
            let above = scores.iter().filter(|&&own| own > score).count();
            rarity.exp() * above as f64 / scores.len() as f64
                + (score * (along - score / 2.0)).exp()
        };
        self.plain as f64 + self.levels.iter().map(both).sum::<f64>()
    }
}
