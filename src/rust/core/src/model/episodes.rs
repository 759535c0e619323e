//! How many rows an event lasts. The model's rows are independent, so this is read from the record.
//! It is the reciprocal of the extremal index, by the method of runs (Smith and Weissman, 1994).
//!
//! Each row has a *severity*, and an event is that this passes a level. The most severe rows are
//! cut into episodes wherever they pause for longer than [`longest_wait`]. An event's length is its
//! number of rows over the number of those episodes that it reaches.
//!
//! The wait between episodes is that length L over the model's chance. Where an event was seen
//! often, the count of its episodes tells the wait too, and the better the longer they are: how
//! many rows a few long storms have is mostly luck. The wait is then the geometric mean of the two,
//! in which the model has the share 1 / L. So it is the model's alone if the rows stand alone.

use std::ops::Range;

use super::check::Severities;
use super::{JointModel, Margin, Question};
use crate::time::replicates::Rows;
use crate::time::runs::{extreme_count, longest_wait};
use crate::{memory, sort, Column, Result};

/// An event that reached this many episodes has its own length. Beyond the record it has that of
/// the events which reached from this many to [`POOLED`]. Fewer would leave a length to chance, and
/// more would reach down to events that are not rare.
const LEAST_EPISODES: usize = 6;
pub const POOLED: usize = 40;
/// The most peaks that a plot of levels needs.
pub const MOST_PEAKS: usize = 200;

/// The rows in their order of time, and the time of each row in steps.
pub struct Clock<'a> {
    order: Vec<usize>,
    steps: &'a [f64],
}

impl<'a> Clock<'a> {
    pub fn new(steps: &'a [f64]) -> Result<Self> {
        let order = sort::order(steps.len(), &|a, b| (steps[a] as u64).cmp(&(steps[b] as u64)))?;
        Ok(Clock { order, steps })
    }

    /// Each row above a level, in turn, with the number of its episode from 1.
    fn episodes<'b>(
        &'b self,
        severity: &'b [f64],
        level: f64,
        wait: usize,
    ) -> impl Iterator<Item = (usize, usize)> + 'b {
        let (mut last, mut episode) = (None, 0);
        let above = self.order.iter().enumerate().filter(move |(_, &row)| severity[row] > level);
        above.map(move |(at, &row)| {
            let is_near = |(before, step): (usize, f64)| {
                at - before <= wait && self.steps[row] - step <= wait as f64
            };
            episode += usize::from(!last.replace((at, self.steps[row])).is_some_and(is_near));
            (row, episode)
        })
    }
}

/// How many rows and episodes are above a level.
#[derive(Clone, Copy)]
struct ClusterCount {
    level: f64,
    rows: usize,
    episodes: usize,
}

/// At a level, the log of the length, and that of the wait as `base` + `share` × the rarity.
#[derive(Clone, Copy)]
struct Knot {
    level: f64,
    length: f64,
    base: f64,
    share: f64,
}

impl Knot {
    fn of(ClusterCount { level, rows, episodes }: ClusterCount, size: usize) -> Knot {
        let share = episodes as f64 / rows as f64;
        let (length, counted) = (-share.ln(), (size as f64 / (episodes as f64 + 0.5)).ln());
        Knot { level, length, base: share * length + (1.0 - share) * counted, share }
    }
}

pub struct Clusters {
    /// By falling level. None if every row stands alone.
    knots: Vec<Knot>,
    /// The highest severity of each of the most severe episodes, falling.
    pub peaks: Vec<f64>,
    /// The number of rows with a severity.
    pub size: usize,
}

impl Clusters {
    /// A severity is NaN in a row that is not known. Lengths hold down to the level `lowest`.
    /// Without a clock each row is an episode.
    pub fn new(severity: &[f64], clock: Option<&Clock>, lowest: f64) -> Result<Clusters> {
        let mut known = memory::gather(severity.iter().copied().filter(|s| !s.is_nan()))?;
        let (size, (mut count, base)) = (known.len(), base_level(&mut known));
        let wait = clock.map_or(Ok(0), |clock| wait_above(severity, base, size, clock))?;
        let Some(clock) = clock.filter(|_| wait > 0) else {
            let least = level_of(&mut known, MOST_PEAKS);
            let mut peaks = memory::gather(severity.iter().copied().filter(|&s| s > least))?;
            peaks.sort_unstable_by(f64::total_cmp);
            peaks.reverse();
            return Ok(Clusters { knots: Vec::new(), peaks, size });
        };

        let (mut tallies, peaks) = tally_top(clock.episodes(severity, base, wait), severity, base)?;
        let mut sums = [0.0; 2];
        for (i, tally) in tallies.iter().enumerate() {
            let is_last = tallies.get(i + 1).map_or(true, |next| next.episodes > tally.episodes);
            if is_last && (tally.episodes <= POOLED || sums[1] == 0.0) {
                sums = [sums[0] + tally.rows as f64, sums[1] + tally.episodes as f64];
            }
        }
        // Commoner events are cut at their own levels.
        let mut level = base;
        while level > lowest && count < size - size / 10 {
            count = (count + count / 3 + 1).min(size - size / 10);
            if level_of(&mut known, count) < level {
                level = level_of(&mut known, count);
                let last = clock.episodes(severity, level, wait).enumerate().last();
                let (rows, episodes) = last.map_or((1, 1), |(i, (_, id))| (i + 1, id));
                memory::push(&mut tallies, ClusterCount { level, rows, episodes })?;
            }
        }
        let length = (sums[0] / sums[1]).ln();
        let beyond = Knot { level: peaks[0], length, base: length, share: 1.0 };
        let knots = tallies.into_iter().map(|tally| Knot::of(tally, size));
        Ok(Clusters { knots: memory::gather([beyond].into_iter().chain(knots))?, peaks, size })
    }

    fn at(&self, level: f64, part: &dyn Fn(&Knot) -> f64) -> f64 {
        let at = self.knots.partition_point(|knot| knot.level > level);
        match (self.knots.get(at.wrapping_sub(1)), self.knots.get(at)) {
            (Some(high), Some(low)) if (high.level - low.level).is_finite() => {
                part(low)
                    + (part(high) - part(low)) * (level - low.level) / (high.level - low.level)
            }
            (_, Some(knot)) | (Some(knot), None) => part(knot),
            (None, None) => part(&Knot { level, length: 0.0, base: 0.0, share: 1.0 }),
        }
    }

    /// The mean number of rows above a level, in an episode that has any.
    pub fn length(&self, level: f64) -> f64 {
        self.at(level, &|knot| knot.length).exp()
    }

    /// The log of the mean number of rows from one such episode to the next, given the level's
    /// rarity in the model.
    pub fn log_wait(&self, level: f64, rarity: f64) -> f64 {
        self.at(level, &|knot| knot.base) + self.at(level, &|knot| knot.share) * rarity
    }

    /// The highest rarity at which episodes come once in exp(`log_rows`) rows, given the level of
    /// each rarity. Common events merge, so there may be none. It is then that of the shortest
    /// wait.
    pub fn rarity_for(&self, log_rows: f64, level: &dyn Fn(f64) -> f64) -> f64 {
        if self.knots.is_empty() {
            return log_rows;
        }
        let excess = |rarity: f64| self.log_wait(level(rarity), rarity) - log_rows;
        let steps = (-160..400).map(|i| log_rows - 0.05 * f64::from(i)).take_while(|&r| r > 0.0);
        let Some(mut low) = steps.clone().find(|&rarity| excess(rarity) <= 0.0) else {
            return steps.min_by(|&a, &b| excess(a).total_cmp(&excess(b))).unwrap_or(0.0);
        };
        let mut high = low + 0.05;
        for _ in 0..30 {
            let middle = (low + high) / 2.0;
            *(if excess(middle) <= 0.0 { &mut low } else { &mut high }) = middle;
        }
        low
    }
}

/// The level that so many severities pass.
pub fn level_of(known: &mut [f64], count: usize) -> f64 {
    match count < known.len() {
        true => *known.select_nth_unstable_by(count, sort::falling).1,
        false => f64::NEG_INFINITY,
    }
}

/// How many rows count as severe, and the level that they pass.
fn base_level(known: &mut [f64]) -> (usize, f64) {
    let count = extreme_count(known.len() as f64).max(2.0) as usize;
    let (base, top) = (level_of(known, count), level_of(known, 0));
    // Under a cap, the tie at the top is the event.
    (count, if base == top { libm::nextafter(top, f64::MIN) } else { base })
}

/// The episodes that [`Clusters`] rest on, in rows that are in order of time and all known: their
/// level, the longest pause within one, and the rows of each from its first to its last.
pub fn rarest_episodes(severity: &[f64], clock: &Clock) -> Result<(f64, usize, Vec<Range<usize>>)> {
    let base = base_level(&mut memory::copy(severity)?).1;
    let (wait, mut spans) = (wait_above(severity, base, severity.len(), clock)?, Vec::new());
    for (row, episode) in clock.episodes(severity, base, wait) {
        if episode > spans.len() {
            memory::push(&mut spans, row..row)?;
        }
        spans[episode - 1].end = row + 1;
    }
    Ok((base, wait, spans))
}

/// Tallies down to `base` from the rows above it, and the peak of each of their episodes.
fn tally_top(
    rows: impl Iterator<Item = (usize, usize)>,
    severity: &[f64],
    base: f64,
) -> Result<(Vec<ClusterCount>, Vec<f64>)> {
    let mut rows = memory::gather(rows.map(|(row, episode)| (severity[row], episode)))?;
    sort::by(&mut rows, |a, b| b.0.total_cmp(&a.0))?;
    let mut is_reached = memory::filled(false, rows.len() + 1)?;
    let (mut tallies, mut peaks) = (Vec::<ClusterCount>::new(), Vec::new());
    let mut tally = ClusterCount { level: f64::NAN, rows: 0, episodes: 0 };
    for (above, &(level, episode)) in rows.iter().enumerate() {
        if level != tally.level {
            tally = ClusterCount { level, rows: above, episodes: peaks.len() };
        }
        let is_new = !std::mem::replace(&mut is_reached[episode], true);
        let last = tallies.last().map_or(0, |last| last.rows);
        let is_due = (is_new && tally.rows > last) || 4 * tally.rows > 5 * last;
        if is_due && tally.episodes >= LEAST_EPISODES {
            memory::push(&mut tallies, tally)?;
        }
        if is_new {
            memory::push(&mut peaks, level)?;
        }
    }
    memory::push(
        &mut tallies,
        ClusterCount { level: base, rows: rows.len(), episodes: peaks.len() },
    )?;
    Ok((tallies, peaks))
}

/// The longest pause within an episode of the rows above a level.
fn wait_above(severity: &[f64], level: f64, size: usize, clock: &Clock) -> Result<usize> {
    let known = clock.order.iter().map(|&row| severity[row]).filter(|s| !s.is_nan());
    let times = memory::gather(known.enumerate().filter(|row| row.1 > level).map(|row| row.0))?;
    let rate = times.len() as f64 / size as f64;
    // Longer waits than a sixth of the mean one would chain unrelated rows.
    Ok(if times.is_empty() { 0 } else { longest_wait(&times, rate, (6.0 * rate).recip().max(1.0)) })
}

/// The rarity of each row's value, as its severity.
pub fn rarities(margin: &Margin, column: &Column) -> Result<Vec<f64>> {
    // Nothing passes the largest value of a margin without a tail.
    let most = (2.0 * margin.size() as f64).ln();
    memory::collect((0..column.rows()).map(|row| match column.get(row) {
        value if value.is_nan() => value,
        value => Some(margin.rarity(value, Rows::All)).filter(|r| r.is_finite()).unwrap_or(most),
    }))
}

impl JointModel<'_> {
    /// [`rarities`] of each variable.
    pub fn rarities(&self, exec: crate::Exec) -> Result<Vec<Vec<f64>>> {
        exec.map(0..self.margins.len(), |j| rarities(&self.margins[j], &self.data.columns()[j]))
    }

    /// For a question's event, which is at the level 1. Other levels multiply its rarities above.
    pub fn severities(&self, question: &Question, rarities: &[Vec<f64>]) -> Result<Severities<'_>> {
        let limits = |limits: &[(usize, f64)]| {
            let rarity = |limit| self.rarity(limit, question.units, Rows::All).clamp(1e-9, 1e9);
            memory::collect(limits.iter().map(|&limit| (&rarities[limit.0], rarity(limit))))
        };
        let (above, below) = (limits(&question.above)?, limits(&question.below)?);
        let given = limits(&question.given)?;
        let mut shares = memory::filled(0.0, above.len())?;
        let severity = (0..self.data.nrows()).map(|row| {
            if !self.is_complete(row) || given.iter().any(|(own, limit)| own[row] <= *limit) {
                return f64::NAN;
            } else if below.iter().any(|(own, limit)| own[row] > *limit) {
                return f64::NEG_INFINITY;
            }
            let each = above.iter().map(|(own, limit)| own[row] / limit);
            if question.at_least == above.len() {
                return each.fold(f64::INFINITY, f64::min);
            }
            shares.iter_mut().zip(each).for_each(|(share, own)| *share = own);
            *shares.select_nth_unstable_by(question.at_least - 1, sort::falling).1
        });
        Severities::new(memory::collect(severity)?, self.times)
    }
}
