//! Return levels: the values that are passed once in a period.
//!
//! A period is a number of rows. With a clock it is the wait between episodes, and without one the
//! wait between rows.

mod design;
mod own;
mod quantiles;
mod sum;

pub use own::own;

use super::check::Check;
use super::episodes::{Clock, Clusters};
use crate::time::replicates::Estimate;
use crate::{memory, Result};

/// The most peaks that a [`Curve`] lists.
const MOST_PEAKS: usize = 200;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub periods: &'a [f64],
    pub clock: Option<&'a Clock<'a>>,
    /// Of the intervals, if any are wanted.
    pub level: Option<f64>,
}

pub struct Level {
    pub value: Estimate,
    /// The mean of the values beyond it, or NaN.
    pub shortfall: f64,
    /// Its true period. That differs from the one wanted where no value has it.
    pub period: f64,
    /// The rarity that was sought in the variable.
    pub rarity: f64,
    /// Of the rows that pass it.
    pub check: Check,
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
