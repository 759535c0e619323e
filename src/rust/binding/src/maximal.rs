//! The maximal directions, the extremes within them, and the margins to take those on.

use extendr_api::prelude::*;
use sparserv_core::groups::measure::Fading;
use sparserv_core::maximal::split::{Parts, Share, Shares};
use sparserv_core::maximal::{levels, search, support};
use sparserv_core::paper::tails::{self, Tails};
use sparserv_core::{memory, Sets};

use crate::failure::Outcome;
use crate::input::{arg, size, Input};
use crate::report::guard;
use crate::tops::{rows_out, Tops};
use crate::{output, pool};

/// How many values of each column the `search` reads, and how many the `masses` do.
#[extendr]
fn rs_depths(n: f64, d: f64) -> Robj {
    guard(|| Ok(list!(search = levels::of_search(n).high, masses = levels::depth(n, d)).into()))
}

/// The `verdict` on the tails, and of each column its `largest` value and the `extreme` one that √n
/// pass.
#[extendr]
fn rs_judge_tails(tops: Robj, n: f64) -> Robj {
    guard(|| {
        let (tops, count) = (Tops::new(&arg(&tops))?, levels::of_search(n).high as usize);
        let found = pool::run(tops.size(), |exec| {
            tails::measure(|j| tops.get(j), (n, tops.columns()), count, exec)
        })?;
        let verdict = match tails::judge(&found, n, count) {
            Tails::Alike => "alike",
            Tails::Light => "light",
            Tails::OtherShapes => "shapes",
            Tails::OtherScales => "scales",
        };
        let largest = output::vector(found.iter().map(|tail| tail.largest))?;
        let extreme = output::vector(found.iter().map(|tail| tail.extreme))?;
        Ok(list!(verdict = verdict, largest = largest, extreme = extreme).into())
    })
}

/// The function `progress` is told the share of the work that is done.
#[extendr]
fn rs_search(tops: Robj, sizes: Robj, n: f64, dated: bool, progress: Robj) -> Robj {
    guard(|| {
        let (tops, sizes) = (Tops::new(&arg(&tops))?, arg(&sizes).reals()?);
        let levels = levels::of_search(n);
        let found = pool::run_shown(tops.size(), Some(&progress), |exec| {
            let mut exceedances = tops.exceedances((sizes, &[]), levels, exec)?;
            search::find(&mut exceedances, dated, exec)
        })?;
        let tested = &found.tested;
        let each =
            |part: fn(&Fading) -> f64| output::vector(tested.iter().map(|t| part(&t.fading)));
        let tests = list!(
            members = output::sets(&Sets::from_slices(tested.iter().map(|t| &t.members[..]))?)?,
            level = each(|own| own.level)?,
            chi = each(|own| own.chi)?,
            eta = each(|own| own.eta)?,
            error = each(|own| own.error)?,
            gaussian = each(|own| own.gaussian)?,
            student = each(|own| own.student)?,
            lasts = output::verdicts(tested.iter().map(|own| own.lasts))?
        );
        Ok(list!(maximal = output::sets(&found.maximal)?, tests = tests).into())
    })
}

fn shares_out(found: &Shares) -> Outcome<Robj> {
    Ok(list!(
        rows = rows_out(found.shares.iter().map(|share| share.row))?,
        parts = output::indices(found.shares.iter().map(|share| share.part))?,
        sums = output::vector(found.shares.iter().map(|share| share.sum))?,
        sets = output::sets(&found.directions)?,
        taken = output::sets(&found.taken)?
    )
    .into())
}

/// The `extremes` within the `maximal` directions, and whether each is `clear`. The `thresholds`
/// and `weights` of those, and the columns' `cutoffs`. On ranks, `sizes` are the columns' lengths.
///
/// The thresholds are multiplied by `factor`. There are no extremes unless all are above zero.
#[extendr]
fn rs_within(tops: Robj, maximal: Robj, sizes: Robj, n: f64, scale: Robj, factor: f64) -> Robj {
    guard(|| {
        let (tops, sets) = (Tops::new(&arg(&tops))?, arg(&maximal).sets()?);
        let (sizes, scale) = (arg(&sizes).optional(Input::reals)?, arg(&scale).scale()?);
        let (d, power) = (tops.columns(), scale.power);
        let depth = levels::depth(n, d as f64);
        let (cutoffs, thresholds, found) = pool::run(tops.size(), |exec| {
            let scaled = levels::rescale(|j| tops.get(j), d, (sizes, depth), scale, exec)?;
            let cutoffs = memory::collect(scaled.iter().map(|top| top.cutoff))?;
            let mut thresholds = match sizes {
                Some(_) => levels::rank_thresholds(&sets, n, depth, power)?,
                None => {
                    memory::filled(levels::common_threshold(&sets, &scaled, n, depth)?, sets.len())?
                }
            };
            thresholds.iter_mut().for_each(|t| *t *= factor);
            let found = match thresholds.iter().all(|&t| t > 0.0) {
                true => Parts::new(&sets, &thresholds, d)?.extremes(scaled, false, exec)?,
                false => Shares::default(),
            };
            Ok((cutoffs, thresholds, found))
        })?;
        let is_clear = |own: &Share| {
            let ranks = sizes.map(|_| (n, power));
            support::is_clear(own.sum / thresholds[own.part], own.border, ranks)
        };
        Ok(list!(
            extremes = shares_out(&found)?,
            clear = output::vector(found.shares.iter().map(|own| i32::from(is_clear(own))))?,
            thresholds = output::reals(&thresholds)?,
            weights = output::reals(&levels::weights(&thresholds, power)?)?,
            cutoffs = output::reals(&cutoffs)?
        )
        .into())
    })
}

/// All shares of some rows. `parts` has the `sets`, their `thresholds` and the columns' `cutoffs`.
#[extendr]
fn rs_shares(rows: Robj, parts: Robj) -> Robj {
    guard(|| {
        let (block, parts) = (arg(&rows).block()?, arg(&parts));
        let (sets, thresholds) =
            (parts.field("sets")?.sets()?, parts.field("thresholds")?.reals()?);
        let cutoffs = parts.field("cutoffs")?.reals()?;
        shares_out(&pool::run(size(&block), |exec| {
            Parts::new(&sets, thresholds, block.ncols())?.shares(&block, cutoffs, exec)
        })?)
    })
}

/// Whether each of some whole rows supports its direction. On `ranks` that has their number and
/// power.
#[extendr]
fn rs_clear(extremes: Robj, sets: Robj, ratios: Robj, ranks: Robj) -> Robj {
    guard(|| {
        let borders = support::borders(&arg(&extremes).block()?, &arg(&sets).sets()?)?;
        let ranks = arg(&ranks).optional(Input::reals)?.map(|own| (own[0], own[1]));
        let each = arg(&ratios).reals()?.iter().zip(borders);
        output::vector(each.map(|(&ratio, own)| i32::from(support::is_clear(ratio, own, ranks))))
    })
}

/// `clear` counts the extremes that support each set. Their whole `counts` are NULL on ranks.
#[extendr]
fn rs_supported(sets: Robj, clear: Robj, counts: Robj, maximal: Robj) -> Robj {
    guard(|| {
        let (sets, maximal) = (arg(&sets).sets()?, arg(&maximal).sets()?);
        let mut clear = arg(&clear).counts()?;
        let counts = arg(&counts).optional(Input::counts)?.unwrap_or_default();
        clear
            .iter_mut()
            .zip(counts)
            .for_each(|(own, count)| *own = support::of_values(*own, count));
        output::flags(&pool::run(sets.len(), |exec| {
            support::select(&sets, &clear, &maximal, exec)
        })?)
    })
}

#[extendr]
fn rs_totals(sets: Robj, masses: Robj, maximal: Robj) -> Robj {
    guard(|| {
        let (sets, maximal) = (arg(&sets).sets()?, arg(&maximal).sets()?);
        output::reals(&support::totals(&sets, arg(&masses).reals()?, &maximal)?)
    })
}

extendr_module! {
    mod maximal;
    fn rs_depths;
    fn rs_judge_tails;
    fn rs_search;
    fn rs_within;
    fn rs_shares;
    fn rs_clear;
    fn rs_supported;
    fn rs_totals;
}
