//! The exact masses of Z under the symmetric logistic law, with α = 1.
//!
//! With dependence a, an extreme is a Pareto size times d independent Fréchet variables W of shape
//! 1 / a and mean 1. By Example 4, a set of b variables then has the mass b / d times the mean
//! excess of its least W over the largest of the others. With s = −log P(W ≤ w), that excess is
//!
//! a / Γ(1 − a) ∫ (1 − e⁻ˢ)ᵇ exp(−(d − b) s) s⁻ᵃ ds / s.
//!
//! Expanding the power gives the usual sum over extremal coefficients, whose signs alternate, and
//! which loses every digit past some fifty variables. The integrand is positive.

use super::{Listing, Moments};
use crate::{memory, Error, Exec, Result, Sets};

#[derive(Clone, Copy)]
pub struct Logistic {
    pub d: usize,
    /// Above 0, and at most 1, which is independence.
    pub dependence: f64,
}

impl Logistic {
    /// P(Z = 0 outside β), for a set of this size.
    pub fn face(self, size: usize) -> f64 {
        let (a, others) = (self.dependence, (self.d - size) as f64);
        // The rise of the extremal coefficient mᵃ from the others to one more.
        let rise = match size == self.d {
            true => 1.0,
            false => others.powf(a) * (a * others.recip().ln_1p()).exp_m1(),
        };
        size as f64 / self.d as f64 * rise
    }

    /// P(Z ∈ C_β), for a set of this size.
    pub fn cone(self, size: usize) -> f64 {
        let (a, b, d) = (self.dependence, size as f64, self.d as f64);
        if size == 1 {
            self.face(1)
        } else if a == 1.0 {
            0.0
        } else if size == self.d {
            // By parts, since the integrand would fall off only as s⁻ᵃ.
            d * (log_integral(d - 1.0, 1.0, 1.0 - a) - libm::lgamma(1.0 - a)).exp()
        } else {
            b / d * a * (log_integral(b, d - b, -a) - libm::lgamma(1.0 - a)).exp()
        }
    }

    /// The wanted directions, by rising size and then members, and their masses.
    pub fn directions(self, listing: Listing, exec: Exec) -> Result<(Sets, Vec<Moments>)> {
        let largest = if self.dependence < 1.0 { self.d } else { 1 };
        let (mut sizes, mut log_count, mut members) = (Vec::new(), 0.0, 0.0);
        for size in 1..=largest {
            exec.check()?;
            log_count += ((self.d + 1 - size) as f64 / size as f64).ln();
            let mass = self.cone(size);
            if mass >= listing.least {
                members += size as f64 * log_count.exp().round();
                if members > listing.most_members as f64 {
                    return Err(Error::TooManyMembers { limit: listing.most_members });
                }
                memory::push(&mut sizes, (size, mass))?;
            }
        }
        let (mut sets, mut masses) = (Sets::default(), Vec::new());
        for (size, mass) in sizes {
            let mut set = memory::collect(0..size as u32)?;
            loop {
                exec.check()?;
                sets.push(set.iter().copied())?;
                memory::push(&mut masses, Moments { mean: mass, square: mass * mass })?;
                let can_rise = |&at: &usize| set[at] as usize + size - at < self.d;
                let Some(at) = (0..size).rev().find(can_rise) else { break };
                let next = set[at] + 1..;
                set[at..].iter_mut().zip(next).for_each(|(member, next)| *member = next);
            }
        }
        Ok((sets, masses))
    }
}

/// The log of ∫ (1 − e⁻ˢ)ᵖ exp(−q s) sᶜ ds / s, for p + c ≥ 1 and q ≥ 1.
///
/// In u = log s the integrand is smooth and log-concave, so the trapezoidal rule converges
/// exponentially. Five steps to the width of the peak leave only rounding.
fn log_integral(p: f64, q: f64, c: f64) -> f64 {
    let height = |u: f64| p * (-(-u.exp()).exp_m1()).ln() - q * u.exp() + c * u;
    let (mut low, mut high) = (-50.0, 5.0);
    for _ in 0..40 {
        let middle: f64 = (low + high) / 2.0;
        let s = middle.exp();
        *(if p * s / s.exp_m1() + c > q * s { &mut low } else { &mut high }) = middle;
    }
    let (peak, s) = (height(low), low.exp());
    let step = 0.2 / (1.0 + q * s * (1.0 + s)).sqrt();
    let side = |step: f64| {
        let terms = (1..).map(|i| (height(low + f64::from(i) * step) - peak).exp());
        terms.take_while(|&term| term > 1e-18).sum::<f64>()
    };
    peak + (step * (1.0 + side(step) + side(-step))).ln()
}
