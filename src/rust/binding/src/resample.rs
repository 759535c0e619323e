//! Intervals and tests from refits on blocks of time.

use extendr_api::prelude::*;
use sparserv_core::data::extremes::Marks;
use sparserv_core::resample::{self, Record, Rule};
use sparserv_core::Exec;

use crate::failure::Outcome;
use crate::input::{arg, Input};
use crate::report::guard;
use crate::{output, pool};

/// Does some work on a list of `values`, `scale`, `blocks`, `share` and `rule`. The rule has
/// `groups` and `pairwise`, or else `epsilon`, or else neither.
fn with_record(
    record: &Robj,
    progress: &Robj,
    work: &(dyn Fn(&Record, Exec) -> sparserv_core::Result<Vec<f64>> + Sync),
) -> Outcome<Robj> {
    let record = arg(record);
    let (values, blocks) = (record.field("values")?.block()?, record.field("blocks")?.indices()?);
    let scale = record.field("scale")?.optional(Input::scale)?;
    let (share, rule) = (record.field("share")?.number()?, record.field("rule")?);
    let groups = rule.field("groups")?.optional(Input::sets)?;
    let rule = match (&groups, rule.field("epsilon")?.optional(Input::number)?) {
        (Some(groups), _) => {
            Rule::Groups { groups, pairwise: rule.field("pairwise")?.number()? == 1.0 }
        }
        (None, Some(epsilon)) => Rule::Marks { epsilon },
        (None, None) => Rule::Projection,
    };
    output::reals(&pool::run_shown(usize::MAX, Some(progress), |exec| {
        work(&Record::new(&values, scale, rule, &blocks, share, exec)?, exec)
    })?)
}

#[extendr]
fn rs_block_variances(record: Robj, directions: Robj, subsets: bool, progress: Robj) -> Robj {
    guard(|| {
        let directions = arg(&directions).sets()?;
        with_record(&record, &progress, &|record, exec| {
            resample::variances(record, &directions, subsets, exec)
        })
    })
}

#[extendr]
fn rs_permutation_test(record: Robj, first: f64, times: f64, seed: f64, progress: Robj) -> Robj {
    guard(|| {
        let (first, times, seed) = (first as usize, times as usize, seed as u64);
        with_record(&record, &progress, &|record, exec| {
            Ok(vec![resample::permutation_test(record, first, times, seed, exec)?])
        })
    })
}

#[extendr]
fn rs_block_length(steps: Robj, extremes: Robj, high: Robj, d: f64) -> Robj {
    guard(|| {
        let (steps, extremes, high) = (arg(&steps).reals()?, arg(&extremes).indices()?, arg(&high));
        let high =
            Marks { rows: high.field("rows")?.indices()?, sets: high.field("sets")?.sets()? };
        let length = pool::run(steps.len().saturating_mul(d as usize), |exec| {
            resample::block_length(steps, &extremes, &high, d as usize, exec)
        })?;
        Ok(length.into())
    })
}

extendr_module! {
    mod resample;
    fn rs_block_variances;
    fn rs_permutation_test;
    fn rs_block_length;
}
