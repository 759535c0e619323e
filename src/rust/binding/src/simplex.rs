//! The projection.

use extendr_api::prelude::*;
use sparserv_core::memory;
use sparserv_core::paper::simplex::{project, project_rows, Method};

use crate::input::arg;
use crate::output;
use crate::report::guard;

fn method_named(name: &str) -> Method {
    match name {
        "sort" => Method::Sort,
        "pivot" => Method::Pivot,
        _ => Method::Auto,
    }
}

#[extendr]
fn rs_project(v: Robj, z: f64, method: &str) -> Robj {
    guard(|| {
        let v = arg(&v).reals()?;
        output::computed((v.len(), 1), v.len(), |mut out, exec| {
            project(v, z, method_named(method), memory::column(&mut out, 0), exec)
        })
    })
}

#[extendr]
fn rs_project_rows(block: Robj, z: Robj, method: &str) -> Robj {
    guard(|| {
        let (block, z) = (arg(&block).block()?, arg(&z).reals()?);
        output::matrix((block.nrows(), block.ncols()), |out, exec| {
            project_rows(&block, z, method_named(method), out, exec)
        })
    })
}

extendr_module! {
    mod simplex;
    fn rs_project;
    fn rs_project_rows;
}
