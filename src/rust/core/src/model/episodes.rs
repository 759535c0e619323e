//! How many rows an event lasts. The model's rows are independent, so this is read from the record.
//! It is the reciprocal of the extremal index, by the method of runs (Smith and Weissman, 1994).
//!
//! The most severe rows are cut into episodes wherever they pause for longer than
//! [`longest_wait`]. An event's length is its number of rows over the number of those episodes that
//! it reaches.
//!
//! The wait between episodes is that length L over the model's chance. Where an event was seen
//! often, the count of its episodes tells the wait too, and the better the longer they are: how
//! many rows a few long storms have is mostly luck. The wait is then the geometric mean of the two,
//! in which the model has the share 1 / L. So it is the model's alone if the rows stand alone.

use std::ops::Range;

use super::severity::{level_of, Clock, Known, Severities, Tick};
use crate::time::runs::{extreme_count, longest_wait};
use crate::{memory, sort, Result};

/// An event that reached this many episodes has its own length. Beyond the record it has that of
/// the events which reached from this many to [`POOLED`]. Fewer would leave a length to chance, and
/// more would reach down to events that are not rare.
const LEAST_EPISODES: usize = 6;
pub const POOLED: usize = 40;
/// The most peaks that a plot of levels needs.
pub const MOST_PEAKS: usize = 200;

/// How many of the known rows [`Clusters`] may read, if so many are `above` their lowest level.
pub fn rows_needed(known: &Known, above: usize) -> usize {
    match known.ticks {
        Some(_) => (extreme_count(known.size as f64) as usize).max(MOST_PEAKS).max(commoner(above)),
        None => MOST_PEAKS,
    }
}

/// The rows of the next level at which a common event is cut.
fn commoner(count: usize) -> usize {
    count + count / 3 + 1
}

/// Some severities in their order of time.
struct Series(Vec<(f64, Tick)>);

impl Series {
    /// Without a clock it is empty.
    fn new(severities: &Severities) -> Result<Series> {
        let ticks = severities.known.ticks.iter();
        let rows = ticks.flat_map(|ticks| severities.rows.iter().map(|row| (row.0, ticks[row.1])));
        let mut rows = memory::gather(rows)?;
        rows.sort_unstable_by_key(|row| row.1.place);
        Ok(Series(rows))
    }

    fn above(&self, level: f64) -> impl Iterator<Item = (f64, Tick)> + '_ {
        self.0.iter().copied().filter(move |row| row.0 > level)
    }

    /// Each row above a level, with the number of its episode from 1.
    fn episodes(&self, level: f64, wait: usize) -> impl Iterator<Item = (f64, Tick, usize)> + '_ {
        let (mut last, mut episode) = (None, 0);
        self.above(level).map(move |(severity, tick)| {
            let is_near = |before: Tick| {
                tick.place - before.place <= wait && tick.step - before.step <= wait as f64
            };
            episode += usize::from(!last.replace(tick).is_some_and(is_near));
            (severity, tick, episode)
        })
    }

    /// The longest pause within an episode of the rows above a level, among so many known ones.
    fn wait(&self, level: f64, size: usize) -> Result<usize> {
        let times = memory::gather(self.above(level).map(|row| row.1.known))?;
        let rate = times.len() as f64 / size as f64;
        // Longer waits than a sixth of the mean one would chain unrelated rows.
        let most = (6.0 * rate).recip().max(1.0);
        Ok(if times.is_empty() { 0 } else { longest_wait(&times, rate, most) })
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
    /// Lengths hold down to the level `lowest`. Without a clock each row is an episode.
    pub fn new(severities: &Severities, lowest: f64) -> Result<Clusters> {
        let (mut known, size) = (severities.values()?, severities.known.size);
        let ((mut count, base), series) = (base_level(&mut known, size), Series::new(severities)?);
        let wait = series.wait(base, size)?;
        if wait == 0 {
            let least = level_of(&mut known, MOST_PEAKS);
            let mut peaks = memory::gather(known.into_iter().filter(|&s| s > least))?;
            peaks.sort_unstable_by(sort::falling);
            return Ok(Clusters { knots: Vec::new(), peaks, size });
        }

        let (mut tallies, peaks) = tally_top(series.episodes(base, wait), base)?;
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
            count = commoner(count).min(size - size / 10);
            if level_of(&mut known, count) < level {
                level = level_of(&mut known, count);
                let last = series.episodes(level, wait).enumerate().last();
                let (rows, episodes) = last.map_or((1, 1), |(i, (.., id))| (i + 1, id));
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

/// How many of so many rows count as severe, and the level that they pass.
fn base_level(known: &mut [f64], size: usize) -> (usize, f64) {
    let count = extreme_count(size as f64).max(2.0) as usize;
    let (base, top) = (level_of(known, count), level_of(known, 0));
    // Under a cap, the tie at the top is the event.
    (count, if base == top { libm::nextafter(top, f64::MIN) } else { base })
}

/// The episodes that [`Clusters`] rest on, in rows that are in order of time and all known: their
/// level, the longest pause within one, and the rows of each from its first to its last.
pub fn rarest_episodes(severity: &[f64], clock: &Clock) -> Result<(f64, usize, Vec<Range<usize>>)> {
    let series = Series(memory::collect(severity.iter().copied().zip(clock.ticks(&|_| true)?))?);
    let base = base_level(&mut memory::copy(severity)?, severity.len()).1;
    let (wait, mut spans) = (series.wait(base, severity.len())?, Vec::new());
    for (_, Tick { place: row, .. }, episode) in series.episodes(base, wait) {
        if episode > spans.len() {
            memory::push(&mut spans, row..row)?;
        }
        spans[episode - 1].end = row + 1;
    }
    Ok((base, wait, spans))
}

/// Tallies down to `base` from the rows above it, and the peak of each of their episodes.
fn tally_top(
    rows: impl Iterator<Item = (f64, Tick, usize)>,
    base: f64,
) -> Result<(Vec<ClusterCount>, Vec<f64>)> {
    let mut rows = memory::gather(rows.map(|(severity, _, episode)| (severity, episode)))?;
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
