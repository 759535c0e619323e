//! What follows from the order and the dates of the rows.

pub mod calendar;
pub mod change;
pub mod replicates;
pub mod runs;
