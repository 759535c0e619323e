//! The mathematics of sparserv, free of R. Each folder uses only those above it.
//!
//! | Folder | Holds |
//! |---|---|
//! | `base` | Blocks of rows, sets, threads, memory and a few laws |
//! | [`data`] | The passes over all rows: checks, margins and extremes |
//! | [`time`] | Calendars, episodes, replicates in time, and change over a record |
//! | [`paper`] | Meyer and Wintenberger (2021), and the rival rules of selection |
//! | [`groups`] | The sets of variables that one shock drives |
//! | [`maximal`] | The maximal directions, and the law of Z within them |
//! | [`resample`] | Intervals and tests for the masses |
//! | [`model`] | The law of the rows, for probabilities, return levels and new events |
//! | [`theta`] | The law of Θ from data, and the tail dependence of their pairs |
//!
//! Parameters are taken as checked. What only the data can reveal comes back as an [`Error`].

mod base;
pub mod data;
pub mod groups;
pub mod maximal;
pub mod model;
pub mod paper;
pub mod resample;
pub mod theta;
pub mod time;

pub use base::block::{self, Block, Column};
pub use base::error::{Error, Result};
pub use base::exec::{self, Exec, Watch};
pub use base::memory;
pub use base::sets::{self, Sets};
use base::{binomial, normal, sort, sum};
