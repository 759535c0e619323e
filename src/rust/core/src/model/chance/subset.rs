//! Subset simulation: particles within an event, and how they climb into a rarer one.
//!
//! The quarter that is closest survives, and is made up again by random walks that stay as close
//! (Au and Beck, 2001). The shares that survive multiply.

use rand::Rng;
use rand_distr::StandardNormal;

use super::importance::Generator;
use crate::model::copula::Subcopula;
use crate::model::event::Event;
use crate::{memory, sort, Exec, Result};

/// The steps of a walk between two states that are kept. About a third are taken, so most states
/// move.
const STEPS: usize = 4;

/// The variables of the event's bounds are the first of the joint law, in their order.
#[derive(Clone, Copy)]
pub struct Region<'a> {
    pub joint: &'a Subcopula<'a>,
    pub event: &'a Event,
}

/// How a state stands to an event.
#[derive(Clone, Copy)]
pub struct Standing {
    /// How many counted bounds it meets.
    pub count: usize,
    /// The least slack of a required one, or of the best `wanted` counted ones.
    pub slack: f64,
    pub meets_required: bool,
}

impl Region<'_> {
    /// The length of a state.
    pub fn size(&self) -> usize {
        self.joint.variables[self.event.bounds().count() - 1].residual + 1
    }

    /// `slacks` is scratch, with an entry for each counted bound.
    pub fn standing(&self, state: &[f64], wanted: usize, slacks: &mut [f64]) -> Standing {
        let mut all = self
            .event
            .bounds()
            .enumerate()
            .map(|(j, bound)| bound.slack(self.joint.score(j, state)));
        let least = all.by_ref().take(self.event.required.len()).fold(f64::MAX, f64::min);
        slacks.iter_mut().zip(all).for_each(|(slot, slack)| *slot = slack);
        let count = slacks.iter().filter(|&&slack| slack > 0.0).count();
        let counted = match wanted.checked_sub(1) {
            Some(nth) => *slacks.select_nth_unstable_by(nth, sort::falling).1,
            None => f64::MAX,
        };
        Standing { count, slack: least.min(counted), meets_required: least > 0.0 }
    }

    /// One step of a walk that keeps the normal law, if `accept` takes it. `trial` is scratch.
    pub fn step(
        &self,
        state: &mut [f64],
        trial: &mut [f64],
        stride: f64,
        rng: &mut Generator,
        accept: impl FnOnce(&[f64]) -> bool,
    ) -> bool {
        trial.fill_with(|| rng.sample(StandardNormal));
        self.joint.cholesky.colour(trial);
        let kept = (1.0 - stride * stride).sqrt();
        trial.iter_mut().zip(&*state).for_each(|(new, old)| *new = kept * old + stride * *new);
        let is_taken = accept(trial);
        if is_taken {
            state.copy_from_slice(trial);
        }
        is_taken
    }
}

/// States of equal weight.
pub struct Particles<'a> {
    pub region: Region<'a>,
    pub states: Vec<f64>,
    /// The size of a step, tuned so that about a third are taken.
    pub stride: f64,
    /// Of the set that the states fill.
    pub log_chance: f64,
    /// That set: so many counted bounds are met, and the required ones too or not yet.
    pub count: usize,
    pub meets_required: bool,
}

impl<'a> Particles<'a> {
    pub fn len(&self) -> usize {
        self.states.len() / self.region.size()
    }

    /// Moves on to the states that meet the required bounds and `wanted` counted ones.
    pub fn climb(
        &mut self,
        wanted: usize,
        size: usize,
        rng: &mut Generator,
        exec: Exec,
    ) -> Result<()> {
        let (region, width) = (self.region, self.region.size());
        let mut scratch = memory::filled(0.0, region.event.counted.len())?;
        let mut floor = f64::MIN;
        while floor < 0.0 && self.log_chance > -700.0 {
            if 2 * self.len() < size {
                self.refill(wanted, floor, size, rng, exec)?;
            }
            let slacks = self
                .states
                .chunks(width)
                .map(|state| region.standing(state, wanted, &mut scratch).slack);
            let slacks = memory::collect(slacks)?;
            let mut sorted = memory::copy(&slacks)?;
            let quarter = sorted.len() / 4;
            floor = sorted.select_nth_unstable_by(quarter, sort::falling).1.min(0.0);
            let mut positions = 0..;
            self.states.retain(|_| positions.next().is_some_and(|at| slacks[at / width] > floor));
            self.log_chance += (self.len() as f64 / slacks.len() as f64).ln();
        }
        if floor < 0.0 {
            self.log_chance = f64::NEG_INFINITY;
        }
        (self.count, self.meets_required) = (wanted, true);
        Ok(())
    }

    /// Walks from each state until there are about `size`, all with a slack above `floor`.
    pub fn refill(
        &mut self,
        wanted: usize,
        floor: f64,
        size: usize,
        rng: &mut Generator,
        exec: Exec,
    ) -> Result<()> {
        let (region, width) = (self.region, self.region.size());
        let mut scratch = memory::filled(0.0, region.event.counted.len())?;
        let (mut trial, copies) =
            (memory::filled(0.0, width)?, (size + self.len() - 1) / self.len());
        let mut grown = memory::with_capacity(copies * self.states.len())?;
        let (mut tried, mut taken) = (0.0, 0.0);
        for state in self.states.chunks_mut(width) {
            exec.check()?;
            for _ in 0..copies {
                for _ in 0..STEPS {
                    let is_taken = region.step(state, &mut trial, self.stride, rng, |trial| {
                        let found = region.standing(trial, wanted, &mut scratch);
                        found.slack > floor
                            && found.count >= self.count
                            && (found.meets_required || !self.meets_required)
                    });
                    (tried, taken) = (tried + 1.0, taken + f64::from(u8::from(is_taken)));
                }
                grown.extend_from_slice(state);
            }
            if tried >= 200.0 {
                self.stride = (self.stride * f64::exp(taken / tried - 0.35)).min(1.0);
                (tried, taken) = (0.0, 0.0);
            }
        }
        self.states = grown;
        Ok(())
    }
}
