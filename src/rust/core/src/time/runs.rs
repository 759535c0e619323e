//! Episodes, which are clusters of extremes in time, by the method of runs.

use crate::{memory, Result};

/// How many standard errors above chance the number of short waits must be. Up to some ten classes
/// are tried, and independent rows should pass in none.
const EVIDENCE: f64 = 3.5;

/// How many of so many values count as extreme. It grows as √n, as an intermediate sequence must,
/// and a twelfth keeps three times as many within the top quarter of a short record.
pub fn extreme_count(size: f64) -> f64 {
    (size / 12.0).min(2.0 * size.sqrt())
}

/// The longest wait within an episode, or zero if the extremes come at random.
///
/// `times` rise, and a share `rate` of all times are extreme. The waits between them are sorted
/// into the classes 1, 2, 3 to 4, 5 to 8 and so on, up to `most`. The result ends the last class
/// that holds more of the waits which reach it than independent rows would give.
pub fn longest_wait(times: &[usize], rate: f64, most: f64) -> usize {
    let beyond =
        |end: usize| times.windows(2).filter(|pair| pair[1] - pair[0] > end).count() as f64;
    let crowded = |&end: &usize| {
        let reached = beyond(end / 2);
        let chance = 1.0 - libm::pow(1.0 - rate, (end - end / 2) as f64);
        let spread = (reached * chance * (1.0 - chance)).sqrt();
        reached - beyond(end) - 1.0 > reached * chance + EVIDENCE * spread
    };
    let ends = (0..usize::BITS).map(|power| 1 << power).take_while(|&end| end as f64 <= most);
    ends.filter(crowded).last().unwrap_or(0)
}

/// The position of the largest sum in each cluster, the first of equals.
///
/// `rows` are the rising row numbers of the extremes. `run` other rows in a row end a cluster.
pub fn cluster_peaks(rows: &[f64], sums: &[f64], run: f64) -> Result<Vec<usize>> {
    let mut peaks: Vec<usize> = memory::with_capacity(rows.len())?;
    for i in 0..rows.len() {
        match peaks.last_mut() {
            Some(peak) if rows[i] - rows[i - 1] <= run => {
                if sums[i] > sums[*peak] {
                    *peak = i;
                }
            }
            _ => peaks.push(i),
        }
    }
    Ok(peaks)
}
