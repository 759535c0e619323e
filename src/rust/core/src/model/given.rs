//! The chance of an event together with what is given.
//!
//! An [`Event`] has one bound for a variable, but a variable may be both given and counted. If its
//! counted bound is the lower, it always counts. Otherwise the chance is a sum, by inclusion and
//! exclusion, over the sets of such variables that are held to their counted bounds.

use super::chance::{Hint, Solver};
use super::event::{Bound, Event};
use crate::{memory, Result};

/// The log of that chance, with each of some counts for the event's `at_least`. Unless every count
/// is that of all, the work doubles with each variable whose counted bound is the higher.
pub fn joint_logs(
    solver: Solver,
    mut event: Event,
    given: &[Bound],
    counts: &[usize],
    like: &Hint,
) -> Result<(Vec<f64>, Hint)> {
    let wants_all = counts.iter().all(|&count| count == event.counted.len());
    // The position of each open variable among the required bounds, and its two scores.
    let (mut sure, mut open) = (0, Vec::new());
    for bound in given {
        let at = event.counted.iter().position(|other| other.variable == bound.variable);
        let mut required = *bound;
        match at.map(|at| event.counted.remove(at).score) {
            Some(score) if score > bound.score && !wants_all => {
                memory::push(&mut open, (event.required.len(), [bound.score, score]))?
            }
            Some(score) => (required.score, sure) = (score.max(bound.score), sure + 1),
            None => {}
        }
        memory::push(&mut event.required, required)?;
    }
    let lowered = |by: usize| counts.iter().map(move |count| count.saturating_sub(sure + by));
    let (mut logs, hint) = solver.logs(&mut event, &memory::collect(lowered(0))?, like)?;
    if open.is_empty() {
        return Ok((logs, hint));
    }
    logs.iter_mut().for_each(|log| *log = log.exp());
    for set in 1..1usize << open.len() {
        for (bit, &(at, scores)) in open.iter().enumerate() {
            event.required[at].score = scores[set >> bit & 1];
        }
        let size = set.count_ones() as usize;
        let terms = solver.logs(&mut event, &memory::gather((0..=size).flat_map(lowered))?, &[])?.0;
        let mut factor = if size % 2 == 0 { 1.0 } else { -1.0 };
        for (met, terms) in terms.chunks(counts.len()).enumerate() {
            logs.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term.exp());
            factor *= -((size - met) as f64) / (met + 1) as f64;
        }
    }
    logs.iter_mut().for_each(|sum| *sum = sum.max(0.0).ln());
    Ok((logs, hint))
}
