//! How high a column runs in each period. The checks for a stretch and for a trend read only this.

use super::constant::LEAST_FAULT;
use super::{mean, quantile, Periods, Span};
use crate::time::calendar::YEAR;
use crate::{memory, Column, Result};

/// With a shorter record the months have no usual level to be judged against.
const LEAST_YEARS: f64 = 3.0;
/// Monthly rows are 12 a year, less any gaps.
const MONTHLY: f64 = 10.0;
/// Rows without a calendar are cut as days would be into months, but into no fewer periods than the
/// first of these, and no more than the second.
const MONTH: usize = 30;
const PERIODS: [usize; 2] = [60, 600];
/// A long period is read in runs of so many rows: one run in eight, and at least three.
const RUN: usize = 32;
/// A thousand values place a period's height well, and every chunk is sent the rows to read.
const MOST_RUNS: usize = 32;
/// With fewer values, a period has no third largest that is high.
const LEAST_VALUES: f64 = 8.0;

/// The periods of `rows` rows, by their `times` if they have any, of which a day has `day`.
pub fn periods(times: Option<&Column>, day: f64, rows: usize) -> Result<Periods> {
    let whole = Periods::whole(times, rows)?;
    let (years, rows) = (times.map_or(0.0, |times| whole.years(times, day)), whole.rows());
    // One mistyped century leaves most years of annual maxima empty.
    match times.filter(|_| years >= LEAST_YEARS && 20.0 * rows as f64 >= years) {
        Some(times) if rows as f64 >= MONTHLY * years => whole.in_time(times, day, Span::Month),
        Some(times) => whole.in_time(times, day, Span::Year),
        None => whole.in_blocks(MONTH.min(rows / PERIODS[0]).max(rows / PERIODS[1]).max(1)),
    }
}

/// The rows to read, in order of time, and how many of them each period has.
pub fn sample(periods: &Periods) -> Result<[Vec<usize>; 2]> {
    let (mut rows, mut sizes) = (Vec::new(), memory::with_capacity(periods.count())?);
    for period in 0..periods.count() {
        let (places, before) = (periods.places(period..period + 1), rows.len());
        let least = (places.len().min(3 * RUN) + RUN - 1) / RUN;
        let runs = (places.len() / (8 * RUN)).clamp(least, MOST_RUNS);
        for run in 0..runs {
            let [start, end] = [run, run + 1].map(|i| places.start + i * places.len() / runs);
            memory::extend(&mut rows, (start..end.min(start + RUN)).map(|at| periods.row(at)))?;
        }
        sizes.push(rows.len() - before);
    }
    Ok([rows, sizes])
}

/// A summary is so many numbers: the count and the sum of the values, the three largest, and the
/// longest run of one value that is not below their mean.
pub const FIELDS: usize = 6;
pub type Summary = [f64; FIELDS];
/// A stuck fortnight has so many of its days in one month. Runs of under half that are not counted.
const STUCK: f64 = 7.0;
/// Any year covers so many whole months.
const FLAT: usize = 11;
/// A period has up to a sixth of its days from the calendar month before, so one of an empty month
/// has under this share of the usual mean.
const EMPTY: f64 = 0.2;

/// Written so that it takes no branch.
#[inline(always)]
fn insert(top: [f64; 3], value: f64) -> [f64; 3] {
    let (max, min) = (|a: f64, b| if a > b { a } else { b }, |a: f64, b| if a < b { a } else { b });
    [max(top[0], value), max(top[1], min(top[0], value)), max(top[2], min(top[1], value))]
}

/// The summaries of a column, end to end. So many `sizes` of the `rows` in turn make each period.
pub fn summarise(column: &Column, mut rows: &[usize], sizes: &[usize]) -> Result<Vec<f64>> {
    let (mut summaries, mut scratch) = (memory::with_capacity(FIELDS * sizes.len())?, Vec::new());
    for &size in sizes {
        let own;
        (own, rows) = rows.split_at(size);
        summaries.extend(if let Column::Real(all) = column {
            // The runs of a long period lie far apart, so the next ones are asked for early. Eight
            // values mostly lie across two cache lines.
            let next = rows[..size.min(rows.len())].iter().step_by(8);
            next.for_each(|&row| memory::prefetch(&all[row], 16));
            summary(own.iter().map(|&row| all[row]), &mut scratch)?
        } else {
            summary(own.iter().map(|&row| column.get(row)), &mut scratch)?
        });
    }
    Ok(summaries)
}

/// Of some values in order of time, less the missing ones. Most need no copy in `values`.
fn summary(
    given: impl ExactSizeIterator<Item = f64> + Clone,
    values: &mut Vec<f64>,
) -> Result<Summary> {
    let (mut sum, mut top, mut repeats) = totals(given.clone());
    if !sum.is_nan() && ((repeats + 1) as f64) < STUCK / 2.0 {
        return Ok([given.len() as f64, sum, top[0], top[1], top[2], 1.0]);
    }
    values.clear();
    memory::extend(values, given)?;
    if sum.is_nan() {
        values.retain(|value| !value.is_nan());
        (sum, top, repeats) = totals(values.iter().copied());
    }
    let (mut run, mut longest) = (1, 1);
    if (repeats + 1) as f64 >= STUCK / 2.0 {
        // The mean of equal values may be rounded to just above them.
        let bar = (sum / values.len() as f64).min(top[0]);
        for pair in values.windows(2) {
            run = 1 + run * usize::from((pair[0] == pair[1]) & (pair[1] >= bar));
            longest = longest.max(run);
        }
    }
    Ok([values.len() as f64, sum, top[0], top[1], top[2], longest as f64])
}

/// The sum, the three largest, and how many equal the one before.
#[inline(always)]
fn totals(values: impl Iterator<Item = f64>) -> (f64, [f64; 3], usize) {
    let (mut sum, mut top, mut repeats, mut last) = (0.0, [f64::MIN; 3], 0, f64::NAN);
    for value in values {
        (sum, top) = (sum + value, insert(top, value));
        (repeats, last) = (repeats + usize::from(value == last), value);
    }
    (sum, top, repeats)
}

pub fn merge(a: &[f64], b: &[f64]) -> Summary {
    let top = b[2..5].iter().fold([a[2], a[3], a[4]], |top, &value| insert(top, value));
    [a[0] + b[0], a[1] + b[1], top[0], top[1], top[2], a[5].max(b[5])]
}

/// A little under the least of some values. The log of a height over it tames floods, and the units
/// change it only by a constant.
pub fn base_of(values: &[f64]) -> f64 {
    let least = values.iter().copied().fold(f64::MAX, f64::min);
    least - (mean(values) - least) / 4.0
}

pub struct Profile {
    /// Halfway from a period's mean to its third largest value, with the two largest left out, so
    /// that no single storm or wrong value moves it. The third largest grows with the number of
    /// values, so the level is NaN if that is far from the usual one.
    pub levels: Vec<f64>,
    /// The usual number of values in a period.
    pub size: f64,
    /// After so many periods the seasons come again.
    pub cycle: usize,
    /// Whether its rows, if they are days, are too few to show each season twice.
    pub is_short: bool,
}

impl Profile {
    /// `summaries` are those of one column, end to end.
    pub fn new(summaries: &[f64], span: Span) -> Result<Profile> {
        let periods = || summaries.chunks_exact(FIELDS);
        let mut counts = memory::gather(periods().map(|own| own[0]).filter(|&count| count > 0.0))?;
        let size = if counts.is_empty() { 1.0 } else { quantile(&mut counts, 0.5) };
        let levels = periods().map(|own| match own[0] {
            count if 2.0 * count < size => f64::NAN,
            count if size < LEAST_VALUES => own[1] / count,
            count if count > 1.5 * size || 1.5 * count < size => f64::NAN,
            count => (own[4] + ((own[1] - own[2] - own[3]) / (count - 2.0)).min(own[4])) / 2.0,
        });
        let cycle = if span == Span::Month { 12 } else { 1 };
        let is_short = span == Span::Rows && counts.iter().sum::<f64>() < 2.0 * YEAR.floor();
        Ok(Profile { levels: memory::collect(levels)?, size, cycle, is_short })
    }

    /// The same, but by years if the column has too few values for months, as it would be alone.
    pub fn at_own_spacing(summaries: &[f64], span: Span) -> Result<Profile> {
        let counts = || summaries.iter().step_by(FIELDS);
        let before = counts().take_while(|&&count| count == 0.0).count();
        let after = counts().rev().take_while(|&&count| count == 0.0).count();
        let years = counts().len().saturating_sub(before + after + 1) as f64 / 12.0;
        if span != Span::Month || counts().sum::<f64>() >= MONTHLY * years {
            return Profile::new(summaries, span);
        }
        let empty = [0.0, 0.0, f64::MIN, f64::MIN, f64::MIN, 1.0];
        let year = |own: &[f64]| own.chunks(FIELDS).fold(empty, |sum, month| merge(&sum, month));
        Profile::new(&memory::gather(summaries.chunks(12 * FIELDS).flat_map(year))?, Span::Year)
    }

    fn known(&self) -> Result<Vec<f64>> {
        memory::gather(self.levels.iter().copied().filter(|level| level.is_finite()))
    }

    /// The level that a share of the periods reach.
    pub fn top(&self, share: f64) -> Result<f64> {
        let mut known = self.known()?;
        Ok(if known.is_empty() { f64::NAN } else { quantile(&mut known, 1.0 - share) })
    }

    /// The log of each level's height over [`base_of`] them, less the mean of its season.
    pub fn anomalies(&self) -> Result<Vec<f64>> {
        self.anomalies_of(&self.levels, base_of(&self.known()?))
    }

    /// The same over about zero, where a change of units adds a constant, even to a low stretch.
    /// None if a level is negative.
    pub fn relative_anomalies(&self) -> Result<Option<Vec<f64>>> {
        let is_signed = self.levels.iter().any(|&level| level < 0.0);
        (!is_signed).then(|| self.anomalies_over_zero(&self.levels)).transpose()
    }

    /// The same of how far each third largest value is above the level, if some level is negative.
    /// Daily returns lie about zero, so other units change only that.
    pub fn spread_anomalies(&self, summaries: &[f64]) -> Result<Option<Vec<f64>>> {
        if self.size < LEAST_VALUES || !self.levels.iter().any(|&level| level < 0.0) {
            return Ok(None);
        }
        let spreads = summaries.chunks_exact(FIELDS).zip(&self.levels).map(|(own, at)| own[4] - at);
        self.anomalies_over_zero(&memory::collect(spreads)?).map(Some)
    }

    /// The same of the *highs*: whichever of its three largest values about a tenth of a period
    /// reach. Unlike the levels they are in proportion to the spread of returns. None if a tenth of
    /// them are negative, as in a cold climate.
    pub fn high_anomalies(&self, summaries: &[f64]) -> Result<Option<Vec<f64>>> {
        let rank = ((self.size / 10.0).round() as usize).clamp(1, 3);
        let periods = summaries.chunks_exact(FIELDS).zip(&self.levels);
        let highs = periods.map(|(own, at)| if at.is_nan() { f64::NAN } else { own[1 + rank] });
        let negative = highs.clone().filter(|&high| high < 0.0).count();
        let sizes = memory::collect(highs.map(f64::abs))?;
        (10 * negative < self.known()?.len()).then(|| self.anomalies_over_zero(&sizes)).transpose()
    }

    /// The base keeps a dry month finite.
    fn anomalies_over_zero(&self, heights: &[f64]) -> Result<Vec<f64>> {
        let known = memory::gather(heights.iter().copied().filter(|own| own.is_finite()))?;
        self.anomalies_of(heights, -mean(&known) / 100.0)
    }

    fn anomalies_of(&self, heights: &[f64], base: f64) -> Result<Vec<f64>> {
        let logs = heights.iter().map(|height| (height - base).ln());
        let mut logs = memory::collect(logs)?;
        for season in 0..self.cycle {
            let own = logs.iter().skip(season).step_by(self.cycle).filter(|log| log.is_finite());
            let usual = own.clone().sum::<f64>() / own.count() as f64;
            logs.iter_mut().skip(season).step_by(self.cycle).for_each(|log| *log -= usual);
        }
        Ok(logs)
    }

    /// Whether the level of its highest period is above the largest value of all but one in twenty.
    pub fn has_plateau(&self, summaries: &[f64]) -> bool {
        let highest = self.levels.iter().fold(f64::MIN, |a, &b| if b > a { b } else { a });
        let count = |bar: f64| summaries.chunks_exact(FIELDS).filter(|own| own[2] > bar).count();
        self.size >= LEAST_VALUES && 20 * count(highest) < count(f64::MIN)
    }

    /// Whether nothing varies for most of a year, in which it has values.
    pub fn may_be_flat(&self, summaries: &[f64]) -> bool {
        let (mut length, mut has_values) = (0, false);
        summaries.chunks_exact(FIELDS).any(|own| {
            // The slack is for the rounding of a sum.
            let is_flat = own[0] == 0.0 || own[2] - own[1] / own[0] <= 1e-12 * own[2].abs();
            length = if is_flat { length + 1 } else { 0 };
            has_values = is_flat && (has_values || own[0] > 1.0);
            has_values && length >= FLAT
        })
    }

    /// Whether months of days that are all but empty may have cost it many high values. Each
    /// calendar month weighs by its mean.
    pub fn may_lack_months(&self, summaries: &[f64]) -> Result<bool> {
        if self.cycle == 1 || self.size < 2.0 * LEAST_VALUES {
            return Ok(false);
        }
        let means = memory::collect(summaries.chunks_exact(FIELDS).map(|own| own[1] / own[0]))?;
        let least = means.iter().copied().fold(f64::MAX, f64::min);
        let (mut lost, mut all) = (0.0, 0.0);
        for season in 0..self.cycle {
            let own = means.iter().skip(season).step_by(self.cycle).filter(|own| own.is_finite());
            let (sum, count) =
                (own.clone().map(|own| own - least).sum::<f64>(), own.clone().count());
            let usual = sum / count.max(1) as f64;
            lost += usual * own.filter(|&own| own - least < EMPTY * usual).count() as f64;
            all += sum;
        }
        Ok(lost > 0.7 * LEAST_FAULT * all)
    }

    /// Whether one of its highest periods repeats a value for far longer than the others do.
    pub fn may_be_stuck(&self, summaries: &[f64]) -> Result<bool> {
        if summaries.chunks_exact(FIELDS).all(|own| own[5] < STUCK) {
            return Ok(false);
        }
        let bar = self.top(0.1)?;
        let high = summaries.chunks_exact(FIELDS).zip(&self.levels).filter(|own| *own.1 >= bar);
        let runs = high.map(|own| own.0[5]);
        let longest = runs.clone().fold(0.0, f64::max);
        // A stuck month has half of its rows in one period, and reaches into three at most.
        Ok(longest >= STUCK && runs.filter(|&run| 2.0 * run > longest).count() <= 3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rows_to_read_span_a_huge_record_and_do_not_grow_with_it() {
        let counts = [10_000_000, 1_000_000_000].map(|n| {
            let [rows, _] = sample(&periods(None, 1.0, n).unwrap()).unwrap();
            let widest = rows.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap();
            assert!(rows[0] == 0 && widest < n / 10_000 && n - rows[rows.len() - 1] < n / 10_000);
            rows.len()
        });
        assert!(counts[0] == counts[1] && counts[0] < 1_000_000);
    }
}
