//! Whether the dependence of some pairs lasts or fades as the level rises.
//!
//! Where two variables are both in their top share p, the mean of their lesser excess is Hill's
//! estimate of the coefficient of tail dependence η (Ledford and Tawn, 1996). In the limit η is 1
//! if the dependence lasts, but at the levels of a sample many lasting laws have less. So it is set
//! beside what two laws give at the same p and the same χ: the Gaussian, whose dependence fades,
//! and Student's, whose dependence lasts, though it is slow to show it.

use std::f64::consts::{FRAC_PI_2, PI};

use statrs::function::beta::inv_beta_reg;

use super::{Exceedances, Pairs};
use crate::{memory, normal, Result};

/// Student's law with more degrees of freedom is too like the Gaussian to tell in 10⁴ rows.
const DEGREES: f64 = 8.0;
/// At this correlation C between being high in one variable and in the other, lasting and fading
/// are as likely before η is seen. The prior log odds are the cube of the distance from it in
/// logit C, so they matter only at the ends, where the two laws are hard to tell apart. Dependence
/// that is very weak mostly fades, and if it is very strong, any fading is slow.
const EVEN_ODDS: f64 = 0.35;
/// The log odds from which a verdict is clear: 7 to 2. A higher bar would more often keep a
/// Gaussian set whole, and a lower one split a Student set.
const CLEAR: f64 = 1.25;
/// From this C two variables are nearly one. A Gaussian pair would need a correlation of 0.99.
const ALIKE: f64 = 0.9;
/// The relative error in η that no number of rows removes, since real laws are neither of the two.
const MISFIT: f64 = 0.003;

#[derive(Clone, Copy, Debug)]
pub struct Fading {
    /// The share p of the values that are high, and the chance χ that one of a pair is if the other
    /// is. Each pair weighs by its rows, as it does in η.
    pub level: f64,
    pub chi: f64,
    /// Hill's estimate, and the standard error of its logarithm.
    pub eta: f64,
    pub error: f64,
    /// What it would be under the two laws.
    pub gaussian: f64,
    pub student: f64,
}

impl Fading {
    pub fn of(pairs: &Pairs, exceedances: &Exceedances) -> Result<Fading> {
        // Sums over the rows in which both of a pair are high, and the same for each row alone.
        let (mut joint, mut total, mut level, mut chi, mut high) = (0.0, 0.0, 0.0, 0.0, 0.0);
        let mut rows = memory::filled([0.0; 2], exceedances.rows.len())?;
        let mut ends = Vec::new();
        for (i, j, (n, [a, b])) in pairs.comparisons(exceedances) {
            let mut both = 0.0;
            for (x, y) in exceedances.joint(i, j) {
                let (row, lesser) = (&mut rows[x.at as usize], f64::from(x.excess.min(y.excess)));
                *row = [row[0] + 1.0, row[1] + lesser];
                (both, total) = (both + 1.0, total + lesser);
            }
            let own = (a.count * b.count).sqrt();
            (joint, high) = (joint + both, high + own);
            (level, chi) = (level + both * own / n, chi + both * both / own);
            memory::extend(&mut ends, [i, j].into_iter())?;
        }
        let (level, chi, eta) = (level / joint, chi / joint, total / joint);

        // A row's influence on η, less what ranks take out by fixing each column's own excesses.
        // That part is for a joint tail that falls as the power 1 / η of the level.
        let mut influences = memory::collect(rows.iter().map(|row| row[1] - eta * row[0]))?;
        let (slope, decay) = (joint / high / eta / 2.0, (eta.recip() - 1.0).max(1e-3));
        ends.sort_unstable();
        let mut rest = &ends[..];
        while let Some(&j) = rest.first() {
            let times = rest.partition_point(|&other| other == j);
            for own in &exceedances.variable(j).high {
                let reach = -libm::expm1(-decay * f64::from(own.excess)) / decay;
                influences[own.at as usize] -=
                    times as f64 * slope * (reach - (1.0 + decay).recip());
            }
            rest = &rest[times..];
        }
        let variance = influences.iter().map(|own| own * own).sum::<f64>();
        let noise = (variance * pairs.mean(|i, j| exceedances.inflation(i, j))).sqrt() / total;
        let [gaussian, student] = [GAUSSIAN, STUDENT].map(|law| law.eta(level, chi));
        Ok(Fading { level, chi, eta, error: noise.hypot(MISFIT), gaussian, student })
    }

    /// The log likelihood ratio of lasting, which is an η of at least Student's, against fading,
    /// which is one that is nearer the Gaussian's.
    fn evidence(&self) -> f64 {
        let from = |law: f64| libm::log(self.eta / law) / self.error;
        let above = from((self.gaussian * self.student).sqrt()).max(0.0);
        let below = from(self.student).min(0.0);
        (above * above - below * below) / 2.0
    }

    fn correlation(&self) -> f64 {
        ((self.chi - self.level) / (1.0 - self.level)).min(1.0)
    }

    /// The log odds of lasting.
    pub fn log_odds(&self) -> f64 {
        let logit = |c: f64| libm::log(c / (1.0 - c));
        match self.chi > self.level {
            true => self.evidence() + (logit(self.correlation()) - logit(EVEN_ODDS)).powi(3),
            false => f64::NEG_INFINITY,
        }
    }

    /// None where the data cannot tell. Strength alone can keep a set from fading, but does not
    /// show that it lasts.
    pub fn lasts(&self) -> Option<bool> {
        let odds = self.log_odds();
        if odds <= -CLEAR {
            return Some(false);
        }
        (odds.min(self.evidence()) >= CLEAR || self.correlation() >= ALIKE).then_some(true)
    }
}

/// A bivariate elliptical law: the tail of its radius, at a squared radius, and the square of the
/// value that one variable passes with some chance.
struct Elliptical {
    tail: fn(f64) -> f64,
    square: fn(f64) -> f64,
}

const GAUSSIAN: Elliptical =
    Elliptical { tail: |square| libm::exp(-square / 2.0), square: |p| normal::score(p).powi(2) };
const STUDENT: Elliptical = Elliptical {
    tail: |square| (1.0 + square / DEGREES).powi(-(DEGREES as i32) / 2),
    square: |p| DEGREES * (inv_beta_reg(DEGREES / 2.0, 0.5, 2.0 * p).recip() - 1.0),
};

impl Elliptical {
    /// P(X > q, Y > q) = ∫ P(R > q / cos φ) dφ / π, from the `angle` arccos(ρ) / 2 to π / 2.
    fn both(&self, square: f64, angle: f64) -> f64 {
        const STEPS: u32 = 24;
        let width = (FRAC_PI_2 - angle) / f64::from(STEPS);
        let cosine = |step: u32| libm::cos(angle + (f64::from(step) + 0.5) * width);
        (0..STEPS).map(|step| (self.tail)(square / cosine(step).powi(2))).sum::<f64>() * width / PI
    }

    /// The mean lesser excess, ∫ e⁻ˢ χ(p e⁻ˢ) / χ(p) ds, at the ρ that gives χ(p) = `chi`.
    fn eta(&self, p: f64, chi: f64) -> f64 {
        /// The nodes and weights of Gauss and Laguerre.
        const RULE: [(f64, f64); 3] =
            [(0.415_775, 0.711_093), (2.294_280, 0.278_518), (6.289_945, 0.010_389)];
        // Past a half, a value is not in a tail. And NaN, from no pairs, must not reach `square`.
        let p = if p < 0.5 { p } else { 0.5 };
        let square = (self.square)(p);
        let halve = |[low, high]: [f64; 2], _| {
            let middle = (low + high) / 2.0;
            match self.both(square, middle) > chi * p {
                true => [middle, high],
                false => [low, middle],
            }
        };
        let [angle, _] = (0..14).fold([0.0, FRAC_PI_2], halve);
        let chi_at = |p: f64| self.both((self.square)(p), angle) / p;
        RULE.iter().map(|&(s, weight)| weight * chi_at(p * libm::exp(-s))).sum::<f64>() / chi_at(p)
    }
}

#[test]
fn the_references_are_the_means_of_their_laws() {
    use rand::Rng;

    let (n, p) = (400_000, 0.05);
    let rng = &mut crate::paper::simulate::generator(1, 0);
    let mut draw = || normal::score(rng.random());
    for (law, degrees, rho) in [(GAUSSIAN, 0, 0.0), (GAUSSIAN, 0, 0.7), (STUDENT, 8, 0.5f64)] {
        let pair = |_| {
            let (x, y) = (draw(), draw());
            let mixing = (0..degrees).map(|_| draw().powi(2)).reduce(|a, b| a + b);
            let scale = mixing.map_or(1.0, |sum| (sum / f64::from(degrees)).sqrt());
            [x / scale, (rho * x + (1.0 - rho * rho).sqrt() * y) / scale]
        };
        let rows: Vec<[f64; 2]> = (0..n).map(pair).collect();
        let mut first: Vec<f64> = rows.iter().map(|row| row[0]).collect();
        first.sort_unstable_by(crate::sort::falling);
        let share = |v: f64| (first.partition_point(|&other| other > v) as f64 + 0.5) / n as f64;
        let excesses = rows.iter().map(|row| (p / share(row[0].min(row[1]))).ln());
        let excesses: Vec<f64> = excesses.filter(|&excess| excess > 0.0).collect();
        let count = excesses.len() as f64;
        let (eta, mean) =
            (law.eta(p, count / (n as f64 * p)), excesses.iter().sum::<f64>() / count);
        assert!((eta / mean - 1.0).abs() < 3.0 / count.sqrt(), "{eta} against {mean}");
    }
}
