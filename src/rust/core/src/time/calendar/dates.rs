//! The days on which a regular record would have rows, in any year.

use std::ops::Range;

use super::season::{march_first, phase_day, split};
use super::{is_like, Calendar};
use crate::{memory, sort, Error, Exec, Result};

const SECONDS: f64 = 86_400.0;
/// The phase of the first of January.
const NEW_YEAR: f64 = 306.0;

pub struct Dates<'a> {
    pub calendar: &'a Calendar,
    /// Rows lie a whole number of spacings from the origin, unless there is a pattern.
    origin: f64,
    spacing: f64,
    /// The phases of one year's rows, where those follow the months. The last day of February is
    /// day 365 in all years.
    pattern: Vec<f64>,
    is_holiday: [bool; 366],
}

impl<'a> Dates<'a> {
    pub fn new(calendar: &'a Calendar) -> Result<Dates<'a>> {
        let (days, step) = (&calendar.days, calendar.step);
        let mut usual = days.windows(2).filter(|pair| is_like(pair[1] - pair[0], step));
        let mut waits = memory::gather(usual.clone().map(|pair| pair[1] - pair[0]))?;
        waits.sort_unstable_by(f64::total_cmp);
        let wait = |share: f64| *waits.get((share * waits.len() as f64) as usize).unwrap_or(&step);
        // Readings that are a little early or late still mean a whole part or number of days.
        let meant = if step < 1.0 { step.recip().round().recip() } else { step.round() };
        let is_meant = (meant - wait(0.5)).abs() <= wait(0.9) - wait(0.1);
        let spacing =
            calendar.week.slot_length().unwrap_or(if is_meant { meant } else { wait(0.5) });
        // Months, their thirds and years differ in length by a day or more.
        let follows_months = wait(0.9) - wait(0.1) > 0.9;
        Ok(Dates {
            calendar,
            origin: usual.next_back().map_or(days[0], |pair| pair[1]),
            spacing: (spacing * SECONDS).round().max(1.0) / SECONDS,
            pattern: if follows_months { fullest_year(days)? } else { Vec::new() },
            is_holiday: holidays(calendar)?,
        })
    }

    /// Whether nine in ten of the record's waits are whole spacings. Those of three readings at 7,
    /// 14 and 21 hours are not, and new dates would not keep to them.
    pub fn is_faithful(&self) -> bool {
        let days = &self.calendar.days;
        let spacings = days.windows(2).map(|pair| (pair[1] - pair[0]) / self.spacing);
        let whole = spacings.filter(|count| (count - count.round()).abs() < 0.25).count();
        !self.pattern.is_empty() || 10 * whole >= 9 * (days.len() - 1)
    }

    /// So many calendar years, from the first that starts after a day.
    pub fn following(day: f64, years: f64) -> Range<f64> {
        let (year, phase) = split(day);
        let first = if phase < NEW_YEAR { year } else { year + 1.0 };
        march_first(first) + NEW_YEAR..march_first(first + years) + NEW_YEAR
    }

    /// Visits the days of a span in turn.
    pub fn each(&self, span: Range<f64>, visit: &mut dyn FnMut(f64) -> Result<()>) -> Result<()> {
        if !self.pattern.is_empty() {
            for year in split(span.start).0 as i64..=split(span.end).0 as i64 {
                let [start, end] = [year, year + 1].map(|year| march_first(year as f64));
                let day = |phase: &f64| (start + phase).min(end - 1.0 + phase.fract());
                let mut days = self.pattern.iter().map(day).filter(|day| span.contains(day));
                days.try_for_each(&mut *visit)?;
            }
            return Ok(());
        }
        // The slack keeps a row at midnight in its own year.
        let place = |day: f64| ((day - self.origin) / self.spacing - 1e-4).ceil() as i64;
        let days = (place(span.start)..place(span.end)).map(|place| {
            (self.origin * SECONDS + place as f64 * (self.spacing * SECONDS).round()) / SECONDS
        });
        days.filter(|&day| self.is_open(day)).try_for_each(visit)
    }

    /// Of the days of a span, which must have some.
    pub fn count(&self, span: Range<f64>, exec: Exec) -> Result<usize> {
        let mut count = 0;
        self.each(span, &mut |_| {
            count += 1;
            exec.check()
        })?;
        Some(count).filter(|&count| count > 0).ok_or(Error::Impossible)
    }

    fn is_open(&self, day: f64) -> bool {
        let Calendar { season, week, holidays, .. } = self.calendar;
        let is_holiday = || self.is_holiday[phase_day(day)];
        week.is_open(day) && season.is_open(day) && (*holidays == 0 || !is_holiday())
    }
}

fn fullest_year(days: &[f64]) -> Result<Vec<f64>> {
    let year_from = |&day: &f64| {
        let [start, end] = [0.0, 1.0].map(|more| march_first(split(day).0 + more));
        let before = |limit: f64| days.partition_point(|&other| other < limit);
        (&days[before(start)..before(end)], start, end)
    };
    let Some((own, start, end)) = days.iter().map(year_from).max_by_key(|year| year.0.len()) else {
        return Ok(Vec::new());
    };
    let phase = |&day: &f64| if day >= end - 1.0 { 366.0 + day - end } else { day - start };
    memory::collect(own.iter().map(phase))
}

/// Many holidays move, so the days of the year that most often lack their rows stand for them all.
fn holidays(calendar: &Calendar) -> Result<[bool; 366]> {
    let mut counts = [0_usize; 366];
    calendar.days.iter().for_each(|&day| counts[phase_day(day)] += 1);
    let is_open = |&phase: &usize| calendar.season.has_day(phase);
    let mut is_holiday = [false; 366];
    let rarest = sort::order(365, &|a, b| counts[a].cmp(&counts[b]))?.into_iter().filter(is_open);
    rarest.take(calendar.holidays).for_each(|phase| is_holiday[phase] = true);
    Ok(is_holiday)
}
