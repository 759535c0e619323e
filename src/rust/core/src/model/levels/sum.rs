//! The levels of a weighted sum, from the weighted rows of a [`Mixture`].

use super::quantiles::Quantiles;
use super::{Curve, Level, Request};
use crate::model::chance::Mixture;
use crate::model::episodes::Clusters;
use crate::model::severity::{Known, Severities};
use crate::model::JointModel;
use crate::normal;
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, sort, Exec, Result};

/// Periods share their draws within bands of rarity: up to the first number, and then of the width
/// of the second. So no level depends on what else is asked.
const BANDS: [f64; 2] = [10.0, 4.0];
/// The draws reach this far past their band, since one of many variables is rarer than their sum.
/// They start this far under it, since episodes are rarer than their rows.
const HEADROOM: f64 = 4.0;
const FOOTROOM: f64 = 7.7;

/// The law of the sum.
struct SumLaw {
    /// Falling sums. With each, the chance of those before it, and their part of the mean.
    steps: Vec<[f64; 3]>,
    /// What the mean gains from the values that are too rare to draw.
    rest: f64,
}

impl SumLaw {
    fn step(&self, rarity: f64) -> [f64; 3] {
        self.steps[self.steps.partition_point(|step| step[1] <= (-rarity).exp()).max(1) - 1]
    }

    fn level(&self, rarity: f64) -> f64 {
        self.step(rarity)[0]
    }

    /// The chance of passing one of the sums, and the mean of those that do.
    fn beyond(&self, level: f64) -> (f64, f64) {
        let [_, chance, part] = self.steps[self.steps.partition_point(|step| step[0] > level)];
        (chance, if chance > 0.0 { ((part + self.rest) / chance).max(level) } else { level })
    }
}

impl JointModel<'_> {
    /// There is a positive weight for each variable.
    pub fn sum(&self, weights: &[f64], request: Request, exec: Exec) -> Result<Curve> {
        let columns = || self.data.columns().iter().zip(weights);
        let seen = (0..self.data.nrows()).map(|row| columns().map(|(x, w)| w * x.get(row)).sum());
        let seen = memory::collect(seen)?;
        let known = Known::among(&seen, self.times, request.clock)?;
        let severities = Severities::new(&seen, &known)?;
        let episodes = Clusters::new(&severities, f64::MIN)?;
        let band = |period: f64| {
            BANDS[0] + BANDS[1] * ((period.ln() - BANDS[0]) / BANDS[1]).max(0.0).ceil()
        };
        let mut bands = memory::collect(request.periods.iter().map(|&period| band(period)))?;
        bands.sort_unstable_by(f64::total_cmp);
        bands.dedup();
        let mut levels = memory::with_capacity(request.periods.len())?;
        for &top in &bands {
            let exec = exec.part((bands.len() as f32).recip());
            let own = memory::gather(
                (0..request.periods.len()).filter(|&i| band(request.periods[i]) == top),
            )?;
            let law = self.law_of_sum(
                weights,
                top,
                Rows::All,
                exec.part(request.level.map_or(1.0, |_| 0.3)),
            )?;
            let rarities = memory::collect(own.iter().map(|&i| {
                episodes.rarity_for(request.periods[i].ln(), &|rarity| law.level(rarity))
            }))?;
            let halves = exec.map(Rows::needed_for(request.level), |half| {
                let law = self.law_of_sum(weights, top, half, exec.part(0.7 / PARTS as f32))?;
                memory::collect(rarities.iter().map(|&rarity| law.level(rarity)))
            })?;
            for (i, (at, rarity)) in own.into_iter().zip(rarities).enumerate() {
                let value = law.level(rarity);
                let (chance, shortfall) = law.beyond(value);
                let period = episodes.log_wait(value, -chance.ln()).exp();
                let check = Some(severities.check(value, chance)?);
                let (value, halves) = request.estimate(value, &|h| halves[h][i]);
                levels.push((at, Level { value, halves, shortfall, period, rarity, check }));
            }
        }
        sort::by_key(&mut levels, |level| level.0)?;
        Curve::new(memory::collect(levels.into_iter().map(|level| level.1))?, &episodes, &|peak| {
            peak
        })
    }

    /// For the band of rarities that ends at `top`.
    fn law_of_sum(&self, weights: &[f64], top: f64, rows: Rows, exec: Exec) -> Result<SumLaw> {
        let depth = top + 2.0 * HEADROOM;
        let farthest = normal::score_of_log(-depth);
        let copula = self.copula_within(rows, [-farthest, farthest], exec)?;
        let joint = copula.select(0..weights.len(), exec)?;
        let quantiles = Exec::SERIAL.map(self.margins.iter(), |own| Quantiles::new(own, rows))?;
        let terms = || quantiles.iter().zip(weights);
        let slopes = terms().map(|(own, w)| w * (own.at(depth / 3.0) - own.at(2.0)));
        let slopes =
            memory::collect(slopes.map(|slope| if slope.is_finite() { slope } else { 0.0 }))?;
        let mixture = Mixture::new(&joint, &slopes, [top - FOOTROOM, top + HEADROOM], 1)?;
        // The mean of a heavy tail cannot be sampled. Values are capped for it, and the rest is
        // added.
        let caps = memory::collect(quantiles.iter().map(|own| own.at(depth)))?;
        let rest =
            self.margins.iter().zip(&caps).zip(weights).map(|((margin, &cap), w)| {
                w * (margin.mean_beyond(cap, rows) - cap) * (-depth).exp()
            });

        let size = joint.cholesky.size;
        let (batches, count) = match rows {
            Rows::All => (4, ((1 << 15) / size).clamp(1 << 10, 1 << 12)),
            Rows::Replicate(_) => (1, ((1 << 12) / size).clamp(1 << 6, 1 << 9)),
        };
        let parts = exec.map(0..batches * mixture.kinds(), |part| {
            let mut draws = memory::with_capacity(count)?;
            mixture.draw(
                part / batches,
                count,
                rows.seed() << 32 | part as u64,
                exec,
                |scores, weight| {
                    let (mut sum, mut capped, weight) = (0.0, 0.0, weight / batches as f64);
                    for (((own, w), cap), &score) in terms().zip(&caps).zip(scores) {
                        let value = own.at(-normal::log_tail(score));
                        (sum, capped) = (sum + w * value, capped + w * value.min(*cap));
                    }
                    draws.push((sum, [weight, weight * capped]));
                },
            )?;
            exec.advance(((batches * mixture.kinds()) as f64).recip());
            Ok(draws)
        })?;
        let mut draws = memory::gather(parts.into_iter().flatten())?;
        draws.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut total = [0.0; 2];
        let steps = draws.into_iter().map(|(sum, own)| {
            let step = [sum, total[0], total[1]];
            total = [total[0] + own[0], total[1] + own[1]];
            step
        });
        Ok(SumLaw { steps: memory::collect(steps)?, rest: rest.sum() })
    }
}
