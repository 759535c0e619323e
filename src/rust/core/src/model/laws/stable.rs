//! The shock of the logistic law: α log S, for a positive stable S with E exp(−tS) = exp(−tᵅ).
//!
//! By Kanter (1975) it is K(U) − (1 − α) log E, with U uniform on (0, π), E exponential, and
//! K(u) = α log sin αu + (1 − α) log sin (1 − α)u − log sin u, which rises.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::table::{once, Table};
use crate::normal;
use crate::{memory, Result};

/// Beyond this value the tail is exp(−x) / Γ(1 − α), to five digits.
const EXPONENTIAL_FROM: f64 = 12.0;

/// The quantiles are tabulated for log odds of α from −4 to 4, in steps of a quarter. Between
/// those, lines are within 1%. Past them the law is all but complete dependence, or independence.
const TABLES: usize = 33;

/// log S, for one α.
pub struct Log {
    tables: [&'static Table; 2],
    weights: [f64; 2],
}

impl Log {
    pub fn new(alpha: f64) -> Result<Log> {
        #[allow(clippy::declare_interior_mutable_const)] // Only to repeat it.
        const EMPTY: OnceLock<Table> = OnceLock::new();
        static BUILT: [OnceLock<Table>; TABLES] = [EMPTY; TABLES];
        let at = (4.0 * (alpha / (1.0 - alpha)).ln() + 16.0).clamp(0.0, TABLES as f64 - 1.001);
        let alpha_at = |at: f64| (1.0 + (4.0 - at / 4.0).exp()).recip();
        let table = |i: usize| once(&BUILT[i], || quantiles(alpha_at(i as f64)));
        Ok(Log {
            tables: [table(at as usize)?, table(at as usize + 1)?],
            weights: [1.0 - at.fract(), at.fract()].map(|weight| weight / alpha_at(at)),
        })
    }

    /// The quantile with the level of a normal score.
    pub fn value(&self, score: f64) -> f64 {
        self.weights[0] * self.tables[0].at(score) + self.weights[1] * self.tables[1].at(score)
    }
}

/// α log S as a function of its normal score.
fn quantiles(alpha: f64) -> Result<Table> {
    let rest = 1.0 - alpha;
    // With u = π / (1 + exp(−v)), K grows like v, and the integrand turns within 1 − α of it.
    let step = (rest / 3.0).min(0.1);
    let nodes = memory::collect((0..(42.0 / step) as usize).map(|i| {
        let odds = (i as f64 * step - 14.0).exp();
        let (low, high) = (odds / (1.0 + odds), 1.0 / (1.0 + odds));
        let log_sine = |share: f64| (PI * share).sin().ln();
        let k = alpha * log_sine(alpha * low) + rest * log_sine(rest * low);
        Node { k: k - log_sine(low.min(high)), weight: low * high * step, odds }
    }))?;
    let score = |x: f64| {
        if x > EXPONENTIAL_FROM {
            return normal::score_of_log(-x - libm::lgamma(rest));
        }
        // Outside these nodes, the chance that the shock is above x is 0 or 1.
        let [first, end] = [-30.0, 7.0].map(|t| nodes.partition_point(|n| n.k < x + t * rest));
        let edge = |i: usize| nodes[i].odds * (-step / 2.0).exp();
        let mut below = if first > 0 { edge(first) / (1.0 + edge(first)) } else { 0.0 };
        let mut above = 1.0 / (1.0 + edge(end));
        for node in &nodes[first..end] {
            let rate = ((node.k - x) / rest).exp();
            below += node.weight * (-rate).exp();
            above -= node.weight * (-rate).exp_m1();
        }
        if below < above {
            -normal::score(below)
        } else {
            normal::score(above)
        }
    };
    let values = (0..).map(|i| nodes[0].k + rest * (f64::from(i) / 64.0 - 2.55).sinh());
    let points = memory::gather(values.take_while(|&x| x < 700.0).map(|x| (score(x), x)))?;
    Table::through(&points, 32.0)
}

struct Node {
    k: f64,
    weight: f64,
    odds: f64,
}
