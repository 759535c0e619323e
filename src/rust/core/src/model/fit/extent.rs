//! How many of a variable's values a fitted law replaces, and whether one can be fitted.

use crate::data::ties::{is_capped, ties};
use crate::model::tails::variance_inflation;
use crate::Result;

/// With fewer values, the prior would say more than the data.
const LEAST_VALUES: usize = 10;
/// Independent rows seldom seem to have runs that raise a variance by more than this.
const USUAL_RUNS: f64 = 1.5;

/// What lies above the largest value seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beyond {
    Tail,
    /// Nothing: the values pile up at their largest.
    Cap,
    /// Unknown, since the large values are too few.
    Short,
    /// Unknown, since too few of them are distinct.
    Coarse,
}

/// Of some falling values with their parts, which may be annual maxima.
pub fn extent(values: &[f64], parts: &[u8], are_maxima: bool) -> Result<(usize, Beyond)> {
    let [wanted, count] = if are_maxima { of_maxima(values) } else { of_excesses(values, parts)? };
    let beyond = match () {
        _ if wanted < LEAST_VALUES => Beyond::Short,
        _ if is_capped(values) => Beyond::Cap,
        _ if count < LEAST_VALUES || ties(&values[..count]).count() < 3 => Beyond::Coarse,
        _ => Beyond::Tail,
    };
    Ok((count, beyond))
}

/// How many values are wanted above the highest threshold, and how many are above any tie there.
fn of_excesses(values: &[f64], parts: &[u8]) -> Result<[usize; 2]> {
    // That is 3 √m of m values, which grows with m but is an ever smaller share. A short record
    // gives its top fifth, or 15 values if they are within the top third.
    let size = values.len() as f64;
    let wanted = (size / 5.0).min(3.0 * size.sqrt()).max((size / 3.0).min(15.0)) as usize;
    // Values that come in long runs say less each, so it takes more, up to a twelfth.
    let more = wanted as f64 * variance_inflation(&parts[..wanted])? / USUAL_RUNS;
    let wanted = wanted.max(more.min(size / 12.0) as usize);
    // Sums of decimals can differ in their last bits, and are still one value.
    let slack = Some(1e-12 * values[wanted].abs()).filter(|slack| slack.is_finite());
    Ok([wanted, values.partition_point(|&value| value > values[wanted] + slack.unwrap_or(0.0))])
}

/// All maxima are wanted, but for the years in which nothing happened: those at zero, or piled up
/// at the least that a gauge can read. They keep their share.
fn of_maxima(values: &[f64]) -> [usize; 2] {
    let least = values[values.len() - 1];
    let above = values.partition_point(|&value| value > least);
    let next = ties(&values[..above]).last().map_or(0, |tie| tie.len());
    // Rounded values grow rarer towards their least, so chance seldom ties three more there.
    let is_floor = least == 0.0 || least.is_infinite() || values.len() - above >= next + 3;
    [values.len(), if is_floor { above } else { values.len() }]
}
