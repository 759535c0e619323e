//! The first job: to measure the correlations.
//!
//! [`exceedances`] keeps each column's high values and scores them, and [`clustering`] damps long
//! runs. [`correlations`] measures how the scores of each two columns go together. [`Pairs`] serve
//! the later questions that go back to the rows: whether their dependence is [`fading`], or rests
//! on one [`stretch`] of time. [`folds`] show how far the correlations could differ. Annual maxima
//! have the [`madogram`] instead.

mod bits;
mod by_row;
pub mod clustering;
pub mod correlations;
pub mod exceedances;
pub mod fading;
pub mod folds;
mod levels;
pub mod madogram;
mod pairs;
pub mod stretch;

pub(crate) use bits::Bits;
pub use by_row::ByRow;
pub use correlations::CorrelationRow;
pub use exceedances::{Exceedances, TopAndGaps};
pub use fading::Fading;
pub use levels::Levels;
pub use pairs::{pair_of, Pairs};
