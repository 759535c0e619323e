//! The passes that sum every row.

use std::ops::Range;

use super::{Entry, Leaders, Wanted};
use crate::block::TILE;
use crate::census::Census;
use crate::margins::{Ladder, Scale, Tally};
use crate::memory::{self, Output};
use crate::sum::RowSums;
use crate::{Block, Exec, Result};

/// Takes the census and, if any are wanted, finds the leaders, in one read of the block.
pub fn survey(
    block: &Block,
    scale: Scale,
    wanted: Option<Wanted>,
    exec: Exec,
) -> Result<(Census, Option<Leaders>)> {
    let (census, leaders) = exec.summarise(
        block.nrows(),
        TILE,
        || Ok((Census::new(block.ncols())?, wanted.map(Leaders::new))),
        |(census, leaders), rows| {
            let Some(leaders) = leaders else {
                census.add(block, rows, |_, _| ());
                return Ok(());
            };
            let (mut sums, mut scratch) = (RowSums::new(rows.len()), Vec::new());
            census.add(block, rows.clone(), |j, values| {
                sums.add(scale.tile(j, values, &mut scratch));
            });
            enter(leaders, rows, &sums, &sums)
        },
        |(census, leaders), later| {
            census.merge(later.0);
            leaders.as_mut().zip(later.1).map_or(Ok(()), |(leaders, later)| leaders.merge(later))
        },
    )?;
    Ok((census, leaders.map(Leaders::finish)))
}

/// The leaders under rank margins, from the bounds that each column's tally puts on its ranks.
pub fn leaders_by_rank(
    block: &Block,
    tallies: &[Tally],
    scale: Scale,
    wanted: Wanted,
    exec: Exec,
) -> Result<Leaders> {
    let tables = exec.map(tallies.iter().enumerate(), |(j, tally)| {
        Ok((Ladder::new(tally.edges)?, tally.bounds(j, scale)?))
    })?;
    let add = |leaders: &mut Leaders, rows: Range<usize>| {
        let (mut lower, mut upper) = (RowSums::new(rows.len()), RowSums::new(rows.len()));
        let (mut least, mut most, mut scratch) = ([0.0; TILE], [0.0; TILE], Vec::new());
        for (column, (ladder, bounds)) in block.columns().iter().zip(&tables) {
            ladder.classify(column.tile(rows.clone(), &mut scratch), |i, class| {
                [least[i], most[i]] = bounds[class];
            });
            lower.add(&least);
            upper.add(&most);
        }
        enter(leaders, rows, &lower, &upper)
    };
    exec.summarise(block.nrows(), TILE, || Ok(Leaders::new(wanted)), add, Leaders::merge)
        .map(Leaders::finish)
}

/// Writes the sum of each row's positive values, or +Inf where it overflows.
pub fn row_sums(block: &Block, out: Output, exec: Exec) -> Result<()> {
    exec.fill_rows(out, TILE, |rows, mut out| {
        let (mut sums, mut scratch) = (RowSums::new(rows.len()), Vec::new());
        for column in block.columns() {
            sums.add(column.tile(rows.clone(), &mut scratch));
        }
        memory::write(memory::column(&mut out, 0), sums.totals().map(overflow_to_infinity));
        Ok(())
    })
}

fn enter(
    leaders: &mut Leaders,
    rows: Range<usize>,
    lower: &RowSums,
    upper: &RowSums,
) -> Result<()> {
    rows.zip(lower.totals().zip(upper.totals())).try_for_each(|(row, (lower, upper))| {
        // A row that overflows must stay an entry, for the caller to name, so the bar stays finite.
        leaders.add(Entry { row, lower: lower.min(f64::MAX), upper: overflow_to_infinity(upper) })
    })
}

/// A compensated sum that overflows is NaN.
fn overflow_to_infinity(sum: f64) -> f64 {
    if sum.is_nan() {
        f64::INFINITY
    } else {
        sum
    }
}
