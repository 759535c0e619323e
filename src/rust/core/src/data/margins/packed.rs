//! Rising integers in few bytes, for the edges and counts that travel to and from every chunk.
//!
//! The steps between them come in groups. A group starts with the number of bytes that its longest
//! step needs, and gives that many to each. Seven more bytes end the list, so that every step can
//! be read as a whole word.

use crate::{memory, Result};

const GROUP: usize = 32;
const PADDING: usize = 7;

pub fn pack(rising: &[u64]) -> Result<Vec<u8>> {
    let mut bytes = memory::filled(0, 9 * rising.len() + PADDING)?;
    let (mut last, mut end) = (0, 0);
    for group in rising.chunks(GROUP) {
        let mut steps = [0; GROUP];
        for (step, &next) in steps.iter_mut().zip(group) {
            *step = next - std::mem::replace(&mut last, next);
        }
        let width = steps.iter().fold(1, |bits, step| bits | step).ilog2() as usize / 8 + 1;
        bytes[end] = width as u8;
        end += 1;
        for step in &steps[..group.len()] {
            bytes[end..end + 8].copy_from_slice(&step.to_le_bytes());
            end += width;
        }
    }
    memory::copy(&bytes[..end + PADDING])
}

/// The integers again, each passed through `convert`.
pub fn unpack<T>(bytes: &[u8], convert: impl Fn(u64) -> T) -> Result<Vec<T>> {
    let (mut values, mut last, mut start) = (Vec::new(), 0, 0);
    while start + PADDING < bytes.len() {
        let width = usize::from(bytes[start]);
        let count = GROUP.min((bytes.len() - PADDING - start - 1) / width);
        memory::reserve(&mut values, count)?;
        values.extend((0..count).map(|i| {
            let word = bytes[start + 1 + i * width..][..8].try_into().expect("eight bytes");
            last += u64::from_le_bytes(word) & u64::MAX >> (64 - 8 * width);
            convert(last)
        }));
        start += 1 + count * width;
    }
    Ok(values)
}
