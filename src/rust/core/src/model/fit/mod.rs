//! From the data to the model: a [`Margin`] for each variable, and their [`Dependence`].

mod bulk;
mod correlation;
mod dependence;
mod extent;
mod margin;
mod plan;
mod polychoric;
mod ranks;
mod recording;
mod rounding;
mod scores;
mod series;
mod shares;
mod top;

pub use bulk::Bulk;
pub use dependence::{Dependence, Learnt};
pub use extent::Beyond;
pub use margin::{station, Margin};
pub use plan::{counted, Factor, Plan};
pub use ranks::{falling, LEVELS, LOW_LEVELS};
pub use recording::Recording;
pub use scores::Scores;
pub use series::least_rows;
