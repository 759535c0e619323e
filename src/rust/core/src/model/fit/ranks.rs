//! A column as the dependence sees it: through its ranks alone.

use std::ops::Range;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::polychoric::Hermite;
use super::series::TimedScores;
use crate::data::ties::ties;
use crate::normal;
use crate::time::replicates::{part_at, PARTS};
use crate::{memory, sort, Column, Result};

/// The chances of being above the levels at which members are counted. From the median up each is
/// 0.4 of the last, so that a row of a count is mostly not in the next. The first few tell of the
/// lower tail, which hedges and events with low values need.
pub const LEVELS: [f64; 14] = [
    0.99, 0.95, 0.8, 0.5, 0.2, 0.08, 0.032, 1.28e-2, 5.12e-3, 2.05e-3, 8.2e-4, 3.3e-4, 1.3e-4,
    5.2e-5,
];
pub const LOW_LEVELS: usize = 3;
/// Tied values are never parted, so a level moves to the nearer end of its tie. It keeps its
/// meaning unless that changes its chance by more than this factor, which is halfway to the next
/// level.
const MOST_MOVE: f64 = 1.58;
/// A tie of under this share of the values weakens a correlation by less than 1%, even at an end.
const LARGE_TIE: f64 = 0.1;
/// A column is extreme above the highest level that this share of √n of its n values pass, and at
/// least so many. Fewer could not show a small share, and more would miss a rare storm.
const EXTREMES: f64 = 0.4;
const LEAST_EXTREMES: f64 = 20.0;
const MISSING: u8 = u8::MAX;

/// The same as [`Column::falling`], with ties in the order of a hash of the row's time, so that the
/// early rows do not come first.
pub fn falling(column: &Column, times: &[f64]) -> Result<Vec<(f64, usize)>> {
    let mut order = column.falling()?;
    let mut rest = &mut order[..];
    while let Some(&(value, _)) = rest.first() {
        let (tie, later) = rest.split_at_mut(rest.iter().take_while(|e| e.0 == value).count());
        // The value's slot holds the hash while the tie is sorted.
        for entry in tie.iter_mut() {
            entry.0 = (xxh3_64(&times[entry.1].to_le_bytes()) >> 11) as f64;
        }
        tie.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        tie.iter_mut().for_each(|entry| entry.0 = value);
        rest = later;
    }
    Ok(order)
}

/// The rows in order of time, and where each part of them ends.
pub struct Timeline {
    /// The position of each row in that order.
    positions: Vec<usize>,
    ends: [usize; PARTS],
}

impl Timeline {
    pub fn new(times: &[f64]) -> Result<Timeline> {
        let rows = sort::order(times.len(), &|a, b| times[a].total_cmp(&times[b]))?;
        let mut positions = memory::filled(0, rows.len())?;
        rows.iter().enumerate().for_each(|(position, &row)| positions[row] = position);
        let end = |part| rows.partition_point(|&row| part_at(times[row]) <= part);
        Ok(Timeline { positions, ends: std::array::from_fn(end) })
    }

    pub fn rows(&self) -> usize {
        self.positions.len()
    }

    pub fn part(&self, part: usize) -> Range<usize> {
        part.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[part]
    }
}

/// A column in order of time.
pub struct Ranked {
    /// Normal scores with variance 1. A tied value has the mean of its tie.
    pub series: Arc<TimedScores>,
    /// If one tie is so large that it weakens the correlations.
    pub hermite: Option<Hermite>,
    classes: Vec<u8>,
    /// The position of the level above which it is extreme, and the rows that are.
    pub extremes: (usize, Vec<usize>),
    /// Whether each level keeps its meaning, which a floor or a cap can take away.
    pub is_clear: [bool; LEVELS.len()],
}

impl Ranked {
    pub fn new(column: &Column, time: &Timeline) -> Result<Ranked> {
        let order = column.falling()?;
        let values = memory::collect(order.iter().map(|entry| entry.0))?;
        let size = values.len() as f64;
        // How many values are above each level.
        let counts = LEVELS.map(|chance| {
            let Some(&value) = values.get((chance * size) as usize) else { return 0 };
            let ends =
                [values.partition_point(|&v| v > value), values.partition_point(|&v| v >= value)];
            ends[usize::from(moved(ends[1], chance, size) < moved(ends[0], chance, size))]
        });
        let is_clear = std::array::from_fn(|i| moved(counts[i], LEVELS[i], size) <= MOST_MOVE);

        let density = |above: usize| normal::log_density(normal::score(above as f64 / size)).exp();
        let mut scores = memory::filled(f64::NAN, column.rows())?;
        let mut classes = memory::filled(MISSING, column.rows())?;
        let (mut squares, mut upper) = (0.0, 0.0);
        for tie in ties(&values) {
            let lower = density(tie.end);
            let score = (lower - upper) * size / tie.len() as f64;
            (upper, squares) = (lower, squares + score * score * tie.len() as f64);
            let class = counts.partition_point(|&count| count >= tie.end) as u8;
            for above in tie {
                let position = time.positions[order[above].1];
                (scores[position], classes[position]) = (score, class);
            }
        }
        let scale = if squares > 0.0 { (size / squares).sqrt() } else { 0.0 };
        scores.iter_mut().for_each(|score| *score *= scale);
        let score = |above: usize| scores[time.positions[order[above].1]];
        let steps = ties(&values)
            .skip(1)
            .map(|tie| (tie.start as f64 / size, score(tie.start - 1) - score(tie.start)));
        let hermite = ties(&values)
            .any(|tie| tie.len() as f64 > LARGE_TIE * size)
            .then(|| Hermite::new(steps));
        let least = (EXTREMES * size.sqrt()).max(LEAST_EXTREMES) as usize;
        let level = counts.partition_point(|&count| count >= least).max(LOW_LEVELS + 2) - 1;
        let rows = order[..counts[level]].iter().map(|entry| time.positions[entry.1]);
        let extremes = (level, memory::collect(rows)?);
        Ok(Ranked { extremes, hermite, series: TimedScores::new(scores)?, classes, is_clear })
    }

    /// Whether its correlations are simply those of its scores, so that they always fit together.
    pub fn is_plain(&self) -> bool {
        self.hermite.is_none() && !self.series.has_gaps()
    }

    /// The number of [`LEVELS`] that a row is above.
    #[inline]
    pub fn class(&self, row: usize) -> Option<u8> {
        Some(self.classes[row]).filter(|&class| class != MISSING)
    }
}

/// The factor between a level's chance and the share of the values that are above it, in the nearer
/// tail.
fn moved(above: usize, chance: f64, size: f64) -> f64 {
    let share = above as f64 / size;
    let ratio = match chance {
        _ if chance == 0.5 => 2.0 * share.min(1.0 - share),
        _ if chance < 0.5 => share / chance,
        _ => (1.0 - share) / (1.0 - chance),
    };
    ratio.max(ratio.recip())
}

/// The part of each value. A column with gaps has its own record cut into parts, since it may fill
/// only one of the table's.
pub fn own_parts(order: &[(f64, usize)], times: &[f64]) -> Result<Vec<u8>> {
    let own = order.iter().map(|entry| times[entry.1]);
    if order.len() == times.len() {
        return memory::collect(own.map(|time| part_at(time) as u8));
    }
    let mut sorted = memory::collect(own.clone())?;
    sorted.sort_unstable_by(f64::total_cmp);
    let earlier = |time: f64| sorted.partition_point(|&other| other < time) as f64;
    memory::collect(own.map(|time| part_at(earlier(time) / sorted.len() as f64) as u8))
}
