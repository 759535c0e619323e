//! The profile of the columns over time, and the checks that read it.
//!
//! A `profile` is a list of the `span` of its periods, and of the `summaries`, which have a column
//! for each variable.

use extendr_api::prelude::*;
use sparserv_core::time::change::profile::{self, Profile, FIELDS};
use sparserv_core::time::change::{
    constant, drift, edges, gaps, months, split, stretch, Periods, Span,
};
use sparserv_core::{memory, Column};

use crate::failure::Outcome;
use crate::input::{arg, Input};
use crate::margins::by_column;
use crate::report::guard;
use crate::{output, pool};

const SPANS: [Span; 3] = [Span::Rows, Span::Month, Span::Year];

fn profile_in<'a>(profile: &Input<'a>) -> Outcome<(Vec<&'a [f64]>, Span)> {
    let summaries = profile.field("summaries")?;
    let columns = summaries.reals()?.chunks(summaries.matrix()?.nrows());
    Ok((memory::collect(columns)?, SPANS[profile.field("span")?.indices()?[0]]))
}

/// The `span` of the periods of `n` rows, the `rows` to read, and the `sizes` that cut those into
/// the periods. Any `times` are in units of which a day has `day`.
#[extendr]
fn rs_periods(times: Robj, day: f64, n: f64) -> Robj {
    guard(|| {
        let times = arg(&times).optional(Input::block)?;
        let periods =
            profile::periods(times.as_ref().map(|own| &own.columns()[0]), day, n as usize)?;
        let [rows, sizes] = profile::sample(&periods)?;
        Ok(list!(
            span = periods.span as i32 + 1,
            rows = output::vector(rows.iter().map(|&row| row as f64 + 1.0))?,
            sizes = output::counts(sizes.into_iter())?
        )
        .into())
    })
}

/// The summaries of some `rows` of a block, of which so many `sizes` in turn make each period.
#[extendr]
fn rs_profile(block: Robj, rows: Robj, sizes: Robj) -> Robj {
    guard(|| {
        let (block, rows) = (arg(&block).block()?, arg(&rows).indices()?);
        let sizes = arg(&sizes).counts()?;
        output::matrix((FIELDS * sizes.len(), block.ncols()), |out, exec| {
            exec.fill_columns(out, |j, out| {
                memory::write(
                    out,
                    profile::summarise(&block.columns()[j], &rows, &sizes)?.into_iter(),
                );
                Ok(())
            })
        })
    })
}

#[extendr]
fn rs_merge_profiles(a: Robj, b: Robj) -> Robj {
    guard(|| {
        let (shape, a, b) = (arg(&a).matrix()?.dim(), arg(&a).reals()?, arg(&b).reals()?);
        output::matrix(shape, |out, exec| {
            exec.fill_columns(out, |j, out| {
                let pairs = a[j * shape.0..].chunks(FIELDS).zip(b[j * shape.0..].chunks(FIELDS));
                memory::write(out, pairs.flat_map(|(a, b)| profile::merge(a, b)));
                Ok(())
            })
        })
    })
}

/// For each column, whether it may be `stuck` or has a `plateau`, and the `first` and `last` period
/// of the stretch that is furthest `apart`, with whether that makes it `foreign`.
#[extendr]
fn rs_stretches(profile: Robj) -> Robj {
    guard(|| {
        let (columns, span) = profile_in(&arg(&profile))?;
        let found = pool::run(columns.len() * columns[0].len(), |exec| {
            let profiles = exec.map(columns.iter(), |summaries| Profile::new(summaries, span))?;
            let stretches = stretch::find(&profiles, &columns, exec)?;
            exec.map(0..columns.len(), |j| {
                let (own, profile) = (&stretches[j], &profiles[j]);
                let flags = [
                    profile.may_be_flat(columns[j])
                        || profile.may_be_stuck(columns[j])?
                        || profile.may_lack_months(columns[j])?,
                    profile.has_plateau(columns[j]),
                    own.is_foreign,
                ];
                let [stuck, plateau, foreign] = flags.map(f64::from);
                Ok([
                    stuck,
                    plateau,
                    own.periods.start as f64 + 1.0,
                    own.periods.end as f64,
                    own.apart,
                    foreign,
                ])
            })
        })?;
        let part = |at: usize| output::vector(found.iter().map(|own| own[at]));
        Ok(list!(
            stuck = part(0)?,
            plateau = part(1)?,
            first = part(2)?,
            last = part(3)?,
            apart = part(4)?,
            foreign = part(5)?
        )
        .into())
    })
}

/// For each column of a block whose rows are at some `steps`, the first and last row of a stretch
/// with abrupt edges, or none.
#[extendr]
fn rs_abrupt_stretches(block: Robj, steps: Robj) -> Robj {
    guard(|| {
        let (block, steps) = (arg(&block).block()?, arg(&steps).reals()?);
        let in_time = Periods::whole(Some(&Column::Real(steps)), steps.len())?;
        let found = by_column(&block, |_, column, _| edges::abrupt(column, steps, &in_time))?;
        output::list_of(&found, |own| {
            output::indices(own.as_ref().map_or(&[][..], |own| own).iter().copied())
        })
    })
}

/// For each column of a matrix of annual maxima in order of time, which has so many `rows`, the
/// first and last row of some years that do not belong, or none.
#[extendr]
fn rs_split_years(values: Robj, rows: i32) -> Robj {
    guard(|| {
        let columns = arg(&values).reals()?.chunks(rows.max(1) as usize);
        let found = pool::run(usize::MAX, |exec| exec.map(columns, split::find))?;
        output::list_of(&found, |own| {
            let ends = own.as_ref().map(|run| [run.start, run.end - 1]);
            output::indices(ends.as_ref().map_or(&[][..], |ends| ends).iter().copied())
        })
    })
}

/// For each column of a block whose rows are at some `steps` and `days`, a stretch of one value, or
/// none: the value, its share, its first and last row, and whether it is a fault. Dated rows also
/// have their `months`.
#[extendr]
fn rs_constant_stretches(block: Robj, steps: Robj, days: Robj, months: Robj) -> Robj {
    guard(|| {
        let (block, steps, days) =
            (arg(&block).block()?, arg(&steps).reals()?, arg(&days).reals()?);
        let in_time = Periods::whole(Some(&Column::Real(steps)), steps.len())?;
        let months = arg(&months).optional(Input::indices)?;
        let found = by_column(&block, |_, column, _| {
            let mut found = constant::find(column, days, &in_time)?;
            if let (Some(months), false) = (&months, found.as_ref().is_some_and(|own| own.is_fault))
            {
                found = months::find(column, steps, months, &in_time)?.or(found);
            }
            Ok(found.map(|own| {
                let [first, last] = own.ends.map(|row| row as f64 + 1.0);
                [own.value, own.share, first, last, own.is_fault.into()]
            }))
        })?;
        output::list_of(&found, |own| {
            output::vector(own.as_ref().map_or(&[][..], |own| own).iter().copied())
        })
    })
}

/// The first and last of some values in a stretch whose `ends` are roughly known, or `NULL` if the
/// values do not bear it out.
#[extendr]
fn rs_locate_stretch(values: Robj, ends: Robj, odds: Robj) -> Robj {
    guard(|| {
        let (values, ends) = (arg(&values).reals()?, arg(&ends).indices()?);
        let found = edges::locate(values, ends[0]..ends[1] + 1, arg(&odds).reals()?)?;
        found.map_or(Ok(().into()), |own| output::counts([own.start + 1, own.end].into_iter()))
    })
}

/// For each column of a block whose rows are at some `steps`, nothing unless its values are too
/// high after gaps. Then the number of gaps, that of high values after them, and the row of the
/// largest.
#[extendr]
fn rs_after_gaps(block: Robj, steps: Robj) -> Robj {
    guard(|| {
        let (block, steps) = (arg(&block).block()?, arg(&steps).reals()?);
        let in_time = Periods::whole(Some(&Column::Real(steps)), steps.len())?;
        let found = by_column(&block, |_, column, _| {
            Ok(gaps::find(column, steps, &in_time)?.map(|own| [own.gaps, own.high, own.row + 1]))
        })?;
        output::list_of(&found, |own| {
            output::counts(own.as_ref().map_or(&[][..], |own| own).iter().copied())
        })
    })
}

/// The sign of the trend in each of some `columns`, given any `covariate` of the years.
#[extendr]
fn rs_drifts(profile: Robj, columns: Robj, covariate: Robj) -> Robj {
    guard(|| {
        let ((all, span), columns) = (profile_in(&arg(&profile))?, arg(&columns).indices()?);
        let covariate = arg(&covariate).optional(Input::reals)?;
        output::reals(&pool::run(columns.len() * all[0].len(), |exec| {
            exec.map(columns.iter(), |&j| {
                drift::find(&Profile::at_own_spacing(all[j], span)?, covariate, drift::TO_FIT)
            })
        })?)
    })
}

/// The same for each column of a block whose rows are at some `days`, if it is sure enough to stop.
#[extendr]
fn rs_sure_drifts(block: Robj, days: Robj) -> Robj {
    guard(|| {
        let (block, days) = (arg(&block).block()?, arg(&days).reals()?);
        let periods = profile::periods(Some(&Column::Real(days)), 1.0, days.len())?;
        let [rows, sizes] = profile::sample(&periods)?;
        output::reals(&by_column(&block, |_, column, _| {
            if periods.span == Span::Rows {
                return Ok(0.0);
            }
            let summaries = profile::summarise(column, &rows, &sizes)?;
            let profile = Profile::at_own_spacing(&summaries, periods.span)?;
            drift::find(&profile, None, drift::TO_STOP / block.ncols() as f64)
        })?)
    })
}

extendr_module! {
    mod profile;
    fn rs_periods;
    fn rs_profile;
    fn rs_merge_profiles;
    fn rs_stretches;
    fn rs_abrupt_stretches;
    fn rs_split_years;
    fn rs_constant_stretches;
    fn rs_locate_stretch;
    fn rs_after_gaps;
    fn rs_drifts;
    fn rs_sure_drifts;
}
