//! The largest values of each column.

use extendr_api::prelude::*;
use sparserv_core::data::margins::{self, Top};
use sparserv_core::groups::{Exceedances, Levels, TopAndGaps};
use sparserv_core::{memory, Exec};

use crate::failure::Outcome;
use crate::input::{arg, Input};
use crate::margins::by_column;
use crate::report::guard;
use crate::{output, pool};

/// Rows are doubles here, since those of all chunks together can pass R's largest integer.
pub fn rows_out(rows: impl ExactSizeIterator<Item = usize>) -> Outcome<Robj> {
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

/// A column's runs of missing values, from the `ends` that [`rs_gaps`] gave.
pub fn gaps_in(ends: &[f64]) -> sparserv_core::Result<Vec<[usize; 2]>> {
    memory::collect(ends.chunks_exact(2).map(|run| [0, 1].map(|end| run[end] as usize - 1)))
}

/// The tops as R holds them.
pub struct Tops<'a> {
    cutoffs: &'a [f64],
    rows: Vec<&'a [f64]>,
    values: Vec<&'a [f64]>,
}

impl<'a> Tops<'a> {
    pub fn new(input: &Input<'a>) -> Outcome<Self> {
        Ok(Tops {
            cutoffs: input.field("cutoffs")?.reals()?,
            rows: input.field("rows")?.each(Input::reals)?,
            values: input.field("values")?.each(Input::reals)?,
        })
    }

    pub fn columns(&self) -> usize {
        self.cutoffs.len()
    }

    /// The number of values in all.
    pub fn size(&self) -> usize {
        self.values.iter().map(|own| own.len()).sum()
    }

    pub fn get(&self, j: usize) -> sparserv_core::Result<Top> {
        let entries = self.rows[j].iter().zip(self.values[j]);
        let entries = entries.map(|(&row, &value)| (row as usize - 1, value));
        Ok(Top { cutoff: self.cutoffs[j], entries: memory::collect(entries)? })
    }

    /// A missing value counts as not high, unless it is in the `gaps`.
    pub fn exceedances(
        &self,
        (sizes, gaps): (&[f64], &[&[f64]]),
        levels: Levels,
        exec: Exec,
    ) -> sparserv_core::Result<Exceedances> {
        let d = self.columns();
        let high = exec.map(0..d, |j| self.get(j)?.shortened(levels.high as usize)?.copy())?;
        let summary = |j: usize| {
            let gaps = gaps_in(gaps.get(j).copied().unwrap_or_default())?;
            Ok(TopAndGaps { top: high[j].copy()?, size: sizes[j], gaps })
        };
        Exceedances::new(d, summary, levels, exec)
    }
}

/// `known` may be the cutoffs of other rows, under which no value is wanted.
#[extendr]
fn rs_tops(block: Robj, count: f64, known: Robj) -> Robj {
    guard(|| {
        let block = arg(&block).block()?;
        let known = arg(&known).optional(Input::reals)?;
        tops_out(&by_column(&block, |j, column, exec| match known {
            Some(cutoffs) => Top::above(cutoffs[j], column, count as usize, exec),
            None => Top::of(column, count as usize, exec),
        })?)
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

extendr_module! {
    mod tops;
    fn rs_tops;
    fn rs_cutoffs;
    fn rs_merge_tops;
    fn rs_gaps;
}
