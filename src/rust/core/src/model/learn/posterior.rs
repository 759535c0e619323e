//! The choice among the shapes, and among the amounts by which each may bend.
//!
//! Every candidate is weighed by its marginal likelihood, so curves bend only as far as the counts
//! demand. The estimate is the posterior median: the candidate with half of the weight on either
//! side, when they are ranked by the chance of a joint extreme just past the data. A mean would not
//! do, since far out the heaviest tail of a mixture wins, however small its weight.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use super::counts::Count;
use super::expected::all_above;
use super::scoring::{Data, Fit, Prior};
use crate::model::chance::Generator;
use crate::model::laws::{Parameters, Shape};
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, sort, Exec, Result};

/// The prior standard deviation of a ramp of the slope, and the prior weight of that: a shape is
/// most likely nearly right, but may be far off. The laws of `bench/learning-laws.R` set these.
const BENDS: [[f64; 2]; 3] = [[0.04, 0.7], [0.15, 0.22], [0.5, 0.08]];
/// Candidates are ranked by the chance of so many members at most. Questions are seldom about more.
const MOST_RANKED: usize = 6;

/// The replicates share out the candidates by this power of their weights. Counts that overlap are
/// no true likelihood, and the truth is none of the candidates, so the weights alone would be too
/// sure.
const DOUBT: f64 = 0.5;

struct Hypothesis {
    fit: Fit,
    prior: Prior,
    /// The chance by which it is ranked.
    chance: f64,
}

/// Candidates by rising chance.
pub struct Posterior {
    candidates: Vec<Hypothesis>,
    /// A fit of each shape, from which a like posterior can start.
    starts: Vec<Parameters>,
}

impl Posterior {
    /// `strength` is that of the bulk. The fits start from those of a `like` posterior. If it
    /// `must_last`, the shapes that always fade are left out.
    pub fn new(
        data: Data,
        strength: f64,
        like: Option<&Posterior>,
        must_last: bool,
        exec: Exec,
    ) -> Result<Posterior> {
        let rows = data.rows();
        let size = data.design.levels.last().map_or(2, |level| level.size.min(MOST_RANKED));
        let weights: f64 = Shape::ALL.iter().map(|shape| shape.weight()).sum();
        let candidate = |start: Parameters, [bend, weight]: [f64; 2], steps: usize| {
            let shape = start.shape;
            let means = Parameters::start(shape, strength).values;
            // The lower tail is always free to differ, so that it does not decide the upper one's
            // shape.
            let prior =
                Prior { means, spreads: Parameters::spreads(shape, bend, bend.max(BENDS[1][0])) };
            let mut fit = data.fit(start, &prior, steps)?;
            fit.evidence += (weight * shape.weight() / weights).ln();
            Ok(Hypothesis { chance: all_above(&fit.link, size, 0.5 / rows)?, fit, prior })
        };
        let starts = match like {
            Some(like) => memory::copy(&like.starts)?,
            None => {
                memory::collect(Shape::ALL.iter().map(|&shape| Parameters::start(shape, strength)))?
            }
        };
        let starts =
            memory::gather(starts.into_iter().filter(|own| !(must_last && own.shape.fades())))?;
        let mut candidates =
            exec.map(starts.into_iter(), |start| candidate(start, BENDS[1], 10))?;
        sort::by(&mut candidates, |a, b| b.fit.evidence.total_cmp(&a.fit.evidence))?;
        let best = candidates[0].fit.evidence;
        let starts = memory::collect(candidates.iter().map(|own| own.fit.link))?;
        // Only the shapes that are within reach of the best try to bend less, and more. The worse
        // the best fits, the more that can change their order.
        let near =
            candidates.iter().take_while(|own| own.fit.evidence >= best - 6.0 + 0.2 * best).count();
        let others = exec.map(0..2 * near, |i| candidate(starts[i / 2], BENDS[i % 2 * 2], 8))?;
        memory::extend(&mut candidates, others.into_iter())?;
        sort::by(&mut candidates, |a, b| a.chance.total_cmp(&b.chance))?;
        Ok(Posterior { candidates, starts })
    }

    /// The candidate at a level of the weights, once these are raised to a power.
    fn quantile(&self, level: f64, power: f64) -> &Hypothesis {
        let most = self.candidates.iter().map(|own| own.fit.evidence).fold(f64::MIN, f64::max);
        let weight = |own: &Hypothesis| (power * (own.fit.evidence - most)).exp();
        let mut left = level * self.candidates.iter().map(weight).sum::<f64>();
        let found = self.candidates.iter().find(|own| {
            left -= weight(own);
            left <= 0.0
        });
        found.unwrap_or(&self.candidates[self.candidates.len() - 1])
    }

    pub fn median(&self) -> Parameters {
        self.quantile(0.5, 1.0).fit.link
    }

    /// A link for each half of the record. The halves share out the candidates by their weights.
    /// Each is fitted to its own `counts`, under a prior whose means are drawn from the prior,
    /// which spreads the fits as the posterior is (Oliver, He and Reynolds, 1996).
    pub fn replicates(
        &self,
        data: Data,
        seed: u64,
        counts: impl Fn(Rows) -> Result<Vec<Count>> + Sync,
        exec: Exec,
    ) -> Result<Vec<Parameters>> {
        exec.map(Rows::replicates().enumerate(), |(i, rows)| {
            let mut rng = Generator::seed_from_u64(seed << 8 | rows.seed());
            // Each group takes the quantiles in an order of its own, so their doubts do not add up.
            let turn = (i + seed as usize) * (1 + seed as usize % (PARTS - 1)) % PARTS;
            let Hypothesis { fit, prior, .. } =
                self.quantile((turn as f64 + 0.5) / PARTS as f64, DOUBT);
            let mut prior = *prior;
            for (mean, spread) in prior.means.iter_mut().zip(prior.spreads) {
                *mean += spread * rng.sample::<f64, _>(StandardNormal);
            }
            Ok(Data { counts: &counts(rows)?, ..data }.fit(fit.link, &prior, 3)?.link)
        })
    }
}
