//! A block of rows, read in place from columns of any storage type.

use std::ops::Range;

use ndarray::Array2;
use xxhash_rust::xxh3::Xxh3;

use crate::exec::tiles;
use crate::memory::{self, Output};
use crate::{Exec, Result};

/// The most rows in a tile. Much shorter runs of a column are read at half the speed, since the
/// processor's prefetcher starts afresh on each.
pub const TILE: usize = 8192;

/// A borrowed column. The smallest integer of each type stands for a missing value, as in R.
#[derive(Clone, Copy)]
pub enum Column<'a> {
    Real(&'a [f64]),
    Int(&'a [i32]),
    Long(&'a [i64]),
}

impl Column<'_> {
    pub fn rows(&self) -> usize {
        match self {
            Column::Real(values) => values.len(),
            Column::Int(values) => values.len(),
            Column::Long(values) => values.len(),
        }
    }

    /// The value in a row; NaN if it is missing.
    #[inline(always)]
    pub fn get(&self, row: usize) -> f64 {
        match self {
            Column::Real(values) => values[row],
            Column::Int(values) if values[row] != i32::MIN => f64::from(values[row]),
            Column::Long(values) if values[row] != i64::MIN => values[row] as f64,
            _ => f64::NAN,
        }
    }

    /// Room for [`Column::tile`] to convert so many rows.
    pub fn scratch(&self, rows: usize) -> Result<Vec<f64>> {
        memory::with_capacity(if matches!(self, Column::Real(_)) { 0 } else { rows })
    }

    /// The values in some rows. Doubles are borrowed; integers are converted into `scratch`.
    pub fn tile<'s>(&'s self, rows: Range<usize>, scratch: &'s mut Vec<f64>) -> &'s [f64] {
        if let Column::Real(values) = self {
            return &values[rows];
        }
        scratch.clear();
        scratch.extend(rows.map(|row| self.get(row)));
        scratch
    }

    /// The values that are not missing, with their rows, from the largest.
    pub fn falling(&self) -> Result<Vec<(f64, usize)>> {
        // Adding zero makes −0 equal to 0.
        let mut order = memory::collect((0..self.rows()).map(|row| (self.get(row) + 0.0, row)))?;
        order.retain(|entry| !entry.0.is_nan());
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        Ok(order)
    }

    /// Visits the whole column in order, a tile at a time.
    pub fn scan(&self, exec: Exec, mut visit: impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
        let mut scratch = self.scratch(self.rows().min(TILE))?;
        tiles(0..self.rows(), TILE).try_for_each(|rows| {
            exec.check()?;
            visit(self.tile(rows, &mut scratch))
        })
    }
}

/// Observations in rows and variables in columns.
pub struct Block<'a> {
    columns: Vec<Column<'a>>,
    rows: usize,
}

impl<'a> Block<'a> {
    /// # Panics
    /// If the columns differ in length.
    pub fn new(columns: Vec<Column<'a>>) -> Self {
        let rows = columns.first().map_or(0, Column::rows);
        assert!(columns.iter().all(|column| column.rows() == rows));
        Block { columns, rows }
    }

    pub fn nrows(&self) -> usize {
        self.rows
    }

    pub fn ncols(&self) -> usize {
        self.columns.len()
    }

    pub fn columns(&self) -> &[Column<'a>] {
        &self.columns
    }

    /// Rows in a tile, for kernels that work column by column. Short blocks still get several.
    pub fn tile_rows(&self) -> usize {
        (self.rows / 4 + 1).clamp(TILE / 8, TILE)
    }

    /// How many whole rows fit the second cache, for kernels that work row by row. Wide blocks
    /// still get 16 where that is affordable, so that each column is read in whole cache lines.
    pub fn rows_in_cache(&self) -> usize {
        let d = self.ncols().max(1);
        ((1 << 15) / d).clamp(((1 << 18) / d).clamp(1, 16), 1024)
    }

    /// A row-major copy of some rows, for kernels that work row by row.
    pub fn copy_rows(&self, rows: Range<usize>) -> Result<Array2<f64>> {
        let d = self.ncols();
        let mut copy = memory::filled(0.0, rows.len() * d)?;
        let mut scratch = memory::with_capacity(rows.len())?;
        for (j, column) in self.columns.iter().enumerate() {
            // Short runs of many columns are more than the processor's own prefetcher can follow.
            if let Some(Column::Real(ahead)) = self.columns.get(j + 12) {
                memory::prefetch(ahead[rows.start..].as_ptr(), rows.len().min(24) + 7);
            }
            let slots = copy.iter_mut().skip(j).step_by(d);
            slots.zip(column.tile(rows.clone(), &mut scratch)).for_each(|(to, &value)| *to = value);
        }
        Ok(Array2::from_shape_vec((rows.len(), d), copy).expect("the shape matches"))
    }

    /// Visits some rows in order, each with its index.
    pub fn for_rows(
        &self,
        rows: Range<usize>,
        mut visit: impl FnMut(usize, &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        let mut copy = self.copy_rows(rows.clone())?;
        rows.zip(copy.rows_mut())
            .try_for_each(|(i, row)| visit(i, row.into_slice().expect("row-major")))
    }

    /// Copies the given rows into `out`.
    pub fn gather(&self, rows: &[usize], out: Output, exec: Exec) -> Result<()> {
        exec.fill_columns(out, |j, out| {
            let Column::Real(values) = self.columns[j] else {
                memory::write(out, rows.iter().map(|&row| self.columns[j].get(row)));
                return Ok(());
            };
            // A few rows of a wide table each miss the cache, so the next column's are asked for.
            let next = match self.columns.get(j + 1) {
                Some(Column::Real(next)) if rows.len() <= TILE / 8 => next,
                _ => values,
            };
            memory::write(
                out,
                rows.iter().map(|&row| {
                    memory::prefetch(next.as_ptr().wrapping_add(row), 1);
                    values[row]
                }),
            );
            Ok(())
        })
    }

    /// A hash of the values in every `stride`-th row, the same on every platform.
    pub fn fingerprint(&self, stride: usize, exec: Exec) -> Result<u64> {
        let hashes = exec.map(self.columns.iter(), |column| {
            let mut hash = Xxh3::new();
            let mut bytes = [0; 8 * TILE];
            let mut scratch = memory::with_capacity(TILE)?;
            for rows in tiles(0..self.rows, TILE * stride) {
                let values = if stride == 1 {
                    column.tile(rows, &mut scratch)
                } else {
                    scratch.clear();
                    scratch.extend(rows.step_by(stride).map(|row| column.get(row)));
                    &scratch[..]
                };
                for (slot, value) in bytes.chunks_exact_mut(8).zip(values) {
                    let bits = if value.is_nan() { u64::MAX } else { value.to_bits() };
                    slot.copy_from_slice(&bits.to_le_bytes());
                }
                hash.update(&bytes[..8 * values.len()]);
            }
            Ok(hash.digest())
        })?;
        let mut whole = Xxh3::with_seed(self.rows as u64);
        hashes.iter().for_each(|hash| whole.update(&hash.to_le_bytes()));
        Ok(whole.digest())
    }
}

/// R's `NA`: a NaN with this payload.
pub fn missing() -> f64 {
    f64::from_bits(0x7FF0_0000_0000_07A2)
}
