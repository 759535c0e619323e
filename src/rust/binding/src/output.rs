//! New R objects. An allocation that fails is a failure value, not a jump over Rust frames.

use std::mem::{size_of, MaybeUninit};

use extendr_api::prelude::*;
use extendr_api::SEXP;
use ndarray::ShapeBuilder;
use sparserv_core::memory::{self, Output};
use sparserv_core::{Error as Core, Exec, Sets};

use crate::failure::Outcome;
use crate::{ffi, pool};

/// An element of an R vector. Its size tells its type.
pub trait Element: Sized {
    /// # Safety
    /// `x` must be a vector of this type.
    unsafe fn start(x: SEXP) -> *mut Self;
}

impl Element for f64 {
    unsafe fn start(x: SEXP) -> *mut f64 {
        ffi::REAL(x)
    }
}

impl Element for i32 {
    unsafe fn start(x: SEXP) -> *mut i32 {
        ffi::INTEGER(x)
    }
}

impl Element for u8 {
    unsafe fn start(x: SEXP) -> *mut u8 {
        ffi::RAW(x)
    }
}

/// A vector whose elements have so many bytes, or a list if that is zero.
fn allocate(width: usize, len: usize) -> Outcome<Robj> {
    let no_memory = || Core::Memory { bytes: len.saturating_mul(width.max(1)) };
    let length = isize::try_from(len).map_err(|_| no_memory())?;
    // SAFETY: this is R's main thread, and the shim holds back any jump.
    unsafe { ffi::allocated(ffi::sparserv_allocate(width as i32, length), no_memory()) }
}

/// A new vector. `fill` must write every element, or fail.
fn filled_by<T: Element>(
    len: usize,
    fill: impl FnOnce(&mut [MaybeUninit<T>]) -> Outcome<()>,
) -> Outcome<Robj> {
    let object = allocate(size_of::<T>(), len)?;
    if len > 0 {
        // SAFETY: the vector is new and holds `len` elements of type `T`, so this view is unique.
        fill(unsafe { std::slice::from_raw_parts_mut(T::start(object.get()).cast(), len) })?;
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

/// Ones, zeros and `NA`.
pub fn verdicts(values: impl ExactSizeIterator<Item = Option<bool>>) -> Outcome<Robj> {
    vector(values.map(|verdict| verdict.map_or(i32::MIN, i32::from)))
}

/// A list with `convert` of each item.
pub fn list_of<T>(items: &[T], convert: impl Fn(&T) -> Outcome<Robj>) -> Outcome<Robj> {
    let list = allocate(0, items.len())?;
    for (at, item) in (0..).zip(items) {
        let element = convert(item)?;
        // SAFETY: the list is new and has this place, and both objects are protected.
        unsafe { ffi::SET_VECTOR_ELT(list.get(), at, element.get()) };
    }
    Ok(list)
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

/// A list of columns of doubles, filled on the pool.
pub fn columns(
    (rows, columns): (usize, usize),
    progress: &Robj,
    fill: impl FnOnce(&mut [&mut [MaybeUninit<f64>]], Exec) -> sparserv_core::Result<()> + Send,
) -> Outcome<Robj> {
    let (list, mut cells) = (allocate(0, columns)?, memory::with_capacity(columns)?);
    for at in 0..columns {
        let column = allocate(size_of::<f64>(), rows)?;
        // SAFETY: the list is new and has this place. It keeps the column alive, which is new too
        // and holds `rows` doubles, at least one, so this view is unique.
        cells.push(unsafe {
            ffi::SET_VECTOR_ELT(list.get(), at as isize, column.get());
            std::slice::from_raw_parts_mut(f64::start(column.get()).cast(), rows)
        });
    }
    pool::run_shown(usize::MAX, Some(progress), |exec| fill(&mut cells, exec))?;
    Ok(list)
}
