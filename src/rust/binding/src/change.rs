//! The slopes of a trend, and values moved along them.
//!
//! A `climate` is a list of some values as they were `given`, the `covariate` of their rows, the
//! value `at` which they are wanted, and the `slopes` of their columns as `rs_slopes` gives them.

use extendr_api::prelude::*;
use sparserv_core::memory;
use sparserv_core::model::Recording;
use sparserv_core::time::change::{slope::Slope, Design};
use sparserv_core::time::change::{Change, Climate, Response, Trend};
use sparserv_core::time::replicates::PARTS;

use crate::failure::Outcome;
use crate::input::{arg, size, Input};
use crate::record::pooled_in;
use crate::report::guard;
use crate::tops::tops_out;
use crate::{output, pool};

/// R numbers them from one, and has any other number for no choice.
const CHANGES: [Change; 2] = [Change::Shift, Change::Scale];

fn trends_in<'a>(slopes: &Input<'a>) -> Outcome<Vec<Trend<'a>>> {
    let reals = |name: &str| slopes.field(name)?.reals();
    let (slope, floor, cap) = (reals("slope")?, reals("floor")?, reals("cap")?);
    let (change, centre) = (slopes.field("change")?.indices()?, reals("centre")?);
    let errors = slopes.field("errors")?.each(Input::reals)?;
    Ok(memory::collect(errors.into_iter().enumerate().map(|(j, errors)| Trend {
        response: Response {
            change: CHANGES[change[j]],
            slope: slope[j],
            floor: floor[j],
            cap: cap[j],
        },
        centre: centre[j],
        errors: &errors[..PARTS],
    }))?)
}

pub fn climate_in<'a>(climate: &Input<'a>) -> Outcome<Climate<'a>> {
    Ok(Climate {
        given: climate.field("given")?.block()?,
        covariate: climate.field("covariate")?.reals()?,
        at: climate.field("at")?.number()?,
        trends: trends_in(&climate.field("slopes")?)?,
    })
}

/// The slope of each column of a block, whose rows have a `covariate` and perhaps `times`. `wanted`
/// has each column's `change`, how many of its values are `at_max`, and the times in a `day`.
#[extendr]
fn rs_slopes(block: Robj, covariate: Robj, times: Robj, wanted: Robj) -> Robj {
    guard(|| {
        let (block, covariate) = (arg(&block).block()?, arg(&covariate).reals()?);
        let (times, wanted) = (arg(&times).optional(Input::block)?, arg(&wanted));
        let day = wanted.field("day")?.number()?;
        let (change, ties) = (wanted.field("change")?.indices()?, wanted.field("at_max")?.reals()?);
        let found = pool::run(size(&block), |exec| {
            let design = Design::new(covariate, times.as_ref().map(|own| &own.columns()[0]), day)?;
            exec.map(block.columns().iter().enumerate(), |(j, column)| {
                Slope::fit(column, ties[j] as usize, CHANGES.get(change[j]).copied(), &design, exec)
            })
        })?;
        let each = |get: fn(&Slope) -> f64| output::vector(found.iter().map(get));
        let number = |get: fn(&Slope) -> usize| output::counts(found.iter().map(get));
        let list =
            |get: fn(&Slope) -> &[f64]| output::list_of(&found, |own| output::reals(get(own)));
        Ok(list!(
            change = number(|own| own.response.change as usize + 1)?,
            slope = each(|own| own.response.slope)?,
            floor = each(|own| own.response.floor)?,
            cap = each(|own| own.response.cap)?,
            centre = each(|own| own.centre)?,
            level = each(|own| own.level)?,
            error = each(|own| own.error)?,
            errors = list(|own| &own.errors)?,
            fault = number(|own| own.fault.map_or(0, |fault| fault as usize + 1))?,
            covariates = list(|own| &own.covariates)?,
            maxima = list(|own| &own.maxima)?
        )
        .into())
    })
}

/// The matrix of the values in a climate. With the `data` of their record, they are rounded as the
/// given ones are.
#[extendr]
fn rs_move(climate: Robj, data: Robj) -> Robj {
    guard(|| {
        let climate = climate_in(&arg(&climate))?;
        let data =
            arg(&data).optional(|data| Ok((data.field("times")?.reals()?, pooled_in(data)?)))?;
        output::matrix((climate.given.nrows(), climate.given.ncols()), |out, exec| {
            exec.fill_columns(out, |j, out| {
                let Some((times, pooled)) =
                    data.as_ref().filter(|_| !climate.trends[j].is_absent())
                else {
                    let moved = |row| climate.moved(j, row, climate.given.columns()[j].get(row));
                    memory::write(out, (0..out.len()).map(moved));
                    return Ok(());
                };
                let (recording, exact) = Recording::read(&climate, j, times, pooled[j].is_some())?;
                memory::write(out, exact.into_iter().map(|value| recording.record(value)));
                Ok(())
            })
        })
    })
}

#[extendr]
fn rs_moved_tops(climate: Robj, count: f64) -> Robj {
    guard(|| {
        let climate = climate_in(&arg(&climate))?;
        tops_out(&pool::run(size(&climate.given), |exec| climate.tops(count as usize, exec))?)
    })
}

extendr_module! {
    mod change;
    fn rs_slopes;
    fn rs_move;
    fn rs_moved_tops;
}
