//! Exact ranks of some values, from counts of their column that add up over blocks.

use std::mem::MaybeUninit;

use super::key::{key, value_of};
use super::mask::{above, pick};
use super::packed::{pack, unpack};
use super::pareto::past_the_top;
use super::Ladder;
use crate::{memory, Column, Exec, Result};

/// The distinct values, packed.
pub fn edges_of(values: &Column, exec: Exec) -> Result<Vec<u8>> {
    let mut keys = Vec::new();
    values.scan(exec, |values| {
        pick(values, above, f64::NEG_INFINITY, |_, picked| {
            memory::extend(&mut keys, picked.iter().map(|&value| key(value)))
        })
    })?;
    keys.sort_unstable();
    keys.dedup();
    pack(&keys)
}

/// How many of the column's values are below each edge, and then how many it has, packed.
pub fn tally(column: &Column, edges: &[u8], exec: Exec) -> Result<Vec<u8>> {
    let ladder = Ladder::new(unpack(edges, value_of)?, column.rows())?;
    let counts = ladder.count(column, exec, |_| Ok(()))?;
    let mut total = 0;
    pack(&memory::collect(counts.chunks(2).map(|pair| {
        let below = total + u64::from(pair[0]);
        total = below + pair.get(1).map_or(0, |&equal| u64::from(equal));
        below
    }))?)
}

/// The tally of two blocks together.
pub fn add_tallies(a: &[u8], b: &[u8]) -> Result<Vec<u8>> {
    let mut sums = unpack(a, |count| count)?;
    sums.iter_mut().zip(unpack(b, |count| count)?).for_each(|(sum, count)| *sum += count);
    pack(&sums)
}

/// The edges of a column and its counts over all rows.
#[derive(Clone, Copy)]
pub struct Tally<'a> {
    pub edges: &'a [u8],
    pub counts: &'a [u8],
}

impl Tally<'_> {
    /// Writes `finish` of the Pareto value of each of `values`, which must be edges, missing, or
    /// under all edges. Those count as 1. `range` is for [`past_the_top`].
    pub fn to_pareto(
        &self,
        values: &[f64],
        range: [f64; 2],
        finish: impl Fn(f64) -> f64,
        out: &mut [MaybeUninit<f64>],
    ) -> Result<()> {
        let below = unpack(self.counts, |count| count as f64)?;
        let m = below[below.len() - 1];
        let ladder = Ladder::new(unpack(self.edges, value_of)?, values.len())?;
        out.fill(MaybeUninit::new(finish(1.0)));
        ladder.classify(values, |at, values, classes| {
            for ((&i, &value), &class) in at.iter().zip(values).zip(classes) {
                out[i as usize].write(finish(match m - below[class as usize / 2] {
                    _ if value.is_nan() => value,
                    _ if class == 0 => 1.0,
                    count if count > 0.0 => m / count,
                    _ => past_the_top(value, range, m),
                }));
            }
            Ok(())
        })
    }
}
