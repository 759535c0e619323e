//! Whether values that are not negative are what the paper assumes: heavy tails on one scale.

use super::hill::hill;
use crate::data::margins::Top;
use crate::{Exec, Result};

/// Past a tail index of 2, few extremes lie far enough above a threshold to lose a variable.
const LEAST_SHAPE: f64 = 0.5;
/// The share by which a column's 1 / α may differ from the mean, beyond noise. Hill's estimate has
/// about this bias where some noise is added to a Pareto variable.
const UNLIKE: f64 = 0.2;
/// How many times as often one column may pass a level as another, beyond noise. That admits the
/// paper's nested model, and keeps out a column in units ten times as large.
const MOST_RATIO: f64 = 4.0;

/// Of a column's top: its largest value, the one that √n pass, its cutoff, and Hill's 1 / α.
#[derive(Clone, Copy)]
pub struct Tail {
    pub largest: f64,
    pub extreme: f64,
    high: f64,
    shape: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tails {
    Alike,
    Light,
    OtherShapes,
    OtherScales,
}

/// The tails of `d` columns in `n` rows, down to their `count` largest values.
pub fn measure(
    top: impl Fn(usize) -> Result<Top> + Sync,
    (n, d): (f64, usize),
    count: usize,
    exec: Exec,
) -> Result<Vec<Tail>> {
    exec.map(0..d, |j| {
        let top = top(j)?.shortened(count)?;
        let high = top.cutoff;
        let (sorted, _) = top.sorted((n.sqrt() as usize).min(count))?;
        let (largest, extreme) = (sorted[0], sorted[sorted.len() - 1]);
        let index = if extreme > 0.0 { hill(&sorted)?.pop() } else { None };
        Ok(Tail { largest, extreme, high, shape: index.map_or(0.0, f64::recip) })
    })
}

pub fn judge(tails: &[Tail], n: f64, count: usize) -> Tails {
    let d = tails.len() as f64;
    // The largest of d normal errors seldom passes this.
    let noise = (2.0 * libm::log(d)).sqrt() + 2.0;
    let shape = tails.iter().map(|tail| tail.shape).sum::<f64>() / d;
    let is_unlike =
        |own: &Tail| libm::log(own.shape / shape).abs() > UNLIKE + noise / n.sqrt().sqrt();
    let highs = || tails.iter().map(|tail| tail.high);
    let ratio = highs().fold(0.0, f64::max) / highs().fold(f64::INFINITY, f64::min);
    let most = shape * (libm::log(MOST_RATIO) + noise / (count as f64).sqrt());
    if shape < LEAST_SHAPE {
        Tails::Light
    } else if tails.iter().any(is_unlike) {
        Tails::OtherShapes
    } else if libm::log(ratio) <= most {
        Tails::Alike
    } else {
        Tails::OtherScales
    }
}
