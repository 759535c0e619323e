//! A variable's own levels, which need only its margin.

use super::quantiles::{nearest, Quantiles};
use super::{Curve, Level, Request};
use crate::model::episodes::Clusters;
use crate::model::severity::{Known, Severities};
use crate::model::Margin;
use crate::time::replicates::{Estimate, Rows, PARTS};
use crate::{memory, Column, Exec, Result};

pub fn own(margin: &Margin, column: &Column, times: &[f64], request: Request) -> Result<Curve> {
    let rarities = margin.rarities(column)?;
    let known = Known::among(&rarities, times, request.clock.filter(|_| !margin.is_of_maxima))?;
    let severities = Severities::new(&rarities, &known)?;
    let episodes = Clusters::new(&severities, 0.0)?;
    let quantiles =
        Exec::SERIAL.map(Rows::needed_for(request.level), |half| Quantiles::new(margin, half))?;
    let draws = request.level.map_or(Ok(None), |_| margin.draws())?;
    let mut levels = memory::with_capacity(request.periods.len())?;
    for period in request.periods {
        let rarity = episodes.rarity_for(period.ln(), &|rarity| rarity);
        let (mut value, halves) =
            request.estimate(nearest(margin, rarity), &|h| quantiles[h].at(rarity));
        // The many draws of a law of maxima share out the replicates' slopes and years of zero.
        if let Some((draws, level)) = draws.as_ref().zip(request.level) {
            let chances: [f64; PARTS] = std::array::from_fn(|h| quantiles[h].chance(rarity));
            let each = draws.iter().enumerate().map(|(i, &curve)| {
                margin.value_on(chances[i % PARTS], Some(curve), Rows::Replicate(i % PARTS))
            });
            value = Estimate::new(value.value, &mut memory::collect(each)?, level);
        }
        let found = margin.rarity(value.value, Rows::All);
        levels.push(Level {
            value,
            halves,
            shortfall: margin.mean_beyond(value.value, Rows::All),
            period: episodes.log_wait(found, found).exp(),
            rarity,
            check: Some(severities.check(found, (-found).exp())?),
        });
    }
    Curve::new(levels, &episodes, &|peak| nearest(margin, peak))
}
