//! Margins: ranks on the Pareto scale, powers and floors.
//!
//! On the Pareto scale a value is m / c, where c of its column's m values are at least as large.
//! [`to_pareto`] sorts to find every c. A fit needs few of them and does without sorting: a
//! [`Sketch`] of the column bounds every c, and then a [`Tally`] on the few values that matter
//! gives theirs exactly, or a [`Bracket`] gives the value with a chosen c. All three merge across
//! blocks of rows.

mod bracket;
pub(crate) mod key;
mod ladder;
pub(crate) mod mask;
mod packed;
mod pareto;
mod radix;
mod sample;
mod scale;
mod sketch;
mod tally;
mod top;

pub use bracket::{catch, Bracket, Catch};
pub use ladder::Ladder;
pub use pareto::{most_ranked_above, to_pareto, to_pareto_among};
pub use scale::Scale;
pub use sketch::{rank_error, Depth, Point, Sketch};
pub use tally::{add_tallies, edges_of, tally, Tally};
pub use top::{gaps, Top};
