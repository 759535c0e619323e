//! A sample of pairs of variables, for the questions that go back to the rows.

use super::bits::Bits;
use super::exceedances::{Exceedance, Exceedances, ScoreSums};
use crate::{memory, Result};

/// The pairs of a group share their events, so more than this would add little.
const MOST_PAIRS: usize = 200;

pub struct Pairs(Vec<(u32, u32)>);

/// Over the pairs that are both high in one row: their number, and the sum of some quantity.
#[derive(Clone, Copy)]
pub struct JointSum {
    /// The position in [`Exceedances::rows`].
    pub at: usize,
    pub count: f64,
    pub sum: f64,
}

/// The pair of a set's members with this number, of as many as the square of its size.
pub fn pair_of(set: &[u32], at: usize) -> Option<(u32, u32)> {
    let (first, second) = (at / set.len(), at % set.len());
    (first < second).then(|| (set[first], set[second]))
}

impl Pairs {
    /// Some of the pairs that `pair` gives for the numbers below `count`, spread evenly.
    pub fn sample(count: usize, pair: impl Fn(usize) -> Option<(u32, u32)>) -> Result<Pairs> {
        // A prime step visits every number once, and the early ones are far apart.
        const STEP: u64 = 2_654_435_761;
        let order = (0..count as u64).map(|i| (i * STEP % count as u64) as usize);
        memory::gather(order.filter_map(pair).take(MOST_PAIRS)).map(Pairs)
    }

    pub fn one(i: u32, j: u32) -> Pairs {
        Pairs(vec![(i, j)])
    }

    pub fn distinct(mut self) -> Pairs {
        self.0.sort_unstable();
        self.0.dedup();
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn mean(&self, value: impl Fn(u32, u32) -> f64) -> f64 {
        self.0.iter().map(|&(i, j)| value(i, j)).sum::<f64>() / self.0.len() as f64
    }

    /// [`Exceedances::compare`] for each pair.
    pub fn compared<'a>(
        &'a self,
        exceedances: &'a Exceedances,
    ) -> impl Iterator<Item = (f64, [ScoreSums; 2])> + 'a {
        self.comparisons(exceedances).map(|own| own.2)
    }

    /// The same, each with its pair.
    pub fn comparisons<'a>(
        &'a self,
        exceedances: &'a Exceedances,
    ) -> impl Iterator<Item = (u32, u32, (f64, [ScoreSums; 2]))> + 'a {
        self.0.iter().filter_map(|&(i, j)| Some((i, j, exceedances.compare(i, j)?)))
    }

    /// From the pairs that can be compared, in the rows where the first of some pair is high. Those
    /// are few of all the extreme rows if the groups are many.
    pub fn by_row(
        &self,
        exceedances: &Exceedances,
        value: impl Fn(&Exceedance, &Exceedance) -> f32,
    ) -> Result<Vec<JointSum>> {
        let (mut firsts, mut high) =
            (memory::collect(self.0.iter().map(|pair| pair.0))?, Bits::default());
        firsts.sort_unstable();
        firsts.dedup();
        for i in firsts {
            high.insert(exceedances.variable(i).high.iter().map(|own| own.at as usize))?;
        }
        let mut rows = memory::gather(high.rows().map(|at| JointSum { at, count: 0.0, sum: 0.0 }))?;
        let position = high.counter()?;
        let compared = self.0.iter().filter(|&&(i, j)| exceedances.compare(i, j).is_some());
        for (a, b) in compared.flat_map(|&(i, j)| exceedances.joint(i, j)) {
            let row = &mut rows[position(a.at as usize)];
            (row.count, row.sum) = (row.count + 1.0, row.sum + f64::from(value(a, b)));
        }
        Ok(rows)
    }

    /// The standard deviation of the total of a quantity, less `mean` for each time that it occurs.
    /// The pairs of one row may depend on each other in any way.
    pub fn spread(&self, rows: &[JointSum], mean: f64, exceedances: &Exceedances) -> f64 {
        let squares = rows.iter().map(|row| row.sum - mean * row.count).map(|error| error * error);
        (self.mean(|i, j| exceedances.inflation(i, j)) * squares.sum::<f64>()).sqrt()
    }
}
