//! The census, the extreme rows, and what their sums say.

use extendr_api::prelude::*;
use sparserv_core::data::census::{missing_by_row, Cell, Census};
use sparserv_core::data::extremes::{self, Entry, Leaders, Wanted};
use sparserv_core::paper::hill;
use sparserv_core::time::runs;
use sparserv_core::{block::TILE, exec::tiles};

use crate::failure::Outcome;
use crate::input::{arg, size, Input};
use crate::margins::sketch_in;
use crate::report::guard;
use crate::{output, pool};

fn wanted_in(input: &Input) -> Outcome<Wanted> {
    let count = input.field("count")?.number()? as usize;
    Ok(Wanted { count, above: input.field("above")?.number()? })
}

/// Rows are doubles here, since those of all chunks together can pass R's largest integer.
fn leaders_out(leaders: &Leaders) -> Outcome<Robj> {
    let column = |get: fn(&Entry) -> f64| output::vector(leaders.entries.iter().map(get));
    Ok(list!(
        cutoff = leaders.cutoff,
        rows = column(|entry| entry.row as f64 + 1.0)?,
        lower = column(|entry| entry.lower)?,
        upper = column(|entry| entry.upper)?
    )
    .into())
}

fn leaders_in(input: &Input, wanted: Wanted) -> Outcome<Leaders> {
    let mut leaders = Leaders::new(Wanted { above: input.field("cutoff")?.number()?, ..wanted });
    let bounds = input.field("lower")?.reals()?.iter().zip(input.field("upper")?.reals()?);
    for (&row, (&lower, &upper)) in input.field("rows")?.reals()?.iter().zip(bounds) {
        leaders.add(Entry { row: row as usize - 1, lower, upper })?;
    }
    Ok(leaders)
}

fn census_out(census: &Census) -> Outcome<Robj> {
    let place = |index: usize| index as f64 + 1.0;
    let cell = |cell: Option<Cell>| match cell {
        Some(c) => list!(row = place(c.row), column = place(c.column), value = c.value).into(),
        None => Robj::from(()),
    };
    let columns = || census.columns.iter();
    let first_missing = columns().map(|c| c.first_missing.map_or(f64::INFINITY, place));
    Ok(list!(
        min = output::vector(columns().map(|c| c.min))?,
        max = output::vector(columns().map(|c| c.max))?,
        at_max = output::vector(columns().map(|c| c.at_max as f64))?,
        missing = output::vector(columns().map(|c| c.missing as f64))?,
        first_missing = output::vector(first_missing)?,
        rows_by_missing = output::vector(census.rows_by_missing.iter().map(|&rows| rows as f64))?,
        infinite = cell(census.first_infinite),
        negative = cell(census.first_negative)
    )
    .into())
}

#[extendr]
fn rs_survey(block: Robj, scale: Robj, wanted: Robj) -> Robj {
    guard(|| {
        let (block, scale) = (arg(&block).block()?, arg(&scale).scale()?);
        let wanted = arg(&wanted).optional(wanted_in)?;
        let (census, leaders) =
            pool::run(size(&block), |exec| extremes::survey(&block, scale, wanted, exec))?;
        let leaders = leaders.as_ref().map_or(Ok(().into()), leaders_out)?;
        Ok(list!(census = census_out(&census)?, leaders = leaders).into())
    })
}

#[extendr]
fn rs_missing_by_row(block: Robj) -> Robj {
    guard(|| {
        let block = arg(&block).block()?;
        let counts = pool::run(size(&block), |exec| {
            exec.map(tiles(0..block.nrows(), TILE), |rows| missing_by_row(&block, rows))
        })?;
        output::counts((0..block.nrows()).map(|row| counts[row / TILE][row % TILE]))
    })
}

#[extendr]
fn rs_fingerprint(block: Robj, stride: f64) -> Robj {
    guard(|| {
        let (block, stride) = (arg(&block).block()?, stride as usize);
        let hash = pool::run(size(&block) / stride, |exec| block.fingerprint(stride, exec))?;
        Ok(format!("{hash:016x}").into())
    })
}

#[extendr]
fn rs_leaders_by_rank(block: Robj, sketches: Robj, scale: Robj, wanted: Robj) -> Robj {
    guard(|| {
        let (block, sketches) = (arg(&block).block()?, arg(&sketches).each(sketch_in)?);
        let (scale, wanted) = (arg(&scale).scale()?, wanted_in(&arg(&wanted))?);
        leaders_out(&pool::run(size(&block), |exec| {
            extremes::leaders_by_rank(&block, &sketches, scale, wanted, exec)
        })?)
    })
}

#[extendr]
fn rs_merge_leaders(a: Robj, b: Robj, wanted: Robj) -> Robj {
    guard(|| {
        let wanted = wanted_in(&arg(&wanted))?;
        let mut leaders = leaders_in(&arg(&a), wanted)?;
        leaders.merge(leaders_in(&arg(&b), wanted)?)?;
        leaders_out(&leaders.finish())
    })
}

#[extendr]
fn rs_gather(block: Robj, rows: Robj) -> Robj {
    guard(|| {
        let (block, rows) = (arg(&block).block()?, arg(&rows).indices()?);
        output::matrix((rows.len(), block.ncols()), |out, exec| block.gather(&rows, out, exec))
    })
}

#[extendr]
fn rs_row_sizes(block: Robj, by_maximum: bool) -> Robj {
    guard(|| {
        let block = arg(&block).block()?;
        let measure = if by_maximum { extremes::row_maxima } else { extremes::row_sums };
        output::computed((block.nrows(), 1), size(&block), |out, exec| measure(&block, out, exec))
    })
}

#[extendr]
fn rs_marked_rows(block: Robj, extreme: Robj, member: Robj) -> Robj {
    guard(|| {
        let block = arg(&block).block()?;
        let (extreme, member) = (arg(&extreme).reals()?, arg(&member).reals()?);
        let marks =
            pool::run(size(&block), |exec| extremes::marked_rows(&block, extreme, member, exec))?;
        let rows = output::indices(marks.rows.into_iter())?;
        Ok(list!(rows = rows, sets = output::sets(&marks.sets)?).into())
    })
}

#[extendr]
fn rs_hill(sorted: Robj) -> Robj {
    guard(|| output::reals(&hill::hill(arg(&sorted).reals()?)?))
}

#[extendr]
fn rs_cluster_peaks(rows: Robj, sums: Robj, run: f64) -> Robj {
    guard(|| {
        let peaks = runs::cluster_peaks(arg(&rows).reals()?, arg(&sums).reals()?, run)?;
        output::indices(peaks.into_iter())
    })
}

extendr_module! {
    mod extremes;
    fn rs_survey;
    fn rs_missing_by_row;
    fn rs_fingerprint;
    fn rs_leaders_by_rank;
    fn rs_merge_leaders;
    fn rs_gather;
    fn rs_row_sizes;
    fn rs_marked_rows;
    fn rs_hill;
    fn rs_cluster_peaks;
}
