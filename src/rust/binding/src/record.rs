//! What the model of the rows is fitted to.
//!
//! A `record` is a list of the `groups` and the `width` of a fit, the columns `asked` about, the
//! number of `rows` in a sample, and the `data` and the `sample`, each with its `values`, the
//! `times` of its rows as shares of the whole, and the `climate` to which they were moved, if any.
//! For each column of annual maxima, `pooled` has the factors of `rs_pool`. The `steps` of the
//! data's rows in time are there if episodes are to count as one, and the `links` once they have
//! been learnt.

use sparserv_core::memory;
use sparserv_core::model::{Plan, Sample};

use crate::change::climate_in;
use crate::failure::Outcome;
use crate::input::Input;

pub fn plan_in(record: &Input) -> Outcome<Plan> {
    let asked = memory::collect(record.field("asked")?.indices()?.into_iter().map(|j| j as u32))?;
    Ok(Plan::new(
        &record.field("groups")?.sets()?,
        record.field("width")?.number()? as usize,
        &asked,
        record.field("rows")?.number()? as usize,
    )?)
}

pub fn part_in<'a>(record: &Input<'a>, name: &str) -> Outcome<Sample<'a>> {
    let part = record.field(name)?;
    Ok(Sample {
        block: part.field("values")?.block()?,
        times: part.field("times")?.reals()?,
        climate: part.field("climate")?.optional(climate_in)?,
        pooled: pooled_in(&part)?,
    })
}

pub fn pooled_in<'a>(part: &Input<'a>) -> Outcome<Vec<Option<&'a [f64]>>> {
    part.field("pooled")?.each(|own| own.optional(Input::reals))
}
