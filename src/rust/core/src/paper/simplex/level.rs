//! Three ways to find the level λ with Σ (w − λ)₊ = z, for values w whose maximum is 0.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::sum::Sum;
use crate::{sort, Exec, Result};

/// The level, given exactly the values above it.
fn level_of(support: &[f64], z: f64) -> f64 {
    (Sum::of(support.iter().copied()) - z) / support.len() as f64
}

/// Algorithm 2: sort, then keep the values whose gap to the larger ones is below z.
pub fn by_sorting(w: &mut [f64], z: f64) -> f64 {
    w.sort_unstable_by(sort::falling);
    let size = crate::paper::direction::gaps(w).take_while(|&gap| gap < z).count();
    level_of(&w[..size], z)
}

/// Algorithm 3: split around random pivots. Values equal to the pivot form a third part, which
/// keeps the time linear on ties.
pub fn by_pivots(w: &mut [f64], z: f64, exec: Exec) -> Result<f64> {
    let mut rng = SplitMix64::seed_from_u64(w.len() as u64);
    // w[..size] is known to be above the level and sums to `sum`; w[end..] is known not to be.
    let (mut size, mut end, mut sum) = (0, w.len(), Sum::default());
    while size < end {
        exec.check()?;
        let pivot = w[rng.random_range(size..end)];
        let above = size + move_to_front(&mut w[size..end], |value| value > pivot);
        let through = above + move_to_front(&mut w[above..end], |value| value == pivot);
        let mut trial = sum;
        w[size..through].iter().for_each(|&value| trial.add(value));
        if pivot > -z && trial.total() - through as f64 * pivot < z {
            (size, sum) = (through, trial);
        } else {
            end = above;
        }
    }
    Ok(level_of(&w[..size], z))
}

/// Michelot's iteration: drop the values at or below the level that all would have, and repeat.
/// Leaves the values above the level in `w`.
pub fn by_pruning(w: &mut Vec<f64>, z: f64) -> f64 {
    loop {
        let level = level_of(w, z);
        let kept = move_to_front(w, |value| value > level);
        if kept == w.len() || kept == 0 {
            return level;
        }
        w.truncate(kept);
    }
}

/// Moves the chosen values to the front without branching, and counts them.
fn move_to_front(values: &mut [f64], chosen: impl Fn(f64) -> bool) -> usize {
    let mut count = 0;
    for i in 0..values.len() {
        let is_chosen = chosen(values[i]);
        values.swap(count, i);
        count += usize::from(is_chosen);
    }
    count
}
