//! Sets of rows, a bit for each.

use multiversion::multiversion;

use crate::data::margins::mask::positions;
use crate::{memory, Result};

/// A set of rows. The default is the empty set, which takes no memory.
#[derive(Default)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn insert(&mut self, rows: impl Iterator<Item = usize> + Clone) -> Result<()> {
        let words = rows.clone().max().map_or(0, |last| last / 64 + 1);
        let more = words.saturating_sub(self.0.len());
        memory::extend(&mut self.0, (0..more).map(|_| 0))?;
        rows.for_each(|row| self.0[row / 64] |= 1 << (row % 64));
        Ok(())
    }

    pub fn copy(&self) -> Result<Bits> {
        memory::copy(&self.0).map(Bits)
    }

    /// Its rows, rising.
    pub fn rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(i, &word)| positions(word).map(move |at| 64 * i + at))
    }

    pub fn holds(&self, row: usize) -> bool {
        self.0.get(row / 64).is_some_and(|word| word >> (row % 64) & 1 == 1)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of rows in both sets.
    pub fn common(&self, other: &Bits) -> f64 {
        if self.is_empty() || other.is_empty() {
            return 0.0;
        }
        count_common(&self.0, &other.0) as f64
    }

    /// A function that gives the number of the set's rows below a row.
    pub fn counter(&self) -> Result<impl Fn(usize) -> usize + Sync + '_> {
        let mut total = 0;
        let before = memory::collect(self.0.iter().map(|word| {
            total += word.count_ones() as usize;
            total - word.count_ones() as usize
        }))?;
        Ok(move |row: usize| {
            before[row / 64] + (self.0[row / 64] & ((1 << (row % 64)) - 1)).count_ones() as usize
        })
    }
}

#[multiversion(targets("x86_64+avx+avx2+popcnt"))]
fn count_common(a: &[u64], b: &[u64]) -> u64 {
    a.iter().zip(b).map(|(a, b)| u64::from((a & b).count_ones())).sum()
}
