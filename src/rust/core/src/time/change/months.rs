//! Whole months of one value, as when those that an archive lacks are filled with zeros.
//!
//! A drought is as long, but knows no calendar. So the test counts the long runs that hold one more
//! whole month than most shifts of them would.

use std::ops::Range;

use super::constant::{Constant, LEAST_FAULT};
use super::{quantile, Periods};
use crate::base::binomial::log_likelihood_ratio;
use crate::data::ties::ties;
use crate::{memory, Column, Result};

/// Chance passes this log likelihood ratio in under one column of 100,000.
const EVIDENCE: f64 = 10.0;
/// A run is long from this share of a month's rows, which takes in February.
const LONG: f64 = 0.9;
/// Months differ in length, which adds up to this to the chance of holding one more.
const UNEVEN: f64 = 0.02;
/// A value is high in this top share, which is about where a fitted tail starts.
const HIGH: f64 = 0.03;

/// `in_time` orders the rows by their `steps`. Their `months` count from any January.
pub fn find(
    column: &Column,
    steps: &[f64],
    months: &[usize],
    in_time: &Periods,
) -> Result<Option<Constant>> {
    let mut scratch = Vec::new();
    let values = in_time.values(column, 0..in_time.rows(), &mut scratch)?;
    let (step, month) = (|at: usize| steps[in_time.row(at)], |at: usize| months[in_time.row(at)]);
    let last = values.len() - 1;
    let length = (step(last) - step(0) + 1.0) / (month(last) - month(0) + 1) as f64;
    // A gap may itself end with a month, so a run must have none, and a value on either side.
    let is_whole = |run: &Range<usize>| {
        run.start > 0
            && run.end <= last
            && !(values[run.start - 1] + values[run.end]).is_nan()
            && step(run.end) - step(run.start - 1) == (run.len() + 1) as f64
    };
    let mut runs = memory::gather(ties(values).filter(|run| run.len() as f64 >= LONG * length))?;
    runs.retain(is_whole);
    let Some(value) = runs.iter().max_by_key(|run| run.len()).map(|run| values[run.start]) else {
        return Ok(None);
    };
    runs.retain(|run| values[run.start] == value);

    let by_month = |places: &mut dyn Iterator<Item = usize>| {
        let mut counts = [0.0; 12];
        places.for_each(|at| counts[month(at) % 12] += 1.0);
        counts
    };
    let known = || (0..=last).filter(|&at| !values[at].is_nan());
    let bar = quantile(&mut memory::gather(known().map(|at| values[at]))?, 1.0 - HIGH);
    let high = by_month(&mut known().filter(|&at| values[at] > bar));
    let (rows, all_high) = (by_month(&mut known()), high.iter().sum::<f64>());
    // A season that is dry, or closed by the calendar, has under half of its share of high values.
    runs.retain(|run| 24.0 * high[month((run.start + run.end) / 2) % 12] > all_high);

    // Shifted at random, a run would meet this many turns of the month, rounded down or else up.
    let usual = |run: &Range<usize>| (run.len() + 1) as f64 / length;
    let is_snug = |run: &&Range<usize>| {
        (month(run.end) - month(run.start - 1)) as f64 > usual(run).max(1.0).floor()
    };
    let chance = |run: &Range<usize>| (usual(run).max(1.0).fract() + UNEVEN).min(1.0);
    let (snug, count) = (runs.iter().filter(is_snug).count() as f64, runs.len() as f64);
    if log_likelihood_ratio(snug, count, runs.iter().map(chance).sum::<f64>() / count) < EVIDENCE {
        return Ok(None);
    }

    // Each calendar month has lost high values at the rate of its other rows.
    let filled = by_month(&mut runs.iter().cloned().flatten());
    let lost: f64 = (0..12).map(|i| high[i] * filled[i] / (rows[i] - filled[i]).max(1.0)).sum();
    let surest = runs.iter().filter(is_snug).min_by(|a, b| chance(a).total_cmp(&chance(b)));
    Ok(surest.map(|run| Constant {
        value,
        ends: [run.start, run.end - 1].map(|at| in_time.row(at)),
        share: filled.iter().sum::<f64>() / rows.iter().sum::<f64>(),
        is_fault: lost >= LEAST_FAULT * (lost + all_high),
    }))
}
