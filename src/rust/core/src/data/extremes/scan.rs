//! The passes that sum every row.

use std::ops::Range;
use std::sync::Mutex;

use super::{Entry, Leaders, Wanted};
use crate::block::TILE;
use crate::data::census::Census;
use crate::data::margins::{Scale, Sketch};
use crate::exec::tiles;
use crate::memory::{self, Output};
use crate::sum::{Bounds, RowSums};
use crate::{Block, Exec, Result};

/// Takes the census and, if any are wanted, finds the leaders, in one read of the block.
pub fn survey(
    block: &Block,
    scale: Scale,
    wanted: Option<Wanted>,
    exec: Exec,
) -> Result<(Census, Option<Leaders>)> {
    let leaders = wanted.map(|wanted| Mutex::new(Leaders::new(wanted)));
    let census = exec.summarise(
        block.nrows(),
        block.tile_rows(),
        || Census::new(block.ncols()),
        |census, rows| {
            let Some(leaders) = &leaders else {
                return census.add(block, rows, |_, _| ());
            };
            let clean =
                if scale.is_identity() { clean_sums(block, rows.clone(), census)? } else { None };
            let sums = if let Some((sums, tops)) = clean {
                census.add_clean(block, rows.clone(), &tops)?;
                sums
            } else {
                let (mut sums, mut scratch) =
                    (RowSums::new(rows.len())?, memory::with_capacity(rows.len())?);
                census.add(block, rows.clone(), |j, values| {
                    sums.add(scale.tile(j, values, &mut scratch));
                })?;
                sums
            };
            enter(leaders, rows, sums.totals().map(|sum| [sum; 2]))
        },
        |census, later| {
            census.merge(later);
            Ok(())
        },
    )?;
    Ok((census, leaders.map(finish)))
}

type Largest = Vec<(f64, usize)>;

/// The sums of some rows and the columns' tops, if all their values are finite and non-negative.
/// A missing or infinite value shows in its row's sum, so only the signs need a check of their own.
fn clean_sums(
    block: &Block,
    rows: Range<usize>,
    census: &Census,
) -> Result<Option<(RowSums, Largest)>> {
    // Only if they are mutable do the zeros take no room in the library's file.
    static mut ZEROS: [f64; TILE] = [0.0; TILE];
    // SAFETY: nothing ever writes to them.
    let zeros = unsafe { &*std::ptr::addr_of!(ZEROS) };
    let mut sums = RowSums::new(rows.len())?;
    let mut tops = memory::with_capacity(block.ncols())?;
    let mut scratch = Exec::SERIAL.map(0..4, |_| memory::with_capacity(rows.len()))?;
    for group in block.columns().chunks(4) {
        let mut four = [&zeros[..]; 4];
        for ((values, column), scratch) in four.iter_mut().zip(group).zip(&mut scratch) {
            *values = column.tile(rows.clone(), scratch);
        }
        let Some(maxima) = sums.add_four(four) else { return Ok(None) };
        for (values, (max, rows)) in four.into_iter().zip(maxima).take(group.len()) {
            tops.push(census.top_of(tops.len(), &values[rows], max));
        }
    }
    let finite = sums.totals().fold(true, |finite, sum| finite & sum.is_finite());
    Ok(finite.then_some((sums, tops)))
}

/// The leaders under rank margins, from the bounds that each column's sketch puts on its ranks.
pub fn leaders_by_rank(
    block: &Block,
    sketches: &[Sketch],
    scale: Scale,
    wanted: Wanted,
    exec: Exec,
) -> Result<Leaders> {
    // Each tile goes through every ladder, so they are sized for a tile, to stay in the cache.
    let rows = 2 * block.tile_rows();
    let tables =
        exec.map(sketches.iter().enumerate(), |(j, sketch)| sketch.bounds(j, scale, rows))?;
    // Most values are in their column's lowest class. Each row starts from the sum of those
    // classes' bounds, and is corrected where it has a higher value.
    let mut base = Bounds::default();
    tables.iter().for_each(|(_, bounds)| base.add(bounds[0]));
    let leaders = Mutex::new(Leaders::new(wanted));
    exec.map(tiles(0..block.nrows(), block.tile_rows()), |rows| {
        let (mut sums, mut scratch) =
            (memory::filled(base, rows.len())?, memory::with_capacity(rows.len())?);
        for (column, (ladder, bounds)) in block.columns().iter().zip(&tables) {
            let lowest = bounds[0].map(|bound| -bound);
            ladder.classify(column.tile(rows.clone(), &mut scratch), |at, _, classes| {
                if lowest != [0.0; 2] {
                    at.iter().for_each(|&i| sums[i as usize].add(lowest));
                }
                for (&i, &class) in at.iter().zip(classes) {
                    sums[i as usize].add(bounds[class as usize]);
                }
                Ok(())
            })?;
        }
        enter(&leaders, rows, sums.iter().map(Bounds::totals))
    })?;
    Ok(finish(leaders))
}

/// Writes the sum of each row's positive values, or +Inf where it overflows.
pub fn row_sums(block: &Block, out: Output, exec: Exec) -> Result<()> {
    exec.fill_rows(out, block.tile_rows(), |rows, mut out| {
        let (mut sums, mut scratch) =
            (RowSums::new(rows.len())?, memory::with_capacity(rows.len())?);
        for column in block.columns() {
            sums.add(column.tile(rows.clone(), &mut scratch));
        }
        memory::write(memory::column(&mut out, 0), sums.totals().map(overflow_to_infinity));
        Ok(())
    })
}

/// The threads share one set of leaders, so each gains from the cutoff that the others have raised.
/// The order in which rows enter does not change the result.
fn enter(
    leaders: &Mutex<Leaders>,
    rows: Range<usize>,
    bounds: impl Iterator<Item = [f64; 2]>,
) -> Result<()> {
    let lock = || leaders.lock().expect("no thread has panicked");
    let cutoff = lock().cutoff;
    let entries = rows.zip(bounds).map(|(row, [lower, upper])| {
        // A row that overflows must stay an entry, for the caller to name, so the cutoff stays
        // finite.
        Entry { row, lower: lower.min(f64::MAX), upper: overflow_to_infinity(upper) }
    });
    let entries = memory::gather(entries.filter(|entry| entry.upper > cutoff))?;
    let mut leaders = lock();
    entries.into_iter().try_for_each(|entry| leaders.add(entry))
}

fn finish(leaders: Mutex<Leaders>) -> Leaders {
    leaders.into_inner().expect("no thread has panicked").finish()
}

/// A compensated sum that overflows is NaN.
fn overflow_to_infinity(sum: f64) -> f64 {
    if sum.is_nan() {
        f64::INFINITY
    } else {
        sum
    }
}
