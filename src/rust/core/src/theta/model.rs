//! The parameters of an asymmetric logistic law on equal margins, as the search moves them.

use super::events::{members, Set};

#[derive(Clone)]
pub struct Face {
    pub set: Set,
    /// The log of each member's loading.
    pub logs: Vec<f64>,
    /// The logit of the dependence. A single variable has no use for it.
    pub logit: f64,
}

impl Face {
    pub fn is_joint(&self) -> bool {
        self.logs.len() > 1
    }

    /// The dependence α, and its derivative by the logit.
    pub fn dependence(&self) -> (f64, f64) {
        let alpha = 1.0 / (1.0 + (-self.logit).exp());
        (alpha, alpha * (1.0 - alpha))
    }

    pub fn loadings(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        members(self.set).zip(self.logs.iter().map(|log| log.exp()))
    }
}

/// A number for each variable.
pub type Sums = [f64; Set::BITS as usize];

/// The sum of each variable's loadings.
pub fn totals<'a>(faces: impl IntoIterator<Item = &'a Face>) -> Sums {
    let mut totals = [0.0; Set::BITS as usize];
    faces.into_iter().flat_map(Face::loadings).for_each(|(j, loading)| totals[j] += loading);
    totals
}

/// Its parameters are each face's `logs` and `logit` in turn, and last the `log_strays`.
#[derive(Clone)]
pub struct Model {
    /// By rising `set`. A variable's loadings need not sum to 1 exactly, since ranks get its scale
    /// only roughly, and a tight face would take that error for a loading elsewhere.
    pub faces: Vec<Face>,
    /// The log of the expected number of a variable's extremes that are only noise.
    pub log_strays: f64,
}

/// A step of the search.
pub struct Move {
    pub drop: Vec<Set>,
    pub add: Vec<Set>,
}

impl Move {
    /// If both moves change members of one face, this one goes on from where the `earlier` ended.
    pub fn follow(&mut self, earlier: &Move) {
        let changes =
            [&*self, earlier].map(|own| (own.drop.first(), own.drop.last(), own.add.first()));
        if let [(Some(&a), Some(&b), Some(&own)), (Some(&c), Some(&d), Some(&new))] = changes {
            if [b, c, d] == [a; 3] && own ^ a != new {
                *self = Move { drop: vec![new], add: vec![own ^ a ^ new] };
            }
        }
    }
}

impl Model {
    /// The faces share their members evenly.
    pub fn new(sets: &[Set]) -> Model {
        let empty = Model { faces: Vec::new(), log_strays: 0.0 };
        empty.after(&Move { drop: Vec::new(), add: sets.to_vec() }).normalised()
    }

    pub fn sets(&self) -> Vec<Set> {
        self.faces.iter().map(|face| face.set).collect()
    }

    /// The number of loadings.
    pub fn size(&self) -> usize {
        self.faces.iter().map(|face| face.logs.len()).sum()
    }

    /// Each face with the place of its first parameter.
    pub fn placed(&self) -> impl Iterator<Item = (usize, &Face)> {
        self.faces.iter().scan(0, |next, face| {
            Some((std::mem::replace(next, *next + face.logs.len() + 1), face))
        })
    }

    /// Each face with the place of its logit.
    pub fn logits(&self) -> impl Iterator<Item = (usize, &Face)> {
        self.placed().map(|(first, face)| (first + face.logs.len(), face))
    }

    pub fn parameters(&self) -> usize {
        self.size() + self.faces.len() + 1
    }

    /// The mean logit of the faces of two or more, and their number.
    pub fn mean_logit(&self) -> (f64, f64) {
        let joint = || self.faces.iter().filter(|face| face.is_joint());
        let count = joint().count() as f64;
        (joint().map(|face| face.logit).sum::<f64>() / count.max(1.0), count)
    }

    /// The start for a fit after a move. New faces take over the loadings of dropped ones, and a
    /// variable that loses its last face gets one of its own.
    pub fn after(&self, step: &Move) -> Model {
        // Any other new loading starts small, so that the others need not move.
        const FIRST_SHARE: f64 = 0.1;
        let (dropped, mut faces): (Vec<Face>, Vec<Face>) =
            self.faces.iter().cloned().partition(|face| step.drop.contains(&face.set));
        let freed = totals(&dropped);
        let held = faces.iter().map(|face| face.set).chain(step.add.iter().copied());
        let lost = held.fold(dropped.iter().fold(0, |all, own| all | own.set), |a, b| a & !b);
        let parent = dropped.iter().find(|face| face.is_joint());
        let logit = parent.map_or(self.mean_logit().0, |face| face.logit);
        for set in step.add.iter().copied().chain(members(lost).map(|j| 1 << j)) {
            if let Err(at) = faces.binary_search_by_key(&set, |face| face.set) {
                let first = |j: usize| if freed[j] > 0.0 { freed[j] } else { FIRST_SHARE }.ln();
                faces.insert(at, Face { set, logs: members(set).map(first).collect(), logit });
            }
        }
        Model { faces, ..*self }
    }

    /// With a `step` added to the parameters. It is first cut short, so that no logit falls under
    /// the `least`.
    pub fn moved(&self, step: &mut [f64], least: f64) -> Model {
        let mut model = self.clone();
        let own = model.faces.iter_mut().flat_map(|face| {
            face.logs.iter_mut().map(|log| (log, f64::MIN)).chain([(&mut face.logit, least)])
        });
        for ((own, least), by) in own.chain([(&mut model.log_strays, f64::MIN)]).zip(step) {
            let old = std::mem::replace(own, least.max(*own + *by));
            *by = *own - old;
        }
        model
    }

    /// With each variable's loadings scaled to sum to 1.
    pub fn normalised(mut self) -> Model {
        let own = totals(&self.faces);
        for face in &mut self.faces {
            members(face.set).zip(&mut face.logs).for_each(|(j, log)| *log -= own[j].ln());
        }
        self
    }
}
