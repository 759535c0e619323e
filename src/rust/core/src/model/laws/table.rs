//! Rising functions as tables, since the model calls them millions of times.

use std::sync::OnceLock;

use crate::normal::{self, FARTHEST};
use crate::{memory, Result};

/// Values at even steps, joined by lines that go on past both ends.
pub struct Table {
    start: f64,
    per_unit: f64,
    values: Vec<f64>,
}

impl Table {
    fn new([start, end]: [f64; 2], per_unit: f64, value: impl FnMut(f64) -> f64) -> Result<Table> {
        let places = (0..((end - start) * per_unit) as usize).map(|i| start + i as f64 / per_unit);
        Ok(Table { start, per_unit, values: memory::collect(places.map(value))? })
    }

    /// A function of a normal score, from rising points (score, value) on it.
    pub fn through(points: &[(f64, f64)], per_unit: f64) -> Result<Table> {
        let mut next = 1;
        Table::new([-FARTHEST, FARTHEST], per_unit, |z| {
            while next + 1 < points.len() && points[next].0 < z {
                next += 1;
            }
            let (a, b) = (points[next - 1], points[next]);
            a.1 + (b.1 - a.1) * (z - a.0) / (b.0 - a.0)
        })
    }

    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let place = (x - self.start) * self.per_unit;
        let i = (place as usize).min(self.values.len() - 2);
        self.values[i] + (self.values[i + 1] - self.values[i]) * (place - i as f64)
    }
}

/// [`normal::score`] to within 2e-5, which is ample for the points of a sampled integral. All but
/// the outer 64ths come from a table, several times faster.
pub fn quick_scores() -> Result<impl Fn(f64) -> f64> {
    const ENDS: [f64; 2] = [1.0 / 64.0, 63.0 / 64.0];
    static TABLE: OnceLock<Table> = OnceLock::new();
    let table = once(&TABLE, || Table::new([ENDS[0], 1.0], 4096.0, normal::score))?;
    Ok(move |p: f64| if (ENDS[0]..ENDS[1]).contains(&p) { table.at(p) } else { normal::score(p) })
}

/// A continuous law, as the map between its values and the normal scores of the same quantiles.
pub struct Distribution {
    values: Table,
    scores: Table,
}

/// Tails that fall exponentially are about straight lines in this scale.
fn squash(x: f64) -> f64 {
    ((1.0 + 2.0 * x.abs()).sqrt() - 1.0).copysign(x)
}

impl Distribution {
    /// `score` must be finite over `range`.
    pub fn new(range: [f64; 2], score: impl Fn(f64) -> f64) -> Result<Distribution> {
        let stretch = |u: f64| u * (1.0 + u.abs() / 2.0);
        let scores = Table::new(range.map(squash), 256.0, |u| score(stretch(u)))?;
        let point = |(i, &z): (usize, &f64)| (z, stretch(scores.start + i as f64 / 256.0));
        let points = memory::collect(scores.values.iter().enumerate().map(point))?;
        Ok(Distribution { values: Table::through(&points, 64.0)?, scores })
    }

    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        self.values.at(score)
    }

    #[inline]
    pub fn score(&self, value: f64) -> f64 {
        self.scores.at(squash(value))
    }
}

/// What `cell` holds, built at the first call. No lock is held meanwhile, so a failure, an
/// interrupt or a fork leaves the cell usable.
pub fn once<T>(cell: &OnceLock<T>, build: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(built) => Ok(built),
        None => build().map(|built| cell.get_or_init(|| built)),
    }
}
