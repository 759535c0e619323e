//! Rows with an entry above its column's cutoff, as DAMEX and CLEF take them.

use multiversion::multiversion;

use crate::memory::{self, Output};
use crate::{Block, Exec, Result, Sets};

/// The extreme rows in order, and the columns marked in each.
#[derive(Debug, Default, PartialEq)]
pub struct Marks {
    pub rows: Vec<usize>,
    pub sets: Sets,
}

/// A row is extreme when some entry is above its `extreme` cutoff. Its set holds the columns
/// above their `member` cutoff. A missing value is above neither.
pub fn marked_rows(block: &Block, extreme: &[f64], member: &[f64], exec: Exec) -> Result<Marks> {
    exec.summarise(
        block.nrows(),
        block.tile_rows(),
        || Ok(Marks::default()),
        |marks, rows| {
            let (mut flags, mut scratch) = (vec![0; rows.len()], Vec::new());
            for (column, &cutoff) in block.columns().iter().zip(extreme) {
                flag_above(&mut flags, column.tile(rows.clone(), &mut scratch), cutoff);
            }
            for (row, _) in rows.zip(flags).filter(|&(_, flag)| flag != 0) {
                memory::push(&mut marks.rows, row)?;
                let entries = block.columns().iter().zip(member);
                marks.sets.push_where(entries.map(|(column, &cutoff)| column.get(row) > cutoff))?;
            }
            Ok(())
        },
        |marks, later| {
            memory::reserve(&mut marks.rows, later.rows.len())?;
            marks.rows.extend(later.rows);
            marks.sets.append(&later.sets)
        },
    )
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn flag_above(flags: &mut [u64], values: &[f64], cutoff: f64) {
    for (flag, &value) in flags.iter_mut().zip(values) {
        *flag |= u64::from(value > cutoff);
    }
}

/// Writes each row's largest value, or zero if none is positive.
pub fn row_maxima(block: &Block, out: Output, exec: Exec) -> Result<()> {
    exec.fill_rows(out, block.tile_rows(), |rows, mut out| {
        let maximum = |row| block.columns().iter().fold(0.0, |max, c| c.get(row).max(max));
        memory::write(memory::column(&mut out, 0), rows.map(maximum));
        Ok(())
    })
}
