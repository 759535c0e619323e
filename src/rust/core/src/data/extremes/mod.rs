//! Finding the extreme rows: by their sum for the projection, by their maximum for DAMEX and CLEF.

mod leaders;
mod marks;
mod scan;

pub use leaders::{Entry, Leaders, Wanted};
pub use marks::{marked_rows, row_maxima, Marks};
pub use scan::{leaders_by_rank, row_sums, survey};
