//! Rules that select directions from their counts.

pub mod clef;
pub mod muscle;

/// The cut p k / r of Algorithm 1 and DAMEX, for r directions whose counts sum to k. A direction
/// is selected when its count is strictly above it.
pub fn cut(counts: &[usize], p: f64) -> f64 {
    p * counts.iter().sum::<usize>() as f64 / counts.len() as f64
}
