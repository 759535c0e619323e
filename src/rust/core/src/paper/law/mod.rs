//! The law of Z = π(YΘ), where Y is Pareto(α) and independent of Θ.
//!
//! Given Θ = θ, each event here is an interval (a, b) for 1 / Y, which has probability bᵅ − aᵅ.

mod directions;
mod face;
mod logistic;
mod pairs;

use ndarray::ArrayView1;

pub use face::Face;
pub use logistic::AsymmetricLogistic;
pub use pairs::Coefficient;

use crate::paper::simplex::{project, Method};
use crate::sum::Sum;
use crate::{memory, Block, Exec, Result, Sets};

/// A discrete law on the simplex, that of Θ unless stated: atoms on the simplex in rows, and
/// weights that sum to 1.
pub struct Spectral<'a> {
    pub atoms: &'a Block<'a>,
    pub weights: &'a [f64],
    pub alpha: f64,
}

/// The first two moments, over Θ, of a conditional probability. The second gives the standard
/// error when the atoms are draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    pub mean: f64,
    pub square: f64,
}

#[derive(Clone, Copy, Default)]
struct Average([Sum; 2]);

impl Average {
    fn add(&mut self, weight: f64, value: f64) {
        self.0[0].add(weight * value);
        self.0[1].add(weight * value * value);
    }

    fn moments(&self) -> Moments {
        Moments { mean: self.0[0].total(), square: self.0[1].total() }
    }
}

/// The directions to list: those with at least the mass `least`, if they have no more than
/// `most_members` in all.
#[derive(Clone, Copy)]
pub struct Listing {
    pub least: f64,
    pub most_members: usize,
}

/// An event about Z and a direction β.
#[derive(Clone, Copy)]
pub enum FaceEvent<'a> {
    /// Z ∈ C_β (Proposition 2).
    Cone,
    /// Z is zero outside β (Proposition 2).
    Face,
    /// Z is above x on β and zero outside it (Theorem 1, part 1).
    Exceeds(ArrayView1<'a, f64>),
}

/// What counts as equal on the simplex, for each coordinate summed.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

impl FaceEvent<'_> {
    /// The interval of 1 / Y in which the event holds.
    fn interval(&self, theta: &[f64], beta: &[u32]) -> (f64, f64) {
        let inside = || beta.iter().map(|&j| theta[j as usize]);
        let excess_over = |level: f64| Sum::of(inside().map(|value| (value - level).max(0.0)));
        let mut members = beta.iter().peekable();
        let outside = (0u32..).zip(theta).filter(|(j, _)| members.next_if_eq(&j).is_none());
        let outside = outside.fold(0.0, |max, (_, value)| value.max(max));
        // With nothing outside β the excess is the whole atom, which is 1 but for rounding.
        let face = if outside == 0.0 { 1.0 } else { excess_over(outside) };
        let least = inside().fold(1.0, f64::min);
        let cone = if least > outside { (excess_over(least), face) } else { (0.0, 0.0) };
        match self {
            FaceEvent::Face => (0.0, face),
            FaceEvent::Cone => cone,
            FaceEvent::Exceeds(x) => beta.iter().fold(cone, |(from, to), &j| {
                // On the cone, Zⱼ > xⱼ reads excess > need / Y.
                let size = beta.len() as f64;
                let excess = size * (theta[j as usize] - least) - cone.0;
                let need = size * x[j as usize] - 1.0;
                if need > ROUNDING {
                    (from, to.min(excess / need))
                } else if need < -ROUNDING {
                    (from.max(excess / need), to)
                } else {
                    (from, if excess > size * ROUNDING { to } else { 0.0 })
                }
            }),
        }
    }
}

impl Spectral<'_> {
    fn chance(&self, (from, to): (f64, f64)) -> f64 {
        let below = |u: f64| u.clamp(0.0, 1.0).powf(self.alpha);
        (below(to) - below(from)).max(0.0)
    }

    /// Visits each atom of positive weight, with its place and its weight.
    fn for_atoms(
        &self,
        exec: Exec,
        mut visit: impl FnMut(usize, f64, &[f64]) -> Result<()>,
    ) -> Result<()> {
        crate::exec::tiles(0..self.atoms.nrows(), self.atoms.rows_in_cache()).try_for_each(|rows| {
            self.atoms.for_rows(rows, |i, theta| match self.weights[i] {
                weight if weight > 0.0 => exec.check().and_then(|()| visit(i, weight, theta)),
                _ => Ok(()),
            })
        })
    }

    /// The probability of the event for each direction, in O(d) an atom and direction.
    pub fn probabilities(
        &self,
        event: FaceEvent,
        betas: &Sets,
        exec: Exec,
    ) -> Result<Vec<Moments>> {
        exec.map(betas.iter(), |beta| {
            let mut average = Average::default();
            self.for_atoms(exec, |_, weight, theta| {
                average.add(weight, self.chance(event.interval(theta, beta)));
                Ok(())
            })?;
            Ok(average.moments())
        })
    }
}

/// P(Θ ≥ x) from draws of Z, for each row x of `points` (Theorem 1, part 2).
///
/// With r = 1 + step and A = {u ≥ x}, this is the difference quotient
/// [P(Z ∈ A) − r⁻ᵅ P(π(rZ) ∈ A)] / (1 − r⁻ᵅ), whose limit the theorem states.
pub fn theta_above(points: &Block, z: &Spectral, step: f64, exec: Exec) -> Result<Vec<Moments>> {
    let points = points.copy_rows(0..points.nrows())?;
    // r⁻ᵅ / (1 − r⁻ᵅ), the weight of a draw that enters or leaves A.
    let odds = (z.alpha * step.ln_1p()).exp_m1().recip();
    let mut averages = memory::filled(Average::default(), points.nrows())?;
    let mut moved = memory::filled(std::mem::MaybeUninit::new(0.0), z.atoms.ncols())?;
    z.for_atoms(exec, |_, weight, draw| {
        // π(rZ) = r π_{1/r}(Z).
        project(draw, 1.0 / (1.0 + step), Method::Auto, &mut moved, Exec::SERIAL)?;
        for (average, x) in averages.iter_mut().zip(points.rows()) {
            let reaches = |u: f64, x: &f64| u >= x * (1.0 - ROUNDING);
            let before = draw.iter().zip(x).all(|(&u, x)| reaches(u, x));
            // SAFETY: `moved` was initialised when it was made, and only written to since.
            let after = moved.iter().map(|u| (1.0 + step) * unsafe { u.assume_init() });
            let after = after.zip(x).all(|(u, x)| reaches(u, x));
            let [before, after] = [before, after].map(f64::from);
            average.add(weight, before + odds * (before - after));
        }
        Ok(())
    })?;
    memory::collect(averages.iter().map(Average::moments))
}
