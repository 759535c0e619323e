//! The rows that may have one of the largest sums.

use crate::{memory, Result};

/// A row and bounds on its sum. The bounds are equal when the sum is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub row: usize,
    pub lower: f64,
    pub upper: f64,
}

/// The `count` largest sums, but none at or below `above`.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    pub count: usize,
    pub above: f64,
}

/// Every row seen whose sum may be strictly above `cutoff`.
///
/// The cutoff starts at `Wanted::above` and rises only to where `count` rows are known to reach it.
/// So each of the `count` largest sums is either an entry's or equal to the cutoff, and rows that
/// tie at the cutoff take no memory, however many they are. Takes O(1) a row, amortised.
#[derive(Clone, Debug)]
pub struct Leaders {
    pub cutoff: f64,
    pub entries: Vec<Entry>,
    count: usize,
    prune_at: usize,
}

impl Leaders {
    pub fn new(wanted: Wanted) -> Leaders {
        Leaders { cutoff: wanted.above, entries: Vec::new(), count: wanted.count, prune_at: 0 }
    }

    #[inline]
    pub fn add(&mut self, entry: Entry) -> Result<()> {
        if entry.upper > self.cutoff {
            memory::push(&mut self.entries, entry)?;
            if self.entries.len() > self.prune_at {
                self.prune();
            }
        }
        Ok(())
    }

    /// Takes in the leaders of other rows.
    pub fn merge(&mut self, other: Leaders) -> Result<()> {
        self.cutoff = self.cutoff.max(other.cutoff);
        other.entries.into_iter().try_for_each(|entry| self.add(entry))
    }

    /// Raises the cutoff as far as it goes, and orders the entries by row.
    pub fn finish(mut self) -> Leaders {
        self.prune();
        self.entries.sort_unstable_by_key(|entry| entry.row);
        self
    }

    fn prune(&mut self) {
        if self.entries.len() >= self.count {
            let falling = |a: &Entry, b: &Entry| b.lower.total_cmp(&a.lower);
            let (_, last, _) = self.entries.select_nth_unstable_by(self.count - 1, falling);
            self.cutoff = self.cutoff.max(last.lower);
        }
        let cutoff = self.cutoff;
        self.entries.retain(|entry| entry.upper > cutoff);
        self.prune_at = self.entries.len().max(self.count).saturating_mul(2);
    }
}
