//! Views of R's memory. Nothing here copies a column or writes to one.

use std::mem::size_of;

use extendr_api::prelude::*;
use ndarray::{ArrayView2, ShapeBuilder};
use sparserv_core::data::margins::Scale;
use sparserv_core::{memory, Block, Column, Error, Sets};

use crate::failure::{Failure, Outcome};
use crate::ffi;

fn unexpected(what: &str) -> Failure {
    Failure::Internal(format!("expected {what}"))
}

/// # Safety
/// `data` must give the start of `x`'s elements, which have the size of `T`. R never moves a
/// vector, and the slice must not outlive an object that keeps `x` alive.
unsafe fn elements<'a, T>(
    x: &Robj,
    data: impl FnOnce(extendr_api::SEXP) -> *const T,
) -> Outcome<&'a [T]> {
    let len = x.len();
    if len == 0 {
        return Ok(&[]);
    }
    let expanded = ffi::sparserv_expand(x.get());
    if expanded != x.get() {
        ffi::allocated(expanded, Error::Memory { bytes: len.saturating_mul(size_of::<T>()) })?;
    }
    Ok(std::slice::from_raw_parts(data(x.get()), len))
}

/// An R object that stays alive for `'a`: an argument, or a part of one.
pub struct Input<'a> {
    object: Robj,
    owner: &'a Robj,
}

impl<'a> Input<'a> {
    fn part(&self, object: Robj) -> Input<'a> {
        Input { object, owner: self.owner }
    }

    fn list(&self) -> Outcome<List> {
        self.object.as_list().ok_or_else(|| unexpected("a list"))
    }

    /// The element of a list with this name.
    pub fn field(&self, name: &str) -> Outcome<Input<'a>> {
        let found = self.list()?.iter().find(|(other, _)| *other == name);
        found.map(|(_, object)| self.part(object)).ok_or_else(|| unexpected(name))
    }

    /// `read` applied to each element of a list.
    pub fn each<T>(&self, read: impl Fn(&Input<'a>) -> Outcome<T>) -> Outcome<Vec<T>> {
        let list = self.list()?;
        let mut items = memory::with_capacity(list.len())?;
        for object in list.values() {
            items.push(read(&self.part(object))?);
        }
        Ok(items)
    }

    /// `read` applied to an object that may be NULL.
    pub fn optional<T>(&self, read: impl Fn(&Input<'a>) -> Outcome<T>) -> Outcome<Option<T>> {
        (!self.object.is_null()).then(|| read(self)).transpose()
    }

    pub fn reals(&self) -> Outcome<&'a [f64]> {
        if !self.object.is_real() {
            return Err(unexpected("doubles"));
        }
        // SAFETY: the object holds doubles, and its owner outlives the slice.
        unsafe { elements(&self.object, |x| ffi::REAL_RO(x)) }
    }

    pub fn ints(&self) -> Outcome<&'a [i32]> {
        if !self.object.is_integer() {
            return Err(unexpected("integers"));
        }
        // SAFETY: the object holds integers, and its owner outlives the slice.
        unsafe { elements(&self.object, |x| ffi::INTEGER_RO(x)) }
    }

    pub fn bytes(&self) -> Outcome<&'a [u8]> {
        if !self.object.is_raw() {
            return Err(unexpected("bytes"));
        }
        // SAFETY: the object holds bytes, and its owner outlives the slice.
        unsafe { elements(&self.object, |x| ffi::RAW(x).cast_const()) }
    }

    pub fn number(&self) -> Outcome<f64> {
        self.reals()?.first().copied().ok_or_else(|| unexpected("a number"))
    }

    /// Integers that are not negative.
    pub fn counts(&self) -> Outcome<Vec<usize>> {
        Ok(memory::collect(self.ints()?.iter().map(|&count| count as usize))?)
    }

    /// Positions, which R counts from one.
    pub fn indices(&self) -> Outcome<Vec<usize>> {
        Ok(memory::collect(self.ints()?.iter().map(|&i| (i as usize).wrapping_sub(1)))?)
    }

    pub fn matrix(&self) -> Outcome<ArrayView2<'a, f64>> {
        let shape = self.shape()?;
        ArrayView2::from_shape(shape.f(), self.reals()?).map_err(|_| unexpected("a matrix"))
    }

    /// Rows and columns. A vector is one column.
    fn shape(&self) -> Outcome<(usize, usize)> {
        match self.object.get_attrib("dim") {
            Some(dim) if dim.len() == 2 => {
                let dim = self.part(dim).counts()?;
                Ok((dim[0], dim[1]))
            }
            _ => Ok((self.object.len(), 1)),
        }
    }

    /// The columns of a vector or matrix.
    fn columns(&self) -> Outcome<Vec<Column<'a>>> {
        let (n, d) = self.shape()?;
        let ranges = (0..d).map(|j| j * n..(j + 1) * n);
        Ok(if self.object.is_integer() {
            let values = self.ints()?;
            memory::collect(ranges.map(|range| Column::Int(&values[range])))?
        } else if self.object.is_real() && self.object.inherits("integer64") {
            // SAFETY: bit64 stores its integers in a double vector, whose owner outlives the slice.
            let values = unsafe { elements(&self.object, |x| ffi::REAL_RO(x).cast::<i64>()) }?;
            memory::collect(ranges.map(|range| Column::Long(&values[range])))?
        } else {
            let values = self.reals()?;
            memory::collect(ranges.map(|range| Column::Real(&values[range])))?
        })
    }

    /// A vector, a matrix, or the gate's block: `values`, which may also be a list of columns,
    /// and the `columns` of it to use.
    pub fn block(&self) -> Outcome<Block<'a>> {
        if !self.object.is_list() {
            return Ok(Block::new(self.columns()?));
        }
        let values = self.field("values")?;
        let all = match values.object.is_list() {
            true => memory::gather(values.each(Input::columns)?.into_iter().flatten())?,
            false => values.columns()?,
        };
        let used = self.field("columns")?.indices()?;
        Ok(Block::new(memory::collect(used.iter().map(|&j| all[j]))?))
    }

    /// Sets laid end to end: their `members` and their `sizes`.
    pub fn sets(&self) -> Outcome<Sets> {
        let mut members = self.field("members")?.ints()?;
        let mut sets = Sets::default();
        for size in self.field("sizes")?.counts()? {
            let (set, rest) = members.split_at(size);
            sets.push(set.iter().map(|&j| j as u32 - 1))?;
            members = rest;
        }
        Ok(sets)
    }

    /// A list of `power` and `floors`.
    pub fn scale(&self) -> Outcome<Scale<'a>> {
        Ok(Scale { power: self.field("power")?.number()?, floors: self.field("floors")?.reals()? })
    }
}

/// An argument as an [`Input`].
pub fn arg(object: &Robj) -> Input<'_> {
    Input { object: object.clone(), owner: object }
}

/// The number of values in a block.
pub fn size(block: &Block) -> usize {
    block.nrows().saturating_mul(block.ncols())
}
