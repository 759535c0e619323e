//! The simulators. R draws each seed from its own stream, as a whole number below 2⁵³.

use extendr_api::prelude::*;
use sparserv_core::paper::simulate;

use crate::input::arg;
use crate::law::{with_faces, with_law};
use crate::output;
use crate::report::guard;

#[extendr]
fn rs_sim_gaussian(n: f64, root: Robj, seed: f64) -> Robj {
    guard(|| {
        let root = arg(&root).matrix()?;
        output::matrix((n as usize, root.ncols()), |out, exec| {
            simulate::gaussian(root, seed as u64, out, exec)
        })
    })
}

#[extendr]
fn rs_sim_groups(n: f64, sizes: Robj, signal: Robj, noise: Robj, seed: f64) -> Robj {
    guard(|| {
        let sizes = arg(&sizes).counts()?;
        let (signal, noise) = (arg(&signal).reals()?, arg(&noise).reals()?);
        output::matrix((n as usize, sizes.iter().sum()), |out, exec| {
            simulate::groups(&sizes, signal, noise, seed as u64, out, exec)
        })
    })
}

#[extendr]
fn rs_sim_max_linear(n: f64, loadings: Robj, alpha: f64, seed: f64) -> Robj {
    guard(|| {
        let loadings = arg(&loadings).matrix()?;
        output::matrix((n as usize, loadings.nrows()), |out, exec| {
            simulate::max_linear(loadings, alpha, seed as u64, out, exec)
        })
    })
}

#[extendr]
fn rs_sim_logistic(n: f64, groups: Robj, dependence: Robj, own: Robj, seed: f64) -> Robj {
    guard(|| {
        let groups = arg(&groups).sets()?;
        let (dependence, own) = (arg(&dependence).reals()?, arg(&own).reals()?);
        output::matrix((n as usize, own.len()), |out, exec| {
            simulate::logistic(&groups, dependence, own, seed as u64, out, exec)
        })
    })
}

#[extendr]
fn rs_logistic_theta(n: f64, law: Robj, seed: f64) -> Robj {
    with_faces(&law, |law, d| {
        output::matrix((n as usize, d), |out, exec| {
            simulate::logistic_theta(law, seed as u64, out, exec)
        })
    })
}

#[extendr]
fn rs_husler_reiss_theta(n: f64, variogram: Robj, root: Robj, seed: f64) -> Robj {
    guard(|| {
        let (variogram, root) = (arg(&variogram).matrix()?, arg(&root).matrix()?);
        output::matrix((n as usize, variogram.nrows()), |out, exec| {
            simulate::husler_reiss_theta(variogram, root, seed as u64, out, exec)
        })
    })
}

#[extendr]
fn rs_sim_z(n: f64, law: Robj, in_order: bool, seed: f64) -> Robj {
    with_law(&law, |law| {
        output::matrix((n as usize, law.atoms.ncols()), |out, exec| {
            simulate::z(law, in_order, seed as u64, out, exec)
        })
    })
}

extendr_module! {
    mod simulate;
    fn rs_sim_gaussian;
    fn rs_sim_groups;
    fn rs_sim_max_linear;
    fn rs_sim_logistic;
    fn rs_logistic_theta;
    fn rs_husler_reiss_theta;
    fn rs_sim_z;
}
