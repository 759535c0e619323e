//! The automatic rule, which is this package's own. Its constants come from simulation.
//!
//! With T extremes in each true direction, two of them coincide by chance in about T² / n rows. So
//! at T ∝ √n a false direction keeps a small count however large n is, while true ones grow.

use crate::data::margins::Scale;
use crate::sets::is_strict_subset;
use crate::{memory, sort, Block, Exec, Result, Sets};

/// Each column's floor is the value that one row in this many exceeds.
pub const FLOOR_PERIOD: f64 = 4.0;
/// The least threshold, as a share of the sum of the columns' median excesses over their floors.
/// Strongly dependent columns are often all at their floors, so a deep level can have a threshold
/// near zero, at which the projection keeps only the largest value of each row.
pub const LEAST_THRESHOLD: f64 = 0.25;
const LEAST_SUPPORT: usize = 3;
/// The share of a subset's weighted support that a direction must pass.
const SUBSET_SHARE: f64 = 0.35;
/// How far apart, on the scale of √rank where noise is even, two ranks must be to differ.
const RANK_GAP: f64 = 1.0;

/// The levels to try: from 10, four to each doubling, up to a level that d equal directions would
/// not need. On long data the top also keeps the extremes to 5 million values, for chunked fits.
pub fn grid(n: f64, d: f64) -> Vec<f64> {
    let top = (n / 2.0).min(d * n.sqrt()).min((5e6 / d).max(20.0 * d)).floor();
    let steps = (0..).map(|step| (10.0 * (f64::from(step) / 4.0).exp2()).round());
    steps.take_while(|&k| k < top).chain([top]).collect()
}

/// The count that the most frequent direction must reach. The first level where it does is used.
pub fn target(n: f64) -> f64 {
    (0.4 * n.sqrt()).max(10.0)
}

/// Whether each extreme's direction is clear of the noise in its ranks: its least member must rank
/// well ahead of the best column left out. The n rows were put on rank margins and then on `scale`.
pub fn clear_of_rank_noise(
    extremes: &Block,
    directions: &Sets,
    n: f64,
    scale: Scale,
    exec: Exec,
) -> Result<Vec<bool>> {
    let root_rank = |value: f64| (n / (value + scale.floors[0]).powf(scale.power.recip())).sqrt();
    let is_clear = |set: &[u32], row: &[f64]| {
        let least = set.iter().map(|&j| row[j as usize]).fold(f64::INFINITY, f64::min);
        // Positive doubles order as their bits do, and the compiler vectorises maxima of integers.
        let others =
            row.iter().map(|&value| if value < least { value.to_bits() as i64 } else { 0 });
        let next = f64::from_bits(others.fold(0, i64::max) as u64);
        next == 0.0 || root_rank(next) - root_rank(least) > RANK_GAP
    };
    exec.summarise(
        extremes.nrows(),
        extremes.rows_in_cache(),
        || Ok(Vec::new()),
        |flags, rows| {
            extremes.for_rows(rows, |i, row| memory::push(flags, is_clear(directions.get(i), row)))
        },
        |flags, later| memory::extend(flags, later.into_iter()),
    )
}

/// Selects β when its support S(β) is at least 3, and (S(β) − 1) √|β| > 0.35 S(γ) √|γ| for every
/// strict subset γ. A direction that is rare beside its own subset is that subset with company.
pub fn select(sets: &Sets, support: &[usize], exec: Exec) -> Result<Vec<bool>> {
    let weight = |i: usize, count: usize| count as f64 * (sets.get(i).len() as f64).sqrt();
    let mut rivals = memory::collect((0..sets.len()).map(|i| (weight(i, support[i]), i)))?;
    sort::by(&mut rivals, |a, b| b.0.total_cmp(&a.0))?;
    exec.map(0..sets.len(), |i| {
        if support[i] < LEAST_SUPPORT {
            return Ok(false);
        }
        let own = weight(i, support[i] - 1);
        let mut heavy = rivals.iter().take_while(|rival| SUBSET_SHARE * rival.0 >= own);
        Ok(!heavy.any(|rival| is_strict_subset(sets.get(rival.1), sets.get(i))))
    })
}
