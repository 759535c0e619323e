//! New R objects. A large allocation that fails is a failure value, not a jump over Rust frames.

use std::mem::{size_of, MaybeUninit};

use extendr_api::prelude::*;
use ndarray::ShapeBuilder;
use sparserv_core::memory::Output;
use sparserv_core::{Error as Core, Exec, Sets};

use crate::failure::Outcome;
use crate::{ffi, pool};

/// An element of an R vector.
pub trait Element: Sized {
    const IS_DOUBLE: bool;
}

impl Element for f64 {
    const IS_DOUBLE: bool = true;
}

impl Element for i32 {
    const IS_DOUBLE: bool = false;
}

/// A new vector. `fill` must write every element, or fail.
fn filled_by<T: Element>(
    len: usize,
    fill: impl FnOnce(&mut [MaybeUninit<T>]) -> Outcome<()>,
) -> Outcome<Robj> {
    let no_memory = Core::Memory { bytes: len.saturating_mul(size_of::<T>()) };
    let length = isize::try_from(len).map_err(|_| no_memory.clone())?;
    // SAFETY: this is R's main thread, and `Robj` protects the vector before R allocates again.
    let object = unsafe { Robj::from_sexp(ffi::sparserv_allocate(T::IS_DOUBLE.into(), length)) };
    if object.is_null() {
        return Err(no_memory.into());
    }
    if len > 0 {
        // SAFETY: the vector is new and holds `len` elements of type `T`, so this view is unique.
        fill(unsafe {
            let start: *mut MaybeUninit<T> = match T::IS_DOUBLE {
                true => ffi::REAL(object.get()).cast(),
                false => ffi::INTEGER(object.get()).cast(),
            };
            std::slice::from_raw_parts_mut(start, len)
        })?;
    }
    Ok(object)
}

pub fn vector<T: Element>(values: impl ExactSizeIterator<Item = T>) -> Outcome<Robj> {
    filled_by(values.len(), |out| {
        for (slot, value) in out.iter_mut().zip(values) {
            slot.write(value);
        }
        Ok(())
    })
}

pub fn reals(values: &[f64]) -> Outcome<Robj> {
    vector(values.iter().copied())
}

pub fn counts(values: impl ExactSizeIterator<Item = usize>) -> Outcome<Robj> {
    vector(values.map(|count| count as i32))
}

/// Positions, counted from one for R.
pub fn indices(values: impl ExactSizeIterator<Item = usize>) -> Outcome<Robj> {
    counts(values.map(|i| i + 1))
}

/// Ones and zeros.
pub fn flags(values: &[bool]) -> Outcome<Robj> {
    vector(values.iter().map(|&flag| i32::from(flag)))
}

/// A list with `convert` of each item.
pub fn list_of<T>(items: &[T], convert: impl Fn(&T) -> Outcome<Robj>) -> Outcome<Robj> {
    Ok(List::from_values(items.iter().map(convert).collect::<Outcome<Vec<_>>>()?).into())
}

/// Sets laid end to end: their `members` and their `sizes`.
pub fn sets(sets: &Sets) -> Outcome<Robj> {
    let members = indices(sets.members().iter().map(|&j| j as usize))?;
    Ok(list!(members = members, sizes = counts(sets.iter().map(<[u32]>::len))?).into())
}

/// A vector of `rows` × `columns` doubles, filled on the pool by work on about `size` values.
pub fn computed(
    (rows, columns): (usize, usize),
    size: usize,
    fill: impl FnOnce(Output, Exec) -> sparserv_core::Result<()> + Send,
) -> Outcome<Robj> {
    filled_by(rows.saturating_mul(columns), |cells| {
        let out = Output::from_shape((rows, columns).f(), cells).expect("the shape matches");
        pool::run(size, |exec| fill(out, exec))
    })
}

/// A matrix of doubles, filled on the pool.
pub fn matrix(
    (rows, columns): (usize, usize),
    fill: impl FnOnce(Output, Exec) -> sparserv_core::Result<()> + Send,
) -> Outcome<Robj> {
    let mut object = computed((rows, columns), rows.saturating_mul(columns), fill)?;
    object.set_attrib("dim", counts([rows, columns].into_iter())?)?;
    Ok(object)
}
