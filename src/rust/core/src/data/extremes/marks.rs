//! Rows with an entry above its column's cutoff, as DAMEX and CLEF take them.

use crate::data::margins::mask::{above, positions, WORD};
use crate::memory::{self, Output};
use crate::{Block, Exec, Result, Sets};

/// The extreme rows in order, and the columns marked in each.
#[derive(Debug, Default, PartialEq)]
pub struct Marks {
    pub rows: Vec<usize>,
    pub sets: Sets,
}

impl Marks {
    /// Takes in the marks of later rows.
    pub fn append(&mut self, later: Marks) -> Result<()> {
        memory::extend(&mut self.rows, later.rows.into_iter())?;
        self.sets.append(&later.sets)
    }
}

/// A row is extreme when some entry is above its `extreme` cutoff. Its set holds the columns
/// above their `member` cutoff. A missing value is above neither.
pub fn marked_rows(block: &Block, extreme: &[f64], member: &[f64], exec: Exec) -> Result<Marks> {
    exec.summarise(
        block.nrows(),
        block.tile_rows(),
        || Ok(Marks::default()),
        |marks, rows| {
            // A bit for each row: in `flags` for any column, and in `members` by word and column.
            let (d, words) = (block.ncols(), (rows.len() + WORD - 1) / WORD);
            let (mut flags, mut masks) = (memory::filled(0, words)?, memory::filled(0, words)?);
            let (mut members, mut scratch) =
                (memory::filled(0, words * d)?, memory::with_capacity(rows.len())?);
            for (j, column) in block.columns().iter().enumerate() {
                let values = column.tile(rows.clone(), &mut scratch);
                above(values, extreme[j], &mut masks);
                flags.iter_mut().zip(&masks).for_each(|(flag, mask)| *flag |= mask);
                if member[j] != extreme[j] {
                    above(values, member[j], &mut masks);
                }
                members[j..].iter_mut().step_by(d).zip(&masks).for_each(|(to, mask)| *to = *mask);
            }
            for (word, (flag, members)) in flags.into_iter().zip(members.chunks(d)).enumerate() {
                for i in positions(flag) {
                    memory::push(&mut marks.rows, rows.start + word * WORD + i)?;
                    let marked = members.iter().enumerate();
                    marks
                        .sets
                        .push_where(marked.map(|(j, mask)| (j as u32, mask >> i & 1 == 1)))?;
                }
            }
            Ok(())
        },
        Marks::append,
    )
}

/// Writes each row's largest value, or zero if none is positive.
pub fn row_maxima(block: &Block, out: Output, exec: Exec) -> Result<()> {
    exec.fill_rows(out, block.tile_rows(), |rows, mut out| {
        let (mut maxima, mut scratch) =
            (memory::filled(0.0, rows.len())?, memory::with_capacity(rows.len())?);
        for column in block.columns() {
            for (max, &value) in maxima.iter_mut().zip(column.tile(rows.clone(), &mut scratch)) {
                *max = if value > *max { value } else { *max };
            }
        }
        memory::write(memory::column(&mut out, 0), maxima.into_iter());
        Ok(())
    })
}
