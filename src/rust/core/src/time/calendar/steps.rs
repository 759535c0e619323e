//! Dates and times, as whole steps of the data's usual spacing.

use super::YEAR;
use crate::{memory, Column, Result};

/// Fewer dates than this could all be weekdays by chance.
const LEAST_WEEKDAYS: usize = 20;
/// A stretch of more rows than this is a record, and no single event.
const MOST_ISOLATED: usize = 10;

/// When each row is.
#[derive(Debug, PartialEq)]
pub struct Steps {
    /// From zero. None if the rows follow each other a step apart.
    pub steps: Option<Vec<f64>>,
    /// How many steps pass in a year, whether they have rows or not. NaN without two times.
    pub in_year: f64,
    /// How many rows repeat the time of another.
    pub repeated: usize,
    /// The rows that stand years apart from the rest, alone or with a few others.
    pub isolated: Vec<usize>,
}

/// `times` are in units of which a day has `day`, from the start of 1970.
///
/// Each wait counts as a whole number of usual ones, so months, and days across a change of the
/// clocks, are one step. Daily data without a weekend are trading days: a weekend is then no wait,
/// and nor is a holiday, unless many other days are missing too. A row with no time goes with the
/// row before it.
pub fn steps(times: &Column, day: f64) -> Result<Steps> {
    let n = times.rows();
    let first = if n > 1 { times.get(1) - times.get(0) } else { 1.0 };
    if first > 0.0 && (2..n).all(|row| times.get(row) - times.get(row - 1) == first) {
        let in_year = if n > 1 { YEAR * day / first } else { f64::NAN };
        return Ok(Steps { steps: None, in_year, repeated: 0, isolated: Vec::new() });
    }
    let mut distinct = memory::gather((0..n).map(|row| times.get(row)).filter(|t| t.is_finite()))?;
    let known = distinct.len();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    let mut waits = memory::collect(distinct.windows(2).map(|pair| pair[1] - pair[0]))?;
    let (usual, span) = (usual_wait(&waits)?, waits.iter().sum::<f64>());
    let apart = isolated_times(&distinct, &waits, day)?;
    let is_apart = |&row: &usize| apart.binary_search_by(|t| t.total_cmp(&times.get(row))).is_ok();
    let isolated = memory::gather((0..n).filter(is_apart))?;
    waits.iter_mut().for_each(|wait| *wait = (*wait / usual).round().max(1.0));
    if (usual / day - 1.0).abs() < 0.1 && distinct.len() >= LEAST_WEEKDAYS {
        skip_closed_days(&mut waits, distinct[0] / day);
    }

    let mut total = 0.0;
    let places = memory::gather([0.0].iter().chain(&waits).map(|wait| {
        total += wait;
        total
    }))?;
    let mut last = 0.0;
    let steps = memory::collect((0..n).map(|row| {
        if times.get(row).is_finite() {
            last = places[distinct.partition_point(|&time| time < times.get(row))];
        }
        last
    }))?;
    let is_plain =
        distinct.len() < 2 || steps.iter().enumerate().all(|(row, &step)| step == row as f64);
    let (in_year, repeated) = (total / span * YEAR * day, known - distinct.len());
    Ok(Steps { steps: (!is_plain).then_some(steps), in_year, repeated, isolated })
}

/// The longest of so many random waits passes this in under 1% of records.
pub(super) fn longest_by_chance(mean: f64, count: usize) -> f64 {
    mean * ((count as f64).ln() + 5.0)
}

/// The times of the short stretches between waits that neither a season nor chance explains. The
/// median stands for the mean wait, which those waits would swell.
fn isolated_times(times: &[f64], waits: &[f64], day: f64) -> Result<Vec<f64>> {
    let (mut isolated, mut start) = (Vec::new(), 0);
    if times.len() <= 2 * MOST_ISOLATED || waits.iter().all(|&wait| wait <= 1.5 * YEAR * day) {
        return Ok(isolated);
    }
    let median = *memory::copy(waits)?.select_nth_unstable_by(waits.len() / 2, f64::total_cmp).1;
    let longest = longest_by_chance(median, waits.len()).max(1.5 * YEAR * day);
    for end in (1..=times.len()).filter(|&end| end == times.len() || waits[end - 1] > longest) {
        if end - start <= MOST_ISOLATED {
            memory::extend(&mut isolated, times[start..end].iter().copied())?;
        }
        start = end;
    }
    Ok(isolated)
}

/// The shortest wait that is common. Waits within an eighth of each other are taken together.
pub(super) fn usual_wait(waits: &[f64]) -> Result<f64> {
    let mut sorted = memory::copy(waits)?;
    sorted.sort_unstable_by(f64::total_cmp);
    let (mut kinds, mut rest) = (Vec::new(), &sorted[..]);
    while let Some(&least) = rest.first() {
        let (kind, later) = rest.split_at(rest.partition_point(|&wait| wait <= 1.125 * least));
        memory::push(&mut kinds, kind)?;
        rest = later;
    }
    let most = kinds.iter().map(|kind| kind.len()).max().unwrap_or(0);
    let usual = kinds.iter().find(|kind| 5 * kind.len() >= most);
    Ok(usual.map_or(1.0, |kind| kind.iter().sum::<f64>() / kind.len() as f64))
}

/// `waits` are in days, from the day `start`. Nothing changes unless two days that follow each
/// other in the week, of which one is Saturday in some time zone, never occur.
fn skip_closed_days(waits: &mut [f64], start: f64) {
    // Day 2 of 1970 was a Saturday. Midnight east of Greenwich falls on the day before.
    let weekday = |day: f64| (day - 2.0).rem_euclid(7.0) as usize;
    let (mut day, mut seen) = (start.floor(), [false; 7]);
    for wait in waits.iter().chain(&[0.0]) {
        seen[weekday(day)] = true;
        day += wait;
    }
    if ![0, 6, 5].iter().any(|&first| !seen[first] && !seen[(first + 1) % 7]) {
        return;
    }
    let open = seen.iter().filter(|&&seen| seen).count() as f64;
    day = start.floor();
    for wait in waits.iter_mut() {
        let odd = (1..=(*wait % 7.0) as usize).filter(|&i| seen[weekday(day + i as f64)]).count();
        (day, *wait) = (day + *wait, (*wait / 7.0).floor() * open + odd as f64);
    }
    if waits.len() as f64 >= 0.9 * waits.iter().sum::<f64>() {
        waits.iter_mut().filter(|wait| **wait <= 3.0).for_each(|wait| *wait = 1.0);
    }
}
