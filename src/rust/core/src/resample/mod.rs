//! Intervals and tests for the masses of a time series, from blocks of time.
//!
//! [`batches`] gives the variance of a mass. The test deals the blocks of a [`Record`] into two
//! parts, which take the places of two records, and fits each anew.

pub mod batches;
mod block_length;
mod permutation;
mod ranks;
mod record;
#[cfg(test)]
mod tests;

pub use block_length::block_length;
pub use permutation::permutation_test;
pub use record::{Record, Rule};
