//! The chance that all of some bounds are met.
//!
//! The variables are drawn in turn, each residual beyond what its bound needs, and the chances of
//! that multiply (Genz, 1992). Every draw is then in the event, however rare it is.

use super::conditional::Conditional;
use super::importance::{Component, Effort, Normal, Proposal, Weigh};
use crate::model::copula::Subcopula;
use crate::model::event::Bound;
use crate::model::matrix::dot;
use crate::normal;
use crate::{memory, Exec, Result};

/// Each choice of a further shock costs a search of its own, and few variables have more shocks.
const MOST_CHOICES: usize = 8;

/// The bounds are those of the first variables of a joint law.
pub struct All<'a> {
    joint: &'a Subcopula<'a>,
    bounds: &'a [Bound],
    /// The score of each on the scale of its link.
    quantiles: Vec<f64>,
    conditional: Conditional,
    /// The length of the start of the state that they need.
    pub size: usize,
}

impl<'a> All<'a> {
    pub fn new(joint: &'a Subcopula<'a>, bounds: &'a [Bound]) -> Result<Self> {
        let size = joint.variables[bounds.len() - 1].residual + 1;
        let quantiles =
            joint.variables.iter().zip(bounds).map(|(own, bound)| own.quantile(bound.score));
        Ok(All {
            joint,
            bounds,
            quantiles: memory::collect(quantiles)?,
            conditional: Conditional::new(joint, 0, bounds[0])?,
            size,
        })
    }

    /// Makes a state from `size` + 2 independent normal scores, and gives the log of its weight.
    /// The scores are overwritten.
    pub fn draw(&self, scores: &mut [f64], state: &mut [f64]) -> f64 {
        self.draw_first(self.size, scores, state)
    }

    /// The same weight, with `state` as scratch. It does not depend on the last residual.
    fn weigh(&self, scores: &mut [f64], state: &mut [f64]) -> f64 {
        self.draw_first(self.size - 1, scores, state)
    }

    fn draw_first(&self, count: usize, scores: &mut [f64], state: &mut [f64]) -> f64 {
        let (picks, white) = scores.split_at_mut(2);
        let mut log_weight = self.conditional.draw(self.joint, [picks[0], picks[1]], white);
        let mut next = self.joint.variables[0].residual + 1;
        state[..next].copy_from_slice(&white[..next]);
        for (j, bound) in self.bounds.iter().enumerate().skip(1) {
            let variable = &self.joint.variables[j];
            for at in next..=variable.residual {
                let (row, spread) = self.joint.cholesky.row(at);
                let mean = dot(row, white);
                if at == variable.residual {
                    let bar = variable.h_function(self.joint.shock(j, state), self.quantiles[j]);
                    let bar = bound.side * (bar - mean) / spread;
                    if at == count {
                        return log_weight + normal::log_tail(bar);
                    }
                    let (score, log_chance) = normal::above(bar, bound.side * white[at]);
                    white[at] = bound.side * score;
                    log_weight += log_chance;
                }
                state[at] = mean + spread * white[at];
            }
            next = variable.residual + 1;
        }
        log_weight
    }

    /// The proposal to learn from. Any shock but the first variable's only one may have to be large
    /// too, or may not.
    fn wide_proposal(&self) -> Result<Vec<Normal>> {
        let mut normals = memory::filled(Normal::PLAIN, self.size + 2)?;
        normals[0].may_widen = true;
        let deepest = self.bounds[0].depth().max(2.0);
        let wide = Normal { mean: deepest / 4.0 - 0.5, spread: deepest / 2.0, may_widen: true };
        self.free_shocks(1).for_each(|g| normals[g + 2] = wide);
        Ok(normals)
    }

    /// Amid heavy noise an event has two causes: a large shock, or an ordinary one and large
    /// residuals. The learning finds one, so half of the draws cover both.
    fn defended(&self, proposal: Proposal, weigh: impl Weigh) -> Result<Proposal> {
        let mut links = self.joint.variables[..self.bounds.len()].iter().flat_map(|own| &own.link);
        if !links.any(|link| link.is_noisy) {
            return Ok(proposal);
        }
        let (mut normals, deepest) = (self.wide_proposal()?, self.bounds[0].depth().max(2.0));
        normals[0] = Normal { mean: deepest / 3.0, spread: deepest / 2.0, may_widen: true };
        proposal.defended(normals, weigh)
    }

    /// Those shocks, of the variables that have at least so many. Some come more than once.
    fn free_shocks(&self, least: usize) -> impl Iterator<Item = usize> + '_ {
        let variables = &self.joint.variables[..self.bounds.len()];
        let shocks = variables
            .iter()
            .filter(move |own| own.shocks.len() >= least)
            .flat_map(|own| &own.shocks);
        shocks.map(|shock| shock.0).filter(|&g| g > 0 || variables[0].shocks.len() != 1)
    }

    /// A proposal of the scores that knows where the weight lies. It keeps the components of a like
    /// integral if they serve.
    pub fn proposal(&self, like: &[Component], effort: Effort, exec: Exec) -> Result<Proposal> {
        let (wide, mut state) = (self.wide_proposal()?, memory::filled(0.0, self.size)?);
        let mut weigh = |scores: &mut [f64]| self.weigh(scores, &mut state);
        let widens = |normal: &Normal| normal.may_widen;
        if like.first().is_some_and(|component| {
            component.normals.iter().map(widens).eq(wide.iter().map(widens))
        }) {
            let copy = |component: &Component| {
                Ok(Component { normals: memory::copy(&component.normals)?, ..*component })
            };
            let mut proposal = Proposal::new(Exec::SERIAL.map(like.iter(), copy)?, effort)?;
            if proposal.try_out(&mut weigh)? > 0.15 {
                return Ok(proposal);
            }
        }
        let first = Proposal::learn(memory::copy(&wide)?, effort, &mut weigh, exec)?;
        let needs_more = self.free_shocks(1).any(|g| first.components[0].normals[g + 2].mean > 1.5);
        let mut choices = memory::gather(self.free_shocks(2))?;
        choices.sort_unstable();
        choices.dedup();
        if !needs_more || choices.is_empty() {
            return self.defended(first, weigh);
        }
        // A further shock must be large, and there may be a choice of which. Each gets a search.
        let mut found = vec![first];
        for &g in choices.iter().take(MOST_CHOICES) {
            let mut normals = memory::copy(&wide)?;
            choices.iter().for_each(|&other| {
                normals[other + 2] = Normal { may_widen: true, ..Normal::PLAIN }
            });
            normals[g + 2].mean = self.bounds[0].depth().max(2.0);
            memory::push(&mut found, Proposal::learn(normals, effort, &mut weigh, exec)?)?;
        }
        let mut mixed = Proposal::mix(found, effort)?;
        mixed.try_out(&mut weigh)?;
        self.defended(mixed, weigh)
    }

    /// The log of the chance, and the components that found it.
    pub fn log_chance(
        &self,
        like: &[Component],
        effort: Effort,
        exec: Exec,
    ) -> Result<(f64, Vec<Component>)> {
        let mut proposal = self.proposal(like, effort, exec)?;
        let mut state = memory::filled(0.0, self.size)?;
        let log = proposal.log_mean(|scores: &mut [f64]| self.weigh(scores, &mut state), exec)?;
        let deepest = self.bounds.iter().map(Bound::depth).fold(f64::MIN, f64::max);
        Ok((log.min(normal::log_tail(deepest)), proposal.components))
    }
}
