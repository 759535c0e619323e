//! A variable's value at a rarity, in the fit to all rows or to a half.

use crate::model::Margin;
use crate::time::replicates::Rows;
use crate::{memory, Result};

pub struct Quantiles<'a> {
    margin: &'a Margin,
    rows: Rows,
    /// Rising rarities in these rows, each with the rarity of the same value in all rows.
    knots: Vec<[f64; 2]>,
}

impl<'a> Quantiles<'a> {
    pub fn new(margin: &'a Margin, rows: Rows) -> Result<Self> {
        let (mut knots, mut count) = (memory::filled([0.0f64; 2], 1)?, margin.size());
        while rows != Rows::All && count > margin.replaced().max(1) {
            count = (3 * count / 4).max(margin.replaced()).max(1);
            let [own, all] = [rows, Rows::All].map(|rows| margin.rarity_of_count(count, rows));
            let least = knots[knots.len() - 1][0] + 1e-9;
            memory::push(&mut knots, [own.max(least), all])?;
        }
        Ok(Quantiles { margin, rows, knots })
    }

    /// The least value that is at least so rare.
    pub fn at(&self, rarity: f64) -> f64 {
        self.margin.value_with(self.chance(rarity), self.rows)
    }

    /// The chance in all rows of what is so rare in these, but for the shape of their tail.
    pub fn chance(&self, rarity: f64) -> f64 {
        let at = self.knots.partition_point(|knot| knot[0] <= rarity).max(1);
        let low = self.knots[at - 1];
        let slope = self.knots.get(at).map_or(1.0, |high| (high[1] - low[1]) / (high[0] - low[0]));
        (-low[1] - slope * (rarity - low[0])).exp()
    }
}

/// Of the values that can be recorded, the one whose rarity is nearest. A cap is never passed, and
/// is the level of every rarity that it holds.
pub fn nearest(margin: &Margin, rarity: f64) -> f64 {
    let high = margin.value((-rarity).exp());
    let over = margin.rarity(high, Rows::All) - rarity;
    if !over.is_finite() {
        return high;
    }
    // Any lower value whose rarity is short by less than that is nearer, and the highest is
    // nearest.
    let [mut from, mut to] = [rarity - over.max(0.0), rarity];
    while to - from > 1e-6 && margin.value((-from).exp()) < high {
        let middle = (from + to) / 2.0;
        *(if margin.value((-middle).exp()) < high { &mut from } else { &mut to }) = middle;
    }
    margin.value((-from).exp())
}
