//! New rows. Each tile has a generator of its own, so the number of threads changes nothing.

use std::mem::MaybeUninit;

use rand::{Rng, RngCore, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::SplitMix64;

use super::chance::{Draws, Effort, Generator, Particles, Region};
use super::copula::Subcopula;
use super::event::Event;
use super::{JointModel, Question, Units};
use crate::normal;
use crate::time::replicates::Rows;
use crate::{exec::tiles, memory, Error, Exec, Result};

const TILE: usize = 256;
/// A row in an event starts at a particle, and walks this far from it, which takes about eight
/// steps.
const WALK: usize = 24;

pub type Columns<'a, 'b> = &'a mut [&'b mut [MaybeUninit<f64>]];

impl JointModel<'_> {
    /// Fills a column for each variable, with rows in which the question's event happens.
    pub fn draw(&self, question: &Question, seed: u64, out: Columns, exec: Exec) -> Result<()> {
        let event = self.event(question, Rows::All)?.simplified()?.ok_or(Error::Impossible)?;
        let mut order = memory::gather(event.bounds().map(|bound| bound.variable))?;
        let is_free = |j: &usize| event.bounds().all(|bound| bound.variable != *j);
        let free = memory::gather((0..out.len()).filter(is_free))?;
        memory::extend(&mut order, free.into_iter())?;
        let copula = self.copula(exec)?;
        let joint = copula.select(order.iter().copied(), exec)?;
        let seed = SplitMix64::seed_from_u64(seed).next_u64();
        let count = out[0].len();
        let particles = particles_in(&joint, &event, count, seed, exec)?;

        let mut pieces = memory::collect(tiles(0..count, TILE).map(|rows| (rows, Vec::new())))?;
        for column in out.iter_mut() {
            for (piece, cells) in pieces.iter_mut().zip(column.chunks_mut(TILE)) {
                memory::push(&mut piece.1, cells)?;
            }
        }
        let fill = |(rows, mut cells): (std::ops::Range<usize>, Vec<&mut [MaybeUninit<f64>]>)| {
            exec.advance(rows.len() as f64 / count as f64);
            let mut rng = Generator::seed_from_u64(seed ^ (rows.start as u64 + 1));
            let states = states(&joint, particles.as_ref(), rows.len(), &mut rng)?;
            for (at, &j) in order.iter().enumerate() {
                let margin = &self.margins[j];
                // In short loops the processor works on several rows at once.
                let values = &mut [0.0; TILE][..rows.len()];
                let rows = values.iter_mut().zip(states.chunks(joint.cholesky.size));
                rows.for_each(|(value, state)| *value = joint.score(at, state));
                for value in values.iter_mut() {
                    *value = match question.units {
                        Units::Data => normal::tail(*value),
                        Units::Quantile => margin.reported(normal::tail(-*value)),
                        Units::Rarity => -normal::log_tail(*value),
                    };
                }
                if question.units == Units::Data {
                    values.iter_mut().for_each(|value| *value = margin.value(*value));
                }
                memory::write(cells[j], values.iter().copied());
            }
            Ok(())
        };
        exec.map(pieces.into_iter(), fill).map(drop)
    }
}

/// None if the event always happens.
fn particles_in<'a>(
    joint: &'a Subcopula<'a>,
    event: &'a Event,
    rows: usize,
    seed: u64,
    exec: Exec,
) -> Result<Option<Particles<'a>>> {
    if event.bounds().next().is_none() {
        return Ok(None);
    }
    let region = Region { joint, event };
    let size = rows.min((1 << 21) / region.size()).clamp(1 << 11, 1 << 16);
    let (effort, mut rng) =
        (Effort { seed, ..Effort::of(Rows::All) }, Generator::seed_from_u64(!seed));
    let draws = Draws::new(region, 4 * size, effort, &mut rng, exec)?;
    draws.into_event(size, &mut rng, exec)?.ok_or(Error::Impossible).map(Some)
}

/// States end to end. Given the start of one, which the event decides, the rest is normal.
fn states(
    joint: &Subcopula,
    particles: Option<&Particles>,
    count: usize,
    rng: &mut Generator,
) -> Result<Vec<f64>> {
    let mut states =
        memory::collect((0..count * joint.cholesky.size).map(|_| rng.sample(StandardNormal)))?;
    let Some(particles) = particles else {
        states.chunks_mut(joint.cholesky.size).for_each(|state| joint.cholesky.colour(state));
        return Ok(states);
    };
    let (region, width) = (particles.region, particles.region.size());
    let (mut trial, mut scratch) =
        (memory::filled(0.0, width)?, memory::filled(0.0, region.event.counted.len())?);
    for state in states.chunks_mut(joint.cholesky.size) {
        let start = &mut state[..width];
        start.copy_from_slice(
            &particles.states[rng.random_range(0..particles.len()) * width..][..width],
        );
        for step in 0..WALK {
            // Some short steps move the rows that sit in a narrow corner.
            let stride = particles.stride / if step % 4 == 3 { 4.0 } else { 1.0 };
            region.step(start, &mut trial, stride, rng, |trial| {
                region.standing(trial, region.event.at_least, &mut scratch).slack > 0.0
            });
        }
        joint.cholesky.whiten(start);
        joint.cholesky.colour(state);
    }
    Ok(states)
}
