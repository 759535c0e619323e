//! A small picture of a column, from which to take edges.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::exec::tiles;
use crate::{memory, Column, Exec, Result};

/// Values of a column in falling order, each weighted by about the number of values it stands
/// for. Neighbours are about 3% apart in rank from the top, so a sketch has O(log n) points.
///
/// A sketch only decides how much work later stages do. Their results are exact on any edges.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub points: Vec<(f64, f64)>,
}

const RANK_STEP: f64 = 1.0 / 32.0;

impl Sketch {
    /// Samples about 2 √n values, and adds every value above the sample's 9th largest.
    pub fn of(column: &Column, exec: Exec) -> Result<Sketch> {
        const TAIL: usize = 8;
        let n = column.rows();
        let stride = ((n as f64).sqrt() / 2.0) as usize + 1;
        let mut rng = SplitMix64::seed_from_u64(n as u64);
        let sample = tiles(0..n, stride).map(|rows| column.get(rng.random_range(rows)));
        let mut sample = memory::collect(sample)?;
        sample.retain(|value| value.is_finite());
        sample.sort_unstable_by(|a, b| b.total_cmp(a));
        let pivot = sample.get(TAIL).copied().unwrap_or(f64::NEG_INFINITY);

        let mut tail = super::values_between(column, pivot, f64::INFINITY, exec)?;
        tail.sort_unstable_by(|a, b| b.total_cmp(a));
        let body = sample.iter().filter(|&&value| value <= pivot);
        let mut points = memory::with_capacity(tail.len() + sample.len())?;
        points.extend(tail.iter().map(|&value| (value, 1.0)));
        points.extend(body.map(|&value| (value, stride as f64)));
        Ok(Sketch::thinned(points))
    }

    /// The sketch of both sets of rows.
    pub fn merge(mut self, other: Sketch) -> Sketch {
        self.points.extend(other.points);
        self.points.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        Sketch::thinned(self.points)
    }

    /// Rising edges for the values that can matter to the `rank` largest. They reach `reach` times
    /// as far down as that rank, or as the ties that hold it.
    pub fn edges(&self, rank: f64, reach: f64) -> Vec<f64> {
        let (mut above, mut depth) = (0.0, f64::INFINITY);
        let mut edges = Vec::new();
        for &(value, weight) in &self.points {
            if above >= depth {
                break;
            }
            edges.push(value);
            above += weight;
            if above >= rank {
                depth = depth.min(reach * above);
            }
        }
        edges.reverse();
        edges
    }

    /// Joins neighbours while their weight is small beside their rank. The value that survives is
    /// drawn by weight, so that thousands of merges do not drift.
    fn thinned(mut points: Vec<(f64, f64)>) -> Sketch {
        points.dedup_by(|next, kept| {
            let tied = next.0 == kept.0;
            kept.1 += if tied { next.1 } else { 0.0 };
            tied
        });
        let total: f64 = points.iter().map(|point| point.1).sum();
        let mut rng = SplitMix64::seed_from_u64(total as u64);
        let mut rank = 0.0;
        points.dedup_by(|next, kept| {
            let weight = kept.1 + next.1;
            let joined = weight <= RANK_STEP * rank;
            if joined {
                let value = if rng.random::<f64>() * weight < next.1 { next.0 } else { kept.0 };
                *kept = (value, weight);
            } else {
                rank += kept.1;
            }
            joined
        });
        points.shrink_to_fit();
        Sketch { points }
    }
}
