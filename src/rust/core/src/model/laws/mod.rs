//! The distributions that the model is made of. Nothing here sees data.

mod curves;
mod lines;
mod link;
mod residual;
mod shape;
mod stable;
mod table;

pub use curves::{Curves, Grid, Parameters, Vector, PARAMETERS};
pub use link::Link;
pub use residual::gumbel;
pub use shape::{Shape, FISHER};
pub use table::{once, quick_scores, Distribution};

#[cfg(test)]
mod tests;
