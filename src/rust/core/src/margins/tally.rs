//! Counts of a column in the classes of a ladder, and what they say about ranks.

use std::mem::MaybeUninit;

use super::mask::{not_at_most, positions, BATCH};
use super::{Ladder, Scale};
use crate::{memory, Column, Exec, Result};

/// The number of the column's non-missing values in each class. Counts of blocks add up.
pub fn tally(column: &Column, edges: &[f64], exec: Exec) -> Result<Vec<u32>> {
    let ladder = Ladder::new(edges)?;
    let mut counts = memory::filled(0, ladder.classes())?;
    column.scan(exec, |values| {
        ladder.classify(values, |_, class| counts[class] += 1);
        Ok(())
    })?;
    counts[0] = column.rows() as u32 - counts[1..].iter().sum::<u32>();
    counts.pop();
    Ok(counts)
}

/// The column's values strictly between `lower` and `upper`.
pub fn values_between(column: &Column, lower: f64, upper: f64, exec: Exec) -> Result<Vec<f64>> {
    let mut found = Vec::new();
    if lower < upper {
        column.scan(exec, |values| {
            memory::reserve(&mut found, values.len())?;
            for batch in values.chunks(BATCH) {
                let inside = positions(not_at_most(batch, lower)).map(|i| batch[i]);
                found.extend(inside.filter(|&value| value < upper));
            }
            Ok(())
        })?;
        found.shrink_to_fit();
    }
    Ok(found)
}

/// The `rank`-th largest of some values, counting from 1, or NaN if there are fewer.
pub fn nth_largest(values: &[f64], rank: usize) -> Result<f64> {
    if rank > values.len() {
        return Ok(f64::NAN);
    }
    let mut values = memory::collect(values.iter().copied())?;
    Ok(*values.select_nth_unstable_by(rank - 1, |a, b| b.total_cmp(a)).1)
}

/// The edges of a column and its counts over all rows.
#[derive(Clone, Copy)]
pub struct Tally<'a> {
    pub edges: &'a [f64],
    pub counts: &'a [f64],
}

/// Where an order statistic lies: it is `lower` if that equals `upper`, and otherwise the
/// `rank`-th largest of the values strictly between the two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    pub lower: f64,
    pub upper: f64,
    pub rank: f64,
}

impl Tally<'_> {
    /// The number of non-missing values.
    pub fn size(&self) -> f64 {
        self.counts.iter().sum()
    }

    /// For each class, the number of values in higher classes and the number in it.
    fn ranks(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + '_ {
        let mut above = self.size();
        self.counts.iter().map(move |&count| {
            above -= count;
            (above, count)
        })
    }

    /// For each class of the ladder, the least and greatest scaled Pareto value in it.
    pub fn bounds(&self, j: usize, scale: Scale) -> Result<Vec<[f64; 2]>> {
        let m = self.size();
        let mut bounds = memory::with_capacity(self.counts.len() + 1)?;
        bounds.extend(self.ranks().enumerate().map(|(class, (above, count))| {
            let fewest = if class % 2 == 1 { count } else { 1.0 };
            [count, fewest].map(|within| scale.apply(j, m / (above + within)))
        }));
        bounds.push([0.0; 2]);
        Ok(bounds)
    }

    /// Writes the Pareto value of each of `values`, which must be edges or missing.
    ///
    /// A value above the whole column has no rank. It gets m (x − min) / (max − min), where `range`
    /// holds the column's minimum and maximum: continuous, rising, and right for a Pareto column.
    pub fn to_pareto(
        &self,
        values: &[f64],
        range: [f64; 2],
        out: &mut [MaybeUninit<f64>],
    ) -> Result<()> {
        let m = self.size();
        let at_least = memory::collect(self.ranks().map(|(above, count)| above + count))?;
        let [min, max] = range.map(|end| end / 2.0);
        out.fill(MaybeUninit::new(1.0));
        Ladder::new(self.edges)?.classify(values, |i, class| {
            out[i].write(match at_least.get(class) {
                None => f64::NAN,
                Some(&count) if count > 0.0 => m / count,
                Some(_) if max > min => m * ((values[i] / 2.0 - min) / (max - min)),
                Some(_) => m,
            });
        });
        Ok(())
    }

    /// Locates the `rank`-th largest value, counting from 1. Past the last value it is −Inf.
    pub fn bracket(&self, rank: f64) -> Bracket {
        let found = self
            .ranks()
            .enumerate()
            .find(|(_, (above, count))| *above < rank && rank <= above + count);
        let Some((class, (above, _))) = found else {
            return Bracket { lower: f64::NEG_INFINITY, upper: f64::NEG_INFINITY, rank };
        };
        let lower = class.checked_sub(1).map_or(f64::NEG_INFINITY, |class| self.edges[class / 2]);
        let upper = self.edges.get(class / 2).copied().unwrap_or(f64::INFINITY);
        Bracket { lower, upper, rank: rank - above }
    }
}
