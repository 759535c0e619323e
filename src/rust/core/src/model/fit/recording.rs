//! A variable's values in another climate, recorded as its own are.
//!
//! Moving rounded values would part their ties by the date alone, and leave them on no grid. So
//! each tie is first spread over the step that it stands for. The tail is fitted to those exact
//! values, and only what goes in or comes out is rounded.

use super::extent::{extent, Beyond};
use super::ranks::{falling, own_parts};
use super::rounding::{place_in_step, Rounding};
use super::top::rounding_of;
use crate::data::ties::ties;
use crate::time::change::Climate;
use crate::{memory, Column, Result};

pub struct Recording {
    /// The distinct values that were given, rising. There are none if they are not rounded.
    seen: Vec<f64>,
    /// From this value up they keep to the `rounding`. Lower ones may be finer, and keep to those
    /// seen.
    from: f64,
    rounding: Rounding,
    /// What the given values say of those above them.
    pub beyond: Beyond,
}

impl Recording {
    /// How a variable is recorded, and the exact value of each of its rows in a climate.
    pub fn read(
        climate: &Climate,
        j: usize,
        times: &[f64],
        are_maxima: bool,
    ) -> Result<(Recording, Vec<f64>)> {
        let column: &Column = &climate.given.columns()[j];
        let order = falling(column, times)?;
        let values = memory::collect(order.iter().map(|entry| entry.0))?;
        let (count, beyond) = extent(&values, &own_parts(&order, times)?, are_maxima)?;
        let (rounding, from) = match beyond {
            Beyond::Tail => (rounding_of(&values, count)?, *values.get(count).unwrap_or(&f64::MIN)),
            _ => (Rounding::None, f64::INFINITY),
        };
        let is_rounded =
            rounding != Rounding::None || matches!(beyond, Beyond::Cap | Beyond::Coarse);
        let seen = ties(&values).map(|tie| values[tie.start]);
        let mut seen = memory::gather(seen.filter(|value| is_rounded && value.is_finite()))?;
        seen.reverse();
        let recording = Recording { seen, from, rounding, beyond };

        let (mut exact, response) =
            (memory::filled(f64::NAN, column.rows())?, climate.trends[j].response);
        for tie in ties(&values) {
            let value = values[tie.start];
            let is_spread = is_rounded && value > response.floor && value < response.cap;
            let [low, high] = if is_spread { recording.step_of(value) } else { [value; 2] };
            for rank in tie.clone() {
                let (row, mut own) = (order[rank].1, value);
                if low < high {
                    own = low + (high - low) * place_in_step(rank, &tie, values.len());
                }
                exact[row] = climate.moved(j, row, own);
            }
        }
        Ok((recording, exact))
    }

    /// The ends of the numbers that a value which was seen stands for.
    fn step_of(&self, value: f64) -> [f64; 2] {
        let at = self.seen.partition_point(|&other| other < value);
        let gaps = [at.wrapping_sub(1), at + 1]
            .map(|i| self.seen.get(i).map(|other| (other - value).abs()));
        [(-1.0, gaps[0].or(gaps[1])), (1.0, gaps[1].or(gaps[0]))].map(|(side, gap)| {
            let step = Some(self.rounding.step(value, side)).filter(|&step| step > 0.0);
            value + side * gap.unwrap_or(0.0).min(step.unwrap_or(f64::MAX)) / 2.0
        })
    }

    /// The values seen on either side of a number, unless the rounding decides there. The lower one
    /// may equal it.
    fn between(&self, x: f64) -> Option<[f64; 2]> {
        let at = self.seen.partition_point(|&other| other <= x);
        Some([*self.seen.get(at.wrapping_sub(1))?, *self.seen.get(at)?]).filter(|_| x < self.from)
    }

    /// The value that a number is recorded as. Where that was seen, it is that very number.
    pub fn record(&self, x: f64) -> f64 {
        if let Some([low, high]) = self.between(x) {
            return if x > low / 2.0 + high / 2.0 { high } else { low };
        }
        let value = self.rounding.record(x);
        let slack = 1e-6 * self.rounding.step(value, 1.0);
        let near = self.seen.get(self.seen.partition_point(|&other| other < value - slack));
        near.copied().filter(|&near| near <= value + slack).unwrap_or(value)
    }

    /// The number that must be passed for the record to be above a value.
    pub fn edge(&self, value: f64) -> f64 {
        match self.between(value) {
            Some([low, high]) => low / 2.0 + high / 2.0,
            None => self.rounding.least_above(value),
        }
    }
}
