//! A small picture of a column that bounds the rank of every value.
//!
//! Points carry bounds on their ranks, merge by adding them, and are thinned while the bounds stay
//! close, as in Greenwald and Khanna's summary (2001), here with an error relative to the rank.

use super::key::{key, value_of};
use super::sample::Subsample;
use super::{Bracket, Ladder, Scale};
use crate::data::census::column_range;
use crate::{memory, Column, Exec, Result};

/// A value of the column, and bounds on how many of its values are larger.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub value: f64,
    /// The least and the most that are at least as large.
    pub rank: [f64; 2],
    /// The most that are strictly larger.
    pub above: f64,
}

/// Points in falling order from the column's maximum, spaced evenly in the logarithm of the rank.
///
/// The bounds always hold. Only how close they are depends on a sample, and that decides how much
/// work later stages do, never their results.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    /// The number of values that are not missing.
    pub size: f64,
    pub points: Vec<Point>,
}

/// How far down a sketch must go: `reach` times as far as `rank`, or as the ties that hold it.
#[derive(Clone, Copy, Debug)]
pub struct Depth {
    pub rank: f64,
    pub reach: f64,
}

/// After so many rounds of merging in pairs, each rank is known to within this share of itself.
///
/// Every round may add a little. Without that room, columns that drift would keep ever more points.
pub fn rank_error(rounds: f64) -> f64 {
    1.0 / 64.0 + rounds / 256.0
}

impl Sketch {
    /// The sketch of a whole column. Only the values down to `depth` cost more than their reading.
    pub fn of_whole(column: &Column, depth: Depth, exec: Exec) -> Result<Sketch> {
        const SORTED: usize = 8;
        let sample = Subsample::of(column)?;
        let (keys, place) = (&sample.keys, depth.rank / sample.stride);
        let tie = keys.get(place as usize).map_or(0, |at| keys.partition_point(|key| key >= at));
        let reached = (depth.reach * place.max(tie as f64)) as usize;
        let end = reached.max(sample.past(depth.rank)).max(SORTED + 1).min(keys.len());
        Sketch::on(column, &keys[SORTED.min(end)..end], 1.0 / 32.0, exec)
    }

    /// The sketch of a part of a column. Its values may rank anywhere in the whole, so it goes all
    /// the way down.
    pub fn of_part(column: &Column, exec: Exec) -> Result<Sketch> {
        const SORTED: usize = 256;
        let mut keys = Subsample::of(column)?.keys;
        let [min, _] = column_range(column, exec)?;
        if keys.len() > SORTED {
            memory::push(&mut keys, key(min))?;
        }
        Sketch::on(column, keys.get(SORTED..).unwrap_or_default(), rank_error(0.0), exec)
    }

    /// Counts the column on some falling keys, and sorts the values above them all.
    fn on(column: &Column, keys: &[u64], error: f64, exec: Exec) -> Result<Sketch> {
        let mut edges = memory::collect(keys.iter().rev().map(|&key| value_of(key)))?;
        edges.dedup();
        let ladder = Ladder::new(edges, column.rows())?;
        let mut top = Vec::new();
        let counts = ladder.count(column, exec, |value| memory::push(&mut top, key(value)))?;
        top.sort_unstable_by(|a, b| b.cmp(a));

        let size = counts.iter().map(|&count| f64::from(count)).sum();
        let mut sketch = Sketch { size, points: Vec::new() };
        let mut add = |value: f64, above: usize, equal: usize| {
            let rank = (above + equal) as f64;
            sketch.push(Point { value, rank: [rank; 2], above: above as f64 }, error)
        };
        let mut above = 0;
        while let Some(&key) = top.get(above) {
            let equal = top[above..].iter().take_while(|&&other| other == key).count();
            add(value_of(key), above, equal)?;
            above += equal;
        }
        for (&edge, pair) in ladder.edges().iter().zip(counts.chunks(2)).rev() {
            add(edge, above, pair[1] as usize)?;
            above += (pair[0] + pair[1]) as usize;
        }
        Ok(sketch)
    }

    /// Appends a lower point. It takes the place of the last, if the ranks stay close without that.
    fn push(&mut self, point: Point, error: f64) -> Result<()> {
        match &mut self.points[..] {
            [.., kept, last] if point.above <= (1.0 + error) * kept.rank[0] => *last = point,
            _ => memory::push(&mut self.points, point)?,
        }
        Ok(())
    }

    /// The bounds at any value, which must lie below the first `passed` points and no others.
    fn at(&self, value: f64, passed: usize) -> Point {
        let next = self.points.get(passed);
        next.filter(|next| next.value == value).copied().unwrap_or_else(|| {
            let most = next.map_or(self.size, |next| next.above);
            let least = self.points[..passed].last().map_or(0.0, |last| last.rank[0]);
            Point { value, rank: [least, most], above: most }
        })
    }

    /// The sketch of both sets of rows, each of which has been through fewer than `round` merges.
    pub fn merge(&self, other: &Sketch, round: f64) -> Result<Sketch> {
        let mut merged = Sketch { size: self.size + other.size, points: Vec::new() };
        let (mut i, mut j) = (0, 0);
        while i < self.points.len() || j < other.points.len() {
            let next = [self.points.get(i), other.points.get(j)];
            let next = next.map(|point| point.map_or(f64::NEG_INFINITY, |point| point.value));
            let value = next[0].max(next[1]);
            let (a, b) = (self.at(value, i), other.at(value, j));
            let rank = [0, 1].map(|side| a.rank[side] + b.rank[side]);
            merged.push(Point { value, rank, above: a.above + b.above }, rank_error(round))?;
            i += usize::from(next[0] == value);
            j += usize::from(next[1] == value);
        }
        Ok(merged)
    }

    /// A ladder for `rows` values of column `j`, and the least and greatest image of each class.
    pub fn bounds(&self, j: usize, scale: Scale, rows: usize) -> Result<(Ladder, Vec<[f64; 2]>)> {
        let points = &self.points;
        let images = |ranks: [f64; 2]| ranks.map(|rank| scale.apply(j, self.size / rank.max(1.0)));
        let mut bounds = memory::with_capacity(2 * points.len() + 2)?;
        let mut most = self.size;
        for point in points.iter().rev() {
            bounds.push(images([most, point.rank[0] + 1.0]));
            bounds.push(images([point.rank[1], point.rank[0]]));
            most = point.above;
        }
        bounds.extend([images([most, 1.0]), [0.0; 2]]);
        let edges = memory::collect(points.iter().rev().map(|point| point.value))?;
        Ok((Ladder::new(edges, rows)?, bounds))
    }

    /// Where the `rank`-th largest value lies, counting from 1, and how many values at most are
    /// inside. Past the last value it is −Inf.
    pub fn bracket(&self, rank: f64) -> (Bracket, f64) {
        let end = Point { value: f64::NEG_INFINITY, rank: [self.size; 2], above: self.size };
        let lower = self.points.iter().find(|point| point.rank[0] >= rank).unwrap_or(&end);
        let upper = self.points.iter().chain([&end]).take_while(|point| point.above < rank).last();
        let upper = upper.unwrap_or(&end);
        let bracket = Bracket { lower: lower.value, upper: upper.value };
        (bracket, (lower.above - upper.rank[0]).max(0.0))
    }
}
