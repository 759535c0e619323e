//! The first job: to measure the correlations.
//!
//! [`exceedances`] keeps each column's high values and scores them, and [`clustering`] damps long
//! runs. [`correlations`] measures how the scores of each two columns go together. [`Pairs`] serve
//! the later questions that go back to the rows, and [`folds`] show how far the correlations could
//! differ.

mod bits;
pub mod clustering;
pub mod correlations;
pub mod exceedances;
pub mod folds;
mod levels;
mod pairs;

pub use correlations::CorrelationRow;
pub use exceedances::{Exceedances, TopAndGaps};
pub use levels::Levels;
pub use pairs::Pairs;
