//! The Euclidean projection onto the simplex of radius z: π_z(v) = (v − λ)₊, where the level λ
//! makes the result sum to z.
//!
//! Every method first subtracts the maximum. That leaves the projection unchanged and puts all
//! the values that matter in (−z, 0], however large they were.

mod lanes;
mod level;

use std::mem::MaybeUninit;

use crate::block::missing;
use crate::data::census::range_of;
use crate::memory::{self, Output};
use crate::{Block, Error, Exec, Result};

/// How the level λ is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Michelot's iteration, on several rows at once where there are several.
    Auto,
    /// The paper's Algorithm 2, in O(d log d).
    Sort,
    /// The paper's Algorithm 3, in expected O(d).
    Pivot,
}

/// A power of two that brings z to where sums of its size neither overflow nor underflow.
fn unit(z: f64) -> f64 {
    match z {
        z if z > 1e250 => 2f64.powi(-256),
        z if z < 1e-250 => 2f64.powi(256),
        _ => 1.0,
    }
}

/// (w − λ)₊ for λ < 0. A difference within the rounding error of λ is an exact zero, so a point
/// of the simplex keeps its zeros.
#[inline(always)]
fn excess(w: f64, level: f64) -> f64 {
    if w > level * (1.0 - 8.0 * f64::EPSILON) {
        w - level
    } else {
        0.0
    }
}

/// Projects one vector into `out`. A missing value makes the whole result missing.
pub fn project(
    v: &[f64],
    z: f64,
    method: Method,
    out: &mut [MaybeUninit<f64>],
    exec: Exec,
) -> Result<()> {
    const PIECE: usize = 1 << 15;
    let ranges = exec.map(v.chunks(PIECE), |piece| Ok(range_of(piece)))?;
    let max = ranges.iter().fold(f64::NEG_INFINITY, |max, range| max.max(range.1));
    if max == f64::INFINITY {
        let column = v.iter().take_while(|&&value| value != max).count();
        return Err(Error::Infinite { row: 0, column });
    }
    if ranges.iter().any(|range| range.2 > 0) {
        out.fill(MaybeUninit::new(missing()));
        return Ok(());
    }
    if max == f64::NEG_INFINITY {
        return Err(Error::NoFiniteValue { row: 0 });
    }

    let unit = unit(z);
    let (z, back) = (z * unit, unit.recip());
    let shift = |value: &f64| (value - max) * unit;
    let level = match method {
        Method::Sort => level::by_sorting(&mut memory::collect(v.iter().map(shift))?, z),
        Method::Pivot => level::by_pivots(&mut memory::collect(v.iter().map(shift))?, z, exec)?,
        Method::Auto => {
            // A piece's own level is at most the level of the whole, so what a piece drops is zero.
            let pieces = exec.map(v.chunks(PIECE), |piece| {
                let mut near = memory::with_capacity(piece.len())?;
                near.extend(piece.iter().map(shift).filter(|&w| w > -z));
                level::by_pruning(&mut near, z);
                memory::copy(&near)
            })?;
            let mut near = memory::with_capacity(pieces.iter().map(Vec::len).sum())?;
            near.extend(pieces.into_iter().flatten());
            level::by_pruning(&mut near, z)
        }
    };
    exec.map(v.chunks(PIECE).zip(out.chunks_mut(PIECE)), |(piece, out)| {
        memory::write(out, piece.iter().map(|value| excess(shift(value), level) * back));
        Ok(())
    })
    .map(drop)
}

/// Projects each row of a block. `z` holds one radius, or one for each row.
pub fn project_rows(
    block: &Block,
    z: &[f64],
    method: Method,
    out: Output,
    exec: Exec,
) -> Result<()> {
    let radius = |row: usize| z[if z.len() == 1 { 0 } else { row }];
    let use_lanes = method == Method::Auto && block.ncols() <= lanes::MAX_COLUMNS;
    let tile = if use_lanes { lanes::TILE } else { block.rows_in_cache().max(8) };
    exec.fill_rows(out, tile, |rows, mut out| {
        if use_lanes && lanes::project_tile(block, rows.clone(), radius, &mut out)? {
            return Ok(());
        }
        let mut projected = memory::filled(MaybeUninit::uninit(), block.ncols())?;
        block.for_rows(rows.clone(), |row, v| {
            exec.check()?;
            project(v, radius(row), method, &mut projected, Exec::SERIAL).map_err(|e| match e {
                Error::Infinite { column, .. } => Error::Infinite { row, column },
                Error::NoFiniteValue { .. } => Error::NoFiniteValue { row },
                other => other,
            })?;
            out.row_mut(row - rows.start).assign(&ndarray::aview1(&projected));
            Ok(())
        })
    })
}
