//! The C functions that extendr does not offer: R's own, and those of `entrypoint.c`.

use std::ffi::{c_char, c_int};

use extendr_api::{Rinternals, Robj, SEXP};
use sparserv_core::Error as Core;

use crate::failure::Outcome;

// A SEXP is an opaque pointer, which the lint cannot see.
#[allow(improper_ctypes)]
extern "C" {
    // Unlike extendr's slices, these read an ALTREP wrapper without copying it.
    pub fn REAL_RO(x: SEXP) -> *const f64;
    pub fn INTEGER_RO(x: SEXP) -> *const i32;
    pub fn REAL(x: SEXP) -> *mut f64;
    pub fn INTEGER(x: SEXP) -> *mut i32;
    pub fn RAW(x: SEXP) -> *mut u8;
    pub fn SET_VECTOR_ELT(list: SEXP, at: isize, element: SEXP) -> SEXP;
    pub fn Rf_install(name: *const c_char) -> SEXP;
    pub fn Rf_GetOption1(name: SEXP) -> SEXP;

    pub fn sparserv_allocate(width: c_int, length: isize) -> SEXP;
    pub fn sparserv_expand(x: SEXP) -> SEXP;
    pub fn sparserv_interrupted() -> c_int;
    pub fn sparserv_show(function: SEXP, share: f64) -> c_int;
    pub fn sparserv_resume_jump();
}

/// The object that a shim has allocated, or its failure.
///
/// # Safety
/// `result` must come straight from that shim, so that it is protected before R allocates again.
pub unsafe fn allocated(result: SEXP, no_memory: Core) -> Outcome<Robj> {
    if result.is_null() {
        return Err(Core::Interrupted.into());
    }
    let object = Robj::from_sexp(result);
    match object.is_null() {
        true => Err(no_memory.into()),
        false => Ok(object),
    }
}
