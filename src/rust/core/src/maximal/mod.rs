//! The package's estimate of the law of Z. By the paper's Theorem 2, Z and Θ have the same maximal
//! directions, so those can be found first, from ranks. The sets within them are then counted by
//! the projection, which no longer sees the ordinary values of other variables, or a second shock.
//!
//! | Step | Where |
//! |---|---|
//! | Sets whose members are high together | `growth`, `cover` |
//! | Which of them last | [`search`], with `tight` |
//! | The threshold of each | [`levels`] |
//! | The extremes of each, and their directions | [`split`] |
//! | Which of those are more than chance | [`support`] |
//!
//! All steps read only the top of each column. A constant's comment says what it trades off. Within
//! that, its value was chosen on the laws and the records that `vignette("threshold")` lists.

mod cover;
mod growth;
pub mod levels;
pub mod search;
pub mod split;
pub mod support;
mod tight;
