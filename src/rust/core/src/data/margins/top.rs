//! The largest values of a column, with their rows, and the rows where it has none.

use super::key::{key, value_of};
use super::mask::{above, pick, RUN};
use super::sample::Subsample;
use crate::{memory, Column, Exec, Result};

/// Every value of a column that is strictly above `cutoff`, in the order of the rows.
///
/// The cutoff rises to the (count + 1)-th largest value seen, so values that tie there take no
/// memory. Takes O(1) a value, amortised.
#[derive(Clone, Debug, PartialEq)]
pub struct Top {
    pub cutoff: f64,
    pub entries: Vec<(usize, f64)>,
}

impl Top {
    pub const EMPTY: Top = Top { cutoff: f64::NEG_INFINITY, entries: Vec::new() };

    pub fn of(column: &Column, count: usize, exec: Exec) -> Result<Top> {
        // A guess at the cutoff spares most of the pruning. It was too high if it never had to
        // rise.
        let sample = Subsample::of(column)?;
        if let Some(&guess) = sample.keys.get(sample.past(count as f64)) {
            // From just under the guess, so that its ties count.
            let guess = libm::nextafter(value_of(guess), f64::NEG_INFINITY);
            let top = Top::above(guess, column, count, exec)?;
            if top.cutoff > guess {
                return Ok(top);
            }
        }
        Top::above(f64::NEG_INFINITY, column, count, exec)
    }

    /// The cutoff alone. A short column is quicker to select from whole.
    pub fn cutoff_of(column: &Column, count: usize, exec: Exec) -> Result<f64> {
        if column.rows() > RUN || column.rows() <= count {
            return Ok(Top::of(column, count, exec)?.cutoff);
        }
        // A missing value counts as the lowest.
        let values = (0..column.rows()).map(|row| column.get(row).max(f64::NEG_INFINITY));
        let mut keys = memory::collect(values.map(|value| !key(value)))?;
        Ok(value_of(!*keys.select_nth_unstable(count).1))
    }

    /// The top of the values above a `cutoff`.
    pub fn above(cutoff: f64, column: &Column, count: usize, exec: Exec) -> Result<Top> {
        let mut top = Top { cutoff, entries: Vec::new() };
        let mut start = 0;
        column.scan(exec, |values| {
            for run in values.chunks(RUN) {
                pick(run, above, top.cutoff, |at, picked| {
                    let entries = at.iter().zip(picked).map(|(&i, &v)| (start + i as usize, v));
                    memory::extend(&mut top.entries, entries)
                })?;
                if top.entries.len() > 3 * count {
                    top.prune(count)?;
                }
                start += run.len();
            }
            Ok(())
        })?;
        top.prune(count)?;
        top.copy()
    }

    /// Takes in the value of a later row.
    #[inline]
    pub fn push(&mut self, row: usize, value: f64, count: usize) -> Result<()> {
        if value > self.cutoff {
            memory::push(&mut self.entries, (row, value))?;
            if self.entries.len() > 3 * count {
                self.prune(count)?;
            }
        }
        Ok(())
    }

    /// The `count` + 1 largest values in falling order, and the rows of those above the cutoff.
    pub fn sorted(mut self, count: usize) -> Result<(Vec<f64>, Vec<usize>)> {
        self.prune(count)?;
        self.entries.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let value = |i: usize| self.entries.get(i).map_or(self.cutoff, |entry| entry.1);
        let rows = self.entries.iter().map(|entry| entry.0);
        Ok((memory::collect((0..count + 1).map(value))?, memory::collect(rows)?))
    }

    pub fn copy(&self) -> Result<Top> {
        Ok(Top { cutoff: self.cutoff, entries: memory::copy(&self.entries)? })
    }

    /// The top of only so many values.
    pub fn shortened(mut self, count: usize) -> Result<Top> {
        self.prune(count)?;
        Ok(self)
    }

    /// The top of these rows and some later ones.
    pub fn merge(mut self, later: Top, count: usize) -> Result<Top> {
        memory::extend(&mut self.entries, later.entries.into_iter())?;
        self.cutoff = self.cutoff.max(later.cutoff);
        self.shortened(count)
    }

    fn prune(&mut self, count: usize) -> Result<()> {
        if self.entries.len() > count {
            let mut keys = memory::collect(self.entries.iter().map(|entry| !key(entry.1)))?;
            self.cutoff = self.cutoff.max(value_of(!*keys.select_nth_unstable(count).1));
        }
        let cutoff = self.cutoff;
        self.entries.retain(|entry| entry.1 > cutoff);
        Ok(())
    }
}

/// The first and last row of each run of missing values. `place` gives the number of a row in the
/// whole input, where rows that were dropped leave holes.
pub fn gaps(column: &Column, place: impl Fn(usize) -> usize) -> Result<Vec<[usize; 2]>> {
    let mut gaps: Vec<[usize; 2]> = Vec::new();
    for row in (0..column.rows()).filter(|&row| column.get(row).is_nan()).map(place) {
        match gaps.last_mut() {
            Some([_, last]) if *last + 1 == row => *last = row,
            _ => memory::push(&mut gaps, [row; 2])?,
        }
    }
    Ok(gaps)
}

#[test]
fn the_cutoff_alone_is_that_of_the_top() {
    let values: Vec<f64> =
        (0..90).map(|i| [f64::from(i * i % 17 - 5), f64::NAN][usize::from(i % 7 == 0)]).collect();
    for count in 0..100 {
        let column = Column::Real(&values);
        let expected = Top::of(&column, count, Exec::SERIAL).unwrap().cutoff;
        assert_eq!(Top::cutoff_of(&column, count, Exec::SERIAL).unwrap(), expected);
    }
}
