//! Columns that repeat another, found from the signatures of their glimpses.

use super::glimpse::{explained, Glimpse, SIGNS};
use crate::{memory, sort, Column, Exec, Result};

/// The correlation of their ranks from which two columns are one.
const SAME: f64 = 0.9995;

/// Pairs of columns that rank their rows alike. Each later column is listed once, with its first.
pub fn repeats(glimpses: &[Glimpse], columns: &[Column]) -> Result<Vec<[usize; 2]>> {
    // The signatures of two such columns differ by about √(2 − 2 `SAME`).
    let slack = 4.0 * (2.0 - 2.0 * SAME).sqrt();
    let order = (0..columns.len()).filter(|&j| !glimpses[j].signature[0].is_nan());
    let mut order = memory::gather(order.map(|j| (glimpses[j].signature[0], j)))?;
    sort::by(&mut order, |a, b| a.0.total_cmp(&b.0))?;
    let parts = Exec::SERIAL.map(0..SIGNS, |i| {
        memory::collect(order.iter().map(|entry| glimpses[entry.1].signature[i] as f32))
    })?;
    let (mut first, mut gaps) = (memory::collect(0..columns.len())?, Vec::new());
    memory::reserve(&mut gaps, order.len())?;
    for (at, own) in order.iter().enumerate() {
        gaps.clear();
        gaps.resize(order[at + 1..].partition_point(|other| other.0 - own.0 < slack), 0f32);
        for part in &parts {
            let (own, later) = (part[at], &part[at + 1..]);
            gaps.iter_mut().zip(later).for_each(|(gap, other)| *gap += (own - other).powi(2));
        }
        let is_near = |gap: &f32| *gap < (1.5 * slack * slack) as f32;
        if !gaps.iter().fold(false, |any, gap| any | is_near(gap)) {
            continue;
        }
        let alike = gaps.iter().zip(&order[at + 1..]).filter(|other| is_near(other.0));
        for (_, &(_, j)) in alike.take(SIGNS) {
            let (i, j) = (order[at].1.min(j), order[at].1.max(j));
            if i < first[j] && rank_alike(&columns[i], &columns[j])? {
                first[j] = i;
            }
        }
    }
    memory::gather((0..columns.len()).filter(|&j| first[j] < j).map(|j| [first[j], j]))
}

fn rank_alike(a: &Column, b: &Column) -> Result<bool> {
    let shared = memory::gather((0..a.rows()).filter(|&i| !(a.get(i) + b.get(i)).is_nan()))?;
    let ranks = |column: &Column| {
        let mut sorted = memory::collect(shared.iter().map(|&i| column.get(i)))?;
        sorted.sort_unstable_by(f64::total_cmp);
        let rank =
            |x: f64| sorted.partition_point(|&y| y < x) + sorted.partition_point(|&y| y <= x);
        memory::collect(shared.iter().enumerate().map(|(at, &i)| (rank(column.get(i)) as f64, at)))
    };
    let (first, second) = (ranks(a)?, ranks(b)?);
    Ok(explained(&first, |at| second[at].0) >= SAME * SAME)
}
