//! The chance that at least so many of some bounds are met.
//!
//! Each draw is made to meet one bound, and is weighted by one over the number that it meets (Owen,
//! Maximov and Chertkov, 2019). So the chances of at least 1, 2 and so on sum to those of the
//! bounds. Counts that too few draws reach are left to subset simulation.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use super::all::All;
use super::conditional::Conditional;
use super::importance::{Effort, Generator};
use super::subset::{Particles, Region, Standing};
use crate::normal;
use crate::{memory, Exec, Result};

/// The share of the draws that must reach a count, for them to give its chance. Fewer would leave a
/// replicate with a handful.
const LEAST_SHARE: f64 = 0.02;

/// Weighted states that cover an event.
pub struct Draws<'a> {
    region: Region<'a>,
    states: Vec<f64>,
    standings: Vec<Standing>,
    /// They sum to the chance of what is covered, over exp(`log_scale`).
    weights: Vec<f64>,
    log_scale: f64,
    /// That is one counted bound, or else all the required ones.
    is_by_count: bool,
}

impl<'a> Draws<'a> {
    /// From whichever of those two is the rarer, as far as single bounds tell.
    pub fn new(
        region: Region<'a>,
        count: usize,
        effort: Effort,
        rng: &mut Generator,
        exec: Exec,
    ) -> Result<Self> {
        let Region { joint, event } = region;
        let any: f64 = event.counted.iter().map(|bound| normal::tail(bound.depth())).sum();
        let rarest = event.required.first().map(|bound| normal::tail(bound.depth()));
        let is_by_count = event.at_least > 0 && rarest.map_or(true, |rarest| any < rarest);
        let (width, mut scratch) = (region.size(), memory::filled(0.0, event.counted.len())?);
        let mut states = memory::filled(0.0, count * width)?;
        let logs = if is_by_count {
            meet_one(region, &mut states, any, rng, exec)?
        } else {
            let all = All::new(joint, &event.required)?;
            let mut slots = states.chunks_mut(width);
            let mut proposal = all.proposal(&[], effort, exec)?;
            memory::copy(proposal.batch(count, |scores: &mut [f64]| {
                let state = slots.next().expect("there is a state for each point");
                let log_weight = all.draw(scores, state);
                joint.cholesky.whiten(&mut state[..all.size]);
                state[all.size..].fill_with(|| rng.sample(StandardNormal));
                joint.cholesky.colour(state);
                log_weight
            })?)?
        };
        let standings = memory::collect(
            states.chunks(width).map(|state| region.standing(state, 0, &mut scratch)),
        )?;
        let log_scale = logs.iter().copied().fold(f64::MIN, f64::max);
        let weights = memory::collect(logs.iter().zip(&standings).map(|(log, standing)| {
            let ways = if is_by_count { standing.count.max(1) } else { 1 };
            (log - log_scale).exp() / (ways * count) as f64
        }))?;
        Ok(Draws { region, states, standings, weights, log_scale, is_by_count })
    }

    /// For each count, the sum of `value` of the draws that meet the required bounds and just so
    /// many counted ones.
    fn by_count(&self, value: impl Fn(usize) -> f64) -> Result<Vec<f64>> {
        let mut sums = memory::filled(0.0, self.region.event.counted.len() + 1)?;
        let met = self.standings.iter().enumerate().filter(|draw| draw.1.meets_required);
        met.for_each(|(i, standing)| sums[standing.count] += value(i));
        Ok(sums)
    }

    /// The highest count, up to the event's, that enough draws reach with the required bounds.
    fn reached(&self) -> Result<Option<usize>> {
        let (counts, mut above) = (self.by_count(|_| 1.0)?, 0.0);
        let highest = (0..counts.len()).rev().find(|&count| {
            above += counts[count];
            above >= LEAST_SHARE * self.weights.len() as f64
        });
        Ok(highest.map(|count| count.min(self.region.event.at_least)))
    }

    /// About `size` states of equal weight, from those that got that far.
    fn particles(&self, size: usize, rng: &mut Generator) -> Result<Particles<'a>> {
        let reached = self.reached()?;
        let (count, meets_required) =
            (reached.unwrap_or(usize::from(self.is_by_count)), reached.is_some());
        let is_in = |&i: &usize| {
            self.standings[i].count >= count
                && (self.standings[i].meets_required || !meets_required)
        };
        let inside = memory::gather((0..self.weights.len()).filter(is_in))?;
        let total: f64 = inside.iter().map(|&i| self.weights[i]).sum();
        let (size, width) = (size.min(inside.len()), self.region.size());
        let (mut states, mut due) =
            (memory::with_capacity((size + 1) * width)?, rng.random::<f64>());
        for i in inside {
            due += self.weights[i] / total * size as f64;
            (0..due as usize)
                .for_each(|_| states.extend_from_slice(&self.states[i * width..][..width]));
            due = due.fract();
        }
        let log_chance = self.log_scale + total.ln();
        Ok(Particles {
            region: self.region,
            states,
            stride: 0.4,
            log_chance,
            count,
            meets_required,
        })
    }

    /// About `size` states in the event, with a tuned stride. None if it is too rare to find.
    pub fn into_event(
        self,
        size: usize,
        rng: &mut Generator,
        exec: Exec,
    ) -> Result<Option<Particles<'a>>> {
        let (mut particles, at_least) = (self.particles(size, rng)?, self.region.event.at_least);
        for wanted in particles.count.min(at_least)..=at_least {
            particles.climb(wanted, size, rng, exec)?;
        }
        if particles.log_chance < -700.0 {
            return Ok(None);
        }
        particles.refill(at_least, 0.0, size, rng, exec)?;
        Ok(Some(particles))
    }
}

/// Fills the states so that each meets a counted bound, and gives the logs of their weights. The
/// bounds share the draws in proportion to their chances, whose sum is `any`.
pub fn meet_one(
    region: Region,
    states: &mut [f64],
    any: f64,
    rng: &mut Generator,
    exec: Exec,
) -> Result<Vec<f64>> {
    let Region { joint, event } = region;
    let width = region.size();
    let count = states.len() / width;
    let (mut logs, mut slots) = (memory::with_capacity(count)?, states.chunks_mut(width));
    let (mut forced, mut due) = (memory::filled(0.0, width)?, rng.random_range(0.001..0.999));
    for (j, &bound) in (event.required.len()..).zip(&event.counted) {
        let chance = normal::tail(bound.depth());
        due += chance / any * count as f64;
        let share = due as usize - logs.len();
        if share == 0 {
            continue;
        }
        let (conditional, variable) = (Conditional::new(joint, j, bound)?, &joint.variables[j]);
        let coordinates = || variable.coordinates();
        let slopes = Exec::SERIAL.map(memory::gather(coordinates())?.into_iter(), |own| {
            memory::collect((0..width).map(|at| joint.correlation(own, at)))
        })?;
        for (i, state) in slots.by_ref().take(share).enumerate() {
            exec.check()?;
            let size = normal::score((i as f64 + rng.random_range(1e-9..1.0)) / share as f64);
            coordinates().for_each(|own| forced[own] = rng.sample(StandardNormal));
            let log_weight =
                conditional.draw(joint, [size, rng.sample(StandardNormal)], &mut forced);
            logs.push(log_weight + (any / chance).ln());
            // The variable's coordinates are uncorrelated, so each can be set by its own
            // regression.
            state.fill_with(|| rng.sample(StandardNormal));
            joint.cholesky.colour(state);
            for (own, slopes) in coordinates().zip(&slopes) {
                let change = forced[own] - state[own];
                state.iter_mut().zip(slopes).for_each(|(score, slope)| *score += slope * change);
            }
        }
    }
    Ok(logs)
}

/// The chances that the required bounds are met with at least 1, 2, ... `at_least` counted ones.
///
/// That `all` are met may be known far better than the draws would tell. They then share out only
/// the rest.
pub fn chances(region: Region, all: Option<f64>, effort: Effort, exec: Exec) -> Result<Vec<f64>> {
    let (event, width) = (region.event, region.size());
    let count = if effort.is_rough {
        4 * effort.batch
    } else {
        ((1 << 20) / width).clamp(1 << 12, 1 << 15)
    };
    let mut rng = Generator::seed_from_u64(effort.seed);
    let draws = Draws::new(region, count, effort, &mut rng, exec)?;
    let mut exactly = draws.by_count(|i| draws.weights[i] * draws.log_scale.exp())?;
    let size = event.counted.len();
    if let Some(all) = all {
        let mean_count =
            |exactly: &[f64]| exactly.iter().enumerate().map(|(n, p)| n as f64 * p).sum::<f64>();
        let any: f64 = event.counted.iter().map(|bound| normal::tail(bound.depth())).sum();
        let scale = (any - size as f64 * all).max(0.0) / mean_count(&exactly[..size]).max(1e-300);
        exactly.iter_mut().for_each(|p| *p *= if event.required.is_empty() { scale } else { 1.0 });
        exactly[size] = all;
    }
    let reached = draws.reached()?.unwrap_or(0);
    let mut found =
        memory::collect((1..reached + 1).map(|count| exactly[count..].iter().sum::<f64>()))?;
    let mut particles = draws.particles(count / 4, &mut rng)?;
    let mut scratch = memory::filled(0.0, size)?;
    for wanted in reached + 1..=event.at_least {
        particles.climb(wanted, count / 4, &mut rng, exec)?;
        let mut chance = particles.log_chance.exp();
        if let Some(all) = all {
            let counts = particles
                .states
                .chunks(width)
                .map(|state| region.standing(state, 0, &mut scratch).count);
            chance = all
                + chance * counts.filter(|&count| count < size).count() as f64
                    / particles.len().max(1) as f64;
        }
        let chance = chance.min(found.last().copied().unwrap_or(1.0));
        memory::push(&mut found, chance)?;
    }
    Ok(found)
}
