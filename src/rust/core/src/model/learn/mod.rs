//! Learning the link of each group from the counts of its members.
//!
//! This is forward selection. The outer groups have a shock and a link. A group that lies within
//! others has neither at first: its members are only more closely correlated. It gets both if its
//! own counts contradict that, and all links are then learnt again.
//!
//! | Step | File |
//! |---|---|
//! | What is counted | `counts`, `tally` |
//! | What a link expects of that | `expected`, `hits` |
//! | What the whole model adds | `simulated` |
//! | The fit of one shape | `scoring` |
//! | The choice among shapes, and the doubt about it | `posterior` |
//! | One fit of one group | `group` |
//! | A question's own model | `own` |
//! | What a user is shown | `report` |

mod counts;
mod expected;
mod group;
mod hits;
mod own;
mod posterior;
mod report;
mod scoring;
mod simulated;
mod tally;
#[cfg(test)]
mod tests;

pub use self::own::Fitted;
pub use self::report::{Comparison, Report};

use self::group::{Learner, State};
use super::fit::{Bulk, Learnt, Plan, Scores};
use super::Sample;
use crate::{memory, sort, Exec, Result};

/// Nested groups are tried twice, since a larger link can hide one storm by standing in for others.
const TRIALS: usize = 2;

/// How much is wanted besides the estimates. Each includes the last.
#[derive(Clone, Copy, PartialEq)]
pub enum Wants {
    Links,
    Replicates,
    Reports,
}

type Found = Vec<(Option<Learnt>, Option<Report>)>;

/// For each of the plan's factors, what it has of its own if it has a shock, and any report.
pub fn learn(plan: Plan, sample: &Sample, wants: Wants, exec: Exec) -> Result<Found> {
    learn_from(&Scores::new(plan, sample, exec)?, wants, exec)
}

fn learn_from(scores: &Scores, wants: Wants, exec: Exec) -> Result<Found> {
    let Plan { factors, pieces, .. } = &scores.plan;
    let piece = |g: usize| pieces[factors[g].members[0] as usize];
    let firsts =
        memory::gather((0..factors.len()).filter(|&g| (0..g).all(|h| piece(h) != piece(g))))?;
    let found = exec.map(firsts.into_iter(), |first| {
        let own = memory::gather((first..factors.len()).filter(|&g| piece(g) == piece(first)))?;
        let exec = exec.part(own.len() as f32 / factors.len() as f32);
        let bulk = Bulk::counted(scores, &own, exec)?;
        let mut groups = memory::collect((0..own.len()).map(|at| Learner::new(&bulk, at)))?;
        let states = learn_piece(&bulk, &mut groups, exec.part(0.8))?;
        exec.map(groups.iter_mut().zip(&own), |(group, &g)| {
            exec.advance(0.2 / own.len() as f64);
            let learnt = group.learnt(states[group.at], wants != Wants::Links, exec)?;
            let report = (wants == Wants::Reports)
                .then(|| group.report(learnt.as_ref(), &states, exec))
                .transpose()?;
            Ok((g, (learnt, report)))
        })
    })?;
    let mut found = memory::gather(found.into_iter().flatten())?;
    sort::by_key(&mut found, |own| own.0)?;
    memory::collect(found.into_iter().map(|own| own.1))
}

/// The state of each group that ends with a shock.
fn learn_piece(bulk: &Bulk, groups: &mut [Learner], exec: Exec) -> Result<Vec<Option<State>>> {
    let mut states = memory::collect(groups.iter().map(Learner::start))?;
    // One storm upsets the counts of every group that it covers, so the larger are tried first.
    let mut depths: Vec<usize> = memory::with_capacity(groups.len())?;
    for (g, state) in states.iter().enumerate() {
        let holders = (0..g).filter(|&h| bulk.factor(g).share_in(bulk.factor(h)) >= 0.5);
        let depth = holders.map(|h| depths[h]).max().unwrap_or(0) + 1;
        depths.push(if state.is_some() { 0 } else { depth });
    }
    let count = |states: &[Option<State>]| states.iter().flatten().count();
    let has_shock = |_, state: Option<State>| state.is_some();
    // The first fit finds the shapes, and each later one has the corrections for those.
    for _ in 0..2 {
        fit_some(groups, &mut states, &has_shock, exec)?;
        exec.advance(0.25);
    }
    for _ in 0..TRIALS {
        let before = count(&states);
        for depth in 1..=depths.iter().copied().max().unwrap_or(0) {
            fit_some(groups, &mut states, &|g, state| state.is_none() && depths[g] == depth, exec)?;
        }
        if count(&states) == before {
            break;
        }
        fit_some(groups, &mut states, &has_shock, exec)?;
        exec.advance(0.5 / TRIALS as f64);
    }
    Ok(states)
}

/// Fits each group that is due, given the states that the others had.
fn fit_some(
    groups: &mut [Learner],
    states: &mut [Option<State>],
    is_due: &dyn Fn(usize, Option<State>) -> bool,
    exec: Exec,
) -> Result<()> {
    let due = memory::gather(groups.iter_mut().filter(|own| is_due(own.at, states[own.at])))?;
    let found = exec.map(due.into_iter(), |group| Ok((group.at, group.fit(states, exec)?)))?;
    found.into_iter().for_each(|(g, state)| states[g] = state);
    Ok(())
}
