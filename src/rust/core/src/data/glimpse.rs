//! What a few rows say about a column: whether it is a measurement, how finely it is measured, how
//! much of it time explains, and whether it is stuck or adds up.

use std::f64::consts::TAU;

use multiversion::multiversion;

use crate::data::margins::key::key;
use crate::{memory, sort, Column, Result};

/// The rows come in runs of this many, which shows counters and spares reads of memory.
const RUN: usize = 8;
/// The rows of a very wide table, whose columns would otherwise cost more than its fit.
const FEW: usize = 128;
/// The number of periods, of as many rows each, whose means show a trend.
const PERIODS: usize = 8;
/// No check asks for the course of a column whose periods explain less of it than this.
const DRIFTS: f64 = 0.3;

/// A signature is a random projection onto so many axes, which sets all but a few unlike pairs
/// apart.
pub(super) const SIGNS: usize = 6;
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The rows to look at: all of a small table, and otherwise runs spread evenly over it.
pub fn rows(n: usize, d: usize) -> Result<Vec<usize>> {
    let runs = (25_000 / RUN / d).clamp(if d > 1000 { FEW / RUN } else { 50 }, 250);
    if n.saturating_mul(d) <= 100_000 || n <= runs * RUN {
        return memory::collect(0..n);
    }
    // The golden ratio moves each run within its stretch, so that they keep no step with a cycle.
    let stretch = n as f64 / runs as f64;
    let start =
        |run: f64| (run * stretch + (run * 0.618_034).fract() * (stretch - RUN as f64)) as usize;
    memory::collect((0..runs * RUN).map(|i| start((i / RUN) as f64) + i % RUN))
}

/// When each of the rows is.
pub struct Timing {
    /// The rows in their order of time.
    order: Vec<usize>,
    period: Vec<usize>,
    /// Whether each of them in that order comes soon after the last.
    follows: Vec<bool>,
    /// For each cycle and row, the cosine and sine of its phase and of twice that.
    waves: Vec<Vec<[f64; 4]>>,
    /// Some fixed random signs for each row.
    signs: Vec<[f64; SIGNS]>,
}

impl Timing {
    /// Each of `cycles` gives the times in units of its length.
    pub fn new(times: &[f64], cycles: &[&[f64]]) -> Result<Timing> {
        let order = sort::order(times.len(), &|a, b| times[a].total_cmp(&times[b]))?;
        let mut period = memory::filled(0, times.len())?;
        order.iter().enumerate().for_each(|(at, &row)| period[row] = at * PERIODS / times.len());
        let wave = |turns: &f64| {
            let (sin, cos) = libm::sincos(TAU * turns.fract());
            [cos, sin, cos * cos - sin * sin, 2.0 * sin * cos]
        };
        let waves = cycles.iter().map(|cycle| memory::collect(cycle.iter().map(wave)));
        let wait = |at: usize| times[order[at]] - times[order[at.max(1) - 1]];
        let mut waits = memory::collect((0..times.len()).map(wait))?;
        waits.sort_unstable_by(f64::total_cmp);
        let usual = waits.get(times.len() / 2).copied().unwrap_or(0.0);
        let follows =
            memory::collect((0..times.len()).map(|at| at > 0 && wait(at) <= 4.0 * usual))?;
        let signs = memory::collect((0..times.len()).map(|row| {
            let mixed = (row as u64 + 1).wrapping_mul(GOLDEN);
            let bits = (mixed ^ mixed >> 31).wrapping_mul(GOLDEN) >> (64 - SIGNS);
            std::array::from_fn(|bit| (bits >> bit & 1) as f64 * 2.0 - 1.0)
        }))?;
        Ok(Timing { order, period, follows, signs, waves: waves.collect::<Result<_>>()? })
    }
}

#[derive(Debug, Default)]
pub struct Glimpse {
    /// The number of values, and their least and median.
    pub size: usize,
    pub least: f64,
    pub median: f64,
    /// The largest value under the column's maximum, and how often it and the next three occur.
    pub next: f64,
    pub next_ties: f64,
    /// The chance that two values of the top tenth are equal. The least value is left out.
    pub tied: f64,
    pub is_whole: bool,
    /// The number of distinct values, and for whole ones whether each keeps to one run of rows.
    pub kinds: usize,
    pub is_in_runs: bool,
    pub foot: Foot,
    /// Whether it never falls, or never rises, and its correlation with the row.
    pub is_sorted: bool,
    pub straightness: f64,
    /// Whether from row to row it stays, rises by one or starts again, as months and hours do.
    pub is_counter: bool,
    /// Whether it is a running total, which rises by uneven steps and falls only to start again.
    pub is_total: bool,
    /// The shares of the variance of its ranks that the periods, and each cycle, explain.
    pub trend: f64,
    pub cycles: Vec<f64>,
    /// Measured only where the periods explain much.
    pub course: Course,
    /// The four longest runs of equal values, in the order of time.
    pub runs: [usize; 4],
    /// Its standardised ranks, summed with some fixed random signs. Like columns have like sums.
    pub signature: [f64; SIGNS],
}

/// The low end of a column.
#[derive(Debug, Default)]
pub struct Foot {
    /// How many values are at the least.
    pub ties: usize,
    /// The next two distinct values, and the median of all that are above the least.
    pub next: [f64; 2],
    pub median: f64,
}

impl Foot {
    /// Of falling values, where the `least` is that of all the rows.
    fn of(values: &[(f64, usize)], least: f64) -> Foot {
        let above = |bar: f64| values.partition_point(|entry| entry.0 > bar);
        let at = |place: usize| values.get(place).map_or(f64::NAN, |entry| entry.0);
        let rest = above(least);
        let next = at(rest.wrapping_sub(1));
        let next = [next, at(above(next).wrapping_sub(1))];
        Foot { ties: values.len() - rest, next, median: at(rest / 2) }
    }
}

impl Glimpse {
    /// `column` holds the values of the rising `rows`, and `min` and `max` are those of all rows.
    pub fn of(
        column: &Column,
        [min, max]: [f64; 2],
        rows: &[f64],
        timing: &Timing,
    ) -> Result<Glimpse> {
        let mut scratch = memory::with_capacity(column.rows())?;
        let all = column.tile(0..column.rows(), &mut scratch);
        let mut values = memory::collect(all.iter().enumerate().map(|(i, &value)| (value, i)))?;
        if all.iter().fold(false, |any, value| any | value.is_nan()) {
            values.retain(|entry| !entry.0.is_nan());
        }
        let size = values.len();
        let pairs = || values.windows(2).map(|pair| (pair[0], pair[1]));
        let is_sorted = pairs().all(|(a, b)| a.0 <= b.0) || pairs().all(|(a, b)| a.0 >= b.0);
        let straightness = match is_sorted {
            true => explained(&values, |i| rows[i]).sqrt(),
            false => 0.0,
        };
        let is_whole = values.iter().all(|entry| entry.0.fract() == 0.0);
        let sorted = falling(&values)?;
        let least = sorted.last().map_or(f64::INFINITY, |entry| entry.0);
        let is_step = |&(a, b): &((f64, usize), (f64, usize))| {
            rows[b.1] - rows[a.1] > 1.0
                || b.0 == a.0
                || b.0 == a.0 + 1.0
                || (b.0 == least && a.0 >= 0.9 * max)
        };
        let counts = is_whole && max - least >= 3.0 && pairs().all(|pair| is_step(&pair));
        let changes = if is_whole { pairs().filter(|(a, b)| a.0 != b.0).count() } else { size };
        let foot = Foot::of(&sorted, min);

        // From here on each value is its rank.
        let mut values = sorted;
        let median = values.get(size / 2).map_or(f64::NAN, |entry| entry.0);
        let is_distinct = values.windows(2).fold(true, |all, pair| all & (pair[0].0 != pair[1].0));
        // Each distinct value, its count, and the number above it. Without ties only the first few
        // say anything.
        let (mut classes, mut above) = (Vec::new(), 0);
        while let Some(&(value, _)) = values.get(above).filter(|_| !is_distinct || above < 5) {
            let count = values[above..].iter().take_while(|entry| entry.0 == value).count();
            values[above..above + count].iter_mut().for_each(|e| e.0 = (2 * above + count) as f64);
            memory::push(&mut classes, (value, count as f64, above))?;
            above += count;
        }
        let rest = values[above..].iter_mut().zip(above as i32..);
        rest.for_each(|(entry, above)| entry.0 = f64::from(2 * above + 1));
        let kinds = if is_distinct { size } else { classes.len() };
        let under = || classes.iter().filter(|class| class.0 < max).take(4);
        let top = || classes.iter().take_while(|class| 10 * class.2 < size && class.0 > least);
        let in_top: f64 = top().map(|class| class.1).sum();
        let ties: f64 = top().map(|class| class.1 * (class.1 - 1.0)).sum();
        let cycle =
            |waves: &Vec<[f64; 4]>| (0..4).map(|w| explained(&values, |i| waves[i][w])).sum();
        let trend = between_periods(&values, &timing.period);
        Ok(Glimpse {
            size,
            least,
            median,
            next: under().next().map_or(f64::NAN, |class| class.0),
            next_ties: under().map(|class| class.1).sum::<f64>() / under().count() as f64,
            tied: if in_top >= 40.0 { ties / (in_top * (in_top - 1.0)) } else { 0.0 },
            is_whole,
            kinds,
            is_in_runs: changes + 1 == kinds,
            foot,
            is_sorted,
            straightness,
            is_counter: counts && classes.iter().all(|class| 2.0 * class.1 < size as f64),
            is_total: least >= 0.0 && is_total(all, timing),
            trend,
            course: if trend >= DRIFTS {
                Course::of(all, &values, timing)?
            } else {
                Course::default()
            },
            cycles: timing.waves.iter().map(cycle).collect(),
            runs: match is_distinct {
                true => std::array::from_fn(|i| usize::from(i < size)),
                false => longest_runs(timing.order.iter().map(|&row| all[row])),
            },
            signature: if kinds >= 20 {
                signature(&values, &timing.signs)
            } else {
                [f64::NAN; SIGNS]
            },
        })
    }
}

/// How a column moves over its record.
#[derive(Debug, Default)]
pub struct Course {
    /// The squared correlation of its ranks with their order in time.
    pub linearity: f64,
    /// Von Neumann's ratio: its mean squared step over its variance about a straight line. That is
    /// 2 (1 − r) under a correlation r from step to step, and about 20 / n for a random walk.
    pub roughness: f64,
}

impl Course {
    fn of(values: &[f64], ranks: &[(f64, usize)], timing: &Timing) -> Result<Course> {
        let mut places = memory::filled(0.0, values.len())?;
        timing.order.iter().enumerate().for_each(|(at, &row)| places[row] = at as f64);
        let known = memory::collect(ranks.iter().map(|&(_, row)| (values[row], row)))?;
        let size = known.len() as f64;
        let mean = known.iter().map(|entry| entry.0).sum::<f64>() / size;
        let variance = known.iter().map(|entry| (entry.0 - mean).powi(2)).sum::<f64>() / size;
        let step = |at: usize| values[timing.order[at]] - values[timing.order[at - 1]];
        let steps = (1..values.len()).filter(|&at| timing.follows[at]).map(step);
        let squares = steps.filter(|step| !step.is_nan()).map(|step| step * step);
        let usual = squares.clone().sum::<f64>() / squares.count() as f64;
        Ok(Course {
            linearity: explained(ranks, |row| places[row]),
            roughness: usual / variance / (1.0 - explained(&known, |row| places[row])),
        })
    }
}

/// Some values with their rows, from the largest.
fn falling(values: &[(f64, usize)]) -> Result<Vec<(f64, usize)>> {
    let mut sorted = memory::copy(values)?;
    if values.len() <= FEW {
        let mut keys = [0; FEW];
        let start = |value: f64| ((key(value) >> 32) as u32 ^ 1 << 31) as i32;
        keys.iter_mut().zip(values).for_each(|(own, entry)| *own = start(entry.0));
        let counts = &count_larger(&keys[..values.len()])[..values.len()];
        // The counts are the ranks, unless two keys are equal, which lowers their sum.
        if 2 * counts.iter().sum::<i32>() as usize + values.len() == values.len().pow(2) {
            counts.iter().zip(values).for_each(|(&count, &entry)| sorted[count as usize] = entry);
            return Ok(sorted);
        }
    }
    sorted.sort_unstable_by_key(|entry| !key(entry.0));
    Ok(sorted)
}

/// For so few keys, comparing every two in vector lanes is several times faster than a sort.
#[multiversion(targets("x86_64+avx+avx2"))]
fn count_larger(keys: &[i32]) -> [i32; FEW] {
    let mut counts = [0; FEW];
    for (count, own) in counts.iter_mut().zip(keys) {
        *count = keys.iter().map(|other| i32::from(other > own)).sum();
    }
    counts
}

fn is_total(values: &[f64], timing: &Timing) -> bool {
    // An ordinary column falls too often, which shows without a branch.
    let steps = timing.order.windows(2).zip(timing.follows.iter().skip(1));
    let falls = steps.map(|(at, &follows)| usize::from(follows & (values[at[1]] < values[at[0]])));
    if 5 * falls.sum::<usize>() > values.len() {
        return false;
    }
    let (mut rises, mut alike, mut falls, mut restarts, mut last) = (0, 0, 0, 0, 0.0);
    for at in (1..timing.order.len()).filter(|&at| timing.follows[at]) {
        let [before, after] = [at - 1, at].map(|at| values[timing.order[at]]);
        if after > before {
            let rise = after - before;
            (rises, alike, last) =
                (rises + 1, alike + usize::from((rise / last - 1.0).abs() < 0.1), rise);
        } else if after < before {
            (falls, restarts) = (falls + 1, restarts + usize::from(after < before / 2.0));
        }
        // A smooth one falls by little.
        if falls - restarts > 10 + restarts {
            return false;
        }
    }
    // A month of rain has some ten wet days. Dates and counters rise by like steps.
    rises >= 30 && 4 * falls <= rises && 5 * restarts >= 4 * falls && 2 * alike < rises
}

fn longest_runs(values: impl Iterator<Item = f64>) -> [usize; 4] {
    let (mut longest, mut run, mut last) = ([0; 4], 0, f64::NAN);
    for value in values.filter(|value| !value.is_nan()).chain([f64::NAN]) {
        if std::mem::replace(&mut last, value) != value {
            for place in &mut longest {
                (*place, run) = (run.max(*place), run.min(*place));
            }
            run = 0;
        }
        run += 1;
    }
    longest
}

/// The ranks are doubled, so their mean is their number.
fn signature(ranks: &[(f64, usize)], signs: &[[f64; SIGNS]]) -> [f64; SIGNS] {
    let (mut sums, mut squares) = ([0.0; SIGNS], 0.0);
    for &(rank, row) in ranks {
        let offset = rank - ranks.len() as f64;
        sums.iter_mut().zip(signs[row]).for_each(|(sum, sign)| *sum += offset * sign);
        squares += offset * offset;
    }
    sums.map(|sum| sum / squares.sqrt())
}

/// The squared correlation of some values with another quantity of their rows.
pub(super) fn explained(values: &[(f64, usize)], other: impl Fn(usize) -> f64) -> f64 {
    let n = values.len() as f64;
    let (x, y) = values.iter().fold((0.0, 0.0), |(x, y), e| (x + e.0 / n, y + other(e.1) / n));
    let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
    for (a, b) in values.iter().map(|entry| (entry.0 - x, other(entry.1) - y)) {
        (xx, xy, yy) = (xx + a * a, xy + a * b, yy + b * b);
    }
    let share = xy / xx * (xy / yy);
    if share.is_finite() {
        share
    } else {
        0.0
    }
}

fn between_periods(ranks: &[(f64, usize)], period: &[usize]) -> f64 {
    let (mut periods, mut total) = ([[0i64; 2]; PERIODS], 0);
    for &(rank, row) in ranks {
        // The ranks are doubled, so they are whole, and their mean is their number.
        let (offset, [sum, count]) = (rank as i64 - ranks.len() as i64, &mut periods[period[row]]);
        (*sum, *count, total) = (*sum + offset, *count + 1, total + offset * offset);
    }
    let square = |[sum, count]: &[i64; 2]| (*sum as f64).powi(2) / *count as f64;
    periods.iter().filter(|own| own[1] > 0).map(square).sum::<f64>() / total.max(1) as f64
}

#[test]
fn counting_orders_values_as_a_sort_does() {
    // The values of the last two kinds have equal keys: some tie, and some differ very little.
    let kinds: [fn(f64) -> f64; 3] =
        [|x| x.tan(), |x| (9.0 * x.sin()).round(), |x| 1.0 + x.sin() / 1e9];
    for (kind, size) in
        kinds.iter().flat_map(|kind| [0, 1, 77, FEW, FEW + 1].map(|size| (kind, size)))
    {
        let values: Vec<_> = (0..size).map(|row| (kind(row as f64), row)).collect();
        let mut expected: Vec<f64> = values.iter().map(|entry| entry.0).collect();
        expected.sort_by(sort::falling);
        let found = falling(&values).unwrap();
        assert!(found.iter().map(|entry| entry.0).eq(expected));
        assert!(found.iter().all(|entry| values[entry.1] == *entry));
    }
}
