//! Intervals and tests from blocks of time.

use extendr_api::prelude::*;
use sparserv_core::data::extremes::Marks;
use sparserv_core::resample::batches::{self, Sample, Sums};
use sparserv_core::resample::{self, Record, Rule};

use crate::input::arg;
use crate::report::guard;
use crate::{output, pool};

/// `sample` and the result have the fields of [`Sample`] and [`Sums`].
#[extendr]
fn rs_batch_sums(sample: Robj, sets: Robj, subsets: bool) -> Robj {
    guard(|| {
        let (sample, sets) = (arg(&sample), arg(&sets).sets()?);
        let sample = Sample {
            directions: &sample.field("directions")?.sets()?,
            weights: sample.field("weights")?.reals()?,
            blocks: &sample.field("blocks")?.indices()?,
            trials: sample.field("trials")?.reals()?,
        };
        let sums =
            pool::run(sample.weights.len(), |exec| batches::sums(&sample, &sets, subsets, exec))?;
        let each = |part: fn(&Sums) -> f64| output::vector(sums.iter().map(part));
        Ok(list!(
            count = each(|own| own.count)?,
            weight = each(|own| own.weight)?,
            squares = each(|own| own.squares)?,
            scatter = each(|own| own.scatter)?
        )
        .into())
    })
}

/// `record` has `values`, `blocks` and `share`, and says whether it is `ranked` and goes `by_sum`.
#[extendr]
fn rs_permutation_test(record: Robj, first: f64, times: f64, seed: f64, progress: Robj) -> Robj {
    guard(|| {
        let record = arg(&record);
        let (values, blocks) =
            (record.field("values")?.block()?, record.field("blocks")?.indices()?);
        let number = |name: &str| record.field(name)?.number();
        let (ranked, share) = (number("ranked")? == 1.0, number("share")?);
        let rule = if number("by_sum")? == 1.0 { Rule::Sum } else { Rule::Maximum };
        let p_value = pool::run_shown(usize::MAX, Some(&progress), |exec| {
            let record = Record::new(&values, ranked, rule, &blocks, share, exec)?;
            resample::permutation_test(&record, first as usize, times as usize, seed as u64, exec)
        })?;
        Ok(p_value.into())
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
    fn rs_batch_sums;
    fn rs_permutation_test;
    fn rs_block_length;
}
