//! A few values of each column, regrouped by row.

use crate::{memory, Result};

pub struct ByRow<T> {
    entries: Vec<(u32, T)>,
    starts: Vec<usize>,
}

impl<T: Copy + Default> ByRow<T> {
    /// A counting sort of `cells`, each a position below `rows`, a column and a value.
    pub fn new(rows: usize, cells: impl Iterator<Item = (usize, u32, T)> + Clone) -> Result<Self> {
        // While the cells are written, `starts` runs one row ahead.
        let mut starts = memory::filled(0, rows + 2)?;
        cells.clone().for_each(|cell| starts[cell.0 + 2] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut entries = memory::filled((0, T::default()), starts[rows + 1])?;
        cells.for_each(|(at, j, value)| {
            entries[starts[at + 1]] = (j, value);
            starts[at + 1] += 1;
        });
        Ok(ByRow { entries, starts })
    }

    /// The columns and values of the row at a position, in the order in which they came.
    pub fn get(&self, at: u32) -> &[(u32, T)] {
        &self.entries[self.starts[at as usize]..self.starts[at as usize + 1]]
    }
}
