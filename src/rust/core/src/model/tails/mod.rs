//! The laws of large values, fitted by Bayes's rule.
//!
//! | What | File |
//! |---|---|
//! | The curve that both laws are made of | `curve` |
//! | The prior and the posterior of its shape | `shape` |
//! | Its average over that posterior | `average` |
//! | The generalised Pareto law above one threshold | `pareto` |
//! | The weights of several thresholds | `thresholds` |
//! | The generalised extreme value law of annual maxima | `gev` |
//! | What other stations say of its shape | `pooling` |
//! | Which replicate takes which draw from a posterior | `influence` |
//! | Long samples, as a few hundred weighted values | `bins` |

mod average;
mod bins;
mod curve;
pub mod gev;
mod influence;
mod pareto;
pub mod pooling;
mod shape;
#[cfg(test)]
mod tests;
pub mod thresholds;

pub use average::Average;
pub use curve::{gumbel_variate, Curve};
pub use influence::variance_inflation;

/// Whether values that are never above zero must end by then. That is so if zero is nearer to the
/// largest than half the span of those fitted. Negated low flows are so, and levels far under a
/// datum are not.
pub fn presses_on_zero(largest: f64, smallest: f64) -> bool {
    largest <= 0.0 && -largest <= (largest - smallest) / 2.0
}

/// What either fit gives.
pub struct Fitted {
    /// The estimate, from which all answers come.
    pub average: Average,
    /// A draw from the posterior for each replicate.
    pub replicates: Vec<Curve>,
    pub parameters: Parameters,
}

/// The law at the posterior's median shape, for a user to read.
#[derive(Clone, Copy)]
pub struct Parameters {
    /// Of a generalised Pareto law, the location is its threshold.
    pub law: Curve,
    /// The posterior's standard deviations of the location, the scale and the shape.
    pub errors: [f64; 3],
    /// The number of values that it is fitted to.
    pub count: usize,
}
