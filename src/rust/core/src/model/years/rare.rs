//! The record's rare episodes. A row's *severity* is its largest rarity, and the most severe rows
//! are cut into episodes as those of any event are.

use std::ops::Range;

use super::template::Template;
use crate::model::episodes::rarest_episodes;
use crate::model::severity::Clock;
use crate::{memory, Result};

/// An episode reaches as far as the correlation of the rows is above this. What is known of its
/// peak then explains 1% of a row's variance.
const LEAST_MEMORY: f64 = 0.1;

pub struct Episode {
    /// All that move with it.
    pub rows: Range<usize>,
    /// From its first rare row to its last.
    pub core: Range<usize>,
    pub peak: usize,
    pub severity: f64,
}

pub struct Episodes {
    /// In order of time.
    pub list: Vec<Episode>,
    /// Their peaks in that order, and then their other rows that pass the level.
    pub rare_rows: Vec<usize>,
    /// The rarity that each has passed.
    pub level: f64,
}

impl Episodes {
    pub fn new(template: &Template) -> Result<Episodes> {
        let (n, series) = (template.days.len(), &template.series);
        let largest = |row: usize| series.iter().fold(0.0, |most, own| own.rarities[row].max(most));
        let severity = memory::collect((0..n).map(largest))?;
        let mut step = 0.0;
        let steps = memory::collect((0..n).map(|row| {
            step += if template.follows(row) { 1.0 } else { n as f64 };
            step
        }))?;
        let (base, wait, cores) = rarest_episodes(&severity, &Clock::new(&steps)?)?;

        let memory = series.iter().map(|own| own.memory).sum::<f64>() / series.len() as f64;
        let reach = wait.max((LEAST_MEMORY.ln() / memory.ln()) as usize).min(n);
        let list = memory::collect(cores.iter().enumerate().map(|(i, core)| {
            let least = i.checked_sub(1).map_or(0, |i| (cores[i].end + core.start) / 2);
            let most = cores.get(i + 1).map_or(n, |next| (core.end + next.start) / 2);
            let before = (least + 1..=core.start).rev().take_while(|&row| template.follows(row));
            let after = (core.end..most).take_while(|&row| template.follows(row));
            let rows =
                core.start - before.take(reach).count()..core.end + after.take(reach).count();
            let peak = core.clone().max_by(|&a, &b| severity[a].total_cmp(&severity[b]));
            let peak = peak.unwrap_or(core.start);
            Episode { rows, core: core.clone(), peak, severity: severity[peak] }
        }))?;
        let mut rare_rows = memory::collect(list.iter().map(|episode| episode.peak))?;
        for Episode { core, peak, .. } in &list {
            let mut others = core.clone().filter(|&row| row != *peak && severity[row] > base);
            others.try_for_each(|row| memory::push(&mut rare_rows, row))?;
        }
        // Ranks are coarse at the top, so the level is the one that as many values should pass.
        let above =
            |bar: f64| series.iter().flat_map(|own| &own.rarities).filter(|&&r| r > bar).count();
        Ok(Episodes {
            list,
            rare_rows,
            level: (above(-1.0) as f64 / above(base).max(1) as f64).ln(),
        })
    }
}
