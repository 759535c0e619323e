//! A path through the record: a matched block bootstrap (Carlstein and others, 1998) that keeps to
//! the seasons, like the nearest neighbours of Lall and Sharma (1996).
//!
//! The path follows the record. Once a day it is offered a row of another year, at the same time of
//! day and week and nearly the same time of year, and it moves there if the two are alike. Being
//! alike is mutual, so the path visits all rows equally often, and keeps the record's margins.

use std::mem::MaybeUninit;
use std::ops::Range;

use rand::{Rng, SeedableRng};

use super::rare::Episodes;
use super::template::Template;
use super::Years;
use crate::model::chance::Generator;
use crate::normal;
use crate::time::calendar::{phase_day, whole_weeks, Calendar, YEAR};
use crate::{memory, Exec, Result};

/// The mean length of a piece, in days. It holds a wet month whole, and leaves a year to chance.
const PIECE: f64 = 90.0;
/// Rows are alike in their scores, and in slow means of their mean and their largest score. These
/// are the time constants, in days, of means over about a month and a year. They carry wet years
/// and wild markets over a jump.
const MEMORIES: [f64; 2] = [15.0, 180.0];
const SLOW: usize = 2 * MEMORIES.len();
/// A row moves by at most a 35th of its season, and so by 10 days in a whole year. More would blur
/// the seasons. Half a week is always needed, to keep the weekday.
const SEASON_PARTS: f64 = 35.0;
/// Nor does it move further than gives a day so many rows to choose from.
const CHOICES: f64 = 50.0;
/// This many offers give each month about 20 that are under its bar.
const TRIAL_OFFERS: usize = 22_000;
/// Where the record breaks off, the path goes on from the best of so many offers.
const FORCED_OFFERS: usize = 8;

/// A day, less a little for rounding.
const DAY: f64 = 0.999;

pub struct Walk<'a> {
    template: &'a Template,
    /// For each row its scores, and then its slow means.
    states: Vec<f32>,
    /// Of the squared differences in the scores and in each slow mean, so that all count alike.
    weights: [f32; 1 + SLOW],
    /// For each month, the distance under which rows are alike.
    bars: [f32; 12],
    /// The path does not jump to or from a rare episode, unless the record breaks there.
    is_held: Vec<bool>,
    /// No row leads to the first day of the record, or to that after a long gap. An offer of one is
    /// always taken, which brings the path there as often as anywhere else.
    is_entry: Vec<bool>,
    /// For each day of the year, a code of which variables are in season.
    seasons: Option<[u64; 366]>,
    /// How far a row may move in the year, in days.
    window: f64,
}

impl<'a> Walk<'a> {
    pub fn new(template: &'a Template, episodes: &Episodes, calendar: &Calendar) -> Result<Self> {
        let mut is_held = memory::filled(false, template.days.len())?;
        episodes.list.iter().for_each(|episode| is_held[episode.rows.clone()].fill(true));
        let mut start = 0.0;
        let is_entry = memory::collect(template.days.iter().enumerate().map(|(row, &day)| {
            start = if template.follows(row) { start } else { day };
            day < start + DAY
        }))?;
        let seasons = || template.series.iter().filter_map(|series| series.season.as_ref());
        let code = |day: usize| {
            seasons().fold(0, |code: u64, own| code.wrapping_mul(3) ^ u64::from(own.has_day(day)))
        };
        let widest =
            (calendar.season.length() / SEASON_PARTS).min(3.5 * CHOICES * YEAR / calendar.span());
        let mut walk = Walk {
            template,
            states: states(template)?,
            weights: [1.0; 1 + SLOW],
            bars: [0.0; 12],
            is_held,
            is_entry,
            seasons: seasons().next().map(|_| std::array::from_fn(code)),
            window: widest.max(3.5),
        };
        walk.set_bars()?;
        Ok(walk)
    }

    fn set_bars(&mut self) -> Result<()> {
        let (days, mut rng) = (&self.template.days, Generator::seed_from_u64(0));
        let trials = memory::gather((0..TRIAL_OFFERS).filter_map(|_| {
            let row = rng.random_range(0..days.len());
            let other =
                self.offer(days[row], &mut rng).filter(|&other| self.may_swap(row, other))?;
            Some((month(days[row]), self.differences(row, other)))
        }))?;
        self.weights = std::array::from_fn(|part| {
            1.0 / trials.iter().map(|trial| trial.1[part]).sum::<f32>().max(1e-9)
        });
        let share = (self.template.step.max(1.0) / PIECE).min(0.5);
        for month in 0..12 {
            let own = trials.iter().filter(|trial| trial.0 == month);
            let mut distances = memory::gather(own.map(|trial| f64::from(self.weigh(trial.1))))?;
            distances.sort_unstable_by(f64::total_cmp);
            let bar = distances.get((share * distances.len() as f64) as usize);
            self.bars[month] = bar.map_or(0.0, |&bar| bar as f32);
        }
        Ok(())
    }

    fn differences(&self, a: usize, b: usize) -> [f32; 1 + SLOW] {
        let d = self.template.series.len();
        let [a, b] = [a, b].map(|row| &self.states[row * (d + SLOW)..][..d + SLOW]);
        let square = |(a, b): (&f32, &f32)| (a - b) * (a - b);
        std::array::from_fn(|part| match part {
            0 => a[..d].iter().zip(b).map(square).sum(),
            _ => square((&a[d + part - 1], &b[d + part - 1])),
        })
    }

    fn weigh(&self, differences: [f32; 1 + SLOW]) -> f32 {
        differences.iter().zip(self.weights).map(|(own, weight)| own * weight).sum()
    }

    fn may_swap(&self, a: usize, b: usize) -> bool {
        let days = &self.template.days;
        !self.is_held[a] && !self.is_held[b] && (days[a] - days[b]).abs() > YEAR / 2.0
    }

    /// The numbers of years by which a day lies after the record's rows.
    fn years_back(&self, day: f64) -> Range<i64> {
        let days = &self.template.days;
        let reach = self.window + self.template.step / 2.0;
        let first = ((day - days[days.len() - 1] - reach) / YEAR).ceil() as i64;
        first..(((day - days[0] + reach) / YEAR).floor() as i64).max(first).saturating_add(1)
    }

    /// A random row that could stand for a day, if the record has the one that is drawn.
    fn offer(&self, day: f64, rng: &mut Generator) -> Option<usize> {
        let years = rng.random_range(self.years_back(day)) as f64;
        let shift = years * YEAR + (self.window - 3.5) * rng.random_range(-1.0..1.0);
        self.template.row_at(day - whole_weeks(shift)).filter(|&row| self.shares_season(row, day))
    }

    fn shares_season(&self, row: usize, day: f64) -> bool {
        let is_same =
            |codes: &[u64; 366]| codes[phase_day(self.template.days[row])] == codes[phase_day(day)];
        self.seasons.as_ref().map_or(true, is_same)
    }

    /// Whether a row can stand for a day, when the row before it stood for the day `last`.
    fn goes_on(&self, row: usize, day: f64, last: f64) -> bool {
        let (days, step, slack) = (&self.template.days, self.template.step, self.template.slack());
        let Some(&own) = days.get(row) else { return false };
        let off = |cycle: f64| (day - own - ((day - own) / cycle).round() * cycle).abs();
        (own - days[row - 1] - (day - last)).abs() <= slack
            && off(YEAR) <= self.window + slack
            && (step > 0.9 || off(1.0) <= step / 2.0 + 1e-6)
            && self.shares_season(row, day)
    }

    /// A row for a day that the record cannot go on to. It should follow the row `after`, if any.
    fn restart(&self, day: f64, after: Option<usize>, rng: &mut Generator) -> usize {
        // The slow means would send the path to years like the record's last, and so favour those.
        let distance =
            |row: usize| after.map_or(0.0, |after| self.differences(after, row.max(1) - 1)[0]);
        let offers = (0..32 * FORCED_OFFERS).filter_map(|_| self.offer(day, rng));
        let best = offers.take(FORCED_OFFERS).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        best.unwrap_or_else(|| {
            let miss = |years: i64| {
                let wanted = day - (years as f64 * YEAR).round();
                let row = self.template.nearest(wanted);
                ((self.template.days[row] - wanted).abs(), row)
            };
            let misses = self.years_back(day).take(1000).map(miss);
            misses.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1)
        })
    }

    /// The path as runs of rows. It writes the `days` that they stand for.
    pub fn pieces(
        &self,
        years: &Years,
        days: &mut [MaybeUninit<f64>],
        rng: &mut Generator,
        exec: Exec,
    ) -> Result<Vec<Range<usize>>> {
        let (mut pieces, share) = (Vec::<Range<usize>>::new(), 1.0 / days.len() as f64);
        let (mut slots, mut last, mut due) = (days.iter_mut(), None, f64::MIN);
        let longest = self.template.step + self.template.slack();
        years.dates.each(years.span.clone(), &mut |day| {
            slots.next().expect("the days were counted").write(day);
            let mut row = match last {
                Some((row, then)) if self.goes_on(row + 1, day, then) => row + 1,
                Some((row, then)) if day - then <= longest => self.restart(day, Some(row), rng),
                _ => self.restart(day, None, rng),
            };
            match pieces.last_mut() {
                Some(piece) if piece.end == row => piece.end += 1,
                ended => {
                    exec.advance(share * ended.map_or(0, |piece| piece.len()) as f64);
                    memory::push(&mut pieces, row..row + 1)?;
                }
            }
            if day >= due {
                exec.check()?;
                due = day + DAY;
                let is_taken = |&other: &usize| {
                    let distance = || self.weigh(self.differences(row, other));
                    self.is_entry[other]
                        || (self.may_swap(row, other) && distance() <= self.bars[month(day)])
                };
                row = self.offer(day, rng).filter(is_taken).unwrap_or(row);
            }
            last = Some((row, day));
            Ok(())
        })?;
        Ok(pieces)
    }
}

fn month(day: f64) -> usize {
    phase_day(day) * 12 / 366
}

/// All dry days are alike, and so are all days out of season.
fn states(template: &Template) -> Result<Vec<f32>> {
    let d = template.series.len();
    let mut states = memory::filled(0.0, template.days.len() * (d + SLOW))?;
    for (j, series) in template.series.iter().enumerate() {
        let floor = normal::score_of_log(-series.floor);
        for (state, &score) in states.chunks_mut(d + SLOW).zip(&series.scores) {
            state[j] = if score.is_nan() { 0.0 } else { score.max(floor) as f32 };
        }
    }
    let mean = |scores: &[f32]| scores.iter().sum::<f32>() / d as f32;
    let largest = |scores: &[f32]| scores.iter().fold(0.0, |most, score| score.max(most));
    for at in 0..SLOW {
        let own = |state: &[f32]| {
            f64::from(if at % 2 == 0 { mean(&state[..d]) } else { largest(&state[..d]) })
        };
        let mut slow = states.chunks(d + SLOW).map(own).sum::<f64>() / template.days.len() as f64;
        let rate = -(-template.step / MEMORIES[at / 2]).exp_m1();
        for state in states.chunks_mut(d + SLOW) {
            slow += rate * (own(state) - slow);
            state[d + at] = slow as f32;
        }
    }
    Ok(states)
}
