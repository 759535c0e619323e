//! The rank transform of whole columns.

use std::mem::MaybeUninit;

use super::key::{key, value_of};
use super::{radix, Scale};
use crate::block::missing;
use crate::memory::{self, Output};
use crate::{Block, Column, Exec, Result};

/// Writes m / (m − number of strictly smaller values) for every value, where m counts the
/// column's non-missing values, or its image under a scale. Takes O(n log n) a column.
pub fn to_pareto(block: &Block, scale: Option<Scale>, out: Output, exec: Exec) -> Result<()> {
    exec.fill_columns(out, |j, out| match scale {
        Some(scale) => rank_column(&block.columns()[j], |value| scale.apply(j, value), out),
        None => rank_column(&block.columns()[j], |value| value, out),
    })
}

/// The largest c in 0..=m for which m / c > t, as floating point computes it. A value is above t
/// on the Pareto scale exactly when it is above its column's (c + 1)-th largest.
pub fn most_ranked_above(m: f64, t: f64) -> f64 {
    let mut c = ((m / t).floor() + 1.0).min(m);
    while c > 0.0 && m / c <= t {
        c -= 1.0;
    }
    c
}

/// Writes the image under a scale of each new value's Pareto value among the `old` ones, as a
/// [`Tally`](super::Tally) would. Two sorts and a merge are quicker than that when both are many.
pub fn to_pareto_among(
    new: &Block,
    old: &Block,
    scale: Scale,
    out: Output,
    exec: Exec,
) -> Result<()> {
    exec.fill_columns(out, |j, out| {
        let (new, old, finish) =
            (&new.columns()[j], &old.columns()[j], |value| scale.apply(j, value));
        let mut keys = memory::with_capacity(old.rows())?;
        keys.extend((0..old.rows()).map(|row| old.get(row)).filter(|v| !v.is_nan()).map(key));
        let m = keys.len();
        match m <= out.len() {
            true => radix::sort(&mut keys, as_scratch(out))?,
            false => radix::sort(&mut keys, &mut memory::filled(0, m)?)?,
        }
        let range = [keys[0], keys[m - 1]].map(value_of);
        let (words, row_mask) = sorted_words(new, finish(missing()), out)?;
        let mut passed = 0;
        for word in words {
            passed += keys[passed..].iter().take_while(|&&key| key < word & !row_mask).count();
            let (row, mut smaller) = ((word & row_mask) as usize, passed);
            // Only if the leading bits agree must the value itself be read.
            if keys.get(passed).is_some_and(|&next| next <= word | row_mask) {
                let own = key(new.get(row));
                if keys[passed] < own {
                    smaller += keys[passed..].partition_point(|&key| key < own);
                }
            }
            out[row].write(finish(match m - smaller {
                0 => past_the_top(new.get(row), range, m as f64),
                count => m as f64 / count as f64,
            }));
        }
        Ok(())
    })
}

/// A value above all `m` of a column has no rank. It gets m (x − min) / (max − min), where `range`
/// holds the column's minimum and maximum: continuous, rising, and right for a Pareto column.
pub fn past_the_top(value: f64, range: [f64; 2], m: f64) -> f64 {
    let [min, max] = range.map(|end| end / 2.0);
    if max > min {
        m * ((value / 2.0 - min) / (max - min))
    } else {
        m
    }
}

/// The result doubles as a sort's scratch space, which spares as many page faults again.
fn as_scratch(out: &mut [MaybeUninit<f64>]) -> &mut [u64] {
    out.fill(MaybeUninit::new(0.0));
    // SAFETY: `out` was just initialised, and a u64 has the size and alignment of an f64.
    unsafe { &mut *(out as *mut [MaybeUninit<f64>] as *mut [u64]) }
}

/// Single words sort about twice as fast as pairs: a word holds the leading bits of a key, and
/// under the mask that comes with them its row. The rows of missing values get `absent` in `out`.
fn sorted_words(
    column: &Column,
    absent: f64,
    out: &mut [MaybeUninit<f64>],
) -> Result<(Vec<u64>, u64)> {
    let row_mask = (out.len() as u64).next_power_of_two() - 1;
    let mut words = memory::with_capacity(out.len())?;
    let present = (0..out.len()).map(|row| (row, column.get(row))).filter(|(_, v)| !v.is_nan());
    words.extend(present.map(|(row, value)| key(value) & !row_mask | row as u64));
    radix::sort(&mut words, as_scratch(out))?;
    if words.len() < out.len() {
        out.fill(MaybeUninit::new(absent));
    }
    Ok((words, row_mask))
}

/// Rows whose leading bits agree are sorted again by the full key.
fn rank_column(
    column: &Column,
    finish: impl Fn(f64) -> f64,
    out: &mut [MaybeUninit<f64>],
) -> Result<()> {
    let (words, row_mask) = sorted_words(column, finish(missing()), out)?;
    let row_of = |word: u64| (word & row_mask) as usize;
    let m = words.len();
    let pareto = |smaller: usize| finish(m as f64 / (m - smaller) as f64);
    let mut run = Vec::new();
    let mut start = 0;
    while start < m {
        let leading = words[start] | row_mask;
        let len = words[start..].iter().take_while(|&&word| word <= leading).count();
        if len == 1 {
            out[row_of(words[start])].write(pareto(start));
        } else {
            run.clear();
            memory::reserve(&mut run, len)?;
            let rows = words[start..start + len].iter().map(|&word| row_of(word));
            run.extend(rows.map(|row| (key(column.get(row)), row)));
            run.sort_unstable_by_key(|&(key, _)| key);
            let mut first_tie = 0;
            for (i, &(key, row)) in run.iter().enumerate() {
                if key != run[first_tie].0 {
                    first_tie = i;
                }
                out[row].write(pareto(start + first_tie));
            }
        }
        start += len;
    }
    Ok(())
}
