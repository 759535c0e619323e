//! Variables whose extremes come some steps apart, which the groups cannot see. The measure is the
//! cross-extremogram (Davis and Mikosch, 2009).

use crate::{memory, Result, Sets};

/// The share of one variable's extremes that must be followed at one lag. Correlations of this
/// strength would make a group.
const LEAST_SHARE: f64 = 0.3;
/// Fewer rows than this can match by chance at one of many lags, in one of many pairs.
const LEAST_ROWS: u32 = 8;
/// The longest lag that is tried: two months of days, or a few days of hours.
const LONGEST: usize = 64;

pub struct Lag {
    /// The one that comes first, and the one that follows.
    pub columns: [usize; 2],
    pub steps: usize,
    pub share: f64,
}

/// Among the pairs that share no group, the lag with the largest share, if that is over twice the
/// share without a lag and four times what chance gives. `times` has the steps of each variable's
/// extremes in `n` rows, in any order.
pub fn strongest(times: &[&[f64]], groups: &Sets, n: f64) -> Result<Option<Lag>> {
    let d = times.len();
    let mut is_joined = memory::filled(false, d * d)?;
    for group in groups.iter() {
        for (&a, &b) in group.iter().flat_map(|a| group.iter().map(move |b| (a, b))) {
            is_joined[a as usize * d + b as usize] = true;
        }
    }
    // Each extreme as its step and then its variable, in order of time.
    let events = times
        .iter()
        .enumerate()
        .flat_map(|(j, own)| own.iter().map(move |&time| time as u64 * d as u64 + j as u64));
    let mut events = memory::gather(events)?;
    events.sort_unstable();
    events.dedup();
    let events = memory::collect(
        events.iter().map(|event| (event / d as u64, (event % d as u64) as usize)),
    )?;
    let (mut sizes, mut counts) =
        (memory::filled(0u32, d)?, memory::filled([0; LONGEST + 1], d * d)?);
    for (at, &(time, a)) in events.iter().enumerate() {
        sizes[a] += 1;
        for &(later, b) in
            events[at + 1..].iter().take_while(|event| event.0 - time <= LONGEST as u64)
        {
            counts[a * d + b][(later - time) as usize] += 1;
            counts[b * d + a][0] += u32::from(later == time);
        }
    }
    let mut best: Option<Lag> = None;
    for (a, b) in
        (0..d * d).filter(|&at| !is_joined[at]).map(|at| (at / d, at % d)).filter(|(a, b)| a != b)
    {
        let counts = &counts[a * d + b];
        let size = f64::from(sizes[a].max(sizes[b]));
        let least = LEAST_SHARE.max(4.0 * size / n).max(2.0 * f64::from(counts[0]) / size);
        for (steps, &count) in counts.iter().enumerate().filter(|lag| *lag.1 >= LEAST_ROWS) {
            let share = f64::from(count) / size;
            if share > best.as_ref().map_or(least, |best| best.share.max(least)) {
                best = Some(Lag { columns: [a, b], steps, share });
            }
        }
    }
    Ok(best)
}
