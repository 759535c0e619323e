//! A row's direction: the positive coordinates of π(v / t).
//!
//! With the row sorted as u₁ ≥ u₂ ≥ …, let g₁ = 0 and gⱼ₊₁ = gⱼ + j (uⱼ − uⱼ₊₁). Coordinate j is
//! in the direction exactly when gⱼ < t. The gaps g never cancel, tied values share one, and one
//! sort serves every threshold.

use crate::{memory, Block, Exec, Result, Sets};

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

/// The positive values of a row in falling order, with their gaps.
///
/// A row whose sum is above t never has a zero in its direction (the paper's P2). Leaving the
/// zeros out keeps that true under rounding.
#[derive(Default)]
pub struct Profile {
    pub values: Vec<f64>,
    pub gaps: Vec<f64>,
}

impl Profile {
    /// Makes this the profile of `row`.
    pub fn load(&mut self, row: &[f64]) -> Result<()> {
        self.values.clear();
        self.gaps.clear();
        memory::reserve(&mut self.values, row.len())?;
        memory::reserve(&mut self.gaps, row.len())?;
        self.values.extend(row.iter().filter(|&&value| value > 0.0));
        // Positive doubles order as their bits do.
        self.values.sort_unstable_by_key(|value| !value.to_bits());
        self.gaps.extend(gaps(&self.values));
        Ok(())
    }

    /// The size of the direction at threshold `t`.
    pub fn size(&self, t: f64) -> usize {
        self.gaps.partition_point(|&gap| gap < t)
    }

    /// Appends to `sets` the columns of the `size` largest values of `row`.
    pub fn push_largest(&self, row: &[f64], size: usize, sets: &mut Sets) -> Result<()> {
        let least = self.values[..size].last().copied().unwrap_or(f64::INFINITY);
        sets.push_where(row.iter().map(|&value| value >= least))
    }
}

/// The direction of every row at threshold `t`, in O(d log d) a row.
pub fn directions(extremes: &Block, t: f64, exec: Exec) -> Result<Sets> {
    exec.summarise(
        extremes.nrows(),
        extremes.rows_in_cache(),
        || Ok(Sets::default()),
        |sets, rows| {
            let mut profile = Profile::default();
            extremes.for_rows(rows, |_, row| {
                profile.load(row)?;
                profile.push_largest(row, profile.size(t), sets)
            })
        },
        |sets, later| sets.append(&later),
    )
}
