//! Allocation that can fail. Rust's usual allocation aborts the process instead, and R with it,
//! so every buffer whose size follows the user's input comes from here.

use std::hash::Hash;
use std::mem::{size_of, MaybeUninit};

use ndarray::{ArrayViewMut2, Axis};
use rustc_hash::FxHashMap;

use crate::{Error, Result};

/// A column-major matrix that a kernel must fill completely.
pub type Output<'a> = ArrayViewMut2<'a, MaybeUninit<f64>>;

/// Makes room for `extra` more items.
pub fn reserve<T>(buffer: &mut Vec<T>, extra: usize) -> Result<()> {
    buffer.try_reserve(extra).map_err(|_| Error::Memory {
        bytes: extra.saturating_add(buffer.len()).saturating_mul(size_of::<T>()),
    })
}

/// Makes room in a map for `extra` more entries.
pub fn reserve_map<K: Eq + Hash, V>(map: &mut FxHashMap<K, V>, extra: usize) -> Result<()> {
    let bytes = extra.saturating_add(map.len()).saturating_mul(size_of::<(K, V)>());
    map.try_reserve(extra).map_err(|_| Error::Memory { bytes })
}

/// An empty vector with room for `len` items.
pub fn with_capacity<T>(len: usize) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    reserve(&mut buffer, len)?;
    Ok(buffer)
}

/// `len` copies of `value`.
pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut buffer = with_capacity(len)?;
    buffer.resize(len, value);
    Ok(buffer)
}

/// The items of an iterator that knows its length.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut buffer = with_capacity(items.len())?;
    buffer.extend(items);
    Ok(buffer)
}

/// Appends one item.
pub fn push<T>(buffer: &mut Vec<T>, item: T) -> Result<()> {
    reserve(buffer, 1)?;
    buffer.push(item);
    Ok(())
}

/// Appends the items of an iterator that knows its length.
#[inline(always)]
pub fn extend<T>(buffer: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>) -> Result<()> {
    reserve(buffer, items.len())?;
    buffer.extend(items);
    Ok(())
}

/// Column `j` of an output.
pub fn column<'a>(out: &'a mut Output, j: usize) -> &'a mut [MaybeUninit<f64>] {
    let column = out.index_axis_mut(Axis(1), j);
    column.into_slice().expect("outputs are column-major")
}

/// Fills `out` from `values`.
#[inline(always)]
pub fn write(out: &mut [MaybeUninit<f64>], values: impl Iterator<Item = f64>) {
    for (slot, value) in out.iter_mut().zip(values) {
        slot.write(value);
    }
}

/// A copy of some items.
pub fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    collect(items.iter().copied())
}

/// The items of an iterator that does not know its length.
pub fn gather<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    items.into_iter().try_for_each(|item| push(&mut buffer, item))?;
    Ok(buffer)
}

/// Asks the processor to fetch `len` items that will soon be read.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn prefetch<T>(start: *const T, len: usize) {
    #[cfg(target_arch = "x86_64")]
    for line in (0..len).step_by(64 / size_of::<T>()) {
        use std::arch::x86_64::{_mm_prefetch, _MM_HINT_T1};
        // SAFETY: every x86-64 processor has the instruction, and it never faults, on any address.
        unsafe { _mm_prefetch(start.wrapping_add(line).cast(), _MM_HINT_T1) }
    }
}
