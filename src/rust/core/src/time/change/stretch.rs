//! A stretch that does not belong to the record, such as a year in other units.
//!
//! Floods, droughts and crashes are unlike the rest too. But they come and go by degrees, and have
//! lesser relatives. So a stretch is *foreign* only if it stands several times as far from the rest
//! as any other period of its length does, and steps half of that way at its ends. A few years may
//! hold one crash or monsoon and no relative, so one that [`may_be_natural`] must stand further.

use std::ops::Range;

use super::profile::Profile;
use super::regression::{remove, PER_MEAN};
use super::{mean, quantile};
use crate::{memory, Exec, Result};

/// It must stand at least so many times as far. The floods and crashes of long records reach 2.25.
const APART: f64 = 2.75;
/// Those of shorter records reach about 6, in the US industries and on the Delaware.
const FAR_APART: f64 = 6.0;
/// A column is unsteady if the log of its highs has more noise than this from month to month. Wind
/// and heat have about 0.15, returns 0.25, rivers 0.45 and rain 0.9.
const UNSTEADY: f64 = 0.19;
/// A crash or a drought moves them by a smaller factor, and a decimal point by twice as much.
const NATURAL_FACTOR: f64 = 5.0;
/// The days of eight months, for which a dry season may last.
const LONGEST_SEASON: f64 = 244.0;
/// Periods of fewer rows may be of maxima, which have no spells.
const LEAST_SPELL: f64 = 4.0;
/// Where another column is foreign in the same periods, the same fault is likely, and this will do.
const SHARED: f64 = 1.5;
/// The chance of a false alarm in a table, if the periods' anomalies have an exponential tail.
const FALSE_ALARM: f64 = 1e-3;
/// With fewer periods, too little is known of what is natural.
const LEAST_PERIODS: usize = 30;
/// A heavy tail often puts three wild values among fewer rows. A year of months has just so many.
pub(super) const LEAST_ROWS: f64 = 12.0;
/// The days of a season, less some gaps. Under a heavy tail, fewer rows are too noisy to be judged
/// a second time.
const SEASON: f64 = 80.0;
/// The months of a year, in which the seasons cancel.
const YEAR: usize = 12;
/// A stretch is sought from the highest mean of a month, a season and a year, and from the lowest
/// of a year. A shorter low one hardly changes how often high values come.
const STARTS: [Start; 4] = [(1, 1.0), (4, 1.0), (YEAR, 1.0), (YEAR, -1.0)];
/// A long stretch is also judged by means of up to four years, in which wet and dry ones cancel.
const LONGEST_WINDOW: usize = 48;
/// So many stretches of one kind cannot hide each other.
const MOST_STRETCHES: usize = 3;

/// A number of periods, and 1 for high or −1 for low.
type Start = (usize, f64);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stretch {
    pub periods: Range<usize>,
    /// How many times as far from the rest it is as any other.
    pub apart: f64,
    pub is_foreign: bool,
}

/// The stretch of each column that stands furthest apart. It is empty if chance explains them all.
/// The `profiles` are those of the `summaries`.
pub fn find(profiles: &[Profile], summaries: &[&[f64]], exec: Exec) -> Result<Vec<Stretch>> {
    let anomalies = exec.map(profiles.iter(), Profile::anomalies)?;
    let mut totals = memory::filled([0.0; 2], profiles[0].levels.len())?;
    for own in &anomalies {
        let known = totals.iter_mut().zip(own).filter(|pair| pair.1.is_finite());
        known.for_each(|(total, anomaly)| *total = [total[0] + anomaly, total[1] + 1.0]);
    }
    let mut found = exec.map(0..profiles.len(), |j| {
        let judge = |anomalies: &[f64], starts: &[Start]| -> Result<(Stretch, Start)> {
            let (mut own, start) = most_apart(anomalies, starts, profiles[j].size, profiles.len())?;
            if own.is_foreign && own.apart < FAR_APART {
                own.is_foreign = !may_be_natural(&profiles[j], summaries[j], &own.periods)?;
            }
            Ok((own, start))
        };
        let (mut best, start) = judge(&anomalies[j], &STARTS)?;
        // A stretch that is the column's furthest, but no more, is looked at in two other lights.
        let rows = best.periods.len() as f64 * profiles[j].size;
        if !best.is_foreign && best.apart > 1.0 && rows >= SEASON {
            let others = [profiles[j].relative_anomalies()?, unshared(&anomalies[j], &totals)?];
            for other in others.into_iter().flatten() {
                let own = judge(&other, &[start])?.0;
                if own.is_foreign && is_same(&own.periods, &best.periods) {
                    best = own;
                }
            }
        }
        // A crash widens the spread for some months, so that is judged only by years.
        if let (false, Some(spreads)) =
            (best.is_foreign, profiles[j].spread_anomalies(summaries[j])?)
        {
            let own = judge(&spreads, &[(YEAR, 1.0), (YEAR, -1.0)])?.0;
            best = if own.is_foreign { own } else { best };
        }
        Ok(best)
    })?;
    let first =
        found.iter().filter(|own| own.is_foreign).max_by(|a, b| a.apart.total_cmp(&b.apart));
    if let Some(periods) = first.map(|own| own.periods.clone()) {
        let sharing = found.iter_mut().filter(|own| is_same(&own.periods, &periods));
        sharing.for_each(|own| own.is_foreign |= own.apart >= SHARED);
    }
    Ok(found)
}

/// Whether an unsteady column moves in these periods by no more than a crash would move it, or they
/// could be a season that has not come again.
fn may_be_natural(profile: &Profile, summaries: &[f64], periods: &Range<usize>) -> Result<bool> {
    let Some(logs) = profile.high_anomalies(summaries)? else {
        return Ok(false);
    };
    let side = |inside: bool| {
        let own = (0..logs.len()).filter(|period| periods.contains(period) == inside);
        memory::gather(own.map(|period| logs[period]).filter(|log| log.is_finite()))
    };
    let (inside, rest) = (side(true)?, side(false)?);
    let shorter = inside.len().min(rest.len()) as f64 * profile.size;
    let is_season = profile.is_short && shorter < LONGEST_SEASON;
    let is_modest = (mean(&inside) - mean(&rest)).abs() < NATURAL_FACTOR.ln();
    Ok(profile.size >= LEAST_SPELL && noise_of(&rest) > UNSTEADY && (is_season || is_modest))
}

/// The deviation of what changes from each value to the next, and does not last.
fn noise_of(y: &[f64]) -> f64 {
    let steps = y.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    PER_MEAN * steps.sum::<f64>() / y.len() as f64 / 2f64.sqrt()
}

/// Whether they share half of their periods.
fn is_same(a: &Range<usize>, b: &Range<usize>) -> bool {
    let both = a.end.min(b.end).saturating_sub(a.start.max(b.start));
    2 * both >= a.len().max(b.len())
}

/// What is left of a column's anomalies by the mean of the others, which takes a shared flood or
/// crash away. `totals` has the sum and the count of all in each period.
fn unshared(own: &[f64], totals: &[[f64; 2]]) -> Result<Option<Vec<f64>>> {
    let other = |period: usize| (totals[period][0] - own[period]) / (totals[period][1] - 1.0);
    let known = memory::gather((0..own.len()).filter(|&period| other(period).is_finite()))?;
    if known.len() < LEAST_PERIODS {
        return Ok(None);
    }
    let mut left = memory::collect(known.iter().map(|&period| own[period]))?;
    remove(&memory::collect(known.iter().map(|&period| other(period)))?, &mut left);
    let (mut all, level) = (memory::filled(f64::NAN, own.len())?, mean(&left));
    known.into_iter().zip(left).for_each(|(period, value)| all[period] = value - level);
    Ok(Some(all))
}

/// Of anomalies with mean zero, in periods of a `size`, in one of so many `columns`. It comes with
/// the start that led to it.
fn most_apart(
    anomalies: &[f64],
    starts: &[Start],
    size: f64,
    columns: usize,
) -> Result<(Stretch, Start)> {
    let (mut y, mut best, mut origin) = (memory::copy(anomalies)?, Stretch::default(), starts[0]);
    y.retain(|value| value.is_finite());
    if y.len() < LEAST_PERIODS {
        return Ok((best, origin));
    }
    let (noise, mut side) = (noise_of(&y), 1.0);
    for &(window, sign) in starts {
        if std::mem::replace(&mut side, sign) != sign {
            y.iter_mut().for_each(|value| *value = -*value);
        }
        let shortest = if sign > 0.0 { (LEAST_ROWS / size).ceil() as usize } else { YEAR };
        let found = search(&y, window, shortest, noise)?;
        if found.apart > best.apart {
            (best, origin) = (found, (window, sign));
        }
    }
    // The largest of n exponential values is r times the next with a chance of about n^(1 − r).
    // Periods of under four rows count in fours, since they are judged by means of many.
    let count = y.len() as f64 * (size / 4.0).min(1.0);
    let bar = 1.0 + (columns as f64 / FALSE_ALARM).ln() / count.ln();
    let period = |at: usize| (0..anomalies.len()).filter(|&i| anomalies[i].is_finite()).nth(at);
    if let Some(last) = best.periods.end.checked_sub(1).and_then(period) {
        best.periods = period(best.periods.start).unwrap_or(last)..last + 1;
    }
    Ok((Stretch { is_foreign: best.apart >= bar.max(APART), ..best }, origin))
}

/// Among high stretches of values with mean zero.
fn search(y: &[f64], window: usize, shortest: usize, noise: f64) -> Result<Stretch> {
    let peak = highest_mean(y, window);
    // Chance reaches 4 standard errors once in 50 records of 50 years, and a fault is far beyond.
    if peak <= 4.0 * noise / (window as f64).sqrt() {
        return Ok(Stretch::default());
    }
    let (mut first, mut bar) = (0..0, peak / 2.0);
    for _ in 0..2 {
        first = best_run(|i| y[i] - bar, |_| 0.0, y.len());
        let rest = -y[first.clone()].iter().sum::<f64>() / (y.len() - first.len()).max(1) as f64;
        bar = (mean(&y[first.clone()]) + rest) / 2.0;
    }
    let (mut stretches, mut apart, mut next) = (Vec::new(), 0f64, first.clone());
    let mut gains = memory::collect(y.iter().map(|value| value - bar))?;
    // Another stretch is of the same kind only if it is most of the way to the first.
    let like = bar + (mean(&y[first.clone()]) - bar) / 2.0;
    while next.len() >= shortest && mean(&y[next.clone()]) >= like {
        gains[next.clone()].fill(-peak * y.len() as f64);
        memory::push(&mut stretches, next)?;
        // Several that make most of the record are its sound part, round a stretch of the other
        // sign.
        if stretches.len() > 1 && 2 * stretches.iter().map(Range::len).sum::<usize>() > y.len() {
            break;
        }
        apart = apart.max(separation(y, &stretches, noise)?);
        if stretches.len() == MOST_STRETCHES {
            break;
        }
        next = best_run(|i| gains[i], |_| 0.0, y.len());
    }
    Ok(Stretch { periods: first, apart, is_foreign: false })
}

/// How many times as far the least of some stretches stands above the rest as any other does.
fn separation(y: &[f64], stretches: &[Range<usize>], noise: f64) -> Result<f64> {
    // The period next to a stretch may hold its first or last days.
    let (mut rest, mut start) = (memory::with_capacity(y.len())?, 0);
    while let Some(own) =
        stretches.iter().filter(|own| own.end + 1 > start).min_by_key(|own| own.start)
    {
        rest.extend_from_slice(&y[start..start.max(own.start.saturating_sub(1))]);
        start = own.end + 1;
    }
    rest.extend_from_slice(&y[start.min(y.len())..]);
    if rest.len() < LEAST_PERIODS / 2 {
        return Ok(0.0);
    }
    let (usual, mut apart) = (mean(&rest), 0f64);
    let shortest = stretches.iter().map(Range::len).fold(usize::MAX, usize::min);
    // Eight windows are needed to show how far they go.
    let long = Some((shortest / 8).min(LONGEST_WINDOW)).filter(|&long| long > YEAR);
    for window in [shortest.min(YEAR)].into_iter().chain(long) {
        let window = window.min(rest.len() / 8).max(1);
        let least = 2.0 * noise / (window as f64).sqrt();
        let (mut natural, mut height) =
            ((highest_mean(&rest, window) - usual).max(least), f64::MAX);
        for own in stretches {
            let mut negated = memory::collect(y[own.clone()].iter().map(|value| -value))?;
            let level = mean(&negated);
            if own.len() >= 2 * window + 2 {
                natural = natural.max(highest_mean(&negated[1..own.len() - 1], window) - level);
            }
            // Most of its periods must be high, and of two both.
            let above = -level.max(quantile(&mut negated, 0.5)) - usual;
            // Where the series is smooth, it must take the whole step at once, within three errors.
            let at_once = least_step(y, own, own.len().min(2));
            let steps = [2.0 * least_step(y, own, window), at_once + 3.0 * 2f64.sqrt() * noise];
            height = height.min(above).min(steps[0]).min(steps[1]);
        }
        apart = apart.max(height / natural);
    }
    Ok(apart)
}

/// The lesser step up into a stretch, at either end. It is small where a noisy drift crosses a
/// level.
fn least_step(y: &[f64], own: &Range<usize>, window: usize) -> f64 {
    let outside = [
        own.start.saturating_sub(window + 1)..own.start.max(1) - 1,
        own.end + 1..y.len().min(own.end + window + 1),
    ];
    let inside = [own.start..own.start + window, own.end - window..own.end];
    let ends = inside.into_iter().zip(outside).filter(|end| !end.1.is_empty());
    ends.map(|(inside, outside)| mean(&y[inside]) - mean(&y[outside])).fold(f64::MAX, f64::min)
}

#[inline(never)]
fn highest_mean(y: &[f64], window: usize) -> f64 {
    let mut sum: f64 = y[..window].iter().sum();
    let mut most = sum;
    for (old, new) in y.iter().zip(&y[window..]) {
        sum += new - old;
        most = if sum > most { sum } else { most };
    }
    most / window as f64
}

/// The run with the largest sum of gains (Kadane's algorithm), where it also costs something to
/// start or stop before a place. It is empty unless that sum is positive.
pub(super) fn best_run(
    gain: impl Fn(usize) -> f64,
    cost: impl Fn(usize) -> f64,
    len: usize,
) -> Range<usize> {
    // A run's sum is the total at its end less that at its start.
    let (mut best, mut most, mut start, mut least, mut total) = (0..0, 0.0, 0, f64::MAX, 0.0);
    for i in 0..len {
        if total + cost(i) <= least {
            (start, least) = (i, total + cost(i));
        }
        total += gain(i);
        if total - cost(i + 1) - least > most {
            (best, most) = (start..i + 1, total - cost(i + 1) - least);
        }
    }
    best
}
