//! Sorted values in bins, so that a likelihood costs little however many they are.

use crate::{memory, Result};

/// A bin holds one value in so many of those between it and the nearer end. The values at the ends
/// then stand alone, and no shape moves by as much as 0.001.
const FINENESS: usize = 16;

/// The mean of each bin, and the number of its values. Both ends are fine if `has_two_tails`, and
/// otherwise the first.
pub fn bins(values: &[f64], has_two_tails: bool) -> Result<Vec<[f64; 2]>> {
    let (mut bins, mut start) = (Vec::new(), 0);
    while start < values.len() {
        let left = values.len() - start;
        let nearer = if has_two_tails { start.min(left) } else { start };
        let own = &values[start..][..(nearer / FINENESS).clamp(1, left)];
        let size = own.len() as f64;
        memory::push(&mut bins, [own.iter().map(|value| value / size).sum(), size])?;
        start += own.len();
    }
    Ok(bins)
}
