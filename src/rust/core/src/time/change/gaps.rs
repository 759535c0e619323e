//! Values that are too high just after a gap, as when a gauge that was not read holds the rain of
//! all the days that it missed.
//!
//! The first value after each gap is set against the next few. Those share its season and its
//! weather, so each should be high as often.

use super::{quantile, Periods};
use crate::base::binomial::log_likelihood_ratio;
use crate::{memory, Column, Result};

/// So many later values are compared, which are the rest of a working week.
const LATER: usize = 4;
/// A value is high in this top share, which is about where a fitted tail starts.
const HIGH: f64 = 0.03;
/// Chance passes this log likelihood ratio in under one column of 100,000.
const EVIDENCE: f64 = 10.0;
/// The first values must also be high so many times as often.
const FACTOR: f64 = 2.0;

#[derive(Debug, PartialEq)]
pub struct AfterGaps {
    /// The number of gaps, and of those that a high value follows.
    pub gaps: usize,
    pub high: usize,
    /// That of the largest such value.
    pub row: usize,
}

/// `steps` are the times of the rows, in steps, by which `in_time` orders them.
pub fn find(column: &Column, steps: &[f64], in_time: &Periods) -> Result<Option<AfterGaps>> {
    // The rows that come soon after a gap, each with its place from there.
    let (mut after, mut last, mut place) = (Vec::new(), f64::INFINITY, LATER);
    for row in (0..in_time.rows()).map(|at| in_time.row(at)).filter(|&i| !column.get(i).is_nan()) {
        place = if steps[row] > last + 1.0 { 0 } else { place + 1 };
        last = steps[row];
        if place <= LATER {
            memory::push(&mut after, (row, place))?;
        }
    }
    let first = || after.iter().filter(|own| own.1 == 0).map(|own| own.0);
    let gaps = first().count();
    // In a list of events nearly every row follows a gap.
    if gaps < LATER || 2 * gaps > after.len() {
        return Ok(None);
    }
    let values = (0..column.rows()).map(|row| column.get(row));
    let bar = quantile(&mut memory::gather(values.filter(|value| !value.is_nan()))?, 1.0 - HIGH);
    let high = first().filter(|&row| column.get(row) > bar).count();
    let all = after.iter().filter(|own| column.get(own.0) > bar).count();
    let rates = [high as f64 / gaps as f64, (all - high) as f64 / (after.len() - gaps) as f64];
    let evidence = log_likelihood_ratio(high as f64, all as f64, gaps as f64 / after.len() as f64);
    let row = first().max_by(|&a, &b| column.get(a).total_cmp(&column.get(b)));
    let is_found = evidence >= EVIDENCE && rates[0] >= FACTOR * rates[1];
    Ok(row.filter(|_| is_found).map(|row| AfterGaps { gaps, high, row }))
}
