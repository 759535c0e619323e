//! Learning the link of each group from the counts of its members.
//!
//! The outer groups get a shock and a link. A group that lies within others has neither at first:
//! its members are only more closely correlated. It gets both if its own counts contradict that,
//! and the larger groups are then learnt again. Of groups that hold each other the larger goes
//! first. In the end, the shocks of each round stay only if the counts of all are the better for
//! them.
//!
//! | Step | File |
//! |---|---|
//! | What is counted | `counts` |
//! | What a link expects of that | `expected`, `hits` |
//! | What the whole model adds | `simulated` |
//! | The fit of one shape | `scoring` |
//! | The choice among shapes, and the doubt about it | `posterior` |
//! | One round for one group | `group` |
//! | What a user is shown | `report` |

mod counts;
mod expected;
mod group;
mod hits;
mod posterior;
mod report;
mod scoring;
mod simulated;
#[cfg(test)]
mod tests;

pub use self::report::{Comparison, Report};

use self::group::{Learner, State};
use super::fit::{Dependence, Learnt, Plan, Scores};
use super::Sample;
use crate::{memory, sort, Exec, Result};

/// A link settles in two rounds: one to find its shape, and one with the corrections for that
/// shape. Nested groups are tried in the next three, and their shocks then need two more.
const MOST_ROUNDS: usize = 6;
const TRIAL_ROUNDS: [usize; 3] = [1, 2, 3];
/// New shocks must lower the gross loss by this much each, as Akaike's criterion asks of two
/// parameters.
const PRICE: f64 = 2.0;

/// For each of the plan's factors, what it has of its own if it has a shock, and on request its
/// report.
pub fn learn(
    plan: Plan,
    sample: &Sample,
    wants_reports: bool,
    exec: Exec,
) -> Result<Vec<(Option<Learnt>, Option<Report>)>> {
    let scores = Scores::new(plan, sample, exec)?;
    let Plan { factors, pieces, .. } = &scores.plan;
    let piece = |g: usize| pieces[factors[g].members[0] as usize];
    let firsts =
        memory::gather((0..factors.len()).filter(|&g| (0..g).all(|h| piece(h) != piece(g))))?;
    let found = exec.map(firsts.into_iter(), |first| {
        let own = memory::gather((first..factors.len()).filter(|&g| piece(g) == piece(first)))?;
        let exec = exec.part(own.len() as f32 / factors.len() as f32);
        let each = Dependence::counted(&scores, &own, exec)?.into_iter().enumerate();
        let mut groups = memory::collect(each.map(|(at, (dependence, related))| {
            Learner::new(&scores, &own, at, dependence, related)
        }))?;
        let states = learn_piece(&mut groups, exec.part(0.8))?;
        exec.map(groups.iter().zip(&own), |(group, &g)| {
            exec.advance(0.2 / groups.len() as f64);
            let learnt = group.learnt(&states, exec)?;
            let report =
                wants_reports.then(|| group.report(learnt.as_ref(), &states, exec)).transpose()?;
            Ok((g, (learnt, report)))
        })
    })?;
    let mut found = memory::gather(found.into_iter().flatten())?;
    sort::by_key(&mut found, |own| own.0)?;
    memory::collect(found.into_iter().map(|own| own.1))
}

/// The state of each group that ends with a shock.
fn learn_piece(groups: &mut [Learner], exec: Exec) -> Result<Vec<Option<State>>> {
    let mut states = memory::collect(groups.iter().map(Learner::start))?;
    let count = |states: &[Option<State>]| states.iter().flatten().count();
    // For each round that added shocks, the states that it would have left without them.
    let mut stages = Vec::new();
    for round in 0..MOST_ROUNDS {
        let (mut before, exec) = (memory::copy(&states)?, exec.part(1.0 / MOST_ROUNDS as f32));
        let is_changed = update(groups, &mut states, TRIAL_ROUNDS.contains(&round), exec)?;
        if count(&states) > count(&before) {
            before.iter_mut().zip(&states).for_each(|(old, new)| *old = old.and(*new));
            memory::push(&mut stages, before)?;
        } else if round > TRIAL_ROUNDS[0] && !is_changed {
            break;
        }
    }
    if stages.is_empty() {
        return Ok(states);
    }
    memory::push(&mut stages, memory::copy(&states)?)?;
    let shocked = memory::gather(groups.iter().zip(&states).filter(|own| own.1.is_some()))?;
    let losses = exec.map(shocked.into_iter(), |(group, _)| group.gross_losses(&stages, exec))?;
    let cost =
        |i: usize| losses.iter().map(|own| own[i]).sum::<f64>() + PRICE * count(&stages[i]) as f64;
    let best = (0..stages.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
    states = stages.swap_remove(best.expect("there are stages"));
    // If shocks were dropped, the links that are left must settle again.
    if count(&states) < losses.len() {
        for _ in 0..2 {
            update(groups, &mut states, false, exec.part(0.0))?;
        }
    }
    Ok(states)
}

/// One round for all groups at once. It says whether any link changed.
fn update(
    groups: &mut [Learner],
    states: &mut [Option<State>],
    may_add: bool,
    exec: Exec,
) -> Result<bool> {
    let share = (groups.len() as f64).recip();
    let mut changes = exec.map(groups.iter_mut(), |group| {
        exec.advance(share);
        group.update(states, may_add, exec)
    })?;
    // One storm upsets the counts of every group that it covers. So a new shock waits a round if a
    // larger group that holds it has just got one, which may explain its counts too.
    for small in (0..groups.len()).filter(|&g| states[g].is_none()) {
        let is_new = |&g: &usize| states[g].is_none() && changes[g].is_some();
        if (0..small).filter(is_new).any(|large| groups[small].lies_within(large)) {
            changes[small] = None;
        }
    }
    states.iter_mut().zip(&changes).for_each(|(old, new)| *old = new.or(*old));
    Ok(changes.iter().any(Option::is_some))
}
