//! The groups that the tops show.

use extendr_api::prelude::*;
use sparserv_core::groups::{
    self, assign, measure::exceedances::LEAST_HIGH, Exceedances, Group, Levels, TopAndGaps,
};

use crate::input::{arg, size, Input};
use crate::report::guard;
use crate::tops::{gaps_in, rows_out, Tops};
use crate::{output, pool};

#[extendr]
fn rs_default_group_level(n: f64, size: f64) -> Robj {
    guard(|| Ok(Levels::default_k(n, size).into()))
}

#[extendr]
fn rs_group_levels(n: f64, k: f64) -> Robj {
    guard(|| {
        let levels = Levels::new(n, k);
        let threshold = levels.thresholds()[0];
        let (high, least_common) = (levels.high, groups::measure::madogram::LEAST_YEARS as f64);
        Ok(list!(
            high = high,
            threshold = threshold,
            least_high = LEAST_HIGH,
            least_common = least_common
        )
        .into())
    })
}

/// The groups are those of any `maxima`, which are the `values` and `times` of all rows. The
/// function `progress` is told the share of the work that is done.
#[extendr]
fn rs_groups(tops: Robj, maxima: Robj, sizes: Robj, n: f64, k: f64, progress: Robj) -> Robj {
    guard(|| {
        let gaps = arg(&tops).field("gaps")?.each(Input::reals)?;
        let (tops, sizes) = (Tops::new(&arg(&tops))?, arg(&sizes).reals()?);
        let maxima = arg(&maxima)
            .optional(|own| Ok((own.field("values")?.block()?, own.field("times")?.reals()?)))?;
        let summary = |j: usize| {
            Ok(TopAndGaps { top: tops.get(j)?, size: sizes[j], gaps: gaps_in(gaps[j])? })
        };
        // The search is long even for few values, and must stay open to interrupts.
        let (exceedances, found, can_tell, extremes, lone) =
            pool::run_shown(usize::MAX, Some(&progress), |exec| {
                let mut exceedances =
                    Exceedances::new(sizes.len(), summary, Levels::new(n, k), exec)?;
                let (found, can_tell) = match &maxima {
                    Some((values, times)) => groups::regions::find(values, times, exec)?,
                    None => (groups::find(&mut exceedances, exec)?, true),
                };
                let extremes = assign::marked_rows(&exceedances, &found.members, exec)?;
                let lone =
                    groups::outliers::columns(|j| tops.get(j), &exceedances, &found.members, exec)?;
                Ok((exceedances, found, can_tell, extremes, lone))
            })?;
        let groups = &found.groups;
        let loadings = |group: &Group| {
            let variables = output::indices(group.loadings.iter().map(|entry| entry.0 as usize))?;
            let values = output::vector(group.loadings.iter().map(|entry| entry.1))?;
            Ok(list!(variables = variables, values = values).into())
        };
        Ok(list!(
            groups = output::sets(&found.members)?,
            loadings = output::list_of(groups, loadings)?,
            strength = output::vector(groups.iter().map(|group| group.strength))?,
            lasts = output::verdicts(groups.iter().map(|group| group.lasts))?,
            support = output::vector(groups.iter().map(|group| group.support))?,
            can_tell = can_tell,
            episodes = output::sets(&found.episodes)?,
            faint = output::sets(&found.faint)?,
            high = output::counts(exceedances.variables.iter().map(|v| v.high.len()))?,
            longest = output::counts(exceedances.variables.iter().map(|v| v.episodes.longest))?,
            lone = output::indices(lone.into_iter())?,
            rows = rows_out(extremes.rows.into_iter())?,
            sets = output::sets(&extremes.sets)?
        )
        .into())
    })
}

#[extendr]
fn rs_assign_groups(extremes: Robj, groups: Robj, n: f64, k: f64, pairwise: bool) -> Robj {
    guard(|| {
        let (block, groups) = (arg(&extremes).block()?, arg(&groups).sets()?);
        output::sets(&pool::run(size(&block), |exec| {
            assign::directions(&block, &groups, Levels::new(n, k), pairwise, exec)
        })?)
    })
}

/// The `columns` that lead and follow, the `lag` and its `share`, or `NULL`. `times` has those of
/// each column's extremes in `n` rows.
#[extendr]
fn rs_lag(times: Robj, groups: Robj, n: f64) -> Robj {
    guard(|| {
        let (times, groups) = (arg(&times).each(Input::reals)?, arg(&groups).sets()?);
        let found = pool::run(0, |_| groups::lag::strongest(&times, &groups, n))?;
        found.map_or(Ok(().into()), |lag| {
            let columns = output::indices(lag.columns.into_iter())?;
            Ok(list!(columns = columns, lag = lag.steps as f64, share = lag.share).into())
        })
    })
}

extendr_module! {
    mod groups;
    fn rs_default_group_level;
    fn rs_group_levels;
    fn rs_groups;
    fn rs_lag;
    fn rs_assign_groups;
}
