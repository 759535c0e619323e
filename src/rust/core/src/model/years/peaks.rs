//! New peaks for the rare episodes: rows of the model in which some variable passes their level.
//!
//! They are drawn a *turn* at a time, with one for each such row of the record. From the most
//! severe down, each takes the place of the most like row that is left. An episode's new peak is
//! the one in the place of its own. So a kind of event that lasts three rows gives an episode for
//! every third row of it in the model, as the waits between episodes assume.

use std::ops::Range;

use ndarray::aview1;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::rare::Episodes;
use super::template::Template;
use crate::exec::tiles;
use crate::model::chance::{meet_one, Generator, Region};
use crate::model::copula::Subcopula;
use crate::model::episodes::POOLED;
use crate::model::event::{Bound, Event};
use crate::model::severity::level_of;
use crate::normal;
use crate::{memory, sort, Exec, Result};

/// Rows are drawn so many at once, which outweighs the cost of setting up their law.
const BATCH: usize = 2048;
/// A pilot has so many episodes for each variable, and as many for few variables as for 16. That
/// gives each margin to about 5% at 100 years.
const PILOT_EPISODES: usize = 1024;
/// But it has at most so many rows and values, which take a few seconds.
const MOST_IN_PILOT: [usize; 2] = [1 << 17, 1 << 22];

/// For each turn and place, a severity and then each variable's rarity.
pub struct Peaks {
    batches: Vec<Vec<f32>>,
    turns_in_batch: usize,
    places: usize,
    width: usize,
}

impl Peaks {
    pub fn turns(&self) -> usize {
        self.batches.len() * self.turns_in_batch
    }

    /// The places of the episodes' peaks come first, so an episode's number is that of its place.
    pub fn get(&self, turn: usize, place: usize) -> &[f32] {
        let at = turn % self.turns_in_batch * self.places + place;
        &self.batches[turn / self.turns_in_batch][at * self.width..][..self.width]
    }

    /// A variable's rarity in every row that was drawn.
    pub fn rarities(&self, variable: usize) -> impl Iterator<Item = f64> + '_ {
        let rows = self.batches.iter().flat_map(|batch| batch.chunks(self.width));
        rows.map(move |row| f64::from(row[1 + variable]))
    }
}

pub struct Sampler<'a> {
    joint: &'a Subcopula<'a>,
    event: Event,
    episodes: usize,
    /// The rarities in each place, and the sum of their squares.
    places: Vec<(Vec<f32>, f32)>,
    /// Rows that are more severe than this, new or old, are matched as if they were not. A great
    /// storm then has the course of any of the record's greatest, and not always that of the first.
    ceiling: f32,
}

impl<'a> Sampler<'a> {
    pub fn new(joint: &'a Subcopula, template: &Template, episodes: &Episodes) -> Result<Self> {
        let score = normal::score_of_log(-episodes.level);
        let bounds =
            (0..template.series.len()).map(|variable| Bound { variable, score, side: 1.0 });
        let mut severities = memory::collect(episodes.list.iter().map(|own| own.severity))?;
        let ceiling = level_of(&mut severities, POOLED.min(episodes.list.len()) / 2) as f32;
        let mut places = memory::with_capacity(episodes.rare_rows.len())?;
        for &row in &episodes.rare_rows {
            let rarities = template.series.iter().map(|own| own.rarities[row].max(0.0) as f32);
            let scale = ceiling / rarities.clone().fold(ceiling, f32::max);
            let scaled = rarities.map(|rarity| scale * rarity);
            places.push((memory::collect(scaled.clone())?, scaled.map(|r| r * r).sum()));
        }
        Ok(Sampler {
            joint,
            event: Event { required: Vec::new(), counted: memory::collect(bounds)?, at_least: 1 },
            episodes: episodes.list.len(),
            places,
            ceiling,
        })
    }

    /// Peaks that are the same in every run.
    pub fn pilot(&self, exec: Exec) -> Result<Peaks> {
        let d = self.event.counted.len();
        let most = MOST_IN_PILOT[0].min(MOST_IN_PILOT[1] / d) / self.places.len().max(1);
        let turns = PILOT_EPISODES * d.max(16) / self.episodes.max(1);
        self.draw(turns.min(most).max(1), 0, exec)
    }

    /// At least so many turns.
    pub fn draw(&self, turns: usize, seed: u64, exec: Exec) -> Result<Peaks> {
        let (places, width) = (self.places.len(), self.event.counted.len() + 1);
        // A row of many variables is dear, so a batch then keeps fewer.
        let turns_in_batch = (BATCH.min(64 * BATCH / width) / places.max(1)).max(1);
        let batch = |own: Range<usize>| {
            let mut rng = Generator::seed_from_u64(seed ^ own.start as u64);
            let mut rows = self.rows(turns_in_batch * places, &mut rng, exec)?;
            for turn in rows.chunks_mut(places.max(1) * width) {
                self.assign(turn, exec)?;
            }
            exec.advance(own.len() as f64 / turns as f64);
            Ok(rows)
        };
        let batches = exec.map(tiles(0..turns, turns_in_batch), batch)?;
        Ok(Peaks { batches, turns_in_batch, places, width })
    }

    /// Each draw is made to pass the level in one variable, and is kept with a chance of one over
    /// the number in which it does (Karp and Luby, 1983).
    fn rows(&self, count: usize, rng: &mut Generator, exec: Exec) -> Result<Vec<f32>> {
        let (region, bounds) =
            (Region { joint: self.joint, event: &self.event }, &self.event.counted);
        let (d, any) = (bounds.len(), bounds.len() as f64 * normal::tail(bounds[0].score));
        let mut states = memory::filled(0.0, BATCH * region.size())?;
        let (mut scores, mut order) = (memory::filled(0.0, d)?, memory::collect(0..BATCH)?);
        let mut rows = memory::with_capacity(count * (d + 1))?;
        while rows.len() < count * (d + 1) {
            meet_one(region, &mut states, any, rng, exec)?;
            order.shuffle(rng);
            for state in order.iter().map(|&at| &states[at * region.size()..][..region.size()]) {
                let (most, mut passed) = (1.0 / rng.random::<f64>(), 0.0);
                let is_kept = |(j, score): (usize, &mut f64)| {
                    *score = self.joint.score(j, state);
                    passed += f64::from(*score > bounds[j].score);
                    passed <= most
                };
                if rows.len() < count * (d + 1) && scores.iter_mut().enumerate().all(is_kept) {
                    let largest = scores.iter().fold(f64::MIN, |most, &score| most.max(score));
                    rows.extend(
                        [largest].iter().chain(&scores).map(|&s| -normal::log_tail(s) as f32),
                    );
                }
            }
        }
        Ok(rows)
    }

    /// Puts the rows of a turn in the order of their places.
    fn assign(&self, turn: &mut [f32], exec: Exec) -> Result<()> {
        let width = self.event.counted.len() + 1;
        let (rows, mut left) = (memory::copy(turn)?, memory::collect(0..self.places.len())?);
        let row = |at: usize| &rows[at * width..][..width];
        let order = sort::order(left.len(), &|a, b| row(b)[0].total_cmp(&row(a)[0]))?;
        for own in order.into_iter().map(row) {
            exec.check()?;
            let (scale, mut best) = ((self.ceiling / own[0]).min(1.0), (0, f32::MAX));
            for (at, (rarities, squares)) in left.iter().map(|&at| &self.places[at]).enumerate() {
                // The squared distance, less a part that all places share.
                let distance = squares - 2.0 * scale * aview1(&own[1..]).dot(&aview1(rarities));
                best = if distance < best.1 { (at, distance) } else { best };
            }
            turn[left.swap_remove(best.0) * width..][..width].copy_from_slice(own);
        }
        Ok(())
    }
}
