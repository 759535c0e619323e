//! Which shocks make a variable's extremes, and in what shares.
//!
//! If each shock drives its own members, a variable's χ with another is the sum of its parts in the
//! shocks that hold the other. Those parts are fitted to the χ of its highest rows in turn, from
//! the smallest group up, as in Tukey's median polish.
//!
//! It may have a part in a group of which it is no member, as at the border of two regions. Only
//! the nearer members show that, so such a part is a mean, and needs a close neighbour among them.
//! A pair has no border: a part in it would tie the variable to both members for the sake of one.

use super::plan::Factor;
use super::scores::Scores;
use crate::{memory, Result};

/// A part counts if it is of over so many rows, and over this share of all parts. Chance seldom
/// gives as much, and a false part would make distant variables extreme together at every level.
const LEAST_ROWS: f64 = 3.0;
const LEAST_SHARE: f64 = 0.05;
/// Each part is fitted so many times. Only nested groups need more than two.
const SWEEPS: usize = 8;

/// The part of a column in the shock of each of some `factors`, or zero where it does not count.
pub fn parts(scores: &Scores, factors: &[&Factor], column: u32) -> Result<Vec<f64>> {
    let pieces = &scores.plan.pieces;
    let is_near = |g: &usize| pieces[factors[*g].members[0] as usize] == pieces[column as usize];
    let (near, mut parts) =
        (memory::gather((0..factors.len()).filter(is_near))?, memory::filled(0.0, factors.len())?);
    if near.len() < 2 {
        return Ok(parts);
    }
    // For each shock, the χ with each of its other witnesses, and the shocks that hold this one.
    let mut pairs = memory::with_capacity(near.len())?;
    for &g in &near {
        let mut own = Vec::new();
        for &other in factors[g].witnesses.iter().filter(|&&other| other != column) {
            let holders = near.iter().copied().filter(|&h| h != g && factors[h].holds(other));
            memory::push(&mut own, (chi(scores, column, other), memory::gather(holders)?))?;
        }
        pairs.push(own);
    }
    let all = || pairs.iter().flatten().map(|own| own.0);
    // A neighbour is close if its χ is in the upper half of their range.
    let close = (all().fold(1.0, f64::min) + all().fold(0.0, f64::max)) / 2.0;
    for _ in 0..SWEEPS {
        for (&g, pairs) in near.iter().zip(&pairs).rev() {
            let left = pairs.iter().map(|own| own.0 - own.1.iter().map(|&h| parts[h]).sum::<f64>());
            let part = match factors[g].holds(column) {
                true => median(&mut memory::collect(left)?),
                false if pairs.len() < 3 || pairs.iter().all(|own| own.0 < close) => 0.0,
                false => left.sum::<f64>() / pairs.len() as f64,
            };
            parts[g] = part.max(0.0);
        }
    }
    let rows = scores.column(column).extremes.1.len() as f64;
    let least = (LEAST_ROWS / rows).max(LEAST_SHARE * parts.iter().sum::<f64>());
    parts.iter_mut().filter(|part| **part <= least).for_each(|part| *part = 0.0);
    Ok(parts)
}

/// Of the rows in which a column is extreme and another has a value, the share in which that is
/// extreme too.
fn chi(scores: &Scores, column: u32, other: u32) -> f64 {
    let ((level, rows), other) = (&scores.column(column).extremes, scores.column(other));
    let classes = || rows.iter().filter_map(|&row| other.class(row));
    classes().filter(|&class| usize::from(class) > *level).count() as f64
        / classes().count().max(1) as f64
}

fn median(values: &mut [f64]) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
