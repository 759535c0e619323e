//! Picking the few large values out of a column, a word of bits at a time.

use multiversion::multiversion;

/// The most values in one mask.
pub const BATCH: usize = u64::BITS as usize;

#[inline(always)]
fn all_but(values: &[f64], excluded: impl Fn(f64) -> bool) -> u64 {
    let mask =
        values.iter().zip(0u64..).fold(0, |mask, (&v, i)| mask | u64::from(excluded(v)) << i);
    !mask & (u64::MAX >> (BATCH - values.len()))
}

/// A bit for each value of a batch that is missing or at least `edge`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn not_below(values: &[f64], edge: f64) -> u64 {
    all_but(values, |value| value < edge)
}

/// A bit for each value of a batch that is missing or above `edge`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn not_at_most(values: &[f64], edge: f64) -> u64 {
    all_but(values, |value| value <= edge)
}

/// The positions of the set bits, rising.
#[inline(always)]
pub fn positions(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}
