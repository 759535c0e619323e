//! A variable's own levels, which need only its margin.

use super::quantiles::{nearest, Quantiles};
use super::{Curve, Level, Request};
use crate::model::check::Severities;
use crate::model::episodes::{rarities, Clusters};
use crate::model::Margin;
use crate::time::replicates::{Estimate, Rows};
use crate::{memory, Column, Exec, Result};

pub fn own(margin: &Margin, column: &Column, times: &[f64], request: Request) -> Result<Curve> {
    let mut severities = Severities::new(rarities(margin, column)?, times)?;
    let episodes = Clusters::new(&severities.values, request.clock, 0.0)?;
    let halves =
        Exec::SERIAL.map(Rows::needed_for(request.level), |half| Quantiles::new(margin, half))?;
    let levels = request.periods.iter().map(|period| {
        let rarity = episodes.rarity_for(period.ln(), &|rarity| rarity);
        let value = nearest(margin, rarity);
        let found = margin.rarity(value, Rows::All);
        Level {
            value: Estimate::at(request.level, value, &|h| halves[h].at(rarity)),
            shortfall: margin.mean_beyond(value, Rows::All),
            period: episodes.log_wait(found, found).exp(),
            rarity,
            check: severities.check(found, (-found).exp()),
        }
    });
    Curve::new(memory::collect(levels)?, &episodes, &|peak| nearest(margin, peak))
}
