//! The glimpse of the columns on which the checks of the data rest.

use extendr_api::prelude::*;
use sparserv_core::data::copies;
use sparserv_core::data::glimpse::{self, Glimpse, Timing};

use crate::input::{arg, size, Input};
use crate::report::guard;
use crate::{output, pool};

#[extendr]
fn rs_glimpse_rows(n: f64, d: f64) -> Robj {
    guard(|| output::vector(glimpse::rows(n as usize, d as usize)?.iter().map(|&i| i as f64 + 1.0)))
}

#[extendr]
fn rs_glimpse(values: Robj, census: Robj, rows: Robj, times: Robj, cycles: Robj) -> Robj {
    guard(|| {
        let (block, census, rows) = (arg(&values).block()?, arg(&census), arg(&rows).reals()?);
        let (min, max) = (census.field("min")?.reals()?, census.field("max")?.reals()?);
        let cycles = arg(&cycles).each(Input::reals)?;
        let timing = Timing::new(arg(&times).reals()?, &cycles)?;
        let found = pool::run(size(&block), |exec| {
            let columns = block.columns().iter().enumerate();
            exec.map(columns, |(j, column)| Glimpse::of(column, [min[j], max[j]], rows, &timing))
        })?;
        let part = |get: &dyn Fn(&Glimpse) -> f64| output::vector(found.iter().map(get));
        let repeats = copies::repeats(&found, block.columns())?;
        let places: Vec<usize> = (0..cycles.len()).collect();
        Ok(list!(
            size = part(&|g| g.size as f64)?,
            least = part(&|g| g.least)?,
            median = part(&|g| g.median)?,
            second = part(&|g| g.next)?,
            second_ties = part(&|g| g.next_ties)?,
            tied = part(&|g| g.tied)?,
            whole = part(&|g| g.is_whole.into())?,
            kinds = part(&|g| g.kinds as f64)?,
            in_runs = part(&|g| g.is_in_runs.into())?,
            at_min = part(&|g| g.foot.ties as f64)?,
            over_min = part(&|g| g.foot.next[0])?,
            next_over_min = part(&|g| g.foot.next[1])?,
            median_over_min = part(&|g| g.foot.median)?,
            sorted = part(&|g| g.is_sorted.into())?,
            straightness = part(&|g| g.straightness)?,
            counter = part(&|g| g.is_counter.into())?,
            total = part(&|g| g.is_total.into())?,
            longest_run = part(&|g| g.runs[0] as f64)?,
            fourth_run = part(&|g| g.runs[3] as f64)?,
            originals = output::indices(repeats.iter().map(|pair| pair[0]))?,
            copies = output::indices(repeats.iter().map(|pair| pair[1]))?,
            trend = part(&|g| g.trend)?,
            linearity = part(&|g| g.course.linearity)?,
            roughness = part(&|g| g.course.roughness)?,
            cycles = output::list_of(&places, |&cycle| part(&|g| g.cycles[cycle]))?
        )
        .into())
    })
}

extendr_module! {
    mod screen;
    fn rs_glimpse_rows;
    fn rs_glimpse;
}
