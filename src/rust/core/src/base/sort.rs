//! Sorting where speed hardly matters. The standard library compiles some 7 kB for each comparison
//! that it is given. These share one copy.

use std::cmp::Ordering;

use crate::{memory, Result};

/// The order from the largest down. Every sort that is given this shares one copy.
pub fn falling(a: &f64, b: &f64) -> Ordering {
    b.total_cmp(a)
}

/// Equal items keep their order.
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) -> Result<()> {
    let mut order = order(items.len(), &|a, b| compare(&items[a], &items[b]))?;
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            let next = std::mem::replace(&mut order[at], at);
            items.swap(at, next);
            at = next;
        }
        order[at] = at;
    }
    Ok(())
}

pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) -> Result<()> {
    by(items, |a, b| key(a).cmp(&key(b)))
}

/// The places `0..len`, from that of the least item.
#[inline(never)]
pub fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Result<Vec<usize>> {
    let mut order = memory::collect(0..len)?;
    order.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    Ok(order)
}

#[test]
fn it_is_the_standard_stable_sort() {
    for len in 0..60 {
        let mut items: Vec<(usize, usize)> = (0..len).map(|i| ((i * i + len) % 7, i)).collect();
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        by_key(&mut items, |item| item.0).unwrap();
        assert_eq!(items, expected);
    }
}
