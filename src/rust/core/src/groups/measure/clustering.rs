//! The clustering of one column's high values into episodes, which are too close in time to be
//! separate events.

use crate::{memory, Result};

/// What the episodes of a column mean for its correlations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clustering {
    /// The factor by which they raise the variance of a correlation.
    pub inflation: f64,
    /// The largest sum of the squared scores of one.
    pub heaviest: f64,
    /// The number of high values in the longest.
    pub longest: usize,
}

/// Scales down the scores of each episode whose squares sum to more than those of an episode of the
/// usual length with `top` scores throughout. The usual length is the upper quartile.
pub fn damp(scores: &mut [f64], times: &[usize], wait: usize, top: f64) -> Result<Clustering> {
    let starts = (0..times.len()).filter(|&i| i == 0 || times[i] - times[i - 1] > wait);
    let bounds = memory::gather(starts.chain([times.len()]))?;
    let mut lengths = memory::collect(bounds.windows(2).map(|pair| pair[1] - pair[0]))?;
    lengths.sort_unstable();
    let Some(&longest) = lengths.last() else {
        return Ok(Clustering { inflation: 1.0, heaviest: 0.0, longest: 0 });
    };
    let most = top * top * lengths[3 * (lengths.len() - 1) / 4] as f64;
    let (mut heaviest, mut together) = (0f64, 0.0);
    for pair in bounds.windows(2) {
        let episode = &mut scores[pair[0]..pair[1]];
        let mut weight: f64 = episode.iter().map(|score| score * score).sum();
        if weight > most {
            episode.iter_mut().for_each(|score| *score *= (most / weight).sqrt());
            weight = most;
        }
        (heaviest, together) = (heaviest.max(weight), together + weight * weight);
    }
    let apart: f64 = scores.iter().map(|score| (score * score) * (score * score)).sum();
    Ok(Clustering { inflation: together / apart, heaviest, longest })
}
