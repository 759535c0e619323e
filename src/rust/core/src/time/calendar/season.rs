//! The parts of the year and of the week in which a record has rows.
//!
//! Years start in March here. A leap day then comes last, and every date keeps its place.

use std::f64::consts::TAU;

use super::steps::longest_by_chance;
use crate::{memory, Result};

/// The mean length of a year of the Gregorian calendar, in days.
pub const YEAR: f64 = 365.2425;
/// A part of the year that never has a row is a closed season, from this many days. The longest
/// holidays of a market are shorter.
const LEAST_SEASON: f64 = 10.0;

/// The first of March in a year.
pub fn march_first(year: f64) -> f64 {
    let leap_days = (year / 4.0).floor() - (year / 100.0).floor() + (year / 400.0).floor();
    365.0 * year + leap_days - 719_468.0
}

/// The year of the last first of March, and the days since then, which are the day's *phase*.
pub fn split(day: f64) -> (f64, f64) {
    // The calendar strays from its mean by under two days, so this is right or one too late.
    let late = ((day + 719_470.0) / YEAR).floor();
    let year = if march_first(late) > day { late - 1.0 } else { late };
    (year, day - march_first(year))
}

/// The day of the year, from 0 for the first of March.
pub fn phase_day(day: f64) -> usize {
    (split(day).1 as usize).min(365)
}

/// The nearest shift that keeps the day of the week and the time of day.
pub fn whole_weeks(days: f64) -> f64 {
    7.0 * (days / 7.0).round()
}

pub struct Season {
    /// The phases of the rows on either side of each closed part. One may pass the year's end.
    closed: Vec<[f64; 2]>,
    step: f64,
    /// The longest stretch without a row, once all years are laid on one.
    pub longest_hole: f64,
}

impl Season {
    /// `days` are distinct. Irregular ones leave holes by chance, and those are not closed.
    pub fn new(days: &[f64], step: f64, is_regular: bool) -> Result<Season> {
        let mut phases = memory::collect(days.iter().map(|&day| split(day).1))?;
        phases.sort_unstable_by(f64::total_cmp);
        let ends = |i: usize| [phases[i], phases.get(i + 1).copied().unwrap_or(phases[0] + YEAR)];
        let holes = (0..phases.len()).map(ends);
        let chance = longest_by_chance(YEAR / days.len() as f64, days.len());
        let least = LEAST_SEASON.max(if is_regular { 1.5 * step } else { chance });
        // A record that has passed a hole just once may only have had an outage.
        let span = days[days.len() - 1] - days[0];
        let is_outage = |hole: f64| hole < YEAR / 2.0 && span > YEAR && span + hole < 1.9 * YEAR;
        let is_closed = |[from, to]: &[f64; 2]| to - from > least && !is_outage(to - from);
        let closed = memory::gather(holes.clone().filter(is_closed))?;
        let longest_hole = holes.map(|[from, to]| to - from).fold(0.0, f64::max);
        Ok(Season { closed, step, longest_hole })
    }

    /// The days of a year that are open.
    pub fn length(&self) -> f64 {
        // A leap day is there in one year of four.
        let end = |last: f64| if last >= 365.0 { YEAR } else { last + self.step };
        YEAR - self.closed.iter().map(|&[from, to]| to - end(from)).sum::<f64>()
    }

    /// Whether some time of a [`phase_day`] is open.
    pub fn has_day(&self, day: usize) -> bool {
        let holds = |[from, to]: [f64; 2], start: f64| from < start && start + 1.0 <= to + 1e-6;
        let starts = [day as f64, day as f64 + YEAR];
        !self.closed.iter().any(|&ends| starts.iter().any(|&start| holds(ends, start)))
    }

    pub fn is_open(&self, day: f64) -> bool {
        self.closed.is_empty() || self.has_day(phase_day(day))
    }

    /// Whether some days are spread as if over five sixths of the open season or less. A year and a
    /// half, whose unevenness is another matter, are spread over nine tenths.
    pub fn is_patchy(&self, days: &[f64]) -> bool {
        // Half months, or parts that hold three steps.
        let parts = (YEAR / (3.0 * self.step)).clamp(1.0, 24.0).floor();
        let mut counts = [0.0; 24];
        days.iter().for_each(|&day| counts[phase_day(day) * parts as usize / 366] += 1.0);
        let pairs: f64 = counts.iter().map(|count| count * (count - 1.0)).sum();
        self.length() * pairs > 1.2 * (days.len() as f64).powi(2) * YEAR / parts
    }

    /// Whether the mean of some days on the circle of the year is far from that of the open
    /// season. At this distance an event that keeps to one season is miscounted by up to a fifth.
    pub fn is_uneven(&self, days: &[f64]) -> bool {
        let angle = |phase: f64| TAU * phase / YEAR;
        let departure = |wave: fn(f64) -> f64, integral: fn(f64) -> f64| {
            let closed = self.closed.iter().map(|&[from, to]| {
                integral(angle(to - self.step / 2.0)) - integral(angle(from + self.step / 2.0))
            });
            let seen: f64 = days.iter().map(|&day| wave(angle(split(day).1))).sum();
            seen / days.len() as f64 + closed.sum::<f64>() / angle(self.length())
        };
        // Rows that are months apart say nothing of the seasons between them.
        let is_dense = self.longest_hole < YEAR / 8.0 || !self.closed.is_empty();
        is_dense && departure(f64::cos, f64::sin).hypot(departure(f64::sin, |a| -a.cos())) > 0.1
    }
}

/// The week in slots of a step, or of a day if that is shorter.
pub struct Week {
    start: f64,
    /// Whether each has at least half as many rows as is usual. None are listed if all do.
    open: Vec<bool>,
}

impl Week {
    pub fn new(days: &[f64], step: f64) -> Result<Week> {
        let (mut week, slots) =
            (Week { start: days[0], open: Vec::new() }, (7.0 / step.min(1.0)).round() as usize);
        if step > 6.0 || days[days.len() - 1] - days[0] < 28.0 || slots > 16 * days.len() {
            return Ok(week);
        }
        let mut counts = memory::filled(0.0, slots)?;
        days.iter().for_each(|&day| counts[week.slot(day, slots)] += 1.0);
        let usual = counts.iter().map(|count| count * count).sum::<f64>() / days.len() as f64;
        if counts.iter().any(|&count| count < usual / 2.0) {
            week.open = memory::collect(counts.iter().map(|&count| count >= usual / 2.0))?;
        }
        Ok(week)
    }

    fn slot(&self, day: f64, slots: usize) -> usize {
        ((day - self.start) / 7.0 * slots as f64).round() as usize % slots
    }

    pub fn closes(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn is_open(&self, day: f64) -> bool {
        !self.closes() || self.open[self.slot(day, self.open.len())]
    }

    /// In days, if some slots are closed.
    pub fn slot_length(&self) -> Option<f64> {
        self.closes().then(|| 7.0 / self.open.len() as f64)
    }

    /// The share of its steps that have rows.
    pub fn share(&self, step: f64) -> f64 {
        let open = self.open.iter().filter(|&&open| open).count() as f64;
        if self.closes() {
            open * step / 7.0
        } else {
            1.0
        }
    }
}

#[test]
fn each_day_of_four_centuries_has_its_year_and_phase() {
    // 1 March 1970 is day 59.
    let mut day = 59.0;
    for year in 1970..2371 {
        let next = year + 1;
        let is_leap = next % 4 == 0 && (next % 100 != 0 || next % 400 == 0);
        for phase in 0..365 + i32::from(is_leap) {
            assert_eq!(split(day + 0.5), (f64::from(year), f64::from(phase) + 0.5));
            assert_eq!(split(day - 146_097.0), (f64::from(year - 400), f64::from(phase)));
            day += 1.0;
        }
    }
}
