//! Series of normal scores, which may have gaps, and their plain correlations.

use std::ops::Range;
use std::sync::Arc;

use crate::exec::tiles;
use crate::model::matrix::{self, long_dot, Matrix, BAND};
use crate::{memory, Exec, Result};

/// Under 30 rows say little of a pair. Of a short series, such as one of annual maxima, half the
/// `rows` will do, down to 10.
pub fn least_rows(rows: f64) -> f64 {
    (rows / 2.0).clamp(10.0, 30.0)
}

/// Scores in order of time.
pub struct TimedScores {
    /// Zero where missing.
    scores: Vec<f64>,
    /// Ones where not, if any is missing.
    present: Option<Vec<f64>>,
    /// How many are not missing.
    size: f64,
}

impl TimedScores {
    /// NaN is missing.
    pub fn new(mut scores: Vec<f64>) -> Result<Arc<TimedScores>> {
        let flags = scores.iter().map(|score| f64::from(u8::from(!score.is_nan())));
        let size: f64 = flags.clone().sum();
        let present = (size < scores.len() as f64).then(|| memory::collect(flags)).transpose()?;
        scores.iter_mut().filter(|score| score.is_nan()).for_each(|score| *score = 0.0);
        Ok(Arc::new(TimedScores { scores, present, size }))
    }

    pub fn has_gaps(&self) -> bool {
        self.present.is_some()
    }

    #[inline]
    pub fn get(&self, row: usize) -> Option<f64> {
        self.present.as_ref().map_or(true, |present| present[row] > 0.0).then_some(self.scores[row])
    }
}

fn sum_of_products(a: &[f64], b: &[f64], parts: &[Range<usize>]) -> f64 {
    parts.iter().map(|rows| long_dot(&a[rows.clone()], &b[rows.clone()])).sum()
}

pub fn shared_rows(a: &TimedScores, b: &TimedScores, parts: &[Range<usize>]) -> f64 {
    match (&a.present, &b.present) {
        (None, None) => parts.iter().map(Range::len).sum::<usize>() as f64,
        (Some(one), None) | (None, Some(one)) => sum_of_products(one, one, parts),
        (Some(one), Some(other)) => sum_of_products(one, other, parts),
    }
}

/// Each two series' correlation on the rows that they share in some parts, or NaN if those are
/// under a `share` of [`least_rows`].
pub fn measure(
    series: &[Arc<TimedScores>],
    parts: &[Range<usize>],
    share: f64,
    exec: Exec,
) -> Result<Matrix> {
    let has_gaps = series.iter().any(|own| own.present.is_some());
    let squares = Exec::SERIAL.map(series.iter(), |own| {
        let each = memory::gather(own.scores.iter().map(|z| z * z).take_while(|_| has_gaps))?;
        Ok((sum_of_products(&own.scores, &own.scores, parts), each))
    })?;
    let spread = |own: usize, other: &TimedScores| {
        other
            .present
            .as_ref()
            .map_or(squares[own].0, |present| sum_of_products(&squares[own].1, present, parts))
    };
    let size = series.len();
    let mut found = matrix::square(size, |_, _| 1.0)?;
    let bands = found.as_slice_mut().expect("it is contiguous").chunks_mut(BAND * size.max(1));
    exec.map(tiles(0..size, BAND).zip(bands), |(band, cells)| {
        for (j, b) in series[..band.end].iter().enumerate() {
            for i in band.start.max(j + 1)..band.end {
                let a = &series[i];
                let scale = (spread(i, b) * spread(j, a)).sqrt().max(1e-300);
                cells[(i - band.start) * size + j] =
                    match shared_rows(a, b, parts) < share * least_rows(a.size.min(b.size)) {
                        true => f64::NAN,
                        false => sum_of_products(&a.scores, &b.scores, parts) / scale,
                    };
            }
        }
        Ok(())
    })?;
    (0..size).for_each(|i| (0..i).for_each(|j| found[[j, i]] = found[[i, j]]));
    Ok(found)
}
