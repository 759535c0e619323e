//! From the data to the model: a [`Margin`] for each variable, and their [`Dependence`].

mod correlation;
mod dependence;
mod exceedances;
mod margin;
mod pareto;
mod plan;
mod polychoric;
mod ranks;
mod recording;
mod rounding;
mod scores;

pub use correlation::LEAST_ROWS;
pub use dependence::{Dependence, Learnt};
pub use margin::{Beyond, Margin, Tail};
pub use plan::{Factor, Plan};
pub use ranks::{falling, LEVELS, LOW_LEVELS};
pub use recording::Recording;
pub use scores::Scores;
