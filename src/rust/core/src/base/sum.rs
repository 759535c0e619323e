//! Sums that carry their rounding errors (Knuth's two-sum).
//!
//! The result is as good as one computed in twice the precision. Rows that hold the same values
//! in another order therefore tie, and a threshold never separates them by accident.

use std::ops::Range;

use multiversion::multiversion;

use crate::exec::tiles;
use crate::{memory, Result};

/// A maximum is placed to within so many rows, so that its ties are counted among few.
const SLICE: usize = 512;

#[inline(always)]
fn add(sum: &mut f64, error: &mut f64, value: f64) {
    let total = *sum + value;
    let taken = total - *sum;
    *error += (*sum - (total - taken)) + (value - taken);
    *sum = total;
}

/// One running sum.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    sum: f64,
    error: f64,
}

impl Sum {
    pub fn of(values: impl IntoIterator<Item = f64>) -> f64 {
        let mut sum = Sum::default();
        values.into_iter().for_each(|value| sum.add(value));
        sum.total()
    }

    #[inline(always)]
    pub fn add(&mut self, value: f64) {
        add(&mut self.sum, &mut self.error, value);
    }

    /// Not finite if the sum overflowed.
    pub fn total(self) -> f64 {
        self.sum + self.error
    }
}

/// Running sums of a lower and an upper bound, side by side so that they share a vector.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    sums: [f64; 2],
    errors: [f64; 2],
}

impl Bounds {
    #[inline(always)]
    pub fn add(&mut self, values: [f64; 2]) {
        let mut next = *self;
        (0..2).for_each(|side| add(&mut next.sums[side], &mut next.errors[side], values[side]));
        *self = next;
    }

    pub fn totals(&self) -> [f64; 2] {
        [0, 1].map(|side| self.sums[side] + self.errors[side])
    }
}

/// A running sum for each row of a tile.
pub struct RowSums {
    sums: Vec<f64>,
    errors: Vec<f64>,
}

impl RowSums {
    pub fn new(rows: usize) -> Result<Self> {
        Ok(RowSums { sums: memory::filled(0.0, rows)?, errors: memory::filled(0.0, rows)? })
    }

    /// Adds the positive values of a column, so a missing value counts as zero.
    pub fn add(&mut self, column: &[f64]) {
        add_column(&mut self.sums, &mut self.errors, column);
    }

    /// Adds four columns as they are. If all their values have a positive sign, it gives the maximum
    /// of each, and some rows that hold every value equal to it.
    pub fn add_four(&mut self, columns: [&[f64]; 4]) -> Option<[(f64, Range<usize>); 4]> {
        let mut tops = std::array::from_fn(|_| (f64::NEG_INFINITY, 0..0));
        for rows in tiles(0..self.sums.len(), SLICE) {
            let (sums, errors) = (&mut self.sums[rows.clone()], &mut self.errors[rows.clone()]);
            let maxima = add_four(sums, errors, columns.map(|values| &values[rows.clone()]))?;
            for (top, max) in tops.iter_mut().zip(maxima).filter(|(top, max)| *max >= top.0) {
                *top = (max, if max > top.0 { rows.start } else { top.1.start }..rows.end);
            }
        }
        Some(tops)
    }

    pub fn totals(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        self.sums.iter().zip(&self.errors).map(|(sum, error)| sum + error)
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn add_column(sums: &mut [f64], errors: &mut [f64], column: &[f64]) {
    for ((sum, error), &value) in sums.iter_mut().zip(errors).zip(column) {
        add(sum, error, if value > 0.0 { value } else { 0.0 });
    }
}

/// The loop that most fits spend their time in. Four columns keep the memory busy while the sums
/// are done, and each running sum is loaded and stored once for four values.
#[multiversion(targets("x86_64+avx+avx2"))]
fn add_four(sums: &mut [f64], errors: &mut [f64], [a, b, c, d]: [&[f64]; 4]) -> Option<[f64; 4]> {
    // Positive doubles order as their bits do, and the compiler vectorises maxima of integers.
    let (mut signs, mut maxima) = (0, [0i64; 4]);
    let values = a.iter().zip(b).zip(c.iter().zip(d));
    for ((sum, error), ((&a, &b), (&c, &d))) in sums.iter_mut().zip(errors).zip(values) {
        for (value, max) in [a, b, c, d].into_iter().zip(&mut maxima) {
            add(sum, error, value);
            signs |= value.to_bits();
            *max = (value.to_bits() as i64).max(*max);
        }
    }
    (signs >> 63 == 0).then(|| maxima.map(|bits| f64::from_bits(bits as u64)))
}

#[test]
fn the_rows_of_a_maximum_hold_all_its_ties() {
    let peaks: [&[usize]; 4] = [&[0], &[1999], &[511, 512], &[3, 900, 1600]];
    let columns = peaks.map(|rows| {
        let value = |row: usize| if rows.contains(&row) { 9.0 } else { (row / 700) as f64 };
        (0..2000).map(value).collect::<Vec<_>>()
    });
    let tops = RowSums::new(2000).unwrap().add_four([0, 1, 2, 3].map(|j| &columns[j][..])).unwrap();
    for ((max, rows), peaks) in tops.iter().zip(peaks) {
        assert!(*max == 9.0 && peaks.iter().all(|row| rows.contains(row)));
    }
    assert!(tops[0].1.len() <= SLICE && tops[1].1.len() <= SLICE);
}
