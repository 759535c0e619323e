//! Sparse regular variation (Meyer and Wintenberger, 2021). The numbers are the paper's.
//!
//! | What | Where |
//! |---|---|
//! | The projection; Algorithms 2 and 3 | [`simplex`], `simplex/level` |
//! | Algorithm 1 | [`direction`], then [`counts`] |
//! | Proposition 2 and Theorem 1 | [`law`] |
//! | The models of its experiments | [`simulate`] |
//! | MUSCLE and CLEF | [`select`] |
//! | Its assumption of heavy tails on one scale | [`hill`], [`tails`] |
//! | Checks of a fit | [`fragments`], [`collapse`] |

pub mod collapse;
pub mod counts;
pub mod direction;
pub mod fragments;
pub mod hill;
pub mod law;
pub mod select;
pub mod simplex;
pub mod simulate;
pub mod tails;
