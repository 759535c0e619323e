//! What the likelihood sees of the data: the extreme values of some variables, row by row.

use rustc_hash::FxHashMap;

use crate::groups::Exceedances;
use crate::{memory, sort, Result};

/// A set of the variables in hand, with a bit for each.
pub type Set = u64;

pub fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let first = set.trailing_zeros() as usize;
        (set != 0).then(|| (set &= set - 1, first).1)
    })
}

/// An extreme value, as y = −log F(x), which is 1 / x on the unit Fréchet scale.
#[derive(Clone, Copy)]
pub struct Value {
    pub variable: usize,
    pub y: f64,
    pub log_y: f64,
}

impl Value {
    /// The value that a `share` of the rows pass.
    fn new(variable: usize, share: f64) -> Value {
        let y = -(-share).ln_1p();
        Value { variable, y, log_y: y.ln() }
    }
}

/// An event is the extreme values of one row that chains of maximal directions join. No face
/// reaches two events of a row, so the likelihood is a product over events.
pub struct Events {
    /// Those of each event in turn, from its most extreme.
    values: Vec<Value>,
    sets: Vec<Set>,
    pub maximal: Vec<Set>,
    /// Lower values are censored at these.
    pub thresholds: Vec<Value>,
    pub rows: f64,
    /// The number of shocks that would give as many rows with an extreme value.
    pub shocks: f64,
    /// The factor by which runs of extremes raise a variance.
    pub dispersion: f64,
}

impl Events {
    /// Of some `columns`, whose places are the members of the `maximal` directions.
    pub fn new(exceedances: &Exceedances, columns: &[u32], maximal: Vec<Set>) -> Result<Events> {
        let rows = exceedances.levels.n;
        let (mut cells, mut thresholds, mut inflation) = (Vec::new(), Vec::new(), 0.0);
        for (j, tail) in columns.iter().map(|&j| exceedances.variable(j)).enumerate() {
            let earlier = cells.len();
            for own in tail.high.iter().filter(|own| tail.is_extreme(own)) {
                // The rank less a half, which ties share.
                let rank = tail.high.len() as f64 * (-f64::from(own.excess)).exp();
                memory::push(&mut cells, (own.at, Value::new(j, (rank + 0.5) / (rows + 1.0))))?;
            }
            let count = (cells.len() - earlier) as f64;
            memory::push(&mut thresholds, Value::new(j, (count + 0.5) / (rows + 1.0)))?;
            inflation += tail.episodes.inflation;
        }
        sort::by(&mut cells, |a, b| a.0.cmp(&b.0).then(a.1.y.total_cmp(&b.1.y)))?;

        let (mut values, mut sets) = (memory::with_capacity(cells.len())?, Vec::new());
        let (mut rest, mut hit) = (&cells[..], 0.0);
        while let Some(&(at, _)) = rest.first() {
            let row;
            (row, rest) = rest.split_at(rest.iter().take_while(|cell| cell.0 == at).count());
            hit += 1.0;
            let mut high: Set = row.iter().map(|cell| 1 << cell.1.variable).sum();
            while high != 0 {
                let (mut set, mut before): (Set, Set) = (1 << high.trailing_zeros(), 0);
                while std::mem::replace(&mut before, set) != set {
                    let touching = maximal.iter().filter(|&own| own & before != 0);
                    set = touching.fold(set, |set, own| set | (own & high));
                }
                values.extend(row.iter().map(|cell| cell.1).filter(|v| set >> v.variable & 1 == 1));
                memory::push(&mut sets, set)?;
                high &= !set;
            }
        }
        let dispersion = inflation / columns.len() as f64;
        let shocks = -rows * (-(hit + 0.5) / (rows + 1.0)).ln_1p();
        Ok(Events { values, sets, maximal, thresholds, rows, shocks, dispersion })
    }

    pub fn len(&self) -> usize {
        self.sets.len()
    }

    /// The expected number of shocks that take a variable past its threshold.
    pub fn count(&self, variable: usize) -> f64 {
        self.rows * self.thresholds[variable].y
    }

    /// The variables and the values of each event.
    pub fn iter(&self) -> impl Iterator<Item = (Set, &[Value])> {
        self.sets.iter().scan(&self.values[..], |rest, &set| {
            let own;
            (own, *rest) = rest.split_at(set.count_ones() as usize);
            Some((set, own))
        })
    }

    /// Whether a set may be a face. By Theorem 2 it lies in a maximal direction.
    pub fn allows(&self, set: Set) -> bool {
        self.maximal.iter().any(|own| set & !own == 0)
    }

    /// Up to `most` sets of two or more that often lead an event. Each counts by the span of
    /// levels, on the log scale, at which just that set is above the level.
    pub fn leading_sets(&self, most: usize) -> Result<Vec<Set>> {
        let mut spans = FxHashMap::<Set, f64>::default();
        memory::reserve_map(&mut spans, self.values.len())?;
        for (_, values) in self.iter() {
            let mut set = 0;
            for (at, own) in values.iter().enumerate() {
                set |= 1 << own.variable;
                let next = values.get(at + 1).unwrap_or(&self.thresholds[own.variable]);
                if at > 0 && self.allows(set) {
                    *spans.entry(set).or_default() += next.log_y - own.log_y;
                }
            }
        }
        let mut spans = memory::collect(spans.into_iter())?;
        sort::by(&mut spans, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)))?;
        memory::collect(spans.iter().take(most).map(|own| own.0))
    }
}
