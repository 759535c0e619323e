//! Ranks within the two parts of a record, without a sort for each split. Each column is sorted
//! once, and one walk up that order gives every row its rank in its part.

use crate::{memory, Block, Exec, Result};

/// R has under 2³¹ rows, so an entry of an order can mark the first of some equal values.
const RISES: u32 = 1 << 31;

pub struct Ranks {
    /// The rows of each column from its least value up, without those that are missing.
    orders: Vec<Vec<u32>>,
}

/// The part of each row, 0 or 1, and the number of rows in the second.
#[derive(Clone, Copy)]
pub struct Split<'a> {
    pub parts: &'a [u8],
    pub second: usize,
}

impl Ranks {
    pub fn new(values: &Block, exec: Exec) -> Result<Self> {
        let orders = exec.map(values.columns().iter(), |column| {
            let mut last = f64::NAN;
            memory::collect(column.falling()?.into_iter().rev().map(|(value, row)| {
                row as u32 | if std::mem::replace(&mut last, value) == value { 0 } else { RISES }
            }))
        })?;
        Ok(Ranks { orders })
    }

    /// Visits each row that column `j` has, with its value on the Pareto scale of its part.
    fn walk(&self, j: usize, Split { parts, second }: Split, mut visit: impl FnMut(usize, f64)) {
        let order = &self.orders[j];
        let row_of = |entry: u32| (entry & !RISES) as usize;
        let second = match order.len() == parts.len() {
            true => second,
            false => order.iter().map(|&entry| usize::from(parts[row_of(entry)])).sum(),
        };
        // How many values of each part are at least as large as the one in hand.
        let mut reaching = [order.len() - second, second];
        let (sizes, mut left) = (reaching, second);
        for (passed, &entry) in order.iter().enumerate() {
            if entry & RISES != 0 {
                reaching = [order.len() - passed - left, left];
            }
            let part = usize::from(parts[row_of(entry)] & 1);
            left -= part;
            visit(row_of(entry), sizes[part] as f64 / reaching[part] as f64);
        }
    }

    /// The norm of each row, to which `add` brings one value after another.
    pub fn norms(
        &self,
        split: Split,
        add: impl Fn(f64, f64) -> f64,
        exec: Exec,
    ) -> Result<Vec<f64>> {
        let mut norms = memory::filled(0.0, split.parts.len())?;
        for j in 0..self.orders.len() {
            exec.check()?;
            self.walk(j, split, |row, value| norms[row] = add(norms[row], value));
        }
        Ok(norms)
    }

    /// The values of some rows, row after row.
    pub fn gather(&self, split: Split, rows: &[usize], exec: Exec) -> Result<Vec<f64>> {
        let (d, mut places) = (self.orders.len(), memory::filled(u32::MAX, split.parts.len())?);
        rows.iter().zip(0..).for_each(|(&row, place)| places[row] = place);
        let mut values = memory::filled(0.0, rows.len() * d)?;
        for j in 0..d {
            exec.check()?;
            self.walk(j, split, |row, value| {
                if places[row] != u32::MAX {
                    values[places[row] as usize * d + j] = value;
                }
            });
        }
        Ok(values)
    }
}
