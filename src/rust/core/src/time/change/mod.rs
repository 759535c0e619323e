//! A record that is not one sample: finding out that it is not, and allowing for a trend.
//!
//! | Step | File |
//! |---|---|
//! | The rows in months, years or blocks | `periods` |
//! | A few numbers for each period of a column, which merge across chunks | `profile` |
//! | A stretch of one value | `constant`, `months` |
//! | A stretch that is unlike the rest | `stretch`, `edges`, and in annual maxima `split` |
//! | Values that are too high after gaps | `gaps` |
//! | The test for a trend in the high values | `drift` |
//! | The slope of a variable's high values on a covariate | `design`, `slope`, `regression` |
//! | Its values in another climate | `response` |

pub mod constant;
mod design;
pub mod drift;
pub mod edges;
pub mod gaps;
pub mod months;
mod periods;
pub mod profile;
mod regression;
mod response;
pub mod slope;
pub mod split;
pub mod stretch;

pub use design::Design;
pub use periods::{Periods, Span};
pub use response::{Change, Climate, Response, Trend};

// One copy of each of these serves the whole module, which keeps the library small.

/// The value that a share of some values are under. It reorders them.
#[inline(never)]
fn quantile(values: &mut [f64], share: f64) -> f64 {
    let rank = ((share * values.len() as f64) as usize).min(values.len() - 1);
    *select(values, rank).1
}

#[inline(never)]
fn select(values: &mut [f64], rank: usize) -> (&mut [f64], &mut f64, &mut [f64]) {
    values.select_nth_unstable_by(rank, f64::total_cmp)
}

#[inline(never)]
fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A power of two near the largest of some numbers. Their squares in that unit cannot overflow or
/// vanish, and dividing by it loses no digit.
fn unit_of(values: impl Iterator<Item = f64>) -> f64 {
    let most = values.filter(|own| own.is_finite()).fold(f64::MIN_POSITIVE, |a, b| a.max(b.abs()));
    most.log2().floor().exp2()
}
