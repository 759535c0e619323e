//! How far the record's rows went towards an event. Each row has a *severity*, and the event is
//! that this passes a level.

use crate::time::replicates::{self, part_at, Rows, Sums, PARTS};
use crate::{memory, sort, Result};

/// The runs of a rarer event are measured on so many rows, whose count is good to about a fifth.
pub const LEAST_ROWS: usize = 20;

/// How often an event happened, beside how often it should have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Check {
    pub observed: f64,
    pub expected: f64,
    /// The factor by which runs raise the variance of the count.
    pub dispersion: f64,
}

/// The rows in their order of time, and the time of each row in steps.
pub struct Clock<'a> {
    order: Vec<usize>,
    steps: &'a [f64],
}

impl<'a> Clock<'a> {
    pub fn new(steps: &'a [f64]) -> Result<Self> {
        let order = sort::order(steps.len(), &|a, b| (steps[a] as u64).cmp(&(steps[b] as u64)))?;
        Ok(Clock { order, steps })
    }

    /// That of each row.
    pub fn ticks(&self, is_known: &dyn Fn(usize) -> bool) -> Result<Vec<Tick>> {
        let (mut ticks, mut known) = (memory::filled(Tick::default(), self.order.len())?, 0);
        for (place, &row) in self.order.iter().enumerate() {
            ticks[row] = Tick { place, known, step: self.steps[row] };
            known += usize::from(is_known(row));
        }
        Ok(ticks)
    }
}

/// When a row came: its place among all rows, its place among the known ones, and its step.
#[derive(Clone, Copy, Default)]
pub struct Tick {
    pub place: usize,
    pub known: usize,
    pub step: f64,
}

/// The rows whose severity is known.
pub struct Known<'a> {
    pub size: usize,
    /// How many of them each part of the record has.
    parts: Sums,
    times: &'a [f64],
    /// For each row, if there is a clock.
    pub ticks: Option<Vec<Tick>>,
}

impl<'a> Known<'a> {
    pub fn of_rows(rows: impl Iterator<Item = usize>, times: &'a [f64]) -> Self {
        let mut parts = [0.0; PARTS];
        rows.for_each(|row| parts[part_at(times[row])] += 1.0);
        Known { size: Rows::All.total(&parts) as usize, parts, times, ticks: None }
    }

    pub fn new(
        is_known: &dyn Fn(usize) -> bool,
        times: &'a [f64],
        clock: Option<&Clock>,
    ) -> Result<Self> {
        let ticks = clock.map(|clock| clock.ticks(is_known)).transpose()?;
        let rows = (0..times.len()).filter(|&row| is_known(row));
        Ok(Known { ticks, ..Known::of_rows(rows, times) })
    }

    /// Those of some severities that are not NaN.
    pub fn among(values: &[f64], times: &'a [f64], clock: Option<&Clock>) -> Result<Self> {
        Known::new(&|row| !values[row].is_nan(), times, clock)
    }
}

/// The most severe of the known rows. Those that are left out count as infinitely low.
pub struct Severities<'a> {
    pub known: &'a Known<'a>,
    /// Each severity with its row, in no order.
    pub rows: Vec<(f64, usize)>,
}

impl<'a> Severities<'a> {
    /// From a value for each row.
    pub fn new(values: &[f64], known: &'a Known<'a>) -> Result<Self> {
        let rows = values.iter().copied().zip(0..).filter(|row| row.0 > f64::NEG_INFINITY);
        Ok(Severities { known, rows: memory::gather(rows)? })
    }

    pub fn values(&self) -> Result<Vec<f64>> {
        memory::collect(self.rows.iter().map(|row| row.0))
    }

    /// The highest level that at least `count` rows are above, ties apart.
    pub fn level_of(&self, count: usize) -> Result<f64> {
        Ok(level_of(&mut self.values()?, count))
    }

    /// How many rows of each part are above a level.
    pub fn above(&self, level: f64) -> Sums {
        let mut counts = [0.0; PARTS];
        let above = self.rows.iter().filter(|row| row.0 > level);
        above.for_each(|row| counts[part_at(self.known.times[row.1])] += 1.0);
        counts
    }

    /// Of the event that a row is above a level, which has a chance in the model.
    pub fn check(&self, level: f64, chance: f64) -> Result<Check> {
        let Known { parts, size, .. } = self.known;
        let mut counts = self.above(level);
        let (observed, expected) = (Rows::All.total(&counts), *size as f64 * chance);
        // The runs are measured on as many rows as there are, or should be.
        let wanted = (expected as usize).max(LEAST_ROWS);
        if wanted as f64 > observed {
            counts = self.above(self.level_of(wanted)?);
        }
        let count = Rows::All.total(&counts).max(1.0);
        let departures =
            std::array::from_fn(|part| counts[part] - count * parts[part] / *size as f64);
        let dispersion = (replicates::error(&departures).powi(2) / count).max(1.0);
        Ok(Check { observed, expected, dispersion })
    }
}

/// The level that so many of some values pass.
pub fn level_of(values: &mut [f64], count: usize) -> f64 {
    match count < values.len() {
        true => *values.select_nth_unstable_by(count, sort::falling).1,
        false => f64::NEG_INFINITY,
    }
}
