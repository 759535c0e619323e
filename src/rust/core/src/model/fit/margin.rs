//! The law of one variable: its observed values, and a fitted law in place of the largest.
//!
//! A *rarity* is minus the log of the chance of being above a value.

use super::extent::{extent, Beyond};
use super::ranks::{falling, own_parts};
use super::recording::Recording;
use super::top::{rounding_of, Top};
use crate::data::ties::ties;
use crate::model::tails::pooling::Station;
use crate::model::tails::{Curve, Parameters};
use crate::time::change::{Climate, Response};
use crate::time::replicates::{part_at, Rows, Sums, PARTS};
use crate::{memory, Column, Result};

/// The parts of the values are counted up to every so many.
const STRIDE: usize = 1024;

/// For annual maxima, the log of the factor by which other stations multiply the prior of the
/// shape. Other values have none.
pub type Pooled<'a> = Option<&'a [f64]>;

/// What a margin in another climate knows besides.
struct Moved {
    recording: Recording,
    response: Response,
    /// By how much more each replicate's slope raises the values.
    rises: Sums,
}

impl Moved {
    fn raised(&self, value: f64, rows: Rows, sign: f64) -> f64 {
        match rows {
            Rows::All => value,
            Rows::Replicate(half) => self.response.raised(value, sign * self.rises[half]),
        }
    }
}

pub struct Margin {
    /// Falling. In another climate they are exact, and every method rounds what it takes or gives.
    values: Vec<f64>,
    /// The row of each, and its part of the record.
    rows: Vec<usize>,
    parts: Vec<u8>,
    /// How many values of each part come before every `STRIDE`-th.
    before: Vec<Sums>,
    /// The positions of the ties that hold so many values that no quantile can cut them.
    atoms: Vec<std::ops::Range<usize>>,
    top: Option<Top>,
    moved: Option<Moved>,
    pub beyond: Beyond,
    pub is_of_maxima: bool,
}

impl Margin {
    /// `times` says at what share of the record each row lies.
    pub fn new(column: &Column, times: &[f64], pooled: Pooled) -> Result<Margin> {
        Margin::fit(column, times, pooled, None)
    }

    /// That of one variable in a climate.
    pub fn in_climate(
        climate: &Climate,
        j: usize,
        times: &[f64],
        pooled: Pooled,
    ) -> Result<Margin> {
        let (recording, exact) = Recording::read(climate, j, times, pooled.is_some())?;
        let trend = climate.trends[j];
        let rises = std::array::from_fn(|half| trend.errors[half] * (climate.at - trend.centre));
        let moved = Moved { recording, response: trend.response, rises };
        Margin::fit(&Column::Real(&exact), times, pooled, Some(moved))
    }

    fn fit(column: &Column, times: &[f64], pooled: Pooled, moved: Option<Moved>) -> Result<Margin> {
        let order = falling(column, times)?;
        let values = memory::collect(order.iter().map(|entry| entry.0))?;
        // Maxima have no runs to measure, and stations must have each year in the same part.
        let parts = match pooled {
            Some(_) => memory::collect(order.iter().map(|entry| part_at(times[entry.1]) as u8))?,
            None => own_parts(&order, times)?,
        };
        let mut counts = [0.0; PARTS];
        let mut before = memory::collect([counts].into_iter())?;
        for stretch in parts.chunks_exact(STRIDE) {
            stretch.iter().for_each(|&part| counts[usize::from(part)] += 1.0);
            memory::push(&mut before, counts)?;
        }
        // A tie is an atom if it adds a quarter to the values above it, and more than chance would.
        // A tie at the top is censored: it stands for values that differ.
        let is_atom = |tie: &std::ops::Range<usize>| tie.start > 0 && tie.len() > tie.start / 4 + 5;
        let atoms = memory::gather(ties(&values).filter(is_atom))?;

        let (count, own) = extent(&values, &parts, pooled.is_some())?;
        let given = moved.as_ref().map(|moved| moved.recording.beyond);
        let beyond = given.filter(|&given| given != Beyond::Tail).unwrap_or(own);
        let top = match (beyond, pooled) {
            (Beyond::Tail, Some(pooled)) => Some(Top::of_maxima(&values, &parts, count, pooled)?),
            (Beyond::Tail, None) => Some(Top::of_excesses(&values, &parts, count)?),
            _ => None,
        };
        Ok(Margin {
            values,
            rows: memory::collect(order.iter().map(|entry| entry.1))?,
            parts,
            before,
            atoms,
            top,
            moved,
            beyond,
            is_of_maxima: pooled.is_some(),
        })
    }

    pub fn size(&self) -> usize {
        self.values.len()
    }

    /// The rows that have a value, from the largest.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    pub fn largest(&self) -> f64 {
        self.recorded(self.values[0], Rows::All)
    }

    /// One of the margin's own values, as it would be recorded in the climate of some rows.
    #[inline]
    fn recorded(&self, value: f64, rows: Rows) -> f64 {
        self.moved
            .as_ref()
            .map_or(value, |moved| moved.recording.record(moved.raised(value, rows, 1.0)))
    }

    /// The inverse: what its own values must pass to be recorded as above one.
    fn edge(&self, value: f64, rows: Rows) -> f64 {
        let Some(moved) = self.moved.as_ref().filter(|moved| value < moved.response.cap) else {
            return value;
        };
        let under_cap = libm::nextafter(moved.response.cap, f64::MIN);
        moved.raised(moved.recording.edge(value).min(under_cap), rows, -1.0).min(under_cap)
    }

    pub fn parameters(&self) -> Option<Parameters> {
        self.top.as_ref().map(Top::parameters)
    }

    /// Those that its tail averages, each after its weight.
    pub fn curves(&self) -> &[(f64, Curve)] {
        self.top.as_ref().map_or(&[], Top::curves)
    }

    /// Where their law ends, or else the largest value.
    pub fn end(&self) -> f64 {
        self.recorded(self.top.as_ref().map_or(self.values[0], Top::end), Rows::All)
    }

    /// Of a law of maxima, many more draws from its posterior than the replicates have.
    pub fn draws(&self) -> Result<Option<Vec<Curve>>> {
        self.top.as_ref().and_then(|top| Some(top.maxima.as_ref()?.draws())).transpose()
    }

    /// How many values of each part are among the `count` largest.
    fn counts(&self, count: usize) -> Sums {
        let mut counts = self.before[count / STRIDE];
        let rest = &self.parts[count - count % STRIDE..count];
        rest.iter().for_each(|&part| counts[usize::from(part)] += 1.0);
        counts
    }

    /// The rarity of being among the `count` largest.
    pub fn rarity_of_count(&self, count: usize, rows: Rows) -> f64 {
        let all = (self.size() as f64 / count as f64).ln();
        if rows == Rows::All || count == 0 || count == self.size() {
            return all;
        }
        // Moving the log of the odds, rather than counting again, never empties a rare event.
        let share = count as f64 / self.size() as f64;
        let (above, sizes) = (self.counts(count), self.counts(self.size()));
        let gain = rows.total(&above) - share * rows.total(&sizes);
        (all.exp_m1() * (-gain / (count as f64 * (1.0 - share))).exp()).ln_1p()
    }

    pub fn rarity(&self, value: f64, rows: Rows) -> f64 {
        let value = self.edge(value, rows);
        match &self.top {
            Some(top) if value >= top.last => {
                self.rarity_of_count(top.count, rows) + top.rarity(value, rows)
            }
            _ => self.rarity_of_count(self.values.partition_point(|&other| other > value), rows),
        }
    }

    /// The rarity of each row of its own column, or NaN where that has no value.
    pub fn rarities(&self, column: &Column) -> Result<Vec<f64>> {
        // Nothing passes the largest value of a margin without a tail.
        let most = (2.0 * self.size() as f64).ln();
        let mut rarities = memory::filled(f64::NAN, column.rows())?;
        for tie in ties(&self.values) {
            let own = match tie.start > self.replaced() && self.moved.is_none() {
                true => self.rarity_of_count(tie.start, Rows::All),
                false => self.rarity(column.get(self.rows[tie.start]), Rows::All),
            };
            self.rows[tie]
                .iter()
                .for_each(|&row| rarities[row] = if own.is_finite() { own } else { most });
        }
        Ok(rarities)
    }

    /// How many of the largest values the tail replaces.
    pub fn replaced(&self) -> usize {
        self.top.as_ref().map_or(0, |top| top.count)
    }

    /// The least value that is passed with at most the chance `p`, in the fit to all rows.
    #[inline]
    pub fn value(&self, p: f64) -> f64 {
        self.value_with(p, Rows::All)
    }

    /// The same, with the tail of some rows.
    #[inline]
    pub fn value_with(&self, p: f64, rows: Rows) -> f64 {
        self.value_on(p, self.top.as_ref().and_then(|top| top.curve(rows)), rows)
    }

    /// The same, with a curve in place of the average, and in the climate of some rows.
    #[inline]
    pub fn value_on(&self, p: f64, curve: Option<Curve>, rows: Rows) -> f64 {
        let rank = p * self.size() as f64;
        let value = match &self.top {
            Some(top) if rank < top.count as f64 => {
                top.value(rank / top.count as f64, curve, &self.values[..top.count])
            }
            _ => self.values[(rank as usize).min(self.size() - 1)],
        };
        self.recorded(value, rows)
    }

    /// The mean of the values above one, which is that value itself if it is never passed.
    pub fn mean_beyond(&self, value: f64, rows: Rows) -> f64 {
        let Some(moved) = &self.moved else { return self.own_mean_beyond(value, rows) };
        let edge = self.edge(value, rows);
        let mean = self.own_mean_beyond(edge, rows);
        if mean > edge {
            moved.raised(mean, rows, 1.0).max(value)
        } else {
            value
        }
    }

    fn own_mean_beyond(&self, value: f64, rows: Rows) -> f64 {
        let count = self.values.partition_point(|&other| other > value);
        let sum = |from: usize| self.values[from..count].iter().sum::<f64>();
        match &self.top {
            Some(top) if value >= top.last => top.mean_beyond(value, rows),
            Some(top) => {
                (top.count as f64 * top.mean_beyond(top.last, rows) + sum(top.count)) / count as f64
            }
            None if count > 0 => sum(0) / count as f64,
            None => value,
        }
    }

    fn atom_at(&self, level: f64) -> Option<&std::ops::Range<usize>> {
        let rank = ((1.0 - level) * self.size() as f64).min(self.size() as f64 - 0.5);
        self.atoms.iter().find(|atom| atom.contains(&(rank as usize)))
    }

    /// The rarity of passing the quantile at a level. In an atom, only what is above it passes.
    pub fn rarity_of_level(&self, level: f64) -> f64 {
        let count = self.atom_at(level).map(|atom| atom.start);
        count.map_or(-(-level).ln_1p(), |count| self.rarity_of_count(count, Rows::All))
    }

    /// A level as it is reported. All of an atom has the level at which it starts.
    pub fn reported(&self, level: f64) -> f64 {
        self.atom_at(level).map_or(level, |atom| 1.0 - atom.end as f64 / self.size() as f64)
    }

    /// The observed quantile at a level.
    pub fn observed(&self, level: f64) -> f64 {
        // The slack keeps 1,000 × (1 − 0.9) from falling short of 100.
        let above = (self.size() as f64 * (1.0 - level) * (1.0 + 1e-10)) as usize;
        self.values.get(above).map_or(f64::NEG_INFINITY, |&value| self.recorded(value, Rows::All))
    }
}

/// What a column of maxima brings to a pool, if a law can be fitted to it. `years` numbers the year
/// of each row.
pub fn station(column: &Column, times: &[f64], years: &[usize]) -> Result<Option<Station>> {
    let order = falling(column, times)?;
    let values = memory::collect(order.iter().map(|entry| entry.0))?;
    let (count, Beyond::Tail) = extent(&values, &[], true)? else { return Ok(None) };
    Ok(Some(Station {
        values: rounding_of(&values, count)?.spread(&values, count)?,
        years: memory::collect(order[..count].iter().map(|entry| years[entry.1]))?,
    }))
}
