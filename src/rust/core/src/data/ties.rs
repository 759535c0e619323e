//! Equal values that follow each other, as all do in a sorted column.

use std::ops::Range;

/// Three equal values at the top are a cap, if none of so many after them is tied. Rounding would
/// tie those first, since they lie closer together.
const DISTINCT: usize = 20;

/// The positions of each run of equal values. A NaN stands alone.
pub fn ties(values: &[f64]) -> impl Iterator<Item = Range<usize>> + Clone + '_ {
    let from = move |start: usize| {
        let first = values.get(start)?;
        let others = values[start + 1..].iter().take_while(|&value| value == first).count();
        Some(start..start + 1 + others)
    };
    std::iter::successors(from(0), move |tie| from(tie.end))
}

/// Whether some falling values pile up at their largest.
pub fn is_capped(values: &[f64]) -> bool {
    let mut sizes = ties(values).map(|tie| tie.len());
    let first = sizes.next().unwrap_or(0);
    let next = sizes.clone().take(3).max().unwrap_or(first);
    // Rounded values may tie at the top too, but not twice as often as just below it, and more.
    first > 2 * next + 4 || (first >= 3 && sizes.take(DISTINCT).all(|size| size == 1))
}
