//! The counts that a link leads one to expect, if its members are alike, and their gradients.

use std::sync::{Arc, OnceLock};

use multiversion::multiversion;

use super::counts::{bin, Cells, Count, CountPlan, BINS, CELLS};
use super::hits::Hits;
use crate::model::laws::{once, Curves, Grid, Parameters, Vector, FISHER, PARAMETERS};
use crate::normal;
use crate::{memory, Result};

/// Cells of the shock that are narrowest where the high counts are made, and reach past them.
pub fn grid() -> Result<&'static Grid> {
    static GRID: OnceLock<Grid> = OnceLock::new();
    once(&GRID, || {
        let next = |&edge: &f64| Some(edge + (6.0 + 3.0 * edge.min(7.5 - edge).max(0.0)).recip());
        let above = std::iter::successors(Some(0.0), next).take_while(|&edge| edge < 5.6);
        Grid::new(&memory::gather((-22..0).map(|i| f64::from(i) / 6.0).chain(above))?)
    })
}

pub struct Expected {
    /// For each level.
    pub cells: Vec<Cells>,
    curves: Curves<'static>,
    levels: Vec<LevelLaw>,
}

/// One level, under a link.
struct LevelLaw {
    /// As a value of X.
    value: f64,
    hits: Arc<Hits>,
    /// For each cell of the shock.
    given: Vec<Given>,
}

struct Given {
    /// Of a member's being beyond the level, and where that lies in the table of hits.
    chance: f64,
    at: Option<f64>,
    /// Of X, at the level.
    density: f64,
}

/// The chance that all of so many members pass a level with the chance `p`.
pub fn all_above(link: &Parameters, size: usize, p: f64) -> Result<f64> {
    let (curves, hits) = (link.curves(grid()?, 1.0)?, Hits::new(size, link.fisher())?);
    let value = curves.quantile(p, 1.0, 1.0);
    let given = |cell: usize| {
        let chance = curves.given(cell, value, 1.0).0;
        Hits::locate(chance).map_or(0.0, |at| chance * hits.ratios(at)[bin(size, size) - 1])
    };
    Ok(curves.grid.weights.iter().enumerate().map(|(cell, weight)| weight * given(cell)).sum())
}

impl Expected {
    /// Beside some `counts`, which give the numbers of rows and the chances of the levels. The work
    /// starts from what a `like` link gave.
    pub fn new(
        link: &Parameters,
        design: &CountPlan,
        counts: &[Count],
        like: Option<&Expected>,
    ) -> Result<Expected> {
        let (curves, fisher) = (link.curves(grid()?, 1.0)?, link.fisher());
        let weights = &curves.grid.weights;
        let mut levels: Vec<LevelLaw> = memory::with_capacity(counts.len())?;
        let mut cells = memory::with_capacity(counts.len())?;
        for (i, (level, count)) in design.levels.iter().zip(counts).enumerate() {
            let near = like.map(|like| &like.levels[i]).into_iter().chain(levels.last());
            let value = curves.quantile(
                count.chance(),
                level.side,
                near.clone().next().map_or(0.0, |near| near.value),
            );
            let hits = match near
                .map(|near| &near.hits)
                .find(|hits| (hits.size, hits.fisher) == (level.size, fisher))
            {
                Some(hits) => Arc::clone(hits),
                None => Arc::new(Hits::new(level.size, fisher)?),
            };
            let given = memory::collect((0..weights.len()).map(|cell| {
                let (chance, density) = curves.given(cell, value, level.side);
                // Cells that hold under a millionth of the level's rows are left out.
                let at = (weights[cell] * chance > 1e-6 * count.chance())
                    .then(|| Hits::locate(chance))
                    .flatten();
                Given { chance, at, density }
            }))?;
            let mut own = [0.0; CELLS];
            for (weight, given) in weights.iter().zip(&given) {
                if let Some(at) = given.at {
                    let rows = count.rows * weight * given.chance;
                    own[1..]
                        .iter_mut()
                        .zip(hits.ratios(at))
                        .for_each(|(sum, ratio)| *sum += rows * ratio);
                }
            }
            own[0] = count.rows;
            (1..BINS).for_each(|b| own[b - 1] = (own[b - 1] - own[b]).max(0.0));
            if i > design.base {
                let each = weights.iter().zip(&given).zip(&levels[design.base].given);
                own[BINS] = count.paired
                    * each
                        .map(|((w, high), base)| w * high_and_low(high, base, fisher)[0])
                        .sum::<f64>();
            }
            cells.push(own);
            levels.push(LevelLaw { value, hits, given });
        }
        Ok(Expected { cells, curves, levels })
    }

    /// The gradient of each count. The levels move with the curves, so as to keep their chances.
    pub fn gradients(
        &self,
        link: &Parameters,
        design: &CountPlan,
        counts: &[Count],
    ) -> Result<Vec<[Vector; CELLS]>> {
        let (of_curves, weights) = (link.gradients(&self.curves)?, &self.curves.grid.weights);
        let mut found = memory::filled([[0.0; PARAMETERS]; CELLS], counts.len())?;
        let [mut own, mut base] = [memory::filled([0.0; PARAMETERS], weights.len())?, Vec::new()];
        for (i, level) in self.levels.iter().enumerate() {
            of_chances(&self.curves, &of_curves, level, design.levels[i].side, &mut own);
            of_bins(level, counts[i].rows, weights, &own, &mut found[i]);
            if i == design.base {
                base = memory::copy(&own)?;
            }
            for (cell, base) in base.iter().enumerate().filter(|_| i > design.base) {
                let (high, low) = (&level.given[cell], &self.levels[design.base].given[cell]);
                let [_, by_high, by_base, by_fisher] =
                    high_and_low(high, low, link.fisher()).map(|slope| counts[i].paired * slope);
                add_scaled(&mut found[i][BINS], by_high, &own[cell]);
                add_scaled(&mut found[i][BINS], by_base, base);
                found[i][BINS][FISHER] += weights[cell] * by_fisher;
            }
        }
        Ok(found)
    }
}

/// Given the shock, the chance that one member is high and another under the base level, and its
/// slopes in their two chances of being above and in Fisher's z. With correlated residuals the
/// second is taken to be normal given that the first is high (Mendell and Elston, 1974).
fn high_and_low(high: &Given, base: &Given, fisher: f64) -> [f64; 4] {
    let (Some(first), Some(second), true) = (high.at, base.at, fisher > 0.0) else {
        return [high.chance * (1.0 - base.chance), 1.0 - base.chance, -high.chance, 0.0];
    };
    let ([first, second], correlation) = ([first, second].map(Hits::score), fisher.tanh());
    let density = |score: f64| normal::log_density(score).exp();
    let mean = density(first) / high.chance.max(1e-300);
    let spread = (1.0 - correlation * correlation * (mean * (mean - first)).clamp(0.0, 1.0)).sqrt();
    let rest = (1.0 - correlation * correlation).sqrt();
    let [given_first, given_second] =
        [second - correlation * first, first - correlation * second].map(|bar| bar / rest);
    [
        high.chance * normal::tail((correlation * mean - second) / spread),
        normal::tail(-given_first),
        -normal::tail(given_second),
        -density(first) * density(given_first) * rest,
    ]
}

#[inline(always)]
pub fn add_scaled(sum: &mut Vector, factor: f64, term: &Vector) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

/// In each cell of the shock, its weight times the gradient of a member's chance of being beyond.
#[multiversion(targets("x86_64+avx+avx2"))]
fn of_chances(
    curves: &Curves,
    of_curves: &[[Vector; 2]],
    level: &LevelLaw,
    side: f64,
    out: &mut [Vector],
) {
    let density =
        |cell: usize| side * curves.grid.weights[cell] * (level.given[cell].density + 1e-30);
    let (mut of_level, mut total) = ([0.0; PARAMETERS], 0.0);
    for (cell, (own, [location, scale])) in out.iter_mut().zip(of_curves).enumerate() {
        *own = [0.0; PARAMETERS];
        add_scaled(own, density(cell), location);
        add_scaled(own, density(cell) * (level.value - curves.locations[cell]), scale);
        add_scaled(&mut of_level, 1.0, own);
        total += density(cell);
    }
    for (cell, own) in out.iter_mut().enumerate() {
        add_scaled(own, -density(cell) / total, &of_level);
    }
}

/// The gradients of the counts in the bins, from those of a member's chance.
#[multiversion(targets("x86_64+avx+avx2"))]
fn of_bins(
    level: &LevelLaw,
    rows: f64,
    weights: &[f64],
    of_chances: &[Vector],
    out: &mut [Vector; CELLS],
) {
    let last = bin(level.hits.size, level.hits.size);
    for (b, out) in out[1..=last].iter_mut().enumerate() {
        let (mut sum, mut by_fisher) = ([0.0; PARAMETERS], 0.0);
        for ((given, gradient), weight) in level.given.iter().zip(of_chances).zip(weights) {
            if let Some(at) = given.at {
                let slopes = level.hits.slopes(at);
                add_scaled(&mut sum, slopes[0][b], gradient);
                by_fisher += weight * slopes[1][b];
            }
        }
        sum[FISHER] = by_fisher;
        add_scaled(out, rows, &sum);
    }
    for b in 1..=last {
        let more = out[b];
        add_scaled(&mut out[b - 1], -1.0, &more);
    }
}
