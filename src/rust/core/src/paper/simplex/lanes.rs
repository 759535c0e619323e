//! Michelot's iteration on many rows at once. Neighbouring rows are contiguous in a column, so
//! each vector lane takes one row. Lanes never mix, so the vector width cannot change a result.

use std::mem::MaybeUninit;
use std::ops::Range;

use multiversion::multiversion;

use super::{excess, missing, unit};
use crate::exec::tiles;
use crate::memory::{self, Output};
use crate::{Block, Exec, Result};

/// Beyond this many columns the plain sums used here lose accuracy, and rows go one by one.
pub const MAX_COLUMNS: usize = 256;
/// Rows in a tile: long enough to stream from memory, short enough to stay in the cache.
pub const TILE: usize = 2048;
/// Rows that iterate together, until the slowest has converged.
const GROUP: usize = 64;

/// Projects the rows into `out`. Returns false, with `out` untouched, if a row has no finite
/// maximum or an extreme radius: the caller then takes the rows one by one.
pub fn project_tile(
    block: &Block,
    rows: Range<usize>,
    radius: impl Fn(usize) -> f64,
    out: &mut Output,
) -> Result<bool> {
    let mut scratch = Exec::SERIAL.map(block.columns().iter(), |c| c.scratch(rows.len()))?;
    let columns = block.columns().iter().zip(&mut scratch);
    let columns = memory::collect(columns.map(|(c, scratch)| c.tile(rows.clone(), scratch)))?;
    let z = memory::collect(rows.map(radius))?;

    let mut max = memory::filled(f64::NEG_INFINITY, z.len())?;
    let mut absent = memory::filled(0, z.len())?;
    columns.iter().for_each(|column| raise_maxima(&mut max, &mut absent, column));
    if max.iter().zip(&z).any(|(max, &z)| max.is_infinite() || unit(z) != 1.0) {
        return Ok(false);
    }
    let mut levels = memory::collect(z.iter().map(|z| -z))?;
    for group in tiles(0..z.len(), GROUP) {
        while raise_levels(&mut levels[group.clone()], &columns, group.start, &max, &z) {}
    }
    for (j, column) in columns.iter().enumerate() {
        write_column(memory::column(out, j), column, &max, &levels);
    }
    for (i, _) in absent.iter().enumerate().filter(|(_, &absent)| absent != 0) {
        out.row_mut(i).fill(MaybeUninit::new(missing()));
    }
    Ok(true)
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn raise_maxima(max: &mut [f64], absent: &mut [u64], column: &[f64]) {
    for ((max, absent), &value) in max.iter_mut().zip(absent).zip(column) {
        *max = if value > *max { value } else { *max };
        *absent |= u64::from(value.is_nan());
    }
}

/// One step for the rows from `start`. Says whether any level rose. Levels never fall, which ends
/// the iteration even under rounding.
#[multiversion(targets("x86_64+avx+avx2"))]
fn raise_levels(
    levels: &mut [f64],
    columns: &[&[f64]],
    start: usize,
    max: &[f64],
    z: &[f64],
) -> bool {
    let (mut sums, mut sizes) = ([0.0; GROUP], [0.0; GROUP]);
    for column in columns {
        let rows = column[start..].iter().zip(&max[start..]).zip(levels.iter());
        for ((sum, size), ((value, max), &level)) in sums.iter_mut().zip(&mut sizes).zip(rows) {
            let w = value - max;
            *sum += if w > level { w } else { 0.0 };
            *size += if w > level { 1.0 } else { 0.0 };
        }
    }
    let mut rose = false;
    for ((level, z), (sum, size)) in levels.iter_mut().zip(&z[start..]).zip(sums.iter().zip(&sizes))
    {
        let next = (sum - z) / size;
        rose |= next > *level;
        *level = if next > *level { next } else { *level };
    }
    rose
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn write_column(out: &mut [MaybeUninit<f64>], column: &[f64], max: &[f64], levels: &[f64]) {
    let rows = column.iter().zip(max).zip(levels);
    memory::write(out, rows.map(|((value, max), &level)| excess(value - max, level)));
}
