//! A permutation test that two records have the same dependence among their extremes.
//!
//! Counts of directions at one threshold are noisy, so each value of an extreme row gets a height.
//! The set of the row's j highest values then has the weight hⱼ − hⱼ₊₁, which is the range of
//! levels at which just they stand out, and two variables have the lesser of their heights. The
//! records are compared by the total variation between the sets' weights, which sees any change,
//! and by Euclid's distance between the pairs', which still works where no set occurs twice.

use rustc_hash::FxHashMap;

use super::record::{Part, Record, Rule};
use crate::paper::direction::leading_hashes;
use crate::{memory, Column, Exec, Result};

/// Distances that differ by less are equal but for rounding.
const ROUNDING: f64 = 1e-9;

/// The positive heights of an extreme row with their columns, from the highest.
struct Heights {
    falling: Vec<(f64, usize)>,
    /// 1 / k in the first part, and −1 / k in the second.
    weight: f64,
}

/// Under the projection a height is the share of the row's sum. That leaves out the size Y, which
/// is only noise. Otherwise it is 1 − t / v, which on ranks falls evenly from the first to the last
/// extreme one. Shares would rest on the few highest ranks, and each record has those once, while a
/// permuted one may have them twice or not at all: on 30 variables they gave 14% false alarms.
fn heights(record: &Record, parts: &[Part; 2], exec: Exec) -> Result<Vec<Heights>> {
    let (mut rows, mut own) = (Vec::new(), memory::filled(0.0, record.ncols())?);
    for (part, sign) in parts.iter().zip([1.0, -1.0]) {
        for row in part.extremes.chunks(record.ncols()) {
            exec.check()?;
            let sum: f64 = row.iter().sum();
            for (slot, &value) in own.iter_mut().zip(row) {
                let height = match record.rule {
                    Rule::Sum => value / sum,
                    Rule::Maximum => 1.0 - part.threshold / value,
                };
                *slot = if height > 0.0 { height } else { f64::NAN };
            }
            let falling = memory::copy(&Column::Real(&own).falling()?)?;
            memory::push(&mut rows, Heights { falling, weight: sign / part.k })?;
        }
    }
    Ok(rows)
}

/// A set stands here for its hash. If two sets shared one the test would be as valid.
fn set_distance(rows: &[Heights]) -> Result<f64> {
    let mut differences = FxHashMap::<u64, f64>::default();
    memory::reserve_map(&mut differences, rows.iter().map(|row| row.falling.len()).sum())?;
    for Heights { falling, weight } in rows {
        for (at, (&(height, _), hash)) in falling.iter().zip(leading_hashes(falling)).enumerate() {
            let next = falling.get(at + 1).map_or(0.0, |next| next.0);
            *differences.entry(hash).or_default() += weight * (height - next);
        }
    }
    Ok(differences.values().map(|difference| difference.abs()).sum())
}

/// It takes the pairs of one variable at a time, so that it needs no table of them all.
fn pair_distance(rows: &[Heights], d: usize, exec: Exec) -> Result<f64> {
    let mut holders = memory::filled(Vec::new(), d)?;
    for row in rows {
        row.falling.iter().try_for_each(|&(own, j)| memory::push(&mut holders[j], (own, row)))?;
    }
    let (mut differences, mut sum) = (memory::filled(0.0, d)?, 0.0);
    for holders in holders {
        exec.check()?;
        for (own, row) in holders {
            row.falling
                .iter()
                .for_each(|&(height, l)| differences[l] += row.weight * height.min(own));
        }
        sum += differences.iter().map(|difference| difference * difference).sum::<f64>();
        differences.fill(0.0);
    }
    Ok(sum.sqrt())
}

/// The p-value. The `first` blocks of `pooled` are one record, and the others the second.
///
/// Each split has a p-value for each distance, and is judged by the lesser (Tippett's combination;
/// Pesarin and Salmaso, 2010). The greater breaks ties. The observed split counts as one of them.
pub fn permutation_test(
    pooled: &Record,
    first: usize,
    times: usize,
    seed: u64,
    exec: Exec,
) -> Result<f64> {
    let splits = exec.map(0..times + 1, |draw| {
        let parts = match draw {
            0 => pooled.in_order(first)?,
            _ => pooled.at_random(first, seed, draw)?,
        };
        exec.advance(1.0 / (times + 1) as f64);
        let rows = heights(pooled, &pooled.refit(&parts, exec)?, exec)?;
        Ok([set_distance(&rows)?, pair_distance(&rows, pooled.ncols(), exec)?])
    })?;
    let sorted = Exec::SERIAL.map(0..2, |which| {
        let mut values = memory::collect(splits.iter().map(|split| split[which]))?;
        values.sort_unstable_by(f64::total_cmp);
        Ok(values)
    })?;
    let ranks = |split: &[f64; 2]| {
        let [a, b] = [0, 1].map(|which| {
            let least = split[which] - ROUNDING;
            splits.len() - sorted[which].partition_point(|&value| value < least)
        });
        (a.min(b), a.max(b))
    };
    let observed = ranks(&splits[0]);
    Ok(splits.iter().filter(|split| ranks(split) <= observed).count() as f64 / splits.len() as f64)
}
