//! What every other folder uses. The root of the crate passes it on.

pub mod binomial;
pub mod block;
pub mod error;
pub mod exec;
pub mod memory;
pub mod normal;
pub mod sets;
pub mod sort;
pub mod sum;
