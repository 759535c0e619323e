//! The rows in order, cut into periods.

use std::ops::Range;

use crate::time::calendar::YEAR;
use crate::{memory, sort, Column, Result};

/// A month is a twelfth of a year that starts so many days early. The first of each calendar month
/// then falls in its own, in any year and time zone.
const EARLY: f64 = 3.0;
/// Dates further apart than this many years are no calendar of one record.
const MOST_YEARS: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Span {
    /// So many rows each.
    Rows,
    Month,
    Year,
}

pub struct Periods {
    /// None if the rows are all there and in order.
    order: Option<Vec<usize>>,
    /// The place in that order at which each period ends. A period may be empty.
    ends: Vec<usize>,
    pub span: Span,
}

impl Periods {
    /// One period of all the rows that have a key, by rising key. Without keys they keep their
    /// order.
    pub fn whole(keys: Option<&Column>, rows: usize) -> Result<Periods> {
        let is_sorted = |keys: &&Column| (1..rows).all(|row| keys.get(row - 1) <= keys.get(row));
        let order = keys.filter(|keys| !is_sorted(keys)).map(|keys| {
            let mut order = sort::order(rows, &|a, b| keys.get(a).total_cmp(&keys.get(b)))?;
            order.retain(|&row| keys.get(row).is_finite());
            Ok(order)
        });
        let order: Option<Vec<usize>> = order.transpose()?;
        let ends = memory::filled(order.as_ref().map_or(rows, Vec::len), 1)?;
        Ok(Periods { order, ends, span: Span::Rows })
    }

    /// Cut into blocks of a size, and a shorter one of what is left.
    pub fn in_blocks(self, size: usize) -> Result<Periods> {
        let ends = memory::collect(crate::exec::tiles(0..self.rows(), size).map(|own| own.end))?;
        Ok(Periods { ends, span: Span::Rows, ..self })
    }

    /// The years from the first key to the last, if those are times of which a day has `day`.
    pub fn years(&self, times: &Column, day: f64) -> f64 {
        let time = |place: usize| times.get(self.row(place)) / day / YEAR;
        let span = self.rows().checked_sub(1).map_or(0.0, |last| time(last) - time(0));
        Some(span).filter(|&span| span < MOST_YEARS).unwrap_or(0.0)
    }

    /// Cut into months or calendar years, by such times. They start with a January, so that the
    /// years of a column do not depend on when others begin.
    pub fn in_time(self, times: &Column, day: f64, span: Span) -> Result<Periods> {
        let length = if span == Span::Month { YEAR / 12.0 } else { YEAR };
        let period = |place: usize| ((times.get(self.row(place)) / day + EARLY) / length).floor();
        let in_year = if span == Span::Month { 12.0 } else { 1.0 };
        let (first, mut start) = (period(0) - period(0).rem_euclid(in_year), 0);
        let ends = (0..(period(self.rows() - 1) - first) as usize + 1).map(|number| {
            start = first_not(start..self.rows(), &|place| period(place) <= first + number as f64);
            start
        });
        Ok(Periods { ends: memory::collect(ends)?, span, ..self })
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn rows(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    #[inline]
    pub fn row(&self, place: usize) -> usize {
        self.order.as_ref().map_or(place, |order| order[place])
    }

    /// The places of some periods in turn.
    pub fn places(&self, periods: Range<usize>) -> Range<usize> {
        let start = |period: usize| period.checked_sub(1).map_or(0, |before| self.ends[before]);
        start(periods.start)..start(periods.end)
    }

    pub fn period_at(&self, place: usize) -> usize {
        self.ends.partition_point(|&end| end <= place)
    }

    /// A column's values at some places. They are borrowed where they can be, and else put into
    /// `scratch`.
    pub fn values<'a>(
        &self,
        column: &'a Column,
        places: Range<usize>,
        scratch: &'a mut Vec<f64>,
    ) -> Result<&'a [f64]> {
        if let (Column::Real(values), None) = (column, &self.order) {
            return Ok(&values[places]);
        }
        scratch.clear();
        memory::extend(scratch, places.map(|place| column.get(self.row(place))))?;
        Ok(scratch)
    }
}

/// The first of some places that fails a test, if all that pass come before it. It bisects.
pub(super) fn first_not(mut places: Range<usize>, passes: &dyn Fn(usize) -> bool) -> usize {
    while places.start < places.end {
        let middle = (places.start + places.end) / 2;
        places = if passes(middle) { middle + 1..places.end } else { places.start..middle };
    }
    places.start
}
