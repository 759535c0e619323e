//! A set whose members are high together, grown one member at a time.
//!
//! If one shock drives a set and a further variable, that variable is often high in the rows where
//! the set is most extreme. If not, it is high there only by chance. This is the idea of CLEF
//! (Chiapino and Sabourin, 2016), with a test for its tolerance, and without its visit to every
//! subset.

use std::cmp::Reverse;

use crate::binomial::log_likelihood_ratio;
use crate::groups::measure::exceedances::{ColumnTail, LEAST_HIGH};
use crate::groups::measure::{ByRow, Exceedances};
use crate::{memory, sort, Exec, Result};

/// A set is judged on at least so many events. Fewer cannot show a weak member, and more would
/// soon take in rows that belong to other sets.
const LEAST_EVENTS: f64 = 15.0;
/// The log likelihood ratio that a new member needs, beyond the log of the number of candidates.
const EVIDENCE: f64 = 3.0;

/// How high a set is in one row. Rows are ordered by this, from the highest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Height {
    members: Reverse<u32>,
    last_rank: u32,
}

/// In how many rows a column is high, times 2⁴⁰, less the sum of its ranks there, which breaks
/// ties.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Hits(i64);

impl Hits {
    const ONE: i64 = 1 << 40;

    fn count(self) -> u32 {
        ((self.0 + Hits::ONE - 1) >> 40) as u32
    }
}

/// A set, its leading rows, and the hits of every column in those.
pub struct Growth<'a> {
    exceedances: &'a Exceedances,
    by_row: ByRow<u32>,
    members: Vec<u32>,
    is_member: Vec<bool>,
    inflations: f64,
    /// The rows in which some member is high, from the `leading` ones.
    rows: Vec<u32>,
    leading: usize,
    heights: Vec<Height>,
    is_counted: Vec<bool>,
    hits: Vec<Hits>,
    /// The share of each column's rows that are high.
    shares: Vec<f32>,
}

impl<'a> Growth<'a> {
    pub fn new(exceedances: &'a Exceedances) -> Result<Self> {
        let (d, rows) = (exceedances.ncols(), exceedances.rows.len());
        let share = |own: &ColumnTail| (own.high.len() as f64 / exceedances.levels.n) as f32;
        Ok(Growth {
            exceedances,
            by_row: exceedances.by_row(0..d, |exceedance| exceedance.rank)?,
            members: memory::with_capacity(d)?,
            is_member: memory::filled(false, d)?,
            inflations: 0.0,
            rows: memory::with_capacity(rows)?,
            leading: 0,
            heights: memory::filled(Height::default(), rows)?,
            is_counted: memory::filled(false, rows)?,
            hits: memory::filled(Hits::default(), d)?,
            shares: memory::collect(exceedances.variables.iter().map(share))?,
        })
    }

    /// Starts again from a `seed`, or goes on to it.
    fn restart(&mut self, seed: &[u32]) {
        if let Some(more) = seed.strip_prefix(&self.members[..]) {
            return self.add(more);
        }
        for at in self.rows.drain(..) {
            (self.heights[at as usize], self.is_counted[at as usize]) = Default::default();
        }
        self.members.drain(..).for_each(|j| self.is_member[j as usize] = false);
        self.hits.fill(Hits::default());
        self.inflations = 0.0;
        self.add(seed);
    }

    /// The leading rows are the top third of those in which all members are high, as the extreme
    /// values of one column are. Two shocks that meet by chance seldom reach so far.
    fn add(&mut self, members: &[u32]) {
        for &j in members {
            let variable = self.exceedances.variable(j);
            self.members.push(j);
            self.is_member[j as usize] = true;
            self.inflations += variable.episodes.inflation;
            for exceedance in &variable.high {
                let height = &mut self.heights[exceedance.at as usize];
                self.rows.extend((height.members.0 == 0).then_some(exceedance.at));
                height.members.0 += 1;
                height.last_rank = height.last_rank.max(exceedance.rank);
            }
        }
        let heights = &self.heights;
        let is_full = |at: &&u32| heights[**at as usize].members.0 as usize == self.members.len();
        let full = self.rows.iter().filter(is_full).count();
        self.leading =
            (full / 3).max((LEAST_EVENTS * self.inflation()) as usize).min(self.rows.len());
        if self.leading < self.rows.len() {
            self.rows.select_nth_unstable_by_key(self.leading, |&at| (heights[at as usize], at));
        }
        for (place, &at) in self.rows.iter().enumerate() {
            if let Some(&next) = self.rows[..self.leading].get(place + 2) {
                let ahead = self.by_row.get(next);
                memory::prefetch(ahead.as_ptr(), ahead.len());
            }
            let leads = place < self.leading;
            if std::mem::replace(&mut self.is_counted[at as usize], leads) != leads {
                let sign = if leads { 1 } else { -1 };
                for &(j, rank) in self.by_row.get(at) {
                    self.hits[j as usize].0 += sign * (Hits::ONE - i64::from(rank));
                }
            }
        }
    }

    /// The factor by which episodes raise the variance of a count of hits.
    fn inflation(&self) -> f64 {
        self.inflations / self.members.len() as f64
    }

    /// The chance that column `j` is high in a leading row though no shock drives it with the set.
    /// Two shocks that meet make a row in which several members are high, and either may reach `j`.
    fn chance(&self, j: u32) -> f64 {
        let share = f64::from(self.shares[j as usize]);
        match self.members.len() {
            1 => share,
            _ => share * (2.0 - share),
        }
    }

    /// Whether column `j` is high in the leading rows more often than by chance.
    fn admits(&self, j: u32) -> bool {
        let (variable, d) = (self.exceedances.variable(j), self.hits.len() as f64);
        let hits = f64::from(self.hits[j as usize].count());
        let evidence = log_likelihood_ratio(hits, self.leading as f64, self.chance(j));
        let inflation = (self.inflation() * variable.episodes.inflation).sqrt();
        let candidates = if self.members.len() == 1 { d * d } else { d };
        variable.high.len() as f64 >= LEAST_HIGH
            && evidence / inflation > libm::log(candidates) + EVIDENCE
    }

    /// The other columns with enough hits to be worth a test. In m rows at a chance q, the log
    /// likelihood ratio is at most (hits − m q)² / (m q (1 − q)).
    fn candidates(&self) -> impl Iterator<Item = u32> + '_ {
        let (rows, bar) =
            (self.leading as f32, (libm::log(self.hits.len() as f64) + EVIDENCE) as f32);
        let may_pass = move |hits: u32, share: f32| {
            let surplus = hits as f32 - rows * share;
            surplus * surplus.abs() > bar * rows * share * (1.0 - share)
        };
        let all = (0..).zip(self.hits.iter().zip(&self.shares));
        let passing = all.filter(move |(_, (hits, &share))| may_pass(hits.count(), share));
        passing.map(|entry| entry.0).filter(|&j| !self.is_member[j as usize])
    }

    /// The columns that are `wanted` and that a `seed` admits, from that with the most hits.
    pub fn partners(&mut self, seed: &[u32], wanted: impl Fn(u32) -> bool) -> Result<Vec<u32>> {
        self.restart(seed);
        let mut partners =
            memory::gather(self.candidates().filter(|&j| wanted(j) && self.admits(j)))?;
        sort::by_key(&mut partners, |&j| Reverse(self.hits[j as usize]))?;
        Ok(partners)
    }

    /// For each list of other columns, their mean rate of hits in the leading rows of a `set`, and
    /// their mean chance.
    pub fn rates<const N: usize>(&mut self, set: &[u32], lists: [&[u32]; N]) -> [[f64; 2]; N] {
        self.restart(set);
        let rate = |j: u32| f64::from(self.hits[j as usize].count()) / self.leading as f64;
        lists.map(|list| {
            let sums =
                list.iter().fold([0.0; 2], |sum, &j| [sum[0] + rate(j), sum[1] + self.chance(j)]);
            sums.map(|sum| sum / list.len() as f64)
        })
    }

    /// Adds the column with the most hits that it admits, for as long as there is one.
    pub fn grow(&mut self, seed: &[u32], exec: Exec) -> Result<Vec<u32>> {
        self.restart(seed);
        loop {
            exec.check()?;
            let better = |best: Option<u32>, j: u32| {
                let leads = best.map_or(true, |b| self.hits[j as usize] > self.hits[b as usize]);
                (leads && self.admits(j)).then_some(j).or(best)
            };
            match self.candidates().fold(None, better) {
                Some(j) => self.add(&[j]),
                None => break,
            }
        }
        let mut members = memory::copy(&self.members)?;
        members.sort_unstable();
        Ok(members)
    }
}
