//! A radix sort for long lists of words, about twice as fast there as comparison.

use crate::{memory, Result};

const DIGIT_BITS: u32 = 11;
/// Lists up to this long are left for the insertion sort at the end.
const SHORT: usize = 16;

/// `scratch` must be as long as `words`.
pub fn sort(words: &mut [u64], scratch: &mut [u64]) -> Result<()> {
    spread(words, scratch)?;
    for i in 1..words.len() {
        let (word, mut j) = (words[i], i);
        while j > 0 && words[j - 1] > word {
            words[j] = words[j - 1];
            j -= 1;
        }
        words[j] = word;
    }
    Ok(())
}

/// Orders the words by the leading digit of their own range, then each long bin likewise. Every
/// round takes at least four bits off the range, which bounds the depth on any data.
fn spread(words: &mut [u64], scratch: &mut [u64]) -> Result<()> {
    let (min, max) = words.iter().fold((u64::MAX, 0), |(min, max), &w| (min.min(w), max.max(w)));
    if words.len() <= SHORT || min == max {
        return Ok(());
    }
    let bits = (words.len().ilog2() + 1).min(DIGIT_BITS);
    let shift = ((max - min).ilog2() + 1).saturating_sub(bits);
    let digit = |word: u64| ((word - min) >> shift) as usize;

    let mut ends = memory::filled(0u32, digit(max) + 1)?;
    words.iter().for_each(|&word| ends[digit(word)] += 1);
    let mut total = 0;
    for end in &mut ends {
        total += std::mem::replace(end, total);
    }
    for &word in words.iter() {
        let end = &mut ends[digit(word)];
        scratch[*end as usize] = word;
        *end += 1;
    }
    words.copy_from_slice(&scratch[..words.len()]);

    let mut start = 0;
    for end in ends.into_iter().map(|end| end as usize) {
        if end - start > SHORT {
            spread(&mut words[start..end], scratch)?;
        }
        start = end;
    }
    Ok(())
}
