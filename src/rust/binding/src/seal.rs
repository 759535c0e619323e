//! An R object inside an external pointer, where no comparison looks.

use extendr_api::prelude::*;

use crate::failure::Failure;
use crate::report::guard;

#[extendr]
fn rs_seal(object: Robj) -> Robj {
    // SAFETY: the address is null, and nothing reads it.
    guard(|| Ok(unsafe { Robj::make_external_ptr::<()>(std::ptr::null_mut(), object) }))
}

#[extendr]
fn rs_unseal(sealed: Robj) -> Robj {
    guard(|| match sealed.is_external_pointer() {
        // SAFETY: it is an external pointer.
        true => Ok(unsafe { sealed.external_ptr_protected() }),
        false => Err(Failure::Internal("expected a sealed object".into())),
    })
}

extendr_module! {
    mod seal;
    fn rs_seal;
    fn rs_unseal;
}
