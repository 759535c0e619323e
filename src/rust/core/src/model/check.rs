//! What the record says of an answer: how often its event happened, beside how often it should
//! have.

use crate::normal;
use crate::time::replicates::{self, part_at, Estimate, Rows, Sums, PARTS};
use crate::{memory, sort, Result};

/// An event that the record is too short to judge is judged at the lower levels that so many rows
/// reach. The first count is good to about a fifth, and the others show a misfit that it passes
/// through.
pub const LOWER_ROWS: [usize; 3] = [20, 60, 180];
/// A misfit of so many standard errors counts by half. Chance reaches that once in seven checks.
const CHANCE: f64 = 1.5;
/// A check under this share of an event's rarities is of the bulk, whose misfit says little of the
/// tail. It is carried no further than one at this share.
const LEAST_SHARE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Check {
    pub observed: f64,
    pub expected: f64,
    /// The factor by which runs raise the variance of the count.
    pub dispersion: f64,
}

impl Check {
    /// The log of the factor by which it is out, less two standard errors.
    pub fn misfit(&self) -> f64 {
        (self.observed / self.expected).ln().abs() - 2.0 * self.error()
    }

    /// The log of its count, less two standard errors.
    pub fn least_log(&self) -> f64 {
        self.observed.ln() - 2.0 * self.error()
    }

    /// Widens the interval of the log of a chance, so that it holds what this check points to, if
    /// that was made at a `share` of the event's rarities. A misfit is taken to grow in proportion
    /// to those, as the log of a joint chance does (Ledford and Tawn, 1996).
    pub fn widen(&self, log: Estimate, share: f64, level: f64) -> Estimate {
        let misfit = ((self.observed + 0.5) / (self.expected + 0.5)).ln();
        let error = (self.dispersion / self.observed.max(self.expected).max(1.0)).sqrt();
        // A misfit that chance explains counts for little, so a sound model keeps its interval.
        let weight = misfit.powi(2) / (misfit.powi(2) + (CHANCE * error).powi(2));
        let reach = misfit + (normal::score((1.0 - level) / 2.0) * error).copysign(misfit);
        let end = (log.value + weight * reach / share.max(LEAST_SHARE)).min(0.0);
        Estimate { lower: log.lower.min(end), upper: log.upper.max(end), ..log }
    }

    fn error(&self) -> f64 {
        (self.dispersion / self.observed).sqrt()
    }
}

/// How far each row went towards an event: NaN if it is not asked of, and −∞ if it could not be in
/// it.
pub struct Severities<'a> {
    pub values: Vec<f64>,
    times: &'a [f64],
    /// Those of the rows that could be in it, in no order.
    possible: Vec<f64>,
    /// The rows asked of, in each part of the record.
    asked: Sums,
}

impl<'a> Severities<'a> {
    pub fn new(values: Vec<f64>, times: &'a [f64]) -> Result<Self> {
        let mut asked = [0.0; PARTS];
        let known = values.iter().zip(times).filter(|row| !row.0.is_nan());
        known.for_each(|(_, &time)| asked[part_at(time)] += 1.0);
        let possible =
            memory::gather(values.iter().copied().filter(|&value| value > f64::NEG_INFINITY))?;
        Ok(Severities { values, times, possible, asked })
    }

    /// The highest level that at least `count` rows are above, ties apart.
    pub fn level_of(&mut self, count: usize) -> Option<f64> {
        (count < self.possible.len())
            .then(|| *self.possible.select_nth_unstable_by(count, sort::falling).1)
    }

    fn above(&self, level: f64) -> Sums {
        let mut counts = [0.0; PARTS];
        let above = self.values.iter().zip(self.times).filter(|row| *row.0 > level);
        above.for_each(|(_, &time)| counts[part_at(time)] += 1.0);
        counts
    }

    /// Of the event that a row is above a level, which has a chance in the model.
    pub fn check(&mut self, level: f64, chance: f64) -> Check {
        let rows = Rows::All.total(&self.asked);
        let (observed, expected) = (Rows::All.total(&self.above(level)), rows * chance);
        // The runs are measured on as many rows as there are, or should be.
        let lower = self.level_of(observed.max(expected).max(LOWER_ROWS[0] as f64) as usize);
        let counts = self.above(lower.unwrap_or(f64::NEG_INFINITY));
        let count = Rows::All.total(&counts).max(1.0);
        let departures = std::array::from_fn(|part| counts[part] - count * self.asked[part] / rows);
        Check {
            observed,
            expected,
            dispersion: (replicates::error(&departures).powi(2) / count).max(1.0),
        }
    }
}
