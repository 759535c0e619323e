//! What a slope compares: years if that can be, and otherwise blocks of rows with a like covariate.

use std::f64::consts::TAU;
use std::ops::Range;

use super::{mean, Periods, Span};
use crate::time::calendar::Calendar;
use crate::time::replicates::part_at;
use crate::{memory, Column, Result};

/// Under so many rows without dates, each is a block, as annual maxima are. Otherwise there are
/// from 20 to 200 blocks, as long as a year of days if that allows.
const FEW_ROWS: usize = 1000;
const BLOCKS: [usize; 2] = [20, 200];
/// A long record shows within so many rows whether it keeps to a step.
const FIRST_ROWS: usize = 2048;

pub struct Design<'a> {
    covariate: &'a [f64],
    times: Option<&'a Column<'a>>,
    day: f64,
    /// If these are some rows of a table, how far along that each lies.
    shares: Option<&'a [f64]>,
    pub(super) periods: Periods,
    /// The covariate's sum over each period, less that of its first row.
    sums: Vec<f64>,
    /// Whether the years or blocks differ by at least half of the covariate's variance.
    pub(super) is_telling: bool,
    /// The years from the first row to the last, or NaN if they have no times.
    pub(super) years: f64,
}

impl<'a> Design<'a> {
    /// The covariate is finite. Any `times` are in units of which a day has `day`.
    pub fn new(covariate: &'a [f64], times: Option<&'a Column>, day: f64) -> Result<Design<'a>> {
        let of = |periods: Periods, years: f64| {
            let (sums, is_telling) = totals(&periods, covariate)?;
            Ok(Design { covariate, times, day, shares: None, periods, sums, is_telling, years })
        };
        let (rows, keys) = (covariate.len(), Column::Real(covariate));
        let mut size =
            if rows < FEW_ROWS { 1 } else { 365.min(rows / BLOCKS[0]).max(rows / BLOCKS[1]) };
        let (whole, mut years) = (Periods::whole(times, rows)?, f64::NAN);
        if let Some(times) = times.filter(|_| whole.rows() > 0) {
            years = whole.years(times, day);
            size = (rows as f64 / (years + 1.0)).round().max(1.0) as usize;
            let first =
                (0..whole.rows().min(FIRST_ROWS)).map(|place| times.get(whole.row(place)) / day);
            let is_regular =
                Calendar::new(&memory::collect(first)?)?.is_some_and(|own| own.is_regular);
            if is_regular && size > 1 && years > 0.0 {
                let design: Design = of(whole.in_time(times, day, Span::Month)?, years)?;
                if design.is_telling {
                    return Ok(design);
                }
            }
        }
        of(Periods::whole(Some(&keys), rows)?.in_blocks(size)?, years)
    }

    /// `work` on the values of a column without its gaps, and on the design of their rows alone.
    pub(super) fn alone<T>(
        &self,
        column: &Column,
        work: impl Fn(&Column, &Design) -> Result<T>,
    ) -> Result<T> {
        let (periods, rows) = (&self.periods, self.periods.rows());
        let known = memory::gather((0..rows).filter(|&at| !column.get(periods.row(at)).is_nan()))?;
        if known.is_empty() {
            return work(column, self);
        }
        let take = |all: &Column| memory::collect(known.iter().map(|&at| all.get(periods.row(at))));
        let (covariate, times) =
            (take(&Column::Real(self.covariate))?, self.times.map(take).transpose()?);
        let shares = memory::collect(known.iter().map(|&at| (at as f64 + 0.5) / rows as f64))?;
        let times = times.as_deref().map(Column::Real);
        let own = Design::new(&covariate, times.as_ref(), self.day)?;
        work(&Column::Real(&take(column)?), &Design { shares: Some(&shares), ..own })
    }

    /// The mean of the covariate over some periods.
    pub(super) fn covariate_in(&self, periods: Range<usize>) -> f64 {
        let rows = self.periods.places(periods.clone()).len() as f64;
        self.covariate[self.periods.row(0)] + self.sums[periods].iter().sum::<f64>() / rows
    }

    /// The part of the table's time in which some places have their middle.
    pub(super) fn part_of(&self, places: Range<usize>) -> usize {
        let twice = places.start + places.end;
        part_at(match self.shares {
            Some(shares) => shares[self.periods.row(twice / 2)],
            None => twice as f64 / 2.0 / self.periods.rows() as f64,
        })
    }

    /// So many periods make a year, and the first starts so many early. It starts opposite the
    /// season of the `high` places, so that no winter is cut in two.
    pub(super) fn cut(&self, high: impl Iterator<Item = usize>) -> [usize; 2] {
        if self.periods.span != Span::Month {
            return [1, 0];
        }
        let (mut sin, mut cos, mut count) = (0.0, 0.0, 0.0);
        for place in high {
            let own =
                libm::sincos(TAU * ((self.periods.period_at(place) % 12) as f64 + 0.5) / 12.0);
            (sin, cos, count) = (sin + own.0, cos + own.1, count + 1.0);
        }
        let quiet = (libm::atan2(sin, cos) / TAU * 12.0 + 6.0).round() as usize;
        // Without a clear season the years start with the record, which wastes none.
        let first =
            if libm::hypot(sin, cos) > 0.25 * count { quiet } else { self.periods.period_at(0) };
        [12, (12 - first) % 12]
    }
}

/// The `sums` of a design, and whether it `is_telling`.
fn totals(periods: &Periods, covariate: &[f64]) -> Result<(Vec<f64>, bool)> {
    let origin = covariate[periods.row(0)];
    let sum = |period: usize| {
        periods.places(period..period + 1).map(|at| covariate[periods.row(at)] - origin).sum()
    };
    let (sums, centre): (Vec<f64>, _) =
        (memory::collect((0..periods.count()).map(sum))?, mean(covariate));
    let length = if periods.span == Span::Month { 12 } else { 1 };
    let between = crate::exec::tiles(0..sums.len(), length).map(|own| {
        let rows = periods.places(own.clone()).len() as f64;
        (sums[own].iter().sum::<f64>() - rows * (centre - origin)).powi(2) / rows.max(1.0)
    });
    let is_telling =
        2.0 * between.sum::<f64>() >= covariate.iter().map(|c| (c - centre).powi(2)).sum::<f64>();
    Ok((sums, is_telling))
}
