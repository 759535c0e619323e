//! A stretch in which a column is stuck at one value, as when a station's years before it opened
//! are zeros, or a sensor jams.

use std::ops::Range;

use super::{select, Periods};
use crate::data::ties::ties;
use crate::time::calendar::YEAR;
use crate::{memory, Column, Result};

/// A heat wave can hold one whole degree for a week, but not for two.
const LEAST_STUCK: usize = 14;
/// A low value must fill one row in so many. Fewer false rows move no wait by over 2%.
const LEAST_PART: usize = 50;
/// A run is like the longest from a third of its length, and more than three such are a habit of
/// the column.
const ALIKE: usize = 3;
const MOST_ALIKE: usize = 3;
/// The bar for chance is this low since a table has many runs, and dry days follow each other.
const CHANCE: f64 = 1e-9;
/// Between fewer events than this, any wait may be long.
const LEAST_EVENTS: usize = 50;
/// Fewer high runs than this do not show how long one usually is.
const LEAST_HIGH_RUNS: usize = 10;
/// A value that is rarer than this outside its long runs is no dry day.
const LEAST_DRY: f64 = 0.05;

#[derive(Debug, PartialEq)]
pub struct Constant {
    pub value: f64,
    /// The first and last row.
    pub ends: [usize; 2],
    /// The share of the column's values in it, and in the few like it.
    pub share: f64,
    /// Whether the value is in the top tenth.
    pub is_high: bool,
}

/// `in_time` orders the rows, and `days` are their times. Gaps do not end a run.
pub fn find(column: &Column, days: &[f64], in_time: &Periods) -> Result<Option<Constant>> {
    let mut scratch = Vec::new();
    let all = in_time.values(column, 0..in_time.rows(), &mut scratch)?;
    if !may_have_long_run(all) {
        return Ok(None);
    }
    let mut known = memory::copy(all)?;
    known.retain(|value| !value.is_nan());
    let row = |at: usize| {
        let place = (0..all.len()).filter(|&place| !all[place].is_nan()).nth(at);
        in_time.row(place.expect("it is one of the known values"))
    };
    let ends = |run: &Range<usize>| [row(run.start), row(run.end - 1)];
    let years = |run: &Range<usize>| (days[row(run.end - 1)] - days[row(run.start)]) / YEAR;
    let high = high_run(&known)?;
    let found = high.clone().or_else(|| longest_run(&known, &years));
    Ok(found.map(|(run, rows)| Constant {
        value: known[run.start],
        ends: ends(&run),
        share: rows as f64 / known.len() as f64,
        is_high: high.is_some(),
    }))
}

/// One pass, which clears nearly every column that only has many ties: no run is long beside the
/// record, and none that could be stuck is high.
fn may_have_long_run(values: &[f64]) -> bool {
    let (mut run, mut last, mut count) = (0, f64::NAN, 0);
    let (mut longest, mut highest) = (0, f64::NEG_INFINITY);
    for &value in values.iter().filter(|value| !value.is_nan()) {
        // A mask, since ties come at random and a branch would often be guessed wrong.
        run = 1 + (run & usize::from(value == last).wrapping_neg());
        (last, count, longest) = (value, count + 1, longest.max(run));
        if run == LEAST_STUCK {
            highest = highest.max(value);
        }
    }
    let under = || values.iter().filter(|&&value| value < highest).count();
    count > 0 && (LEAST_PART * longest >= count || 10 * under() >= 9 * count)
}

/// The runs of the values that pass a test.
fn runs<'a>(
    values: &'a [f64],
    passes: &'a dyn Fn(f64) -> bool,
) -> impl Iterator<Item = Range<usize>> + 'a {
    ties(values).filter(move |run| passes(values[run.start]))
}

/// The first of the longest runs of some values, and the number and the rows of those like it.
#[inline(never)]
fn longest(values: &[f64], passes: &dyn Fn(f64) -> bool) -> (Range<usize>, [usize; 2]) {
    let first = runs(values, passes).fold(0..0, |a, b| if b.len() > a.len() { b } else { a });
    let alike = runs(values, passes).filter(|run| ALIKE * run.len() > first.len());
    let totals = alike.fold([0; 2], |[count, rows], run| [count + 1, rows + run.len()]);
    (first, totals)
}

/// A run in the top tenth that is far longer than is usual there, and its rows.
fn high_run(values: &[f64]) -> Result<Option<(Range<usize>, usize)>> {
    let cutoff = *select(&mut memory::copy(values)?, (9 * values.len() - 1) / 10).1;
    let is_high = |value: f64| value > cutoff;
    let (run, [alike, _]) = longest(values, &is_high);
    let is_stuck = run.len() >= LEAST_STUCK
        && alike <= MOST_ALIKE
        && runs(values, &is_high).count() >= LEAST_HIGH_RUNS;
    Ok(is_stuck.then(|| (run.clone(), run.len())))
}

/// The longest run and the rows of those like it, unless chance or a dry season could explain them.
fn longest_run(
    values: &[f64],
    years: &dyn Fn(&Range<usize>) -> f64,
) -> Option<(Range<usize>, usize)> {
    let (size, value) = (values.len(), values[longest(values, &|_| true).0.start]);
    let (run, [alike, rows]) = longest(values, &|other| other == value);
    let equal = values.iter().filter(|&&other| other == value).count();
    let usual = (equal - rows + 1) as f64 / (size - rows + 1) as f64;
    // A dry season lasts under a year. It comes again, or else the record is short.
    let is_lone = alike == 1 && (usual <= LEAST_DRY || years(&(0..size)) >= 2.0);
    let is_chance = usual.powf(run.len() as f64) > CHANCE || size - equal < LEAST_EVENTS;
    let is_long = alike <= MOST_ALIKE && LEAST_PART * run.len() >= size;
    (is_long && !is_chance && (is_lone || years(&run) >= 1.0)).then_some((run, rows))
}

#[test]
fn the_quick_pass_clears_no_column_that_has_a_stretch() {
    use rand::{Rng, SeedableRng};
    let mut rng = rand_xoshiro::SplitMix64::seed_from_u64(1);
    let (mut found, mut cleared) = (0, 0);
    for _ in 0..400 {
        let size = rng.random_range(200..3000);
        let draw = |_| rng.random::<f64>().recip().floor();
        let mut values: Vec<f64> = (0..size).map(draw).collect();
        let (start, length) = (rng.random_range(0..size - 80), rng.random_range(1..80));
        values[start..start + length].fill(rng.random_range(0..20).into());
        let years = |run: &Range<usize>| run.len() as f64 / YEAR;
        let has_one = high_run(&values).unwrap().or(longest_run(&values, &years)).is_some();
        values.insert(start + length / 2, f64::NAN);
        assert!(may_have_long_run(&values) || !has_one);
        found += usize::from(has_one);
        cleared += usize::from(!may_have_long_run(&values));
    }
    assert!(found > 100 && cleared > 50, "{found} {cleared}");
}
