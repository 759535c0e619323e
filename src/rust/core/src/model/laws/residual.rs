//! The laws that a link's residual may have.

use std::sync::OnceLock;

use statrs::function::beta::beta_reg;

use super::table::{once, Distribution};
use crate::normal;
use crate::{memory, Result};

/// A tail is tabulated by the leading bits of 1 + its value: so many for each of so many doublings.
/// Lines between the entries are then within 0.2% down to a chance of 1e-12.
const BITS: u32 = 10;
const DOUBLINGS: u64 = 12;
const DROPPED: u32 = f64::MANTISSA_DIGITS - 1 - BITS;

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Normal,
    Gumbel,
    /// Minus a Gumbel variable.
    Reversed,
    /// With up to 17 degrees of freedom.
    Student(usize),
}

pub struct Residual {
    family: Family,
    /// Of the Gumbel variable, or of the inverse sinh of the Student one.
    law: &'static Distribution,
    /// The chances of being above values from 0 up, and below values from 0 down.
    tails: [Vec<f64>; 2],
}

impl Residual {
    pub fn of(family: Family) -> Result<&'static Residual> {
        #[allow(clippy::declare_interior_mutable_const)] // Only to repeat it.
        const EMPTY: OnceLock<Residual> = OnceLock::new();
        static BUILT: [OnceLock<Residual>; 21] = [EMPTY; 21];
        let (at, law) = match family {
            Family::Normal => (0, gumbel()?),
            Family::Gumbel => (1, gumbel()?),
            Family::Reversed => (2, gumbel()?),
            Family::Student(df) => (3 + df, student(df)?),
        };
        once(&BUILT[at], || {
            let bare = Residual { family, law, tails: Default::default() };
            let tail = |side: f64| {
                memory::collect((0..(DOUBLINGS << BITS) as usize + 1).map(|i| {
                    let size = f64::from_bits(1f64.to_bits() + ((i as u64) << DROPPED)) - 1.0;
                    normal::tail(side * bare.score(side * size))
                }))
            };
            Ok(Residual { family, law, tails: [tail(1.0)?, tail(-1.0)?] })
        })
    }

    /// Whether its tails fall as a power.
    pub fn is_heavy(&self) -> bool {
        matches!(self.family, Family::Student(_))
    }

    /// The quantile with the level of a normal score.
    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        match self.family {
            Family::Normal => score,
            Family::Gumbel => self.law.value(score),
            Family::Reversed => -self.law.value(-score),
            Family::Student(_) => sinh(self.law.value(score)),
        }
    }

    /// The inverse of [`Residual::value`].
    #[inline]
    pub fn score(&self, value: f64) -> f64 {
        match self.family {
            Family::Normal => value,
            Family::Gumbel => self.law.score(value),
            Family::Reversed => -self.law.score(-value),
            Family::Student(_) => self.law.score(asinh(value)),
        }
    }

    /// The chance of being above a value if `side` is 1, or below if it is −1, and the density
    /// there.
    #[inline]
    pub fn beyond(&self, value: f64, side: f64) -> (f64, f64) {
        let (tail, grown) = (&self.tails[usize::from(value < 0.0)], 1.0 + value.abs());
        let i = ((grown.to_bits() - 1f64.to_bits()) >> DROPPED) as usize;
        let (outer, density) = if i + 1 < tail.len() {
            let start = f64::from_bits(grown.to_bits() >> DROPPED << DROPPED);
            let per_unit =
                f64::from_bits(((2046 + u64::from(BITS)) << 52) - (grown.to_bits() >> 52 << 52));
            let density = (tail[i] - tail[i + 1]) * per_unit;
            (tail[i] - density * (grown - start), density)
        } else if let Family::Student(df) = self.family {
            let outer = tail[tail.len() - 1] * ((1 << DOUBLINGS) as f64 / grown).powi(df as i32);
            (outer, outer * df as f64 / grown)
        } else {
            (0.0, 0.0)
        };
        (if (value < 0.0) == (side < 0.0) { outer } else { 1.0 - outer }, density)
    }
}

// The library's versions are several times slower, for an accuracy near zero that tables lack.
pub fn sinh(x: f64) -> f64 {
    let grown = x.clamp(-600.0, 600.0).exp();
    (grown - grown.recip()) / 2.0
}

pub fn asinh(x: f64) -> f64 {
    let size = x.abs();
    (size + if size < 1e8 { (size * size + 1.0).sqrt() } else { size }).ln().copysign(x)
}

pub fn gumbel() -> Result<&'static Distribution> {
    static GUMBEL: OnceLock<Distribution> = OnceLock::new();
    once(&GUMBEL, || Distribution::new([-6.6, 695.0], |x| -normal::score_of_log(-(-x).exp())))
}

/// Of the inverse sinh of a Student variable, whose tails fall exponentially.
pub fn student(df: usize) -> Result<&'static Distribution> {
    #[allow(clippy::declare_interior_mutable_const)] // Only to repeat it.
    const EMPTY: OnceLock<Distribution> = OnceLock::new();
    static STUDENT: [OnceLock<Distribution>; 18] = [EMPTY; 18];
    let (cell, df) = (&STUDENT[df], df as f64);
    let tail = |x: f64| beta_reg(df / 2.0, 0.5, df / (df + x.sinh().powi(2))) / 2.0;
    once(cell, || {
        Distribution::new([-680.0 / df, 680.0 / df], |x| normal::score(tail(x)).copysign(x))
    })
}
