//! The largest values of each column, and the groups that they show.

use extendr_api::prelude::*;
use sparserv_core::data::margins::{self, Top};
use sparserv_core::groups::{
    self, assign, measure::exceedances::LEAST_HIGH, Exceedances, Group, Levels, TopAndGaps,
};
use sparserv_core::memory;

use crate::failure::Outcome;
use crate::input::{arg, size, Input};
use crate::margins::by_column;
use crate::report::guard;
use crate::{output, pool};

/// Rows are doubles here, since those of all chunks together can pass R's largest integer.
fn rows_out(rows: impl ExactSizeIterator<Item = usize>) -> Outcome<Robj> {
    output::vector(rows.map(|row| row as f64 + 1.0))
}

pub fn tops_out(tops: &[Top]) -> Outcome<Robj> {
    Ok(list!(
        cutoffs = output::vector(tops.iter().map(|top| top.cutoff))?,
        rows = output::list_of(tops, |top| rows_out(top.entries.iter().map(|entry| entry.0)))?,
        values = output::list_of(tops, |top| output::vector(top.entries.iter().map(|e| e.1)))?
    )
    .into())
}

/// The tops as R holds them.
struct Tops<'a> {
    cutoffs: &'a [f64],
    rows: Vec<&'a [f64]>,
    values: Vec<&'a [f64]>,
}

impl<'a> Tops<'a> {
    fn new(input: &Input<'a>) -> Outcome<Self> {
        Ok(Tops {
            cutoffs: input.field("cutoffs")?.reals()?,
            rows: input.field("rows")?.each(Input::reals)?,
            values: input.field("values")?.each(Input::reals)?,
        })
    }

    fn get(&self, j: usize) -> sparserv_core::Result<Top> {
        let entries = self.rows[j].iter().zip(self.values[j]);
        let entries = entries.map(|(&row, &value)| (row as usize - 1, value));
        Ok(Top { cutoff: self.cutoffs[j], entries: memory::collect(entries)? })
    }
}

#[extendr]
fn rs_tops(block: Robj, count: f64) -> Robj {
    guard(|| {
        let block = arg(&block).block()?;
        tops_out(&by_column(&block, |_, column, exec| Top::of(column, count as usize, exec))?)
    })
}

#[extendr]
fn rs_cutoffs(block: Robj, count: f64) -> Robj {
    guard(|| {
        let block = arg(&block).block()?;
        let count = count as usize;
        output::reals(&by_column(&block, |_, column, exec| Top::cutoff_of(column, count, exec))?)
    })
}

#[extendr]
fn rs_merge_tops(a: Robj, b: Robj, count: f64) -> Robj {
    guard(|| {
        let (a, b) = (Tops::new(&arg(&a))?, Tops::new(&arg(&b))?);
        tops_out(&pool::run(a.cutoffs.len().saturating_mul(count as usize), |exec| {
            exec.map(0..a.cutoffs.len(), |j| a.get(j)?.merge(b.get(j)?, count as usize))
        })?)
    })
}

/// For each column, the first and last of `places` in each run of missing values, in turn.
#[extendr]
fn rs_gaps(block: Robj, places: Robj) -> Robj {
    guard(|| {
        let (block, places) = (arg(&block).block()?, arg(&places).reals()?);
        let place = |row: usize| places[row] as usize - 1;
        let gaps = by_column(&block, |_, column, _| margins::gaps(column, place))?;
        output::list_of(&gaps, |gaps| rows_out((0..2 * gaps.len()).map(|i| gaps[i / 2][i % 2])))
    })
}

#[extendr]
fn rs_default_group_level(n: f64, size: f64) -> Robj {
    guard(|| Ok(Levels::default_k(n, size).into()))
}

#[extendr]
fn rs_group_levels(n: f64, k: f64) -> Robj {
    guard(|| {
        let levels = Levels::new(n, k);
        let threshold = levels.thresholds()[0];
        Ok(list!(high = levels.high, threshold = threshold, least_high = LEAST_HIGH).into())
    })
}

/// The function `progress` is told the share of the work that is done.
#[extendr]
fn rs_groups(tops: Robj, sizes: Robj, n: f64, k: f64, progress: Robj) -> Robj {
    guard(|| {
        let gaps = arg(&tops).field("gaps")?.each(Input::reals)?;
        let (tops, sizes) = (Tops::new(&arg(&tops))?, arg(&sizes).reals()?);
        let summary = |j: usize| {
            let runs = gaps[j].chunks_exact(2).map(|run| [0, 1].map(|end| run[end] as usize - 1));
            Ok(TopAndGaps { top: tops.get(j)?, size: sizes[j], gaps: memory::collect(runs)? })
        };
        // The search is long even for few values, and must stay open to interrupts.
        let (exceedances, found, extremes, lone) =
            pool::run_shown(usize::MAX, Some(&progress), |exec| {
                let mut exceedances =
                    Exceedances::new(sizes.len(), summary, Levels::new(n, k), exec)?;
                let found = groups::find(&mut exceedances, exec)?;
                let extremes = assign::marked_rows(&exceedances, &found.members, exec)?;
                let lone =
                    groups::outliers::columns(|j| tops.get(j), &exceedances, &found.members, exec)?;
                Ok((exceedances, found, extremes, lone))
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
            fades = output::vector(groups.iter().map(|group| i32::from(group.fades)))?,
            support = output::vector(groups.iter().map(|group| group.support))?,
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
    fn rs_tops;
    fn rs_cutoffs;
    fn rs_merge_tops;
    fn rs_gaps;
    fn rs_default_group_level;
    fn rs_group_levels;
    fn rs_groups;
    fn rs_lag;
    fn rs_assign_groups;
}
