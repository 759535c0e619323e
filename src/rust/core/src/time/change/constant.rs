//! A stretch in which a column is stuck at one value, as when a station's years before it opened
//! are zeros, or a sensor jams.

use std::ops::Range;

use super::periods::first_not;
use super::{mean, quantile, select, Periods};
use crate::data::ties::ties;
use crate::time::calendar::YEAR;
use crate::{memory, Column, Result};

/// A heat wave can hold one whole degree for a week, but not for two.
const LEAST_STUCK: usize = 14;
/// A low value must fill a year, or one row in so many. Fewer false rows move no wait by over 2%.
const LEAST_PART: usize = 50;
/// A run is like the longest from a third of its length, and more than three such are a habit of
/// the column.
const ALIKE: usize = 3;
const MOST_ALIKE: usize = 3;
/// The bar for chance is this low since a table has many runs, and droughts last.
const CHANCE: f64 = 1e-9;
/// Fewer high runs than this do not show how long one usually is.
const LEAST_HIGH_RUNS: usize = 10;
/// A value that is rarer than this outside its long runs is no dry day.
const LEAST_DRY: f64 = 0.05;
/// A run with this share of a year's rows counts as a year, which allows for some gaps.
const NEARLY: f64 = 0.95;
/// False low values in under this share of the rows move a wait by less than that.
pub(super) const LEAST_FAULT: f64 = 0.1;

#[derive(Debug, PartialEq)]
pub struct Constant {
    pub value: f64,
    /// The first and last row.
    pub ends: [usize; 2],
    /// The share of the column's values in it, and in those like it.
    pub share: f64,
    /// Whether the value is in the top tenth, or takes the place of many that would be.
    pub is_fault: bool,
}

/// `in_time` orders the rows, and `days` are their times. Gaps do not end a run.
pub fn find(column: &Column, days: &[f64], in_time: &Periods) -> Result<Option<Constant>> {
    let mut scratch = Vec::new();
    let all = in_time.values(column, 0..in_time.rows(), &mut scratch)?;
    let day = |place: usize| days[in_time.row(place)];
    if all.is_empty() || !may_have_long_run(all, (day(all.len() - 1) - day(0)) / YEAR) {
        return Ok(None);
    }
    let year = rows_in_year(all, day)?;
    let mut known = memory::copy(all)?;
    known.retain(|value| !value.is_nan());
    let row = |at: usize| {
        let place = (0..all.len()).filter(|&place| !all[place].is_nan()).nth(at);
        in_time.row(place.expect("it is one of the known values"))
    };
    let ends = |run: &Range<usize>| [row(run.start), row(run.end - 1)];
    let high = high_run(&known)?;
    let found = if high.is_some() { high.clone() } else { long_runs(&known, year)? };
    Ok(found.map(|(run, rows)| Constant {
        value: known[run.start],
        ends: ends(&run),
        share: rows as f64 / known.len() as f64,
        is_fault: high.is_some() || rows as f64 >= LEAST_FAULT * known.len() as f64,
    }))
}

/// The median number of values in the years that have any. The `day` of a place rises with it.
fn rows_in_year(values: &[f64], day: impl Fn(usize) -> f64) -> Result<usize> {
    let (mut counts, mut start) = (Vec::new(), 0);
    while start < values.len() {
        let end = first_not(start + 1..values.len(), &|at| day(at) < day(start) + YEAR - 0.5);
        let count = values[start..end].iter().filter(|value| !value.is_nan()).count();
        if count > 0 {
            memory::push(&mut counts, count as f64)?;
        }
        start = end;
    }
    Ok(if counts.is_empty() { 1 } else { quantile(&mut counts, 0.5) as usize })
}

/// One pass, which clears nearly every column that only has many ties: no run is long beside the
/// record or half of one of its `years`, and none that could be stuck is high.
fn may_have_long_run(values: &[f64], years: f64) -> bool {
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
    let is_long =
        LEAST_PART * longest >= count || 2.0 * longest as f64 * (years + 1.0) >= count as f64;
    count > 0 && (is_long || 10 * under() >= 9 * count)
}

/// The runs of the values that pass a test.
fn runs<'a>(
    values: &'a [f64],
    passes: &'a dyn Fn(f64) -> bool,
) -> impl Iterator<Item = Range<usize>> + Clone + 'a {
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

/// The longest run and the rows of all the long ones, unless chance or a dry season could explain
/// them. A `year` has so many rows.
fn long_runs(values: &[f64], year: usize) -> Result<Option<(Range<usize>, usize)>> {
    let (size, value) = (values.len(), values[longest(values, &|_| true).0.start]);
    let is_equal = |other: f64| other == value;
    let (run, [alike, _]) = longest(values, &is_equal);
    // A dry season lasts under a year, and comes again.
    let whole_year = (NEARLY * year as f64).ceil() as usize;
    let least = run.len().min(whole_year.max(LEAST_STUCK - 2));
    if run.len() < whole_year && (alike > 1 || LEAST_PART * run.len() < size) {
        return Ok(None);
    }
    // The other runs of that value are spells, which are counted in each year of the other rows.
    let (mut spells, mut rows, mut dry) = (memory::filled(0.0, size / year + 1)?, 0, 0);
    for own in runs(values, &is_equal) {
        if own.len() >= least {
            rows += own.len();
        } else {
            spells[(own.start - rows) / year] += 1.0;
            dry += own.len();
        }
    }
    let usual = (dry + 1) as f64 / (size - rows + 1) as f64;
    let years = &spells[..(size - rows) / year];
    let is_natural = if usual > LEAST_DRY || (years.is_empty() && rows > run.len()) {
        years.is_empty() || log_chance_of_none(years, least as f64 / year as f64) > CHANCE.ln()
    } else {
        usual.powf(run.len() as f64) > CHANCE || dries_up(values, &is_equal, least)
    };
    Ok((!is_natural).then_some((run, rows)))
}

/// That no spell starts in so many `years`, under a negative binomial law with the mean and the
/// variance of some annual counts. Rain has dozens of dry spells in every year, and a river that is
/// mostly dry has a few.
fn log_chance_of_none(counts: &[f64], years: f64) -> f64 {
    let usual = mean(counts);
    let squares: f64 = counts.iter().map(|count| (count - usual).powi(2)).sum();
    let excess = (squares / counts.len() as f64 / usual - 1.0).max(1e-9);
    -years * usual * excess.ln_1p() / excess
}

/// Whether most runs of a `least` length are reached from the lowest tenth of the other values, as
/// when a river falls dry. A fault starts from any value.
fn dries_up(values: &[f64], is_equal: &dyn Fn(f64) -> bool, least: usize) -> bool {
    let others = || values.iter().filter(|&&value| !is_equal(value));
    let long = runs(values, is_equal).filter(|run| run.len() >= least && run.start > 0);
    let falls = long.clone().filter(|run| {
        let [last, own] = [values[run.start - 1], values[run.start]];
        let under = others().filter(|&&value| value < last).count();
        10 * under < others().count() && others().all(|&value| value > own)
    });
    2 * falls.count() > long.count()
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
        let has_one = high_run(&values).unwrap().or(long_runs(&values, 365).unwrap()).is_some();
        values.insert(start + length / 2, f64::NAN);
        assert!(may_have_long_run(&values, size as f64 / YEAR) || !has_one);
        found += usize::from(has_one);
        cleared += usize::from(!may_have_long_run(&values, size as f64 / YEAR));
    }
    assert!(found > 100 && cleared > 50, "{found} {cleared}");
}
