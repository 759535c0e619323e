//! Scores for the gaps of a variable, which have its seasons, its runs and its dependence on the
//! others.
//!
//! A gap borrows the same days of a like year. Those are moved by as much as the variable's best
//! neighbour differs between the two years, and are then bent to meet the gap's two ends. That is
//! conditional simulation by kriging (Journel, 1974), for an autoregression of order one.

use std::ops::RangeInclusive;

use super::template::{slope, Template};
use crate::time::calendar::{whole_weeks, YEAR};
use crate::{memory, normal, sort, Exec, Result};

/// A lender is chosen by so many variables. They are the same for all, so a row that is wholly
/// missing comes whole from one year.
const JUDGES: usize = 8;

pub fn fill_gaps(template: &mut Template, exec: Exec) -> Result<()> {
    let filled = exec.map(0..template.series.len(), |j| borrowed(template, j, exec))?;
    for (series, cells) in template.series.iter_mut().zip(filled) {
        for (row, score) in cells {
            (series.scores[row], series.rarities[row]) = (score, -normal::log_tail(score));
        }
    }
    Ok(())
}

/// Each row that lacks a value of a variable in its season, with a score.
fn borrowed(template: &Template, j: usize, exec: Exec) -> Result<Vec<(usize, f64)>> {
    let (series, n) = (&template.series[j], template.days.len());
    let is_gap =
        |&row: &usize| series.scores[row].is_nan() && series.is_in_season(template.days[row]);
    let mut filled = memory::gather((0..n).filter(is_gap).map(|row| (row, 0.0)))?;
    if filled.is_empty() {
        return Ok(filled);
    }
    let mut lender = Lender::new(template, j)?;
    let mut rest = &mut filled[..];
    while let Some(&(first, _)) = rest.first() {
        let length = rest.iter().zip(first..).take_while(|(cell, row)| cell.0 == *row).count();
        let (gap, later) = rest.split_at_mut(length);
        let miss = |lender: &mut Lender, row: Option<usize>| {
            let known = row.filter(|&row| !series.scores[row].is_nan());
            known.map_or(0.0, |row| series.scores[row] - lender.score(row))
        };
        lender.choose(first.max(1) - 1..=(first + length).min(n - 1));
        let before = miss(&mut lender, template.follows(first).then(|| first - 1));
        for cell in gap.iter_mut() {
            exec.check()?;
            cell.1 = lender.score(cell.0);
        }
        let end = Some(first + length).filter(|&end| end < n && template.follows(end));
        let after = miss(&mut lender, end);
        let (power, across) = (|steps: usize| series.memory.powf(steps as f64), length + 1);
        let weight =
            |k: usize| power(k) * (1.0 - power(2 * (across - k))) / (1.0 - power(2 * across));
        for (cell, k) in gap.iter_mut().zip(1..) {
            cell.1 += before * weight(k) + after * weight(across - k);
        }
        rest = later;
    }
    Ok(filled)
}

struct Lender<'a> {
    template: &'a Template,
    scores: &'a [f64],
    known: Vec<usize>,
    /// The other variables' scores, each with its slope, from the steepest.
    neighbours: Vec<(&'a [f64], f64)>,
    /// The row that is due to borrow, and the one that is due to lend to it.
    due: Option<[usize; 2]>,
}

impl<'a> Lender<'a> {
    fn new(template: &'a Template, j: usize) -> Result<Lender<'a>> {
        let scores = &template.series[j].scores[..];
        let others = template.series.iter().enumerate().filter(|other| other.0 != j);
        let with_slope = |other: &'a [f64]| (other, slope(other, scores).clamp(-1.0, 1.0));
        let mut neighbours = memory::gather(others.map(|other| with_slope(&other.1.scores)))?;
        sort::by(&mut neighbours, |a, b| b.1.abs().total_cmp(&a.1.abs()))?;
        let known = memory::gather((0..scores.len()).filter(|&row| !scores[row].is_nan()))?;
        Ok(Lender { template, scores, known, neighbours, due: None })
    }

    fn score(&mut self, row: usize) -> f64 {
        let Some(source) = self.source(row) else { return 0.0 };
        self.due = Some([row + 1, source + 1]);
        let change = |&(other, slope): &(&[f64], f64)| slope * (other[row] - other[source]);
        self.scores[source]
            + self.neighbours.iter().map(change).find(|c| !c.is_nan()).unwrap_or(0.0)
    }

    /// The rows of the same day in other years, from the nearest.
    fn same_days(&self, row: usize) -> impl Iterator<Item = usize> + 'a {
        let (template, days) = (self.template, &self.template.days);
        let years = ((days[days.len() - 1] - days[0]) / YEAR).min(200.0) as i32 + 1;
        let shifts = (1..=years).flat_map(|k| [k, -k]).map(|k| whole_weeks(f64::from(k) * YEAR));
        shifts.filter_map(move |by| template.row_at(days[row] + by))
    }

    fn is_known(&self, row: usize) -> bool {
        self.scores.get(row).is_some_and(|score| !score.is_nan())
    }

    /// For a gap with its two ends, the year that has all those rows and is most like it at the
    /// ends.
    fn choose(&mut self, rows: RangeInclusive<usize>) {
        let (start, length) = (*rows.start(), rows.end() - rows.start());
        let miss = |&source: &usize| -> f64 {
            let judges = self.template.series.iter().take(JUDGES).map(|series| &series.scores);
            let misses =
                judges.flat_map(|own| [0, length].map(|k| own[start + k] - own[source + k]));
            let known = misses.filter(|miss| !miss.is_nan());
            let (sum, count) =
                known.fold((0.0, 0.0), |(sum, n), miss| (sum + miss * miss, n + 1.0));
            sum / f64::max(count, 1.0)
        };
        let whole =
            self.same_days(start).filter(|&at| (at..=at + length).all(|r| self.is_known(r)));
        let best = whole.map(|source| (miss(&source), source)).min_by(|a, b| a.0.total_cmp(&b.0));
        self.due = best.map(|best| [start, best.1]);
    }

    /// The next row of the year that is lending, or else the same day of the nearest year that has
    /// it, or else any row.
    fn source(&self, row: usize) -> Option<usize> {
        let follows = |row: usize| self.template.follows(row);
        let due = self.due.filter(|due| due[0] == row).map(|due| due[1]);
        due.filter(|&due| self.is_known(due) && follows(due) == follows(row))
            .or_else(|| self.same_days(row).find(|&source| self.is_known(source)))
            .or_else(|| self.known.get(row % self.known.len().max(1)).copied())
    }
}
