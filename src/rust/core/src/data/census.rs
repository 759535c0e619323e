//! What the gate must know about the values: the missing ones, the bad ones, and whether they vary.

use std::ops::Range;

use multiversion::multiversion;

use crate::{memory, Block, Column, Exec, Result};

/// A value and its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// The facts about one column.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnCensus {
    /// The least of some of the values: of all, until one is less than another. So the column is
    /// constant exactly when `min == max`.
    pub min: f64,
    pub max: f64,
    /// How many values equal `max`.
    pub at_max: usize,
    pub missing: usize,
    /// The first missing value that is not part of a wholly empty row.
    pub first_missing: Option<usize>,
}

impl ColumnCensus {
    /// Takes in the maximum of some more values. They are counted only if it matters.
    fn meet(&mut self, max: f64, count: impl FnOnce() -> usize) {
        if max >= self.max {
            self.at_max = count() + if max == self.max { self.at_max } else { 0 };
            self.max = max;
        }
    }
}

/// The facts about a block. "First" means by row, then by column.
#[derive(Clone, Debug, PartialEq)]
pub struct Census {
    pub columns: Vec<ColumnCensus>,
    /// Entry m counts the rows with m missing values.
    pub rows_by_missing: Vec<usize>,
    pub first_infinite: Option<Cell>,
    pub first_negative: Option<Cell>,
}

impl Census {
    pub fn new(d: usize) -> Result<Self> {
        let column = ColumnCensus {
            min: f64::INFINITY,
            max: f64::NEG_INFINITY,
            at_max: 0,
            missing: 0,
            first_missing: None,
        };
        Ok(Census {
            columns: memory::filled(column, d)?,
            rows_by_missing: memory::filled(0, d + 1)?,
            first_infinite: None,
            first_negative: None,
        })
    }

    /// Takes in a tile. `visit` sees each column's values while they are still in the cache.
    pub fn add(
        &mut self,
        block: &Block,
        rows: Range<usize>,
        mut visit: impl FnMut(usize, &[f64]),
    ) -> Result<()> {
        let mut scratch = memory::with_capacity(rows.len())?;
        let mut any_missing = false;
        for (j, column) in block.columns().iter().enumerate() {
            let values = column.tile(rows.clone(), &mut scratch);
            let (min, max, missing) = range_of(values);
            let facts = &mut self.columns[j];
            facts.min = facts.min.min(min);
            facts.meet(max, || count_equal(values, max));
            facts.missing += missing;
            any_missing |= missing > 0;
            if min == f64::NEG_INFINITY || max == f64::INFINITY {
                note_first(&mut self.first_infinite, rows.start, j, values, f64::is_infinite);
            }
            if min < 0.0 {
                note_first(&mut self.first_negative, rows.start, j, values, |v| v < 0.0);
            }
            visit(j, values);
        }
        if any_missing {
            return self.add_missing(block, rows);
        }
        self.rows_by_missing[0] += rows.len();
        Ok(())
    }

    /// The `max` of some more values of a column, with its count if that matters. Call it while
    /// they are in the cache: on wide data a whole tile is not.
    pub fn top_of(&self, j: usize, values: &[f64], max: f64) -> (f64, usize) {
        (max, if max >= self.columns[j].max { count_equal(values, max) } else { 0 })
    }

    /// Takes in a tile whose values are known to be finite and non-negative, with each column's
    /// [`Census::top_of`].
    pub fn add_clean(
        &mut self,
        block: &Block,
        rows: Range<usize>,
        tops: &[(f64, usize)],
    ) -> Result<()> {
        let mut scratch = memory::with_capacity(rows.len())?;
        for ((facts, column), &(max, count)) in
            self.columns.iter_mut().zip(block.columns()).zip(tops)
        {
            facts.meet(max, || count);
            facts.min = facts.min.min(column.get(rows.start));
            for part in crate::exec::tiles(rows.clone(), 64) {
                if facts.min < facts.max {
                    break;
                }
                facts.min = facts.min.min(range_of(column.tile(part, &mut scratch)).0);
            }
        }
        self.rows_by_missing[0] += rows.len();
        Ok(())
    }

    fn add_missing(&mut self, block: &Block, rows: Range<usize>) -> Result<()> {
        let counts = missing_by_row(block, rows.clone())?;
        for &count in &counts {
            self.rows_by_missing[count] += 1;
        }
        for (facts, column) in self.columns.iter_mut().zip(block.columns()) {
            if facts.missing > 0 && facts.first_missing.is_none() {
                facts.first_missing = rows.clone().find(|&row| {
                    counts[row - rows.start] < block.ncols() && column.get(row).is_nan()
                });
            }
        }
        Ok(())
    }

    /// Takes in the census of the rows that follow.
    pub fn merge(&mut self, later: Census) {
        for (facts, later) in self.columns.iter_mut().zip(later.columns) {
            facts.min = facts.min.min(later.min);
            facts.meet(later.max, || later.at_max);
            facts.missing += later.missing;
            facts.first_missing = facts.first_missing.or(later.first_missing);
        }
        for (count, later) in self.rows_by_missing.iter_mut().zip(later.rows_by_missing) {
            *count += later;
        }
        self.first_infinite = self.first_infinite.or(later.first_infinite);
        self.first_negative = self.first_negative.or(later.first_negative);
    }
}

/// The number of missing values in each of the rows.
pub fn missing_by_row(block: &Block, rows: Range<usize>) -> Result<Vec<usize>> {
    let mut counts = memory::filled(0, rows.len())?;
    let mut scratch = memory::with_capacity(rows.len())?;
    for column in block.columns() {
        for (count, value) in counts.iter_mut().zip(column.tile(rows.clone(), &mut scratch)) {
            *count += usize::from(value.is_nan());
        }
    }
    Ok(counts)
}

/// The least and greatest value of a column.
pub fn column_range(column: &Column, exec: Exec) -> Result<[f64; 2]> {
    let mut range = [f64::INFINITY, f64::NEG_INFINITY];
    column.scan(exec, |values| {
        let (min, max, _) = range_of(values);
        range = [range[0].min(min), range[1].max(max)];
        Ok(())
    })?;
    Ok(range)
}

fn note_first(
    first: &mut Option<Cell>,
    start: usize,
    column: usize,
    values: &[f64],
    is_bad: fn(f64) -> bool,
) {
    let earlier = first.map_or(values.len(), |cell| cell.row.saturating_sub(start));
    if let Some(i) = values[..earlier].iter().position(|&value| is_bad(value)) {
        *first = Some(Cell { row: start + i, column, value: values[i] });
    }
}

/// The least and greatest of the values, and the number missing.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn range_of(values: &[f64]) -> (f64, f64, usize) {
    (
        best(values, f64::INFINITY, |min, value| if value < min { value } else { min }),
        best(values, f64::NEG_INFINITY, |max, value| if value > max { value } else { max }),
        values.iter().filter(|value| value.is_nan()).count(),
    )
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn count_equal(values: &[f64], wanted: f64) -> usize {
    values.iter().filter(|&&value| value == wanted).count()
}

/// A fold on independent lanes. The compiler vectorises one such loop well, but not two merged.
#[inline(always)]
fn best(values: &[f64], start: f64, pick: impl Fn(f64, f64) -> f64) -> f64 {
    const LANES: usize = 16;
    let mut lanes = [start; LANES];
    let groups = values.chunks_exact(LANES);
    let rest = groups.remainder();
    for group in groups {
        for lane in 0..LANES {
            lanes[lane] = pick(lanes[lane], group[lane]);
        }
    }
    lanes.iter().chain(rest).fold(start, |best, &value| pick(best, value))
}
