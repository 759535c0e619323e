//! The record as new years are cut from it: in order of time, and with each value as its rarity.

use crate::model::fit::falling;
use crate::normal;
use crate::time::calendar::{phase_day, Calendar, Dates, Season};
use crate::{memory, sort, Block, Column, Exec, Result};

/// A hole of up to a week, or of three steps, is filled, so that it cuts no storm in two.
const LONGEST_HOLE: f64 = 7.0;

pub struct Series {
    /// By rank, with ties in a random order. NaN outside the variable's own season.
    pub rarities: Vec<f64>,
    /// The same as normal scores.
    pub scores: Vec<f64>,
    /// The rarity at which the lowest value ends. Up to there a day is dry.
    pub floor: f64,
    /// The correlation of one row's rarity with the next.
    pub memory: f64,
    /// If it is shorter than the table's.
    pub season: Option<Season>,
}

pub struct Template {
    /// Rising.
    pub days: Vec<f64>,
    pub step: f64,
    pub series: Vec<Series>,
}

impl Template {
    /// Of rows that share a day the first is taken, and rows without one are left out.
    pub fn new(
        data: &Block,
        times: &[f64],
        days: &[f64],
        dates: &Dates,
        exec: Exec,
    ) -> Result<Self> {
        let rows = rows_in_time(days, dates)?;
        let read = |column| Series::new(column, times, &rows, dates.calendar);
        Ok(Template {
            days: memory::collect(rows.iter().map(|row| row.0))?,
            step: dates.calendar.step,
            series: exec.map(data.columns().iter(), read)?,
        })
    }

    pub fn nearest(&self, day: f64) -> usize {
        let later = self.days.partition_point(|&other| other < day).min(self.days.len() - 1);
        later - usize::from(later > 0 && day - self.days[later - 1] < self.days[later] - day)
    }

    /// The row of a day, if there is one.
    pub fn row_at(&self, day: f64) -> Option<usize> {
        let is_near = |&row: &usize| {
            self.days.get(row).is_some_and(|own| (own - day).abs() <= self.step / 2.0)
        };
        // In a record without gaps, counting the steps spares the search.
        let counted = ((day - self.days[0]) / self.step + 0.5) as usize;
        Some(counted).filter(is_near).or_else(|| Some(self.nearest(day)).filter(is_near))
    }

    /// By how many days two waits may differ and still be alike: a weekend with two holidays.
    pub fn slack(&self) -> f64 {
        (self.step / 2.0).max(4.0)
    }

    /// Whether a row comes straight after the one before it.
    pub fn follows(&self, row: usize) -> bool {
        row > 0 && self.days[row] - self.days[row - 1] <= self.step + self.slack()
    }
}

/// Each day, with its row unless it lies in a short hole.
fn rows_in_time(days: &[f64], dates: &Dates) -> Result<Vec<(f64, Option<usize>)>> {
    let (step, mut rows) = (dates.calendar.step, Vec::<(f64, Option<usize>)>::new());
    let order = sort::order(days.len(), &|a, b| days[a].total_cmp(&days[b]))?;
    for row in order.into_iter().filter(|&row| days[row].is_finite()) {
        let wait = rows.last().map_or(step, |last| days[row] - last.0);
        let is_hole = wait > 1.5 * step && wait <= step + LONGEST_HOLE.max(3.5 * step);
        if is_hole && !dates.calendar.skips_holidays() {
            let hole = days[row] - wait + step / 2.0..days[row] - step / 2.0;
            dates.each(hole, &mut |day| memory::push(&mut rows, (day, None)))?;
        }
        if wait > 0.0 {
            memory::push(&mut rows, (days[row], Some(row)))?;
        }
    }
    Ok(rows)
}

impl Series {
    fn new(
        column: &Column,
        times: &[f64],
        rows: &[(f64, Option<usize>)],
        calendar: &Calendar,
    ) -> Result<Series> {
        let order = falling(column, times)?;
        let size = order.len() as f64;
        let mut chances = memory::filled(f64::NAN, column.rows())?;
        order
            .iter()
            .zip(0..)
            .for_each(|(own, rank)| chances[own.1] = (f64::from(rank) + 0.5) / size);
        let chance = |row: &(f64, Option<usize>)| row.1.map_or(f64::NAN, |row| chances[row]);
        let rarities = memory::collect(rows.iter().map(|row| -chance(row).ln()))?;
        let score = |chance: f64| if chance.is_nan() { chance } else { normal::score(chance) };
        let wet = order.partition_point(|own| own.0 > order[order.len() - 1].0);
        let known = memory::gather(rows.iter().filter(|row| chance(row) > 0.0).map(|row| row.0))?;
        Ok(Series {
            scores: memory::collect(rows.iter().map(|row| score(chance(row))))?,
            floor: (size / (wet as f64).max(0.25)).ln(),
            memory: slope(&rarities, &rarities[1.min(rarities.len())..]).clamp(0.0, 0.999),
            season: if known.len() < rows.len() { calendar.season_of(&known)? } else { None },
            rarities,
        })
    }

    /// All times of a day are in season, or none are.
    pub fn is_in_season(&self, day: f64) -> bool {
        self.season.as_ref().map_or(true, |season| season.has_day(phase_day(day)))
    }
}

/// Of the least squares line from `x` to `y`, where both are known. Zero if those are under 30.
pub fn slope(x: &[f64], y: &[f64]) -> f64 {
    let pairs = x.iter().zip(y).filter(|(x, y)| !(*x + *y).is_nan());
    let add = |s: [f64; 5], (x, y): (&f64, &f64)| {
        [s[0] + 1.0, s[1] + x, s[2] + y, s[3] + x * x, s[4] + x * y]
    };
    let [count, x, y, squares, products] = pairs.fold([0.0; 5], add);
    let slope = (count * products - x * y) / (count * squares - x * x);
    if count >= 30.0 && slope.is_finite() {
        slope
    } else {
        0.0
    }
}
