//! When the rows are, and how many of them make a year.

use extendr_api::prelude::*;
use sparserv_core::time::calendar::{self, Calendar, Dates, Year};
use sparserv_core::{memory, Column};

use crate::input::{arg, size, Input};
use crate::report::guard;
use crate::{output, pool};

#[extendr]
fn rs_time_steps(times: Robj, day: f64) -> Robj {
    guard(|| {
        let times = arg(&times).block()?;
        let found = pool::run(size(&times), |_| calendar::steps(&times.columns()[0], day))?;
        Ok(list!(
            steps = found.steps.map_or(Ok(().into()), |steps| output::reals(&steps))?,
            in_year = found.in_year,
            repeated = found.repeated as f64,
            isolated = output::vector(found.isolated.iter().map(|&row| row as f64 + 1.0))?
        )
        .into())
    })
}

/// The calendar of a table's `days`, or `NULL` unless two of them differ. `values` are some of its
/// rows, at the days `kept`. Their years are those of each column, and last of the complete rows.
#[extendr]
fn rs_calendar(days: Robj, kept: Robj, values: Robj) -> Robj {
    guard(|| {
        let (days, values) = (arg(&days).reals()?, arg(&values).block()?);
        let kept = arg(&kept).optional(Input::reals)?.unwrap_or(days);
        let found = pool::run(size(&values), |exec| {
            let Some(calendar) = Calendar::new(days)? else { return Ok(None) };
            let whole = calendar.year();
            let parts = values.columns().chunks(1).chain([values.columns()]);
            let years = exec.map(memory::gather(parts)?.into_iter(), |columns: &[Column]| {
                let has_all = |&row: &usize| columns.iter().all(|own| !own.get(row).is_nan());
                let own = memory::gather((0..kept.len()).filter(has_all).map(|row| kept[row]))?;
                if own.len() == days.len() {
                    return Ok(whole);
                }
                calendar.year_of(&own)
            })?;
            Ok(Some((calendar, years)))
        })?;
        let Some((calendar, years)) = found else { return Ok(().into()) };
        let each = |get: fn(&Year) -> f64| output::vector(years.iter().map(get));
        Ok(list!(
            rows = each(|year| year.rows)?,
            short = each(|year| year.is_short.into())?,
            patchy = each(|year| year.is_patchy.into())?,
            uneven = each(|year| year.is_uneven.into())?,
            sparse = each(|year| year.is_sparse.into())?,
            per_year = calendar.per_year,
            regular = calendar.is_regular && Dates::new(&calendar)?.is_faithful(),
            holes = calendar.has_holes,
            size = days.len() as f64,
            undated = calendar.undated as f64,
            change = calendar.change.unwrap_or(f64::NAN)
        )
        .into())
    })
}

extendr_module! {
    mod calendar;
    fn rs_time_steps;
    fn rs_calendar;
}
