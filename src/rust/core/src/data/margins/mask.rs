//! Picking the large values out of a column, a word of bits at a time.

use multiversion::multiversion;

use crate::{memory, Result};

/// The values in one mask.
pub const WORD: usize = u64::BITS as usize;
/// The most values that [`pick`] hands over at once. They fit the first cache.
pub const RUN: usize = 16 * WORD;

/// Compares values with an edge, and writes a bit for each.
pub type Test = fn(values: &[f64], edge: f64, masks: &mut [u64]);

#[inline(always)]
fn fill(values: &[f64], masks: &mut [u64], passes: impl Fn(f64) -> bool) {
    let mask_of = |word: &[f64]| {
        word.iter().zip(0u64..).fold(0, |mask, (&value, i)| mask | u64::from(passes(value)) << i)
    };
    let words = values.chunks_exact(WORD);
    if !words.remainder().is_empty() {
        masks[values.len() / WORD] = mask_of(words.remainder());
    }
    masks.iter_mut().zip(words).for_each(|(mask, word)| *mask = mask_of(word));
}

/// The [`Test`] for values that are missing or at least `edge`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn not_below(values: &[f64], edge: f64, masks: &mut [u64]) {
    fill(values, masks, |value| value.is_nan() | (value >= edge));
}

/// The [`Test`] for values above `edge`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn above(values: &[f64], edge: f64, masks: &mut [u64]) {
    fill(values, masks, |value| value > edge);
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

/// Hands the values that pass a test to `visit`, in order and with their positions. They come
/// packed, so that it can work in short loops without branches.
#[inline(always)]
pub fn pick(
    values: &[f64],
    test: Test,
    edge: f64,
    mut visit: impl FnMut(&[u32], &[f64]) -> Result<()>,
) -> Result<()> {
    let (mut at, mut picked, mut count) = ([0; RUN], [0.0; RUN], 0);
    for (run, start) in values.chunks(RUN).zip((0u32..).step_by(RUN)) {
        let mut masks = [0; RUN / WORD];
        test(run, edge, &mut masks);
        for ((word, mask), start) in run.chunks(WORD).zip(masks).zip((start..).step_by(WORD)) {
            // The memory then works while this run is handled.
            memory::prefetch(word.as_ptr().wrapping_add(RUN), WORD);
            if count > RUN - WORD {
                visit(&at[..count], &picked[..count])?;
                count = 0;
            }
            if mask == u64::MAX {
                picked[count..count + WORD].copy_from_slice(word);
                at[count..count + WORD].iter_mut().zip(start..).for_each(|(at, i)| *at = i);
                count += WORD;
            } else {
                for i in positions(mask) {
                    (at[count % RUN], picked[count % RUN]) = (start + i as u32, word[i]);
                    count += 1;
                }
            }
        }
    }
    visit(&at[..count], &picked[..count])
}
