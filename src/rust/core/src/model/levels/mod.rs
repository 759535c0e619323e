//! Return levels: the values that are passed once in a period.
//!
//! A period is a number of rows. With a clock it is the wait between episodes, and without one the
//! wait between rows.

mod design;
mod own;
mod quantiles;
mod sum;

pub use own::own;

use super::episodes::{Clusters, MOST_PEAKS};
use super::severity::{Check, Clock};
use crate::time::replicates::{Estimate, PARTS};
use crate::{memory, Result};

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub periods: &'a [f64],
    pub clock: Option<&'a Clock<'a>>,
    /// Of the intervals, if any are wanted.
    pub level: Option<f64>,
}

impl Request<'_> {
    /// The two first fields of a [`Level`], from its value in all rows and in each `half`.
    fn estimate(self, value: f64, half: &dyn Fn(usize) -> f64) -> (Estimate, [f64; PARTS]) {
        let halves = std::array::from_fn(|h| self.level.map_or(f64::NAN, |_| half(h)));
        (Estimate::at(self.level, value, &|h| halves[h]), halves)
    }
}

pub struct Level {
    pub value: Estimate,
    /// What each replicate has for it, if an interval is wanted.
    pub halves: [f64; PARTS],
    /// The mean of the values beyond it, or NaN.
    pub shortfall: f64,
    /// Its true period. That differs from the one wanted where no value has it.
    pub period: f64,
    /// The rarity that was sought in the variable.
    pub rarity: f64,
    /// Of the rows that pass it. A design event has followed its count already.
    pub check: Option<Check>,
}

/// The levels of one quantity, beside what the record holds.
pub struct Curve {
    pub levels: Vec<Level>,
    /// The largest peaks, falling, in so many `rows`.
    pub peaks: Vec<f64>,
    pub rows: usize,
}

impl Curve {
    fn new(levels: Vec<Level>, episodes: &Clusters, value: &dyn Fn(f64) -> f64) -> Result<Curve> {
        let peaks = episodes.peaks.iter().take(MOST_PEAKS).map(|&peak| value(peak));
        Ok(Curve { levels, peaks: memory::collect(peaks)?, rows: episodes.size })
    }
}
