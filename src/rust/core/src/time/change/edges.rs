//! Where a foreign stretch starts and ends, from the rows of one column in order of time.

use std::ops::Range;

use super::profile::base_of;
use super::regression::correlation;
use super::stretch::{best_run, LEAST_ROWS};
use super::{mean, quantile, Periods};
use crate::{memory, sort, Column, Result};

/// An edge is a step that is so many times the largest other one in its direction, as logs. Alone,
/// with the record's end for the other edge, it must be the second number of times.
const STEEP: [f64; 2] = [1.5, 2.0];
/// The step back must be this share of it, since the values also move by themselves.
const BACK: f64 = 0.6;
/// A record that is worth fewer independent values than this may hold one great flood and no other.
const FEW_VALUES: f64 = 200.0;
/// A stretch is chosen as the furthest of many, so it must pass this many standard errors.
const SURE: f64 = 4.0;

/// A stretch that holds the largest value, and starts or ends with a step like no other. A flood
/// may be as high as a month with a slipped decimal point, but it never falls so fast. `steps` are
/// the times of the rows, in steps, by which `in_time` orders them. It gives the first and last
/// row.
pub fn abrupt(column: &Column, steps: &[f64], in_time: &Periods) -> Result<Option<[usize; 2]>> {
    let mut rows = memory::collect((0..in_time.rows()).map(|place| in_time.row(place)))?;
    rows.retain(|&row| !column.get(row).is_nan());
    let values = memory::collect(rows.iter().map(|&row| column.get(row)))?;
    let base = base_of(&values);
    let rise = |at: usize| match at > 0 && steps[rows[at]] - steps[rows[at - 1]] <= 1.0 {
        true => (values[at] - base) / (values[at - 1] - base),
        false => 1.0,
    };
    let found = between_steps(&values, &memory::collect((0..rows.len()).map(rise))?, base)?;
    Ok(found.map(|found| [rows[found.start], rows[found.end - 1]]))
}

/// Each value `rises` by a factor from the last, in its height over a base.
fn between_steps(values: &[f64], rises: &[f64], base: f64) -> Result<Option<Range<usize>>> {
    let (len, rise) = (values.len(), |row: usize| rises[row]);
    let peak = values.iter().copied().fold(f64::MIN, |a, b| if b > a { b } else { a });
    // The two largest rises and falls, each with its row.
    let mut largest = [[(1.0, 0); 2]; 2];
    for row in 1..len {
        for (top, size) in largest.iter_mut().zip([rise(row), rise(row).recip()]) {
            if size > top[1].0 {
                *top = if size > top[0].0 { [(size, row), top[0]] } else { [top[0], (size, row)] };
            }
        }
    }
    for (side, [(size, row), (next, _)]) in largest.into_iter().enumerate() {
        let back = size.powf(BACK);
        let (found, other) = match side {
            0 => {
                let end = (row + 1..len).find(|&end| rise(end) * back <= 1.0);
                (row..end.unwrap_or(len), end)
            }
            _ => {
                let start = (1..row).rfind(|&start| rise(start) >= back);
                (start.unwrap_or(0)..row, start)
            }
        };
        let is_steep = size > next.powf(STEEP[usize::from(other.is_none())]);
        let shortest = found.len().min(len - found.len());
        if is_steep && shortest as f64 >= LEAST_ROWS && values[found.clone()].contains(&peak) {
            // It must stay up, by half of the step.
            let inside = quantile(&mut memory::copy(&values[found.clone()])?, 0.5);
            let outside =
                memory::gather(values[..found.start].iter().chain(&values[found.end..]).copied())?;
            if inside - base > size.sqrt() * (mean(&outside) - base) {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}

/// The likeliest first and last rows of a stretch that is about `rough` among some values, which
/// are in order of time. `odds` has, for each row and for the end, the prior odds that something
/// changes just before it. None unless the two sides [`differ`], and that [`is_borne_out`].
pub fn locate(values: &[f64], rough: Range<usize>, odds: &[f64]) -> Result<Option<Range<usize>>> {
    // Each side's law is a histogram, on the quintiles of both.
    let is_inside = |row: usize| usize::from(rough.contains(&row));
    let mut edges = Vec::new();
    for side in 0..2 {
        let own = (0..values.len()).filter(|&row| is_inside(row) == side).map(|row| values[row]);
        let mut own = memory::gather(own)?;
        for share in [0.2, 0.4, 0.6, 0.8, 0.95].into_iter().take(own.len()) {
            memory::push(&mut edges, quantile(&mut own, share))?;
        }
    }
    let bin = |row: usize| edges.iter().filter(|&&edge| values[row] > edge).count();
    let (mut counts, mut totals) = ([[0.0; 2]; 11], [0.0; 2]);
    for row in 0..values.len() {
        counts[bin(row)][is_inside(row)] += 1.0;
        totals[is_inside(row)] += 1.0;
    }
    let log = |own: [f64; 2], side: usize| ((own[side] + 0.1) / (totals[side] + 1.1)).ln();
    let gains = counts.map(|own| log(own, 1) - log(own, 0));
    // A day is much like the last, so it is worth half a row of evidence.
    let found = best_run(|row| gains[bin(row)] / 2.0, |row| -odds[row].ln(), values.len());
    let found = if found.start < rough.end && rough.start < found.end { found } else { rough };
    Ok((differ(values, &found)? && is_borne_out(values, &found)?).then_some(found))
}

/// Whether three tenths of one side's values are above nine tenths of the other's, dry days apart.
/// A fault moves all of a stretch, where a heavy tail brings only a few wild values together.
fn differ(values: &[f64], stretch: &Range<usize>) -> Result<bool> {
    let least = values.iter().copied().fold(f64::MAX, f64::min);
    let mut levels = [[least; 2]; 2];
    for (side, levels) in levels.iter_mut().enumerate() {
        let own = (0..values.len()).filter(|row| usize::from(stretch.contains(row)) == side);
        let mut own = memory::gather(own.map(|row| values[row]).filter(|&value| value > least))?;
        if !own.is_empty() {
            *levels = [0.7, 0.9].map(|share| quantile(&mut own, share));
        }
    }
    Ok(levels[0][0] > levels[1][1] || levels[1][0] > levels[0][1])
}

/// Whether the record shows what is natural, or else Wilcoxon's test is sure of the stretch. Dry
/// days are left out, and n values with a correlation r from one to the next are worth
/// n (1 − r) / (1 + r).
fn is_borne_out(values: &[f64], stretch: &Range<usize>) -> Result<bool> {
    let least = values.iter().copied().fold(f64::MAX, f64::min);
    let rows = memory::gather((0..values.len()).filter(|&row| values[row] > least))?;
    let mut sorted = memory::collect(rows.iter().map(|&row| values[row]))?;
    sort::by(&mut sorted, f64::total_cmp)?;
    let share = |x: f64| {
        let ranks = sorted.partition_point(|&y| y < x) + sorted.partition_point(|&y| y <= x);
        ranks as f64 / (2 * sorted.len()) as f64
    };
    let side = |at: usize| usize::from(stretch.contains(&rows[at]));
    let mut ranks = memory::collect(rows.iter().map(|&row| share(values[row])))?;
    let (mut counts, mut sums) = ([0.0; 2], [0.0; 2]);
    for (at, rank) in ranks.iter().enumerate() {
        counts[side(at)] += 1.0;
        sums[side(at)] += rank;
    }
    let means = [0, 1].map(|side| sums[side] / counts[side]);
    ranks.iter_mut().enumerate().for_each(|(at, rank)| *rank -= means[side(at)]);
    let r = correlation(&ranks).max(0.0);
    let sizes = counts.map(|count| count * (1.0 - r) / (1.0 + r));
    let error = ((sizes[0].recip() + sizes[1].recip()) / 12.0).sqrt();
    Ok(sizes[0] + sizes[1] >= FEW_VALUES || (means[1] - means[0]).abs() >= SURE * error)
}
