//! The exceedances of every column, which are its high values. All later steps read only these.

use std::ops::Range;

use super::bits::Bits;
use super::by_row::ByRow;
use super::clustering::{damp, Clustering};
use super::levels::Levels;
use crate::data::margins::key::key;
use crate::data::margins::Top;
use crate::time::runs::longest_wait;
use crate::{memory, Exec, Result};

/// The highest score, which the top twentieth of the high values share. Without it the few largest
/// values would decide every correlation.
const TOP_SCORE: f64 = 3.0;
/// Two columns are compared if each has this many high values in their common rows. With fewer, one
/// shared day would decide their correlation.
pub const LEAST_HIGH: f64 = 8.0;
/// Rows without dates are taken to be sorted, and not in order of time, if one run holds this share
/// of a column's high values.
const SORTED: f64 = 0.75;

/// What a pass over the data keeps of one column.
pub struct TopAndGaps {
    pub top: Top,
    /// The number of its values that are not missing.
    pub size: f64,
    /// The runs of rows to leave out when it is compared with another column.
    pub gaps: Vec<[usize; 2]>,
}

/// A high value.
#[derive(Clone, Copy)]
pub struct Exceedance {
    /// Its position in [`Exceedances::rows`].
    pub at: u32,
    /// How many of the column's values are at least as large.
    pub rank: u32,
    /// log(h / r) for the r-th largest of h high values, which is its excess on the exponential
    /// scale. Tied values take the mean of theirs.
    pub excess: f32,
    /// The excess at its mean rank, up to [`TOP_SCORE`], and damped in a long episode.
    pub score: f32,
}

/// The number of some exceedances, and the sums of their scores and squared scores.
#[derive(Clone, Copy, Default)]
pub struct ScoreSums {
    pub count: f64,
    pub sum: f64,
    pub squares: f64,
}

impl ScoreSums {
    fn of<'a>(exceedances: impl Iterator<Item = &'a Exceedance>) -> ScoreSums {
        exceedances.map(|exceedance| f64::from(exceedance.score)).fold(
            ScoreSums::default(),
            |m, score| ScoreSums {
                count: m.count + 1.0,
                sum: m.sum + score,
                squares: m.squares + score * score,
            },
        )
    }
}

/// The exceedances of one column, in the order of the rows.
pub struct ColumnTail {
    pub high: Vec<Exceedance>,
    pub episodes: Clustering,
    pub size: f64,
    sums: ScoreSums,
    gaps: Bits,
    missing: f64,
    last_extreme: u32,
}

impl ColumnTail {
    fn new(summary: TopAndGaps, position: impl Fn(usize) -> usize, levels: Levels) -> Result<Self> {
        let TopAndGaps { top: Top { mut entries, .. }, size, gaps } = summary;
        let [last_extreme, last_high] = levels.last_ranks(size);
        entries.sort_unstable_by_key(|entry| !key(entry.1));
        if let Some(&(_, next)) = entries.get(last_high as usize) {
            entries.retain(|entry| entry.1 > next);
        }
        let mut exceedances = memory::with_capacity(entries.len())?;
        while let Some(&(_, value)) = entries.get(exceedances.len()) {
            let above = exceedances.len();
            let rank = above + entries[above..].iter().take_while(|entry| entry.1 == value).count();
            let excess = |rank: f64| libm::log(entries.len() as f64 / (rank - 0.5));
            let mean =
                (above..rank).map(|i| excess(i as f64 + 1.0)).sum::<f64>() / (rank - above) as f64;
            let middle =
                if rank == above + 1 { mean } else { excess((above + rank + 1) as f64 / 2.0) };
            let score = middle.min(TOP_SCORE);
            exceedances.extend(
                entries[above..rank].iter().map(|entry| (entry.0, rank as u32, mean, score)),
            );
        }
        exceedances.sort_unstable_by_key(|exceedance| exceedance.0);

        let extremes = exceedances
            .iter()
            .filter(|exceedance| exceedance.1 <= last_extreme)
            .map(|exceedance| exceedance.0);
        let extremes = memory::gather(extremes)?;
        // Waits near the mean one between high values would chain unrelated rows.
        let wait = longest_wait(&extremes, extremes.len() as f64 / size, 0.5 / levels.chance());
        let times = memory::collect(exceedances.iter().map(|exceedance| exceedance.0))?;
        let mut scores = memory::collect(exceedances.iter().map(|exceedance| exceedance.3))?;
        let episodes = damp(&mut scores, &times, wait, TOP_SCORE)?;
        let high =
            exceedances.into_iter().zip(scores).map(|((row, rank, excess, _), score)| Exceedance {
                at: position(row) as u32,
                rank,
                excess: excess as f32,
                score: score as f32,
            });
        let high = memory::collect(high)?;
        let mut absent = Bits::default();
        absent.insert(gaps.iter().flat_map(|&[first, last]| first..=last))?;
        Ok(ColumnTail {
            sums: ScoreSums::of(high.iter()),
            high,
            episodes,
            size,
            missing: gaps.iter().map(|[first, last]| (last + 1 - first) as f64).sum(),
            gaps: absent,
            last_extreme,
        })
    }

    pub fn is_extreme(&self, exceedance: &Exceedance) -> bool {
        exceedance.rank <= self.last_extreme
    }

    /// An order of the columns that does not depend on the user's.
    pub fn order(&self, other: &ColumnTail) -> std::cmp::Ordering {
        let [a, b] = [self, other].map(|own| own.high.iter().map(|high| (high.rank, high.at)));
        a.cmp(b)
    }

    pub fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }
}

pub struct Exceedances {
    pub levels: Levels,
    pub variables: Vec<ColumnTail>,
    /// The rows with a high value, rising.
    pub rows: Vec<usize>,
    /// The share of the record that the exceedances come from.
    share: f64,
}

impl Exceedances {
    /// From the `summary` of each of `d` columns, whose top must reach down to `levels.high`.
    /// Summaries are asked for twice, so that they need not all be held at once.
    pub fn new(
        d: usize,
        summary: impl Fn(usize) -> Result<TopAndGaps> + Sync,
        levels: Levels,
        exec: Exec,
    ) -> Result<Exceedances> {
        let mut marked = Bits::default();
        for j in 0..d {
            marked.insert(summary(j)?.top.entries.iter().map(|entry| entry.0))?;
        }
        let rows = memory::gather(marked.rows())?;
        let position = marked.counter()?;
        let variables = exec.map(0..d, |j| ColumnTail::new(summary(j)?, &position, levels))?;
        Ok(Exceedances { levels, variables, rows, share: 1.0 })
    }

    /// Takes the rows for independent if they have no dates and seem to be sorted.
    pub fn doubt_order(&mut self, dated: bool) {
        let has_run = |own: &ColumnTail| {
            own.episodes.longest as f64 >= SORTED * own.high.len() as f64
                && own.episodes.longest > 1
        };
        if !dated && self.variables.iter().any(has_run) {
            self.variables.iter_mut().for_each(|own| own.episodes.inflation = 1.0);
        }
    }

    /// The exceedances of some columns in a `share` of the rows: those whose position `is_kept`.
    pub fn part(&self, columns: &[u32], is_kept: &[bool], share: f64) -> Result<Exceedances> {
        let variables = Exec::SERIAL.map(columns.iter(), |&j| {
            let own = self.variable(j);
            let high = memory::gather(own.high.iter().copied().filter(|m| is_kept[m.at as usize]))?;
            Ok(ColumnTail {
                sums: ScoreSums::of(high.iter()),
                high,
                gaps: own.gaps.copy()?,
                ..*own
            })
        })?;
        Ok(Exceedances { levels: self.levels, variables, rows: memory::copy(&self.rows)?, share })
    }

    /// Something of each exceedance of some columns, by its position in `rows`.
    pub fn by_row<T: Copy + Default>(
        &self,
        columns: Range<usize>,
        part: impl Fn(&Exceedance) -> T + Copy,
    ) -> Result<ByRow<T>> {
        let cells = columns.flat_map(|j| {
            self.variables[j].high.iter().map(move |own| (own.at as usize, j as u32, part(own)))
        });
        ByRow::new(self.rows.len(), cells)
    }

    pub fn ncols(&self) -> usize {
        self.variables.len()
    }

    pub fn variable(&self, j: u32) -> &ColumnTail {
        &self.variables[j as usize]
    }

    /// Whether column `j` is high in the row at a position in `rows`.
    pub fn is_high(&self, j: u32, at: u32) -> bool {
        self.variable(j).high.binary_search_by_key(&at, |exceedance| exceedance.at).is_ok()
    }

    /// Whether column `j` has a value in the row at a position in `rows`.
    pub fn is_present(&self, j: u32, at: u32) -> bool {
        let variable = self.variable(j);
        !variable.has_gaps() || !variable.gaps.holds(self.rows[at as usize])
    }

    /// The number of rows in which two columns both have a value, and the sums of each there.
    /// None if they are too few.
    #[inline(always)]
    pub fn compare(&self, i: u32, j: u32) -> Option<(f64, [ScoreSums; 2])> {
        let beside = |own: &ColumnTail, other: u32| match self.variable(other).has_gaps() {
            true => ScoreSums::of(
                own.high.iter().filter(|exceedance| self.is_present(other, exceedance.at)),
            ),
            false => own.sums,
        };
        let (a, b) = (self.variable(i), self.variable(j));
        let both = [beside(a, j), beside(b, i)];
        let rows = self.levels.n - a.missing - b.missing + a.gaps.common(&b.gaps);
        both.iter()
            .all(|sums| sums.count >= self.share * LEAST_HIGH)
            .then_some((self.share * rows, both))
    }

    /// The exceedances of two columns in the rows where both are high.
    pub fn joint(&self, i: u32, j: u32) -> impl Iterator<Item = (&Exceedance, &Exceedance)> {
        let mut others = self.variable(j).high.iter().peekable();
        self.variable(i).high.iter().filter_map(move |exceedance| {
            while others.next_if(|other| other.at < exceedance.at).is_some() {}
            others.next_if(|other| other.at == exceedance.at).map(|other| (exceedance, other))
        })
    }

    /// The factor by which episodes raise the variance of what two columns show together.
    pub fn inflation(&self, i: u32, j: u32) -> f64 {
        (self.variable(i).episodes.inflation * self.variable(j).episodes.inflation).sqrt()
    }
}
