//! A row's direction: the positive coordinates of π(v / t).
//!
//! With the row sorted as u₁ ≥ u₂ ≥ …, let g₁ = 0 and gⱼ₊₁ = gⱼ + j (uⱼ − uⱼ₊₁). Coordinate j is
//! in the direction exactly when gⱼ < t. The gaps g never cancel, tied values share one, and one
//! sort serves every threshold.

use xxhash_rust::xxh3::xxh3_64;

use crate::memory::{self, Output};
use crate::{Block, Exec, Result, Sets};

/// The gaps g₁, g₂, … of values in falling order.
pub fn gaps(sorted: &[f64]) -> impl Iterator<Item = f64> + '_ {
    let mut gap = 0.0;
    sorted.iter().enumerate().map(move |(j, &value)| {
        if j > 0 {
            gap += j as f64 * (sorted[j - 1] - value);
        }
        gap
    })
}

/// The hashes of the sets of a row's 1, 2, … largest values, which come with their columns. A set
/// has one hash, in whatever order its members fall.
pub fn leading_hashes(falling: &[(f64, usize)]) -> impl Iterator<Item = u64> + '_ {
    falling.iter().scan(0, |hash, &(_, j)| {
        *hash ^= xxh3_64(&j.to_le_bytes());
        Some(*hash)
    })
}

/// The positive values of a row in falling order, with their gaps.
///
/// A row whose sum is above t never has a zero in its direction (the paper's P2). Leaving the
/// zeros out keeps that true under rounding.
#[derive(Default)]
pub struct SortedRow {
    pub values: Vec<f64>,
    pub gaps: Vec<f64>,
    /// The same values with their columns, in the order of the row.
    entries: Vec<(u32, f64)>,
}

impl SortedRow {
    pub fn load(&mut self, row: &[f64]) -> Result<()> {
        self.load_above(row, 0.0)
    }

    /// Only the values that may be in the direction at `t`. The projection takes at least (sum − t)
    /// / d from each, which leaves few of a wide row. The slack is far more than rounding needs.
    fn load_for(&mut self, row: &[f64], t: f64) -> Result<()> {
        let sum: f64 = row.iter().map(|value| value.max(0.0)).sum();
        let least = (0.999 * sum - t) / row.len() as f64;
        self.load_above(row, if least.is_finite() { least.max(0.0) } else { 0.0 })
    }

    fn load_above(&mut self, row: &[f64], least: f64) -> Result<()> {
        let (entries, mut count) = (&mut self.entries, 0);
        memory::reserve(entries, row.len().saturating_sub(entries.len()))?;
        entries.resize(row.len(), (0, 0.0));
        // Zeros come at random places, where a branch would often be mispredicted.
        for (j, &value) in (0..).zip(row) {
            entries[count] = (j, value);
            count += usize::from(value > least);
        }
        entries.truncate(count);
        self.values.clear();
        self.gaps.clear();
        memory::extend(&mut self.values, entries.iter().map(|entry| entry.1))?;
        memory::reserve(&mut self.gaps, count)?;
        // Positive doubles order as their bits do.
        self.values.sort_unstable_by_key(|value| !value.to_bits());
        self.gaps.extend(gaps(&self.values));
        Ok(())
    }

    /// The size of the direction at threshold `t`.
    pub fn size(&self, t: f64) -> usize {
        self.gaps.partition_point(|&gap| gap < t)
    }

    /// Appends to `sets` the columns of the `size` largest values.
    pub fn push_largest(&self, size: usize, sets: &mut Sets) -> Result<()> {
        let least = self.values[..size].last().copied().unwrap_or(f64::INFINITY);
        sets.push_where(self.entries.iter().map(|&(j, value)| (j, value >= least)))
    }
}

/// The direction of every row at threshold `t`, in O(d log d) a row.
pub fn directions(extremes: &Block, t: f64, exec: Exec) -> Result<Sets> {
    exec.summarise(
        extremes.nrows(),
        extremes.rows_in_cache(),
        || Ok(Sets::default()),
        |sets, rows| {
            let mut sorted_row = SortedRow::default();
            extremes.for_rows(rows, |_, row| {
                sorted_row.load_for(row, t)?;
                sorted_row.push_largest(sorted_row.size(t), sets)
            })
        },
        |sets, later| sets.append(&later),
    )
}

/// Writes π(v / t) for every row v whose sum is above `t`. It is built from the same gaps as the
/// row's direction, so that even under rounding it is positive there and nowhere else.
pub fn projections(extremes: &Block, t: f64, out: Output, exec: Exec) -> Result<()> {
    exec.fill_rows(out, extremes.rows_in_cache(), |rows, mut out| {
        let (mut sorted_row, start) = (SortedRow::default(), rows.start);
        extremes.for_rows(rows, |i, row| {
            sorted_row.load_for(row, t)?;
            let size = sorted_row.size(t);
            let (least, height) =
                (sorted_row.values[size - 1], (t - sorted_row.gaps[size - 1]) / t);
            for (slot, &value) in out.row_mut(i - start).iter_mut().zip(&*row) {
                let kept = (value - least) / t + height / size as f64;
                slot.write(if value >= least { kept } else { 0.0 });
            }
            Ok(())
        })
    })
}
