//! The fitted law of each variable, and what stations of annual maxima share.

use extendr_api::prelude::*;
use sparserv_core::memory;
use sparserv_core::model::station;
use sparserv_core::model::tails::{gev::CELLS, pooling, Parameters};

use crate::input::arg;
use crate::record::part_in;
use crate::report::guard;
use crate::{output, pool};

/// The law of each column of the record's data, or NaN where it has none.
#[extendr]
fn rs_tails(record: Robj) -> Robj {
    guard(|| {
        let data = part_in(&arg(&record), "data")?;
        let found = pool::run(usize::MAX, |exec| {
            exec.map(0..data.block.ncols(), |j| {
                let margin = data.margin(j)?;
                Ok((margin.parameters(), margin.beyond, margin.size(), margin.end()))
            })
        })?;
        let column = |get: fn(Parameters) -> f64| {
            output::vector(found.iter().map(|own| own.0.map_or(f64::NAN, get)))
        };
        Ok(list!(
            location = column(|own| own.law.location)?,
            scale = column(|own| own.law.scale)?,
            shape = column(|own| own.law.shape)?,
            location_se = column(|own| own.errors[0])?,
            scale_se = column(|own| own.errors[1])?,
            shape_se = column(|own| own.errors[2])?,
            exceedances = column(|own| own.count as f64)?,
            n = output::counts(found.iter().map(|own| own.2))?,
            endpoint = output::vector(found.iter().map(|own| own.3))?,
            beyond = output::indices(found.iter().map(|own| own.1 as usize))?
        )
        .into())
    })
}

/// The curves that the tail of each `variable` averages, and the `share` of its values that this
/// replaces.
#[extendr]
fn rs_curves(record: Robj) -> Robj {
    guard(|| {
        let data = part_in(&arg(&record), "data")?;
        let margins = pool::run(usize::MAX, |exec| data.margins(exec))?;
        let rows = margins.iter().enumerate().flat_map(|(j, margin)| {
            let share = margin.replaced() as f64 / margin.size() as f64;
            let each = margin.curves().iter();
            each.map(move |(weight, own)| (j, [share, *weight, own.location, own.scale, own.shape]))
        });
        let rows = memory::gather(rows)?;
        let column = |k: usize| output::vector(rows.iter().map(|row| row.1[k]));
        Ok(list!(
            variable = output::indices(rows.iter().map(|row| row.0))?,
            share = column(0)?,
            weight = column(1)?,
            location = column(2)?,
            scale = column(3)?,
            shape = column(4)?
        )
        .into())
    })
}

/// For each column of `maxima`, the `factors` of its prior and the `share` that is pooled. Only the
/// `members` take part, and of those the `stations` to which a law can be fitted, which are `worth`
/// so many independent ones. `years` numbers the year of each row.
#[extendr]
fn rs_pool(maxima: Robj, times: Robj, years: Robj, members: Robj) -> Robj {
    guard(|| {
        let (block, times) = (arg(&maxima).block()?, arg(&times).reals()?);
        let (years, members) = (arg(&years).indices()?, arg(&members).indices()?);
        let (columns, found) = pool::run(usize::MAX, |exec| {
            let each =
                exec.map(members.iter(), |&j| station(&block.columns()[j], times, &years))?;
            let columns = members.iter().zip(&each).filter(|own| own.1.is_some()).map(|own| *own.0);
            let columns = memory::gather(columns)?;
            Ok((columns, pooling::pool(&memory::gather(each.into_iter().flatten())?, exec)?))
        })?;
        let places = memory::collect((0..block.ncols()).map(|j| columns.binary_search(&j).ok()))?;
        let factors = |at: &Option<usize>| {
            output::reals(at.map_or(&[0.0; CELLS], |at| &found.factors[at][..]))
        };
        Ok(list!(
            factors = output::list_of(&places, factors)?,
            shares = output::vector(places.iter().map(|at| at.map_or(0.0, |at| found.shares[at])))?,
            stations = columns.len() as f64,
            worth = found.worth
        )
        .into())
    })
}

extendr_module! {
    mod tails;
    fn rs_tails;
    fn rs_curves;
    fn rs_pool;
}
