//! When a record has rows, and so how many make a year. Every period in years rests on this.
//!
//! Most rows of a *regular* record follow the last at one spacing. Such a record has a row at each
//! step of the seasons, days and hours that it covers at all, and any other hole is a gap that
//! would have held rows. Any other record is a list of events, and is counted over its years.
//! Times are in days from the start of 1970.

mod dates;
mod season;
mod steps;

pub use dates::Dates;
pub use season::{phase_day, whole_weeks, Season, YEAR};
pub use steps::{steps, Steps};

use self::season::Week;
use self::steps::usual_wait;
use crate::{memory, Result};

/// A record that is shorter than this has not shown its seasons. The slack is for a year that
/// lacks a few weeks.
const LEAST_SPAN: f64 = 0.9 * YEAR;
/// In a shorter record than this, the error from a part of a year is well within that of chance.
const EVEN_SPAN: f64 = 5.0 * YEAR;

/// What the dates of a table say.
pub struct Calendar {
    /// Distinct, and rising.
    days: Vec<f64>,
    /// The usual wait from one to the next.
    pub step: f64,
    pub is_regular: bool,
    pub season: Season,
    week: Week,
    /// How many days of a year are closed besides.
    holidays: usize,
    /// How many rows make a year.
    pub per_year: f64,
    /// The number of rows without a date.
    pub undated: usize,
    /// The day from which the rows have another spacing, if they keep to more than one.
    pub change: Option<f64>,
    /// Whether a fifth of the rows are missing in short holes, as calm or dry days may be.
    pub has_holes: bool,
}

/// The year of some of a table's rows, such as those in which a variable has a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Year {
    pub rows: f64,
    /// Whether they span too little time to show their seasons.
    pub is_short: bool,
    /// Whether parts of their season have hardly any, so that those may not belong to the record.
    pub is_patchy: bool,
    /// Whether they cover some seasons more often than others, over many years.
    pub is_uneven: bool,
    /// Whether they keep to a longer step than the table, or to fewer of its weekdays or hours. In
    /// a list of events, whether they lack a fifth of those of their own years.
    pub is_sparse: bool,
}

impl Calendar {
    /// `all` has each row's day, which may be missing. None unless two of them differ.
    pub fn new(all: &[f64]) -> Result<Option<Calendar>> {
        let mut days = memory::gather(all.iter().copied().filter(|day| day.is_finite()))?;
        let dated = days.len();
        days.sort_unstable_by(f64::total_cmp);
        days.dedup();
        if days.len() < 2 {
            return Ok(None);
        }
        let waits = memory::collect(days.windows(2).map(|pair| pair[1] - pair[0]))?;
        let (step, change) = (step_of(&waits)?, change_of_spacing(&waits).map(|at| days[at]));
        let usual = waits.iter().filter(|&&wait| is_like(wait, step)).count();
        let is_regular = change.is_none() && 2 * usual >= waits.len();
        let (season, week) = (Season::new(&days, step, is_regular)?, Week::new(&days, step)?);

        let per_row = YEAR / span_of_events(&waits, season.longest_hole);
        let (mut per_year, mut holidays) = (all.len() as f64 * per_row, 0);
        if is_regular {
            let steps = season.length() / step * week.share(step);
            let worked = if week.closes() { without_holidays(&days, steps)? } else { steps };
            holidays = ((1.0 - worked / steps) * season.length()).round() as usize;
            per_year = worked * dated as f64 / days.len() as f64;
            // Rows that lost their dates are still rows, and what they leave is no closed season.
            let undated = |day: &&f64| !day.is_finite();
            let ends = all.iter().take_while(undated).chain(all.iter().rev().take_while(undated));
            let within = all.len() - ends.count();
            if within > dated {
                per_year = per_year.max(within as f64 * per_row);
            }
        }
        let has_holes = is_regular
            && lacks_a_fifth(&waits, step, per_year * days.len() as f64 / all.len() as f64);
        let undated = all.len() - dated;
        Ok(Some(Calendar {
            days,
            step,
            is_regular,
            season,
            week,
            holidays,
            per_year,
            undated,
            change,
            has_holes,
        }))
    }

    /// The days from the first row to the end of the last.
    pub fn span(&self) -> f64 {
        self.days[self.days.len() - 1] - self.days[0] + self.step
    }

    /// Whether a day without a row is likely a holiday, as in trading days, and so no gap.
    pub fn skips_holidays(&self) -> bool {
        self.week.closes() && self.step > 0.9
    }

    /// The season of the rows at some `days`, if it lacks a week or more of the table's.
    pub fn season_of(&self, days: &[f64]) -> Result<Option<Season>> {
        let own = Calendar::new(days)?.filter(|own| own.span() >= LEAST_SPAN);
        Ok(own.map(|own| own.season).filter(|own| own.length() < self.season.length() - 7.0))
    }

    /// The year of all the table's rows.
    pub fn year(&self) -> Year {
        let is_short = self.span() < LEAST_SPAN;
        let is_judged = self.is_regular && !is_short;
        Year {
            rows: self.per_year,
            is_short,
            is_patchy: is_judged && self.season.is_patchy(&self.days),
            is_uneven: is_judged && self.span() >= EVEN_SPAN && self.season.is_uneven(&self.days),
            is_sparse: false,
        }
    }

    /// The year of the rows at some `days`. They may keep to a season, to some weekdays or to a
    /// longer step. Whatever else they lack is a gap, which changes nothing.
    pub fn year_of(&self, days: &[f64]) -> Result<Year> {
        let Some(own) = Calendar::new(days)?.filter(|own| own.span() >= LEAST_SPAN) else {
            return Ok(Year { is_short: true, ..self.year() });
        };
        let is_longer = own.step > self.step && !is_like(own.step, self.step);
        let week = (own.week.share(self.step) / self.week.share(self.step)).min(1.0);
        let mut is_sparse = self.is_regular && own.is_regular && (is_longer || week < 1.0);
        let rows = if is_longer && own.step == YEAR {
            own.per_year
        } else if !self.is_regular {
            let open = self.days.iter().filter(|&&day| own.season.is_open(day)).count();
            let rows = self.per_year * open as f64 / self.days.len() as f64;
            is_sparse = own.per_year < 0.8 * rows;
            rows
        } else if is_sparse && is_longer {
            own.per_year
        } else {
            let season = own.season.length() / self.season.length();
            self.per_year * season.min(1.0) * if is_sparse { week } else { 1.0 }
        };
        Ok(Year { rows, is_sparse, ..own.year() })
    }
}

/// Months, and days on which the clocks change, are within an eighth of their usual length.
fn is_like(wait: f64, step: f64) -> bool {
    (wait / step - 1.0).abs() < 0.125
}

/// Annual maxima come on any day of their season, but still once a year.
fn step_of(waits: &[f64]) -> Result<f64> {
    let median = *memory::copy(waits)?.select_nth_unstable_by(waits.len() / 2, f64::total_cmp).1;
    if is_like(median, YEAR) {
        return Ok(YEAR);
    }
    let usual = usual_wait(waits)?;
    if usual < 7.5 {
        return Ok(usual);
    }
    // Halves and thirds of months differ in length. A wait that is half again as long is a gap.
    let steps = waits.iter().filter(|&&wait| wait > usual / 1.5 && wait < 1.5 * usual);
    Ok(steps.clone().sum::<f64>() / steps.count() as f64)
}

/// The first wait of a second spacing, if each holds for a twentieth of the rows or of the time. A
/// spacing holds where 12 waits of 16 have it, as in trading days but not in three days a week.
fn change_of_spacing(waits: &[f64]) -> Option<usize> {
    let held = waits.chunks_exact(16).enumerate().filter_map(|(i, stretch)| {
        // One of any five waits must be among the 12.
        let holds = |&step: &f64| stretch.iter().filter(|&&wait| is_like(wait, step)).count() >= 12;
        stretch[..5].iter().copied().find(holds).map(|step| (16 * i, step))
    });
    let is_common = |step: f64| {
        let count = held.clone().filter(|other| is_like(other.1, step)).count() as f64;
        16.0 * count >= waits.len() as f64 / 20.0
            || 16.0 * count * step >= waits.iter().sum::<f64>() / 20.0
    };
    // Each spacing is judged once. No record has more than a few.
    let (mut seen, mut first) = (Vec::new(), None);
    for (at, step) in held.clone() {
        if seen.len() < 16 && !seen.iter().any(|&other| is_like(step, other)) {
            seen.push(step);
            // The last trading days of months are 28 to 33 days apart, and that is one spacing.
            let differs = |first: &mut f64| (step / *first).max(*first / step) > 4.0 / 3.0;
            if is_common(step) && differs(first.get_or_insert(step)) {
                let is_new = |wait: &&f64| is_like(**wait, step);
                let within = at + waits[at..].iter().take_while(|wait| !is_new(wait)).count();
                return Some(within - waits[..within].iter().rev().take_while(is_new).count());
            }
        }
    }
    None
}

/// What closes each week has holidays too. The years that lack no more than those tell how many.
fn without_holidays(days: &[f64], steps: f64) -> Result<f64> {
    let before = |year: usize| days.partition_point(|&day| day < days[0] + year as f64 * YEAR);
    let years = (((days[days.len() - 1] - days[0] + 7.0) / YEAR) as usize).min(days.len());
    let counts = (0..years).map(|year| (before(year + 1) - before(year)) as f64);
    let whole = memory::gather(counts.filter(|&count| count >= 0.9 * steps))?;
    Ok(if whole.is_empty() { steps } else { whole.iter().sum::<f64>() / whole.len() as f64 })
}

/// The days in which events were sought: from the first to the last, and one more wait or closed
/// season. Whole years are taken out of a wait that is too long to be chance.
fn span_of_events(waits: &[f64], longest_hole: f64) -> f64 {
    let count = waits.len() as f64;
    let longest = steps::longest_by_chance(waits.iter().sum::<f64>() / count, waits.len());
    let longest = longest.max(1.5 * YEAR);
    let sought = waits.iter().map(|&wait| if wait > longest { wait % YEAR } else { wait });
    let span: f64 = sought.sum();
    span + longest_hole.max(span / count)
}

/// A short hole is one of at most 31 steps or hours, so a night is one, and an outage is not. Nor
/// is a hole of over 100 days, such as a year that lacks its maximum.
fn lacks_a_fifth(waits: &[f64], step: f64, per_year: f64) -> bool {
    let short = waits.iter().filter(|&&wait| wait <= (31.0 * step.max(1.0 / 24.0)).min(100.0));
    per_year * short.clone().sum::<f64>() > 1.25 * YEAR * short.count() as f64
}
