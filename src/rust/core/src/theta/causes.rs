//! The sum over the ways in which the faces can have caused the values of one event.
//!
//! Each value has one cause. A way weighs the product of each value's weight under its cause, and
//! of a factor for each face that depends only on how many values it causes. So the sum runs value
//! by value over those counts, and a pass back gives the chance of each cause.

use rustc_hash::FxHashMap;

/// Only the heaviest sets of counts are carried on to the next value: at most so many, and none
/// with a smaller share of the weight. The others need several shocks to meet in one row.
const BEAM: usize = 16;
const LEAST_SHARE: f64 = 1e-6;
/// The counts share a number, with a byte for each.
pub const MOST_FACES: usize = 16;

/// A way on for one value: its weight, and the face whose count it raises, if any matters.
#[derive(Clone, Copy)]
pub struct Cause {
    pub weight: f64,
    pub face: Option<usize>,
    /// The chance of this cause, once [`Causes::sum`] has run.
    pub chance: f64,
}

#[derive(Clone, Copy)]
struct State {
    counts: u128,
    /// The weights of the ways to it, and on from it.
    before: f64,
    after: f64,
}

impl State {
    fn count(&self, face: usize) -> usize {
        (self.counts >> (8 * face)) as u8 as usize
    }
}

struct Edge {
    from: usize,
    to: usize,
    cause: usize,
    weight: f64,
}

/// The room to sum one event after another.
#[derive(Default)]
pub struct Causes {
    states: Vec<State>,
    edges: Vec<Edge>,
    places: FxHashMap<u128, usize>,
    weights: Vec<f64>,
    /// Where the states after the last value begin, and their total weight.
    last: (usize, f64),
}

impl Causes {
    /// The log of the sum. `ends` says where each value's `causes` end, and `rise(face, m)` is the
    /// face's factor for m + 1 values over that for m.
    pub fn sum(
        &mut self,
        causes: &mut [Cause],
        ends: &[usize],
        rise: impl Fn(usize, usize) -> f64,
    ) -> f64 {
        let Causes { states, edges, places, weights, .. } = self;
        edges.clear();
        states.clear();
        states.push(State { counts: 0, before: 1.0, after: 0.0 });
        // The weights are scaled to sum to 1 after each value, or they could underflow.
        let (mut layer, mut first, mut total, mut bar, mut log) = (0, 0, 1.0, 0.0, 0.0);
        for &end in ends {
            let next = states.len();
            places.clear();
            for from in layer..next {
                let state = states[from];
                if state.before < bar {
                    continue;
                }
                for (cause, own) in (first..end).zip(&causes[first..end]) {
                    let (counts, factor) = own.face.map_or((state.counts, 1.0), |face| {
                        (state.counts + (1 << (8 * face)), rise(face, state.count(face)))
                    });
                    // From one state, no two causes lead to the same counts.
                    let to = match next - layer {
                        1 => states.len(),
                        _ => *places.entry(counts).or_insert(states.len()),
                    };
                    if to == states.len() {
                        states.push(State { counts, before: 0.0, after: 0.0 });
                    }
                    let weight = own.weight * factor / total;
                    states[to].before += state.before * weight;
                    edges.push(Edge { from, to, cause, weight });
                }
            }
            total = states[next..].iter().map(|state| state.before).sum();
            bar = LEAST_SHARE * total;
            weights.clear();
            weights.extend(states[next..].iter().map(|own| own.before).filter(|&own| own >= bar));
            if weights.len() > BEAM {
                bar = *weights.select_nth_unstable_by(BEAM - 1, crate::sort::falling).1;
            }
            (layer, first, log) = (next, end, log + total.ln());
        }
        states[layer..].iter_mut().for_each(|state| state.after = total.recip());
        for edge in edges.iter().rev() {
            let onward = edge.weight * states[edge.to].after;
            states[edge.from].after += onward;
            causes[edge.cause].chance += states[edge.from].before * onward;
        }
        self.last = (layer, total);
        log
    }

    /// Numbers of values that a face can have caused, each with a part of its chance.
    pub fn counts(&self, face: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (layer, total) = self.last;
        self.states[layer..].iter().map(move |state| (state.count(face), state.before / total))
    }
}
