//! Michelot's iteration on several rows at once. Neighbouring rows are contiguous in a column,
//! so each vector lane takes one row. Lanes never mix, so the vector width cannot change a result.

use std::ops::Range;

use multiversion::multiversion;

use super::{excess, missing, unit};
use crate::memory::{self, Output};
use crate::Block;

/// Beyond this many columns the plain sums used here lose accuracy, and rows go one by one.
pub const MAX_COLUMNS: usize = 256;

const LANES: usize = 16;
type Lanes = [f64; LANES];

/// Projects the rows into `out`. Returns false, with `out` untouched, if a row has no finite
/// maximum or an extreme radius: the caller then takes the rows one by one.
pub fn project_tile(
    block: &Block,
    rows: Range<usize>,
    radius: impl Fn(usize) -> f64,
    out: &mut Output,
) -> bool {
    let d = block.ncols();
    let mut groups = vec![[0.0; LANES]; (rows.len() + LANES - 1) / LANES * d];
    let mut scratch = Vec::new();
    for (j, column) in block.columns().iter().enumerate() {
        let values = column.tile(rows.clone(), &mut scratch);
        for (group, values) in groups.chunks_exact_mut(d).zip(values.chunks(LANES)) {
            match Lanes::try_from(values) {
                Ok(full) => group[j] = full,
                Err(_) => group[j][..values.len()].copy_from_slice(values),
            }
        }
    }
    for (group, first) in groups.chunks_exact_mut(d).zip(rows.clone().step_by(LANES)) {
        let z: Lanes = std::array::from_fn(|lane| radius((first + lane).min(rows.end - 1)));
        if z.iter().any(|&z| unit(z) != 1.0) || !project_group(group, &z) {
            return false;
        }
    }
    for j in 0..d {
        for (group, out) in groups.chunks_exact(d).zip(memory::column(out, j).chunks_mut(LANES)) {
            memory::write(out, group[j].into_iter());
        }
    }
    true
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn project_group(group: &mut [Lanes], z: &Lanes) -> bool {
    let mut max = [f64::NEG_INFINITY; LANES];
    let mut absent = [0u64; LANES];
    for v in group.iter() {
        for lane in 0..LANES {
            max[lane] = if v[lane] > max[lane] { v[lane] } else { max[lane] };
            absent[lane] |= u64::from(v[lane].is_nan());
        }
    }
    if max.iter().any(|max| max.is_infinite()) {
        return false;
    }
    for v in group.iter_mut() {
        for lane in 0..LANES {
            v[lane] -= max[lane];
        }
    }

    let mut level = z.map(|z| -z);
    loop {
        let (mut sum, mut size) = ([0.0; LANES], [0.0; LANES]);
        for w in group.iter() {
            for lane in 0..LANES {
                let above = w[lane] > level[lane];
                sum[lane] += if above { w[lane] } else { 0.0 };
                size[lane] += if above { 1.0 } else { 0.0 };
            }
        }
        // The level only rises, which ends the loop even under rounding.
        let next: Lanes =
            std::array::from_fn(|lane| level[lane].max((sum[lane] - z[lane]) / size[lane]));
        if next == level {
            break;
        }
        level = next;
    }

    for w in group.iter_mut() {
        for lane in 0..LANES {
            w[lane] = if absent[lane] == 0 { excess(w[lane], level[lane]) } else { missing() };
        }
    }
    true
}
