//! The mean of a weight over independent normal scores, by importance sampling.
//!
//! Each score is moved and widened to match the weighted draws before it, as in the cross-entropy
//! method (Rubinstein, 1997). The points are those of Richtmyer's rule, shifted at random, which
//! cover the space far more evenly than random ones.

use rand::{Rng, SeedableRng};

use crate::model::laws::quick_scores;
use crate::model::matrix::dot;
use crate::time::replicates::Rows;
use crate::{memory, Exec, Result};

/// The relative standard error at which sampling stops, which is far under that of any fit.
const PRECISION: f64 = 0.003;
/// A proposal is learnt from weights whose relative effective sample size is at least this: 40 to
/// 80 draws.
const LEAST_ESS: f64 = 0.08;
/// A round moves a score by one or two, and the rarest event needs 30.
const MOST_ROUNDS: usize = 30;

pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// How much work an integral gets.
#[derive(Clone, Copy)]
pub struct Effort {
    pub seed: u64,
    pub batch: usize,
    /// The halves of the record differ by much more than a rough integral errs.
    pub is_rough: bool,
}

impl Effort {
    pub fn of(rows: Rows) -> Effort {
        let is_rough = rows != Rows::All;
        Effort { seed: rows.seed(), batch: if is_rough { 256 } else { 512 }, is_rough }
    }
}

/// The normal law from which one score is drawn.
#[derive(Clone, Copy)]
pub struct Normal {
    pub mean: f64,
    pub spread: f64,
    /// Each spread that is learnt adds noise, so only those of shocks are.
    pub may_widen: bool,
}

impl Normal {
    pub const PLAIN: Normal = Normal { mean: 0.0, spread: 1.0, may_widen: false };
}

/// One component of a proposal: a way in which the weight can be large, and its share of the draws.
pub struct Component {
    pub normals: Vec<Normal>,
    pub share: f64,
}

impl Component {
    /// The log of its share times its density at its mean, but for a constant.
    fn log_peak(&self) -> f64 {
        (self.share / self.normals.iter().map(|normal| normal.spread).product::<f64>()).ln()
    }

    /// By how much that log is lower at some scores.
    fn fall(&self, scores: &[f64]) -> f64 {
        let standard = |(normal, score): (&Normal, &f64)| (score - normal.mean) / normal.spread;
        self.normals.iter().zip(scores).map(|own| standard(own).powi(2)).sum::<f64>() / 2.0
    }
}

/// The log of the weight of some scores, which it may overwrite.
pub trait Weigh: FnMut(&mut [f64]) -> f64 {}
impl<F: FnMut(&mut [f64]) -> f64> Weigh for F {}

pub struct Proposal {
    pub components: Vec<Component>,
    effort: Effort,
    rng: Generator,
    /// The steps of the rule.
    steps: Vec<f64>,
    /// The logs of the weights of the last batch.
    logs: Vec<f64>,
}

impl Proposal {
    pub fn new(components: Vec<Component>, effort: Effort) -> Result<Proposal> {
        let primes = (2u32..).filter(|n| (2..).take_while(|k| k * k <= *n).all(|k| n % k != 0));
        let steps =
            primes.take(components[0].normals.len()).map(|prime| f64::from(prime).sqrt().fract());
        let (steps, rng) = (memory::gather(steps)?, Generator::seed_from_u64(effort.seed));
        Ok(Proposal { components, effort, rng, steps, logs: Vec::new() })
    }

    fn trial_size(&self) -> usize {
        let size = self.steps.len();
        // A few scores are learnt from half as many draws.
        self.effort.batch
            * if self.effort.is_rough { 1 + size / 32 } else { 1 + usize::from(size > 8) }
    }

    /// Draws a trial batch, and gives its relative effective sample size.
    pub fn try_out(&mut self, weigh: impl Weigh) -> Result<f64> {
        Ok(relative_ess(self.batch(self.trial_size(), weigh)?, 1.0))
    }

    /// Finds the component nearest to some normals.
    pub fn learn(
        normals: Vec<Normal>,
        effort: Effort,
        mut weigh: impl Weigh,
        exec: Exec,
    ) -> Result<Proposal> {
        let mut proposal = Proposal::new(vec![Component { normals, share: 1.0 }], effort)?;
        let (enough, mut rounds_left) = if effort.is_rough { (0.25, 2) } else { (0.8, 4) };
        let mut drawn = memory::with_capacity(proposal.trial_size() * proposal.steps.len())?;
        for _ in 0..MOST_ROUNDS {
            exec.check()?;
            drawn.clear();
            let ess = proposal.try_out(|scores: &mut [f64]| {
                drawn.extend_from_slice(scores);
                weigh(scores)
            })?;
            rounds_left -= usize::from(ess > LEAST_ESS);
            if ess > enough || rounds_left == 0 {
                break;
            }
            proposal.move_to(&drawn)?;
        }
        Ok(proposal)
    }

    /// Draws from the components of all. Half of the draws go by their weight, and half evenly.
    pub fn mix(proposals: Vec<Proposal>, effort: Effort) -> Result<Proposal> {
        let logs = memory::collect(proposals.iter().map(|proposal| log_mean(&proposal.logs)))?;
        let (mean, count) = (log_mean(&logs), logs.len() as f64);
        let components = proposals.into_iter().flat_map(|proposal| proposal.components).zip(logs);
        let share = |log: f64| ((log - mean).exp().min(count) + 1.0) / count / 2.0;
        Proposal::new(
            memory::gather(
                components.map(|(component, log)| Component { share: share(log), ..component }),
            )?,
            effort,
        )
    }

    /// The same with half of its draws from some other normals, as in Hesterberg's (1995) defensive
    /// mixture.
    pub fn defended(mut self, normals: Vec<Normal>, weigh: impl Weigh) -> Result<Proposal> {
        self.components.iter_mut().for_each(|component| component.share /= 2.0);
        memory::push(&mut self.components, Component { normals, share: 0.5 })?;
        self.try_out(weigh)?;
        Ok(self)
    }

    /// Draws `count` points. The result has the log of each one's weight, corrected for the
    /// normals.
    pub fn batch(&mut self, count: usize, mut weigh: impl Weigh) -> Result<&[f64]> {
        let mut point = memory::collect(self.steps.iter().map(|_| self.rng.random::<f64>()))?;
        let mut scores = memory::copy(&point)?;
        let (mut component, mut due) =
            (0, self.components[0].share - self.rng.random::<f64>() / count as f64);
        let score_of = quick_scores()?;
        let peaks = memory::collect(self.components.iter().map(Component::log_peak))?;
        self.logs = memory::collect((0..count).map(|drawn| {
            while drawn as f64 >= due * count as f64 && component + 1 < self.components.len() {
                component += 1;
                due += self.components[component].share;
            }
            for (i, normal) in self.components[component].normals.iter().enumerate() {
                let moved = point[i] + self.steps[i];
                point[i] = if moved < 1.0 { moved } else { moved - 1.0 };
                // Folding makes the integrand periodic, which the rule needs.
                let folded = (2.0 * point[i] - 1.0).abs().clamp(1e-15, 1.0 - 1e-15);
                scores[i] = normal.mean + normal.spread * score_of(folded);
            }
            let densities =
                self.components.iter().zip(&peaks).map(|(own, peak)| peak - own.fall(&scores));
            let mixed = densities.reduce(|a, b| a.max(b) + (-(a - b).abs()).exp().ln_1p());
            let log_ratio = -dot(&scores, &scores) / 2.0 - mixed.unwrap_or(0.0);
            (log_ratio + weigh(&mut scores)).max(f64::MIN)
        }))?;
        Ok(&self.logs)
    }

    /// Matches the normals to the last batch. If few draws hold its weight, a root of the weights
    /// leads a part of the way.
    fn move_to(&mut self, drawn: &[f64]) -> Result<()> {
        let mut powers = std::iter::successors(Some(1.0), |power| Some(0.7 * power)).take(80);
        let power =
            powers.find(|&power| relative_ess(&self.logs, power) > LEAST_ESS).unwrap_or(0.0);
        let most = self.logs.iter().copied().fold(f64::MIN, f64::max);
        let weights = memory::collect(self.logs.iter().map(|log| (power * (log - most)).exp()))?;
        let (total, size) = (weights.iter().sum::<f64>(), self.steps.len());
        let noise = weights.iter().map(|weight| (weight / total).powi(2)).sum::<f64>();
        for (i, normal) in self.components[0].normals.iter_mut().enumerate() {
            let scores = || drawn[i..].iter().step_by(size).zip(&weights);
            let mean = scores().map(|(z, weight)| z * weight).sum::<f64>() / total;
            let variance =
                scores().map(|(z, weight)| (z - mean).powi(2) * weight).sum::<f64>() / total;
            // A move no larger than its own error would only add noise.
            let step = mean - normal.mean;
            normal.mean += step * step * step / (step * step + 2.0 * variance * noise).max(1e-300);
            if normal.may_widen {
                normal.spread = (1.1 * variance.sqrt()).max(0.7 * normal.spread).max(0.7);
            }
        }
        Ok(())
    }

    /// The log of the mean weight. Rough work takes it from the last batch of the learning.
    pub fn log_mean(&mut self, mut weigh: impl Weigh, exec: Exec) -> Result<f64> {
        if self.effort.is_rough {
            return Ok(log_mean(&self.logs));
        }
        // Longer runs of the rule are more even, so each round starts afresh with twice the length.
        const SHIFTS: usize = 8;
        let (mut count, most) = (self.effort.batch / 4, (1 << 19) / self.steps.len());
        loop {
            let mut means = [0.0; SHIFTS];
            for mean in &mut means {
                exec.check()?;
                *mean = log_mean(self.batch(count, &mut weigh)?);
            }
            let error =
                ((relative_ess(&means, 1.0).recip() - 1.0).max(0.0) / (SHIFTS - 1) as f64).sqrt();
            if error < PRECISION || count >= most {
                return Ok(log_mean(&means));
            }
            count = (count * ((error / PRECISION).powf(1.5) as usize + 1).max(2)).min(most);
        }
    }
}

fn log_mean(logs: &[f64]) -> f64 {
    let most = logs.iter().copied().fold(f64::MIN, f64::max);
    most + (logs.iter().map(|log| (log - most).exp()).sum::<f64>() / logs.len() as f64).ln()
}

/// The relative effective sample size of draws whose weights have these logs, raised to a power.
fn relative_ess(logs: &[f64], power: f64) -> f64 {
    let most = logs.iter().copied().fold(f64::MIN, f64::max);
    let weights = logs.iter().map(|log| (power * (log - most)).exp());
    let [sum, squares] = weights.fold([0.0; 2], |[a, b], weight| [a + weight, b + weight * weight]);
    sum * sum / squares / logs.len() as f64
}
