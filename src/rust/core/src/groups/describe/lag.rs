//! Variables whose extremes come some steps apart, which the groups cannot see. The measure is the
//! cross-extremogram (Davis and Mikosch, 2009).

use crate::data::margins::mask::positions;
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
/// extremes in `n` rows, in any order. There are at most 64 variables.
pub fn strongest(times: &[&[f64]], groups: &Sets, n: f64) -> Result<Option<Lag>> {
    let d = times.len();
    assert!(d <= 64, "a set of variables is one word");
    // For each variable, those with which it shares no group.
    let mut apart = memory::collect((0..d).map(|a| (u64::MAX >> (64 - d)) ^ (1 << a)))?;
    for group in groups.iter() {
        let members = group.iter().fold(0, |all, &j| all | 1 << j);
        positions(members).for_each(|a| apart[a] &= !members);
    }
    // Each step at which some are extreme, with those. The sort is of step and variable in one.
    let own = |j: usize| times[j].iter().map(move |&time| (time as u64) << 6 | j as u64);
    let mut keys = memory::gather((0..d).filter(|&j| apart[j] != 0).flat_map(own))?;
    keys.sort_unstable();
    let mut events = memory::collect(keys.iter().map(|key| (key >> 6, 1u64 << (key & 63))))?;
    events.dedup_by(|later, first| {
        first.1 |= if later.0 == first.0 { later.1 } else { 0 };
        later.0 == first.0
    });
    let (mut sizes, mut counts) =
        (memory::filled(0u32, d)?, memory::filled([0; LONGEST + 1], d * d)?);
    for (a, extreme) in events.iter().flat_map(|event| positions(event.1).map(|a| (a, event.1))) {
        sizes[a] += 1;
        positions(extreme & apart[a]).for_each(|b| counts[a * d + b][0] += 1);
    }
    // No lag can double a share of a half. Sorted columns have that, and would be slow.
    for (a, others) in apart.iter_mut().enumerate() {
        let is_close = |&b: &usize| 2 * counts[a * d + b][0] >= sizes[a].max(sizes[b]);
        positions(*others).filter(is_close).for_each(|b| *others ^= 1 << b);
    }
    for (at, &(time, extreme)) in events.iter().enumerate() {
        let soon = events[at + 1..].iter().take_while(|event| event.0 - time <= LONGEST as u64);
        for &(later, following) in soon {
            for a in positions(extreme) {
                let lag = (later - time) as usize;
                positions(following & apart[a]).for_each(|b| counts[a * d + b][lag] += 1);
            }
        }
    }
    let mut best: Option<Lag> = None;
    for (a, b) in (0..d).flat_map(|a| positions(apart[a]).map(move |b| (a, b))) {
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
