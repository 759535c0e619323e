//! How a variable's values move with the climate, in the two models of Philip and others (2020).

use crate::data::margins::mask::{not_below, pick, RUN};
use crate::data::margins::Top;
use crate::{exec::tiles, memory, Block, Column, Exec, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// All values rise by the same amount.
    Shift,
    /// They grow by the same factor, so zero stays zero.
    Scale,
}

impl Change {
    /// A value after a rise, which for a scale is that of its log.
    #[inline]
    pub fn apply(self, value: f64, rise: f64) -> f64 {
        match self {
            Change::Shift => value + rise,
            Change::Scale => value * rise.exp(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Response {
    pub change: Change,
    /// The rise for each unit of the covariate.
    pub slope: f64,
    /// A value at one of these is censored: it stays there, and no other passes it.
    pub floor: f64,
    pub cap: f64,
}

impl Response {
    #[inline]
    pub fn raised(&self, value: f64, rise: f64) -> f64 {
        match value > self.floor && value < self.cap {
            true => self.change.apply(value, rise).max(self.floor).min(self.cap),
            false => value,
        }
    }

    /// A value in a climate whose covariate is higher by `distance`.
    #[inline]
    pub fn moved(&self, value: f64, distance: f64) -> f64 {
        self.raised(value, self.slope * distance)
    }
}

/// A response, and how well it is known.
#[derive(Clone, Copy)]
pub struct Trend<'a> {
    pub response: Response,
    /// The covariate's mean over the variable's years. There an error of the slope moves nothing.
    pub centre: f64,
    /// The error of the slope in each replicate.
    pub errors: &'a [f64],
}

impl Trend<'_> {
    /// Whether the variable is taken not to change, and so to be the same in every climate.
    pub fn is_absent(&self) -> bool {
        self.response.slope == 0.0 && self.errors.iter().all(|&error| error == 0.0)
    }
}

/// Some rows as they were given, and the climate to which they are moved.
pub struct Climate<'a> {
    pub given: Block<'a>,
    pub covariate: &'a [f64],
    pub at: f64,
    pub trends: Vec<Trend<'a>>,
}

impl Climate<'_> {
    #[inline]
    pub fn moved(&self, j: usize, row: usize, value: f64) -> f64 {
        self.trends[j].response.moved(value, self.at - self.covariate[row])
    }

    /// The [`Top`] of each moved column. Only the values that might be in it, with the
    /// covariate at its worst in their run of rows, are moved.
    pub fn tops(&self, count: usize, exec: Exec) -> Result<Vec<Top>> {
        let ranges = memory::collect(self.covariate.chunks(RUN).map(|own| {
            let (least, most, _) = crate::data::census::range_of(own);
            [least - self.at, most - self.at]
        }))?;
        let top = |(j, column): (usize, &Column)| {
            let (Response { change, slope, cap, .. }, mut top) =
                (self.trends[j].response, Top::EMPTY);
            let mut scratch = column.scratch(RUN)?;
            for (rows, ends) in tiles(0..column.rows(), RUN).zip(&ranges) {
                exec.check()?;
                let [a, b] = ends.map(|distance| change.apply(top.cutoff, slope * distance));
                // The slack is for rounding. A value at the cap stays there, however it would move.
                let least = a.min(b).min(cap) - 1e-12 * (a.abs() + top.cutoff.abs());
                let least =
                    if top.cutoff < self.trends[j].response.floor { top.cutoff } else { least };
                let start = rows.start;
                pick(column.tile(rows, &mut scratch), not_below, least, |at, values| {
                    let mut rows = at.iter().map(|&i| start + i as usize).zip(values);
                    rows.try_for_each(|(row, &value)| {
                        top.push(row, self.moved(j, row, value), count)
                    })
                })?;
            }
            top.merge(Top::EMPTY, count)
        };
        exec.map(self.given.columns().iter().enumerate(), top)
    }
}
