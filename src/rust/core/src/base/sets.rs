//! Lists of directions. A direction is its sorted members, so any number of columns works.

use rustc_hash::FxHashMap;

use crate::{memory, sort, Error, Exec, Result};

/// The most members that one list may hold in all: 1 GB of them.
pub const MAX_MEMBERS: usize = 250_000_000;

/// Sets of columns, stored end to end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sets {
    members: Vec<u32>,
    ends: Vec<usize>,
}

impl Sets {
    /// Each set's members must rise strictly.
    pub fn from_slices<'a>(sets: impl IntoIterator<Item = &'a [u32]>) -> Result<Sets> {
        let mut all = Sets::default();
        sets.into_iter().try_for_each(|set| all.push(set.iter().copied()))?;
        Ok(all)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn get(&self, i: usize) -> &[u32] {
        &self.members[if i == 0 { 0 } else { self.ends[i - 1] }..self.ends[i]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.len()).map(|i| self.get(i))
    }

    /// The members of all sets, end to end.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// One more than the largest member.
    pub fn columns(&self) -> usize {
        self.members.iter().max().map_or(0, |&last| last as usize + 1)
    }

    pub fn push(&mut self, members: impl ExactSizeIterator<Item = u32>) -> Result<()> {
        self.make_room(members.len())?;
        self.members.extend(members);
        memory::push(&mut self.ends, self.members.len())
    }

    /// Appends the set of the columns that are `chosen`, without branching on them.
    pub fn push_where(&mut self, chosen: impl ExactSizeIterator<Item = (u32, bool)>) -> Result<()> {
        self.make_room(chosen.len())?;
        let mut end = self.members.len();
        self.members.resize(end + chosen.len(), 0);
        for (j, is_chosen) in chosen {
            self.members[end] = j;
            end += usize::from(is_chosen);
        }
        self.members.truncate(end);
        memory::push(&mut self.ends, end)
    }

    pub fn append(&mut self, other: &Sets) -> Result<()> {
        self.make_room(other.members.len())?;
        memory::reserve(&mut self.ends, other.len())?;
        self.ends.extend(other.ends.iter().map(|end| end + self.members.len()));
        self.members.extend_from_slice(&other.members);
        Ok(())
    }

    fn make_room(&mut self, extra: usize) -> Result<()> {
        if self.members.len() + extra > MAX_MEMBERS {
            return Err(Error::TooManyMembers { limit: MAX_MEMBERS });
        }
        memory::reserve(&mut self.members, extra)
    }

    /// The position of the first copy of each set.
    pub fn index(&self) -> Result<FxHashMap<&[u32], usize>> {
        let mut index = FxHashMap::default();
        memory::reserve_map(&mut index, self.len())?;
        for (i, set) in self.iter().enumerate() {
            index.entry(set).or_insert(i);
        }
        Ok(index)
    }

    /// The distinct sets, by rising size and then members, and the place of each set among them.
    pub fn distinct(&self) -> Result<(Sets, Vec<usize>)> {
        let mut index = FxHashMap::default();
        memory::reserve_map(&mut index, self.len())?;
        let first_copy = self.iter().enumerate().map(|(i, set)| *index.entry(set).or_insert(i));
        let mut ids = memory::collect(first_copy)?;
        // The size and the first two members settle most comparisons without a visit to the set.
        let head = |set: &[u32]| (set.len(), set.first().copied(), set.get(1).copied());
        let mut firsts = memory::collect(index.iter().map(|(&set, &i)| (head(set), set, i)))?;
        firsts.sort_unstable();
        let mut place = memory::filled(0, self.len())?;
        for (id, &(_, _, first)) in firsts.iter().enumerate() {
            place[first] = id;
        }
        ids.iter_mut().for_each(|id| *id = place[*id]);
        Ok((Sets::from_slices(firsts.iter().map(|first| first.1))?, ids))
    }

    /// For each of `d` columns, the places of the sets that hold it.
    pub fn holders(&self, d: usize) -> Result<Vec<Vec<usize>>> {
        let mut holders = memory::filled(Vec::new(), d)?;
        for (i, set) in self.iter().enumerate() {
            set.iter().try_for_each(|&j| memory::push(&mut holders[j as usize], i))?;
        }
        Ok(holders)
    }

    /// The largest sets of `columns` that chains of these sets join, by their first members.
    pub fn pieces(&self, columns: &[u32]) -> Result<Vec<Vec<u32>>> {
        // Each column points to an earlier one of its piece, and the first to itself.
        let mut earlier = memory::collect(0..columns.len())?;
        let first = |earlier: &mut [usize], mut at: usize| {
            while earlier[at] != at {
                earlier[at] = earlier[earlier[at]];
                at = earlier[at];
            }
            at
        };
        for set in self.iter() {
            let mut places = set.iter().filter_map(|j| columns.binary_search(j).ok());
            let Some(head) = places.next() else { continue };
            for place in places {
                let (a, b) = (first(&mut earlier, head), first(&mut earlier, place));
                earlier[a.max(b)] = a.min(b);
            }
        }
        let mut pieces = memory::filled(Vec::new(), columns.len())?;
        for (at, &j) in columns.iter().enumerate() {
            memory::push(&mut pieces[first(&mut earlier, at)], j)?;
        }
        pieces.retain(|piece| !piece.is_empty());
        Ok(pieces)
    }

    /// For each set, the first of `table` with the highest Jaccard index, and the number of members
    /// that the two share. None if it shares none with any.
    pub fn closest(&self, table: &Sets, exec: Exec) -> Result<Vec<Option<(usize, usize)>>> {
        let holders = table.holders(self.columns().max(table.columns()))?;
        exec.map(self.iter(), |set| {
            let mut met = memory::gather(set.iter().flat_map(|&j| &holders[j as usize]).copied())?;
            met.sort_unstable();
            let (mut best, mut highest, mut rest) = (None, 0.0, &met[..]);
            while let Some(&i) = rest.first() {
                let shared = rest.partition_point(|&other| other == i);
                let index = shared as f64 / (set.len() + table.get(i).len() - shared) as f64;
                if index > highest {
                    (best, highest) = (Some((i, shared)), index);
                }
                rest = &rest[shared..];
            }
            Ok(best)
        })
    }

    /// Whether each set has no strict superset in the list (the paper's Definition 2).
    ///
    /// Sets are taken from the largest down, and each is compared only with the maximal sets that
    /// hold its rarest member.
    pub fn maximal(&self, exec: Exec) -> Result<Vec<bool>> {
        let order = sort::order(self.len(), &|a, b| self.get(b).len().cmp(&self.get(a).len()))?;
        // A bit for each member modulo 64 rules out most pairs in one step.
        let outline = |set: &[u32]| set.iter().fold(0u64, |bits, j| bits | 1 << (j % 64));
        let mut holders: Vec<Vec<(u64, usize)>> = memory::filled(Vec::new(), self.columns())?;
        let mut maximal = memory::filled(false, self.len())?;
        for i in order {
            exec.check()?;
            let (set, bits) = (self.get(i), outline(self.get(i)));
            let rivals = set.iter().map(|&j| &holders[j as usize]).min_by_key(|list| list.len());
            maximal[i] = !rivals.into_iter().flatten().any(|&(rival_bits, rival)| {
                bits & !rival_bits == 0 && is_strict_subset(set, self.get(rival))
            });
            if maximal[i] {
                for &j in set {
                    memory::push(&mut holders[j as usize], (bits, i))?;
                }
            }
        }
        Ok(maximal)
    }
}

/// Both sets must be sorted.
pub fn is_strict_subset(small: &[u32], large: &[u32]) -> bool {
    let mut rest = large.iter();
    small.len() < large.len() && small.iter().all(|j| rest.find(|&other| other >= j) == Some(j))
}
