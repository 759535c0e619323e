//! How the course of a rare episode is moved to a new peak.
//!
//! All its rarities are scaled with its severity, so the calm before a storm stays calm. What is
//! then left between each variable and its new value is added at the peak, and fades as fast as
//! that variable forgets. Last, the tops are made sharper or blunter, until episodes last as long
//! as the variable's return levels assume.

use super::peaks::Peaks;
use super::rare::{Episode, Episodes};
use super::template::Template;
use crate::model::severity::level_of;
use crate::{memory, Result};

/// So many of a pilot's episodes give their mean length to about 4%.
const RAREST: usize = 250;
/// A greater power would leave an episode one row, or a flat top.
const MOST_SHARPNESS: f64 = 8.0;

/// In an episode whose top passes a level, a power is taken of each row's share of the way from the
/// level of all episodes to that top.
struct Band {
    level: f64,
    power: f64,
}

/// The episodes as one variable sees them.
pub struct Courses<'a> {
    pub episodes: &'a Episodes,
    pub rarities: &'a [f64],
    pub floor: f64,
    pub variable: usize,
    /// For each row, its shares of the change in severity and of the variable's own change.
    shares: Vec<[f32; 2]>,
    /// From the highest.
    bands: Vec<Band>,
}

impl<'a> Courses<'a> {
    pub fn new(template: &'a Template, episodes: &'a Episodes, variable: usize) -> Result<Self> {
        let series = &template.series[variable];
        let (rarities, mut shares) =
            (&series.rarities, memory::filled([0.0; 2], template.days.len())?);
        for Episode { rows, core, peak, severity } in &episodes.list {
            let own = rarities[*peak];
            for row in rows.clone().filter(|&row| rarities[row] > series.floor) {
                // The change dies away towards both ends, so that they meet the rows beyond.
                let out = match row < core.start {
                    true => (core.start - row) as f64 / (core.start - rows.start + 1) as f64,
                    false => {
                        (row + 1).saturating_sub(core.end) as f64 / (rows.end - core.end + 1) as f64
                    }
                };
                let (rarity, taper) = (rarities[row], 1.0 - out * out);
                // So the variable's values keep their order, and none passes the new severity.
                let near = (rarity / own).min((severity - rarity) / (severity - own)).max(0.0);
                let fading = series.memory.powf(row.abs_diff(*peak) as f64);
                shares[row] = [rarity / severity, near * fading].map(|s| (s * taper) as f32);
            }
            shares[*peak][1] = 1.0;
        }
        Ok(Courses { episodes, rarities, floor: series.floor, variable, shares, bands: Vec::new() })
    }

    /// The rarities in the rows of an episode, when it has a new peak: a severity, and then the
    /// rarity of each variable. The largest is returned.
    pub fn moved(&self, episode: usize, peak: &[f32], rarities: &mut Vec<f64>) -> Result<f64> {
        let (old, level) = (&self.episodes.list[episode], self.episodes.level);
        let shift = f64::from(peak[0]) - old.severity;
        let shifted = self.rarities[old.peak] + shift * f64::from(self.shares[old.peak][0]);
        let rest = Some(f64::from(peak[1 + self.variable]) - shifted).filter(|rest| !rest.is_nan());
        let (rest, mut top) = (rest.unwrap_or(0.0), 0.0);
        let cells = self.rarities[old.rows.clone()].iter().zip(&self.shares[old.rows.clone()]);
        rarities.clear();
        memory::extend(
            rarities,
            cells.map(|(rarity, [a, b])| {
                let moved = rarity + shift * f64::from(*a) + rest * f64::from(*b);
                top = if moved > top { moved } else { top };
                moved
            }),
        )?;
        if let Some(band) = self.bands.iter().find(|band| top > band.level) {
            for rarity in rarities.iter_mut().filter(|own| level < **own && **own < top) {
                let share = (*rarity - level) / (top - level);
                *rarity = level + (top - level) * share.powf(band.power);
            }
        }
        Ok(top)
    }

    /// Sets the sharpness of the rarest episodes of a pilot, and then of those that come once in
    /// `turns` or less often, so that they have two mean `lengths`.
    pub fn sharpen(&mut self, pilot: &Peaks, turns: f64, lengths: [f64; 2]) -> Result<()> {
        let (count, mut rarities) = (self.episodes.list.len(), Vec::new());
        let peak = |at: usize| pilot.get(at / count, at % count);
        let mut tops = memory::with_capacity(pilot.turns() * count)?;
        for at in 0..pilot.turns() * count {
            tops.push(self.moved(at % count, peak(at), &mut rarities)?);
        }
        let ranks = [RAREST, (pilot.turns() as f64 / turns) as usize];
        for (rank, length) in ranks.into_iter().zip(lengths) {
            let level = level_of(&mut memory::copy(&tops)?, rank);
            let above = (0..tops.len()).filter(|&at| tops[at] > level);
            let sample = memory::gather(above.take(2 * RAREST))?;
            if level <= self.episodes.level || self.bands.iter().any(|band| band.level <= level) {
                break;
            }
            let [mut low, mut high] = [-MOST_SHARPNESS.ln(), MOST_SHARPNESS.ln()];
            let place = self.bands.len();
            for _ in 0..8 {
                let (middle, mut rows) = ((low + high) / 2.0, 0.0);
                self.bands.truncate(place);
                self.bands.push(Band { level, power: middle.exp() });
                for &at in &sample {
                    self.moved(at % count, peak(at), &mut rarities)?;
                    rows += rarities.iter().filter(|&&rarity| rarity > level).count() as f64;
                }
                *(if rows > length * sample.len() as f64 { &mut low } else { &mut high }) = middle;
            }
        }
        Ok(())
    }
}
