//! Whole years: dated rows in which storms last and move.
//!
//! | Step | File |
//! |---|---|
//! | The record in order of time, as rarities, without its gaps | `template`, `gaps` |
//! | Its rare episodes | `rare` |
//! | A path through it, which now and then jumps to a like day of another year | `walk` |
//! | New peaks for the episodes, from the model | `peaks` |
//! | How an episode is moved to a new peak | `courses` |
//! | Back to the model's margins | `quantiles` |
//!
//! The seed fixes the path and the peaks. All else is fixed by the record, so a year has the same
//! law in a run of any length.

mod courses;
mod gaps;
mod peaks;
mod quantiles;
mod rare;
mod template;
mod walk;

use std::mem::MaybeUninit;
use std::ops::Range;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use self::courses::Courses;
use self::peaks::{Peaks, Sampler};
use self::quantiles::QuantileMap;
use self::rare::Episodes;
use self::template::Template;
use self::walk::Walk;
use super::chance::Generator;
use super::draw::Columns;
use super::episodes::Clusters;
use super::severity::{Clock, Known, Severities};
use super::{JointModel, Units};
use crate::time::calendar::Dates;
use crate::{memory, Exec, Result};

/// The periods between which most structures are designed.
const DESIGN_YEARS: [f64; 2] = [20.0, 100.0];

/// The wait for the median of the annual maxima.
const MEDIAN_YEARS: f64 = std::f64::consts::LOG2_E;

/// What to simulate. `days` and `clock` are those of the model's rows.
pub struct Years<'a> {
    pub dates: &'a Dates<'a>,
    pub days: &'a [f64],
    pub clock: &'a Clock<'a>,
    /// Each variable's own rows in a year.
    pub per_year: &'a [f64],
    pub span: Range<f64>,
    pub units: Units,
    pub seed: u64,
}

/// Where the path meets some `rows` of an episode, and how often it has before.
struct Visit {
    at: usize,
    rows: Range<usize>,
    episode: usize,
    turn: usize,
}

impl JointModel<'_> {
    /// Fills a column with the days of the span, and then one for each variable.
    pub fn draw_years(&self, years: &Years, out: Columns, exec: Exec) -> Result<()> {
        let mut template = Template::new(&self.data, self.times, years.days, years.dates, exec)?;
        gaps::fill_gaps(&mut template, exec)?;
        let episodes = Episodes::new(&template)?;
        let mut seeds = SplitMix64::seed_from_u64(years.seed);
        let mut rng = Generator::seed_from_u64(seeds.next_u64());
        let (days, columns) = out.split_at_mut(1);
        let walk = Walk::new(&template, &episodes, years.dates.calendar)?;
        let pieces = walk.pieces(years, days[0], &mut rng, exec.part(0.2))?;
        let visits = visits(&pieces, &episodes)?;

        let joint = self.copula(exec)?.select(0..self.margins.len(), exec)?;
        let sampler = Sampler::new(&joint, &template, &episodes)?;
        let turns = visits.iter().map(|visit| visit.turn + 1).max().unwrap_or(0);
        let peaks = sampler.draw(turns, seeds.next_u64(), exec.part(0.3))?;
        let pilot = sampler.pilot(exec.part(0.1))?;

        let share = 0.4 / columns.len() as f64;
        let fill = |(j, cells): (usize, &mut &mut [MaybeUninit<f64>])| {
            let mut courses = Courses::new(&template, &episodes, j)?;
            let known = courses.rarities.iter().filter(|rarity| !rarity.is_nan()).count();
            let turns = MEDIAN_YEARS * years.per_year[j] / known as f64;
            courses.sharpen(&pilot, turns, self.lengths(j, years)?)?;
            let map = QuantileMap::new(&courses, &pilot)?;
            let value = |rarity: f64| {
                let (margin, chance) = (&self.margins[j], map.chance(rarity));
                match years.units {
                    _ if rarity.is_nan() => rarity,
                    Units::Data => margin.value(chance),
                    Units::Quantile => margin.reported(1.0 - chance),
                    Units::Rarity => -chance.ln(),
                }
            };
            exec.advance(share);
            fill_column(cells, (&pieces, &visits), (&courses, &peaks), &value, exec)
        };
        exec.map(columns.iter_mut().enumerate(), fill).map(drop)
    }

    /// The mean lengths of an episode that a variable's return levels assume, at [`DESIGN_YEARS`]
    /// and at [`MEDIAN_YEARS`].
    fn lengths(&self, j: usize, years: &Years) -> Result<[f64; 2]> {
        let severity = self.margins[j].rarities(&self.data.columns()[j])?;
        let known = Known::among(&severity, self.times, Some(years.clock))?;
        let clusters = Clusters::new(&Severities::new(&severity, &known)?, f64::INFINITY)?;
        let length = |period: f64| {
            let log_rows = (period * years.per_year[j]).ln();
            (log_rows - clusters.rarity_for(log_rows, &|rarity| rarity)).exp()
        };
        Ok([DESIGN_YEARS.map(length).iter().product::<f64>().sqrt(), length(MEDIAN_YEARS)])
    }
}

fn visits(pieces: &[Range<usize>], episodes: &Episodes) -> Result<Vec<Visit>> {
    let (mut turns, mut visits) = (memory::filled(0, episodes.list.len())?, Vec::new());
    let mut start = 0;
    for piece in pieces {
        let first = episodes.list.partition_point(|episode| episode.rows.end <= piece.start);
        let met = episodes.list.iter().enumerate().skip(first);
        for (episode, own) in met.take_while(|(_, own)| own.rows.start < piece.end) {
            let rows = own.rows.start.max(piece.start)..own.rows.end.min(piece.end);
            let at = start + rows.start - piece.start;
            memory::push(&mut visits, Visit { at, rows, episode, turn: turns[episode] })?;
            turns[episode] += 1;
        }
        start += piece.len();
    }
    Ok(visits)
}

fn fill_column(
    cells: &mut [MaybeUninit<f64>],
    (pieces, visits): (&[Range<usize>], &[Visit]),
    (courses, peaks): (&Courses, &Peaks),
    value: &dyn Fn(f64) -> f64,
    exec: Exec,
) -> Result<()> {
    let ordinary = memory::collect(courses.rarities.iter().map(|&rarity| value(rarity)))?;
    let (mut start, mut moved) = (0, Vec::new());
    for piece in pieces {
        exec.check()?;
        memory::write(&mut cells[start..], ordinary[piece.clone()].iter().copied());
        start += piece.len();
    }
    for Visit { at, rows, episode, turn } in visits {
        exec.check()?;
        courses.moved(*episode, peaks.get(*turn, *episode), &mut moved)?;
        let own = &moved[rows.start - courses.episodes.list[*episode].rows.start..][..rows.len()];
        memory::write(&mut cells[*at..], own.iter().map(|&rarity| value(rarity)));
    }
    Ok(())
}
