//! Variables whose extremes come some steps apart, which the groups cannot see. The measure is the
//! cross-extremogram (Davis and Mikosch, 2009).

use crate::{memory, Result, Sets};

/// The share of one variable's extremes that must be followed at one lag. Correlations of this
/// strength would make a group.
const LEAST_SHARE: f64 = 0.3;
/// Fewer rows than this can match by chance at one of many lags, in one of many pairs.
const LEAST_ROWS: u32 = 8;
/// The longest lag that is tried: two months of days, or a few days of hours.
const LONGEST: f64 = 64.0;

pub struct Lag {
    /// The one that comes first, and the one that follows.
    pub columns: [usize; 2],
    pub steps: usize,
    pub share: f64,
}

/// Among the pairs that share no group, the lag with the largest share, if that is over twice the
/// share without a lag and four times what chance gives. `times` has the steps of each variable's
/// extremes in `n` rows, rising.
pub fn strongest(times: &[&[f64]], groups: &Sets, n: f64) -> Result<Option<Lag>> {
    let d = times.len();
    let mut is_joined = memory::filled(false, d * d)?;
    for group in groups.iter() {
        for (&a, &b) in group.iter().flat_map(|a| group.iter().map(move |b| (a, b))) {
            is_joined[a as usize * d + b as usize] = true;
        }
    }
    let mut best: Option<Lag> = None;
    for (a, b) in (0..d * d).filter(|&at| !is_joined[at]).map(|at| (at / d, at % d)) {
        let (mut counts, mut later) = ([0; LONGEST as usize + 1], times[b]);
        for &time in times[a].iter().filter(|_| a != b) {
            later = &later[later.iter().take_while(|&&other| other < time).count()..];
            let near = later.iter().take_while(|&&other| other - time <= LONGEST);
            near.for_each(|other| counts[(other - time) as usize] += 1);
        }
        let size = times[a].len().max(times[b].len()) as f64;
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
