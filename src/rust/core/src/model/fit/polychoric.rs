//! Correlations through ties.
//!
//! Tied values, such as dry days, share one score, which weakens a correlation. If the hidden
//! scores have the correlation r, those seen have Σ aₖ bₖ rᵏ, where a and b are the Hermite
//! coefficients of the two maps from hidden to seen (Mehler's formula). That is solved for r, as
//! for a polychoric one.

use crate::normal;

/// For a variable that is zero on most days, these hold all but 1% of the variance.
const TERMS: usize = 8;

/// The normalised Hermite coefficients of the map from a column's hidden scores to those seen.
#[derive(Clone, Copy)]
pub struct Hermite([f64; TERMS]);

impl Hermite {
    pub const IDENTITY: Hermite = Hermite([1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);

    /// From the steps of the map: the share of the values above each, and its height.
    pub fn new(steps: impl Iterator<Item = (f64, f64)>) -> Hermite {
        let mut terms = [0.0; TERMS];
        for (share, height) in steps {
            let score = normal::score(share);
            let (mut before, mut own) = (0.0, height * normal::log_density(score).exp());
            for (k, term) in terms.iter_mut().enumerate() {
                let next = ((k + 1) as f64).sqrt();
                *term += own / next;
                (before, own) = (own, (score * own - (k as f64).sqrt() * before) / next);
            }
        }
        // Scaled so that a copy of the column has the correlation 1.
        let length = terms.iter().map(|term| term * term).sum::<f64>().sqrt();
        if length > 0.0 {
            Hermite(terms.map(|term| term / length))
        } else {
            Hermite::IDENTITY
        }
    }

    /// The hidden correlation with another column, from the one seen.
    pub fn hidden(&self, other: &Hermite, seen: f64) -> f64 {
        let mut ends = [-1.0, 1.0];
        for _ in 0..24 {
            let r = (ends[0] + ends[1]) / 2.0;
            let own = self.0.iter().zip(other.0).rev().fold(0.0, |sum, (a, b)| (sum + a * b) * r);
            ends[usize::from(own > seen)] = r;
        }
        // Two columns that are mostly dry can be no more opposed than never to be wet together, so
        // the formula goes flat. No hidden correlation is believed to be over twice the one seen.
        ((ends[0] + ends[1]) / 2.0).clamp(-2.0 * seen.abs(), 2.0 * seen.abs())
    }
}

#[cfg(test)]
mod tests {
    use super::Hermite;

    /// Two variables that are only above or below their medians have the correlation 2 asin(r) / π
    /// (Sheppard, 1899). Such a step is the worst case for the series.
    #[test]
    fn a_split_at_the_median_gives_sheppards_formula() {
        let split = Hermite::new([(0.5, 2.0)].into_iter());
        for r in [-0.5f64, 0.2, 0.6] {
            assert!(
                (split.hidden(&split, r.asin() / std::f64::consts::FRAC_PI_2) / r - 1.0).abs()
                    < 0.2
            );
        }
        assert!((Hermite::IDENTITY.hidden(&Hermite::IDENTITY, 0.3) - 0.3).abs() < 1e-6);
        assert!(split.hidden(&split, 1.0) > 0.9999);
    }
}
