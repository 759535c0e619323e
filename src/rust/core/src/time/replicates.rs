//! Balanced repeated replication, for the uncertainty of the fit. The record is cut into parts of
//! time, and all is fitted again to halves of those parts. An estimate varies among such halves as
//! it would among whole records, and a storm that lasts several rows stays in one piece.
//!
//! Half h holds the parts h + s, for the squares s modulo a prime. Any two parts then meet equally
//! often, so few halves give the variance of a sum exactly (McCarthy, 1969).

use crate::normal;

/// The number of parts, and of halves. It must be a prime that leaves 3 on division by 4. This one
/// lets the outermost halves bound a 95% interval.
pub const PARTS: usize = 47;

const IS_SQUARE: [bool; PARTS] = {
    let (mut squares, mut i) = ([false; PARTS], 1);
    while i < PARTS {
        squares[i * i % PARTS] = true;
        i += 1;
    }
    squares
};

/// The rows that a fit uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rows {
    All,
    Replicate(usize),
}

/// A sum over the rows of each part.
pub type Sums = [f64; PARTS];

impl Rows {
    pub fn replicates() -> impl ExactSizeIterator<Item = Rows> {
        (0..PARTS).map(Rows::Replicate)
    }

    /// All of them if an interval is wanted at some level, and otherwise none.
    pub fn needed_for(level: Option<f64>) -> impl ExactSizeIterator<Item = Rows> {
        Rows::replicates().take(level.map_or(0, |_| PARTS))
    }

    pub fn parts(self) -> impl Iterator<Item = usize> {
        (0..PARTS).filter(move |part| match self {
            Rows::All => true,
            Rows::Replicate(half) => IS_SQUARE[(part + PARTS - half) % PARTS],
        })
    }

    /// The sum over these rows, scaled up to the whole record.
    pub fn total(self, sums: &Sums) -> f64 {
        let scale = if self == Rows::All { 1.0 } else { PARTS as f64 / (PARTS / 2) as f64 };
        scale * self.parts().map(|part| sums[part]).sum::<f64>()
    }

    /// How far that is from the sum over all rows.
    pub fn departure(self, sums: &Sums) -> f64 {
        self.total(sums) - Rows::All.total(sums)
    }

    /// Each fit has random numbers of its own.
    pub fn seed(self) -> u64 {
        match self {
            Rows::All => 0,
            Rows::Replicate(half) => half as u64 + 1,
        }
    }
}

/// The standard error of an estimate, from the departure of each replicate's.
pub fn standard_error(departures: impl Iterator<Item = f64>) -> f64 {
    departures.fold(0.0, f64::hypot) / (PARTS as f64).sqrt()
}

/// The standard error of a sum over all rows.
pub fn error(sums: &Sums) -> f64 {
    standard_error(Rows::replicates().map(|half| half.departure(sums)))
}

/// A departure that is drawn towards zero, by half if it is as large as some `noise`, and hardly at
/// all if it is much larger. Unlike a test, this makes no jump.
pub fn shrunk(departure: f64, noise: f64) -> f64 {
    departure.powi(3) / (departure * departure + noise * noise + 1e-300)
}

/// The part of a row that lies at this share of the record.
pub fn part_at(time: f64) -> usize {
    ((time * PARTS as f64) as usize).min(PARTS - 1)
}

/// An estimate and the ends of its interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Estimate {
    /// The interval is between two quantiles of the halves' estimates. Past the outermost of these,
    /// its width grows as a normal one would.
    pub fn new(value: f64, halves: &mut [f64], level: f64) -> Estimate {
        let count = halves.len();
        halves.sort_unstable_by(f64::total_cmp);
        let rank = (1.0 - level) / 2.0 * (count + 1) as f64;
        let end = |nth: &dyn Fn(usize) -> f64| {
            let (from, to, share) = if rank < 1.0 {
                let score = |rank: f64| normal::score(rank / (count + 1) as f64);
                (value, nth(0), score(rank) / score(1.0))
            } else {
                (nth(rank as usize - 1), nth(rank as usize), rank.fract())
            };
            match (from.is_finite(), to.is_finite()) {
                (true, true) => from + (to - from) * share,
                _ if share < 0.5 => from,
                _ => to,
            }
        };
        let (lower, upper) = (end(&|i| halves[i]), end(&|i| halves[count - 1 - i]));
        Estimate { value, lower: lower.min(value), upper: upper.max(value) }
    }

    /// The same from the estimate of each `half`. Without a level its ends are NaN.
    pub fn at(level: Option<f64>, value: f64, half: &dyn Fn(usize) -> f64) -> Estimate {
        match level {
            Some(level) => {
                Estimate::new(value, &mut std::array::from_fn::<_, PARTS, _>(half), level)
            }
            None => Estimate { value, lower: f64::NAN, upper: f64::NAN },
        }
    }

    /// The difference of two levels, or of the logs of two chances. Each is followed by that of
    /// every half. A half in which both chances are zero has no opinion, and the others take its
    /// place.
    pub fn of_difference(top: &[f64], bottom: &[f64], level: f64) -> Estimate {
        let logs = top.iter().zip(bottom).map(|(top, bottom)| top - bottom);
        let mut halves = logs.skip(1).filter(|log| !log.is_nan()).cycle();
        let value = top[0] - bottom[0];
        let mut halves: [f64; PARTS] = std::array::from_fn(|_| halves.next().unwrap_or(value));
        Estimate::new(value, &mut halves, level)
    }
}
