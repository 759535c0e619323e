//! The passes over all rows: [`census`], then [`margins`], then [`extremes`]. The checks of the
//! data start from a [`glimpse`] of a few.
//!
//! Each pass summarises a [`crate::Block`], and its summaries merge, so threads and chunks share
//! the code.

pub mod census;
pub mod copies;
pub mod extremes;
pub mod glimpse;
pub mod margins;
pub mod ties;
