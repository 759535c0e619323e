//! One face of the asymmetric logistic law, and the exact rates of its extremes.
//!
//! With dependence α, an extreme of the face is a Pareto(1) size times aⱼ Wⱼ, for loadings a and
//! independent Fréchet variables W of shape 1 / α and mean 1. The rate of those that pass 1 in just
//! the set B is the mean excess of the least aⱼ Wⱼ in B over the largest of the others. With
//! bⱼ = aⱼ^(1 / α), and q the sum of the others' b, that is
//!
//! α / Γ(1 − α) ∫ Π_B (1 − exp(−s bⱼ)) exp(−q s) s^(−α) ds / s.
//!
//! Expanding the product gives the usual sum over extremal coefficients, whose signs alternate, and
//! which loses every digit past some fifty variables. The integrand is positive.

use crate::{memory, sort, Result};

/// A share of exp(−40) is lost in rounding.
const NEGLIGIBLE: f64 = 40.0;
/// From this log s, 1 − exp(−s) is 1, even to the power of a million.
const SATURATED: f64 = 4.5;

pub struct Face<'a> {
    /// Rising.
    pub members: &'a [u32],
    /// Positive, one for each member.
    pub loadings: &'a [f64],
    /// From 0, where the members keep the ratios of their loadings, to 1, which is independence.
    pub dependence: f64,
    /// The members with equal loadings, by falling loading. They are exchangeable, so a set matters
    /// only by how many it holds of each class.
    pub(super) classes: Vec<(f64, Vec<u32>)>,
}

impl<'a> Face<'a> {
    pub fn new(members: &'a [u32], loadings: &'a [f64], dependence: f64) -> Result<Self> {
        let mut order = memory::collect(loadings.iter().copied().zip(members.iter().copied()))?;
        sort::by(&mut order, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)))?;
        let mut classes: Vec<(f64, Vec<u32>)> = Vec::new();
        for (loading, j) in order {
            match classes.last_mut() {
                Some(class) if class.0 == loading => memory::push(&mut class.1, j)?,
                _ => memory::push(&mut classes, (loading, vec![j]))?,
            }
        }
        Ok(Face { members, loadings, dependence, classes })
    }

    /// How many members of each class a set holds.
    pub(super) fn counts(&self, set: &[u32]) -> Result<Vec<usize>> {
        let mut counts = memory::filled(0, self.classes.len())?;
        for at in set.iter().filter_map(|j| self.members.binary_search(j).ok()) {
            counts[self.classes.partition_point(|class| class.0 > self.loadings[at])] += 1;
        }
        Ok(counts)
    }

    /// Each loading that has members inside a set of these `counts`, with their number.
    fn inside<'b>(&'b self, counts: &'b [usize]) -> impl Iterator<Item = (f64, f64)> + 'b {
        let each = self.classes.iter().zip(counts);
        each.filter(|own| *own.1 > 0).map(|(class, &count)| (class.0, count as f64))
    }

    fn outside(&self, counts: &[usize]) -> Others {
        let each = self.classes.iter().zip(counts).map(|(own, count)| (own.0, own.1.len() - count));
        let left = each.filter(|own| own.1 > 0);
        let (top, alpha) = (left.clone().next().map_or(0.0, |own| own.0), self.dependence);
        let q = left.map(|(own, count)| count as f64 * (own / top).powf(alpha.recip())).sum();
        Others { top, q, alpha }
    }

    /// Over the members of a set, the sum of the rates at which one passes 1 and none outside does.
    pub(super) fn lead(&self, counts: &[usize]) -> f64 {
        let outside = self.outside(counts);
        self.inside(counts).map(|(own, count)| count * outside.rise(own)).sum()
    }

    /// The rate at which all of a set pass 1, and no other member does. Any classes past the end of
    /// `counts` are free to pass it or not.
    pub(super) fn rate(&self, counts: &[usize]) -> Result<f64> {
        let (alpha, outside) = (self.dependence, self.outside(counts));
        let least = self.inside(counts).fold(f64::INFINITY, |least, own| least.min(own.0));
        if alpha == 0.0 || counts.iter().sum::<usize>() == 1 {
            return Ok(outside.rise(least));
        }
        // In units of the least loading, whose b is then 1.
        let log_b = |loading: f64| (loading.ln() - least.ln()) / alpha;
        let log_q = log_b(outside.top) + outside.q.ln();
        if alpha == 1.0 || log_q > f64::MAX.ln() - 2.0 * NEGLIGIBLE {
            return Ok(0.0);
        }
        let terms = memory::gather(self.inside(counts).map(|(own, count)| (log_b(own), count)))?;
        // Others that are far lower only take away their own rate.
        let (q, taken) =
            if log_q < -NEGLIGIBLE { (0.0, outside.rate()) } else { (log_q.exp(), 0.0) };
        let log_rate = log_integral(&terms, q, alpha) - libm::lgamma(1.0 - alpha);
        Ok((least * log_rate.exp() - taken).max(0.0))
    }
}

/// Some members of a face with the dependence `alpha`: their largest loading, and the sum of their
/// b in units of that one's. Both are zero if there are none.
pub(super) struct Others {
    pub top: f64,
    pub q: f64,
    pub alpha: f64,
}

impl Others {
    /// The rate at which one of them passes 1.
    fn rate(&self) -> f64 {
        self.top * self.q.powf(self.alpha)
    }

    /// What one more member, with the loading `a`, adds to that.
    pub fn rise(&self, a: f64) -> f64 {
        let Others { top, q, alpha } = *self;
        // (1 + x)^α − 1, which is small if α is.
        let gain = |x: f64| (alpha * x.ln_1p()).exp_m1();
        if top == 0.0 {
            a
        } else if a <= top {
            self.rate() * gain((a / top).powf(alpha.recip()) / q)
        } else {
            a - top + a * gain(q * (top / a).powf(alpha.recip())) - top * gain(q - 1.0)
        }
    }
}

/// The log of α ∫ Π (1 − exp(−s b))ᵐ exp(−q s) s^(−α) ds / s, over `terms` (log b, m) with b ≥ 1.
///
/// In u = log s the integrand is smooth and log-concave, so the trapezoidal rule converges
/// exponentially. Five steps to the width of its sharpest bend leave only rounding.
fn log_integral(terms: &[(f64, f64)], q: f64, alpha: f64) -> f64 {
    let sum = |u: f64, of: fn(f64) -> f64| {
        terms.iter().map(|(log_b, m)| m * of((u + log_b).min(SATURATED).exp())).sum::<f64>()
    };
    let height = |u: f64| sum(u, |t| (-(-t).exp_m1()).ln()) - q * u.exp() - alpha * u;
    let (mut low, mut high) = (-NEGLIGIBLE - q.ln_1p(), SATURATED);
    for _ in 0..20 {
        let u = (low + high) / 2.0;
        *(if sum(u, |t| t / t.exp_m1()) > q * u.exp() + alpha { &mut low } else { &mut high }) = u;
    }
    let (peak, s, size) = (height(low), low.exp(), terms.iter().map(|own| own.1).sum::<f64>());
    let step = 0.2 / (1.0 + q * s * (1.0 + s) + size.ln().powi(2)).sqrt();
    let term = |i: i32| (height(low + f64::from(i) * step) - peak).exp();
    let side = |sign: i32, most: i32| {
        (1..most).map(|i| term(sign * i)).take_while(|&term| term > 1e-18).sum::<f64>()
    };
    // Without others the integrand ends as s^(−α), however slowly, and its terms are geometric.
    let right = if q == 0.0 {
        let end = 1 + ((SATURATED - low) / step) as i32;
        alpha * side(1, end) + term(end) * alpha / -(-alpha * step).exp_m1()
    } else {
        alpha * side(1, i32::MAX)
    };
    peak + (step * (alpha * (1.0 + side(-1, i32::MAX)) + right)).ln()
}
