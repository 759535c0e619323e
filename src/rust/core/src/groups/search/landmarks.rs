//! The landmarks: the variables among which groups are sought.
//!
//! Near-copies would count as separate evidence, so that ever smaller residuals paid for a group,
//! and a finer grid of the same weather had more groups. So a copy leaves the search to its
//! original, and where many variables are much alike, some that lie far apart stand for the rest.

use super::tree::SpanningTree;
use crate::groups::measure::CorrelationRow;
use crate::{memory, sort, Exec, Result};

/// The correlation from which a variable is a copy. The slack is for rounding and a change of
/// units.
const COPY: f32 = 0.995;
/// Two variables are duplicates from this correlation, if any other is so many times as far from
/// them. Two sensors at one site are, and neighbours on a fine grid are not, since their next ones
/// are nearly as close.
const DUPLICATE: f32 = 0.95;
const DUPLICATE_RATIO: f32 = 4.0;
/// A variable may stand for another from this correlation, once their piece has so many landmarks.
/// They then share most of their variation. A smaller piece is searched whole, so a network of some
/// dozens of stations loses nothing.
const ALIKE: f32 = 0.5;
const ENOUGH: usize = 48;
/// A cluster that stands out by this much keeps so many landmarks of its own. With one it could
/// make no group, and with two or three the group would seldom pay its penalty.
const CLUSTER_GAP: f32 = 0.1;
const CLUSTER_LANDMARKS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Landmark,
    /// It has loadings of its own, and this one of the landmarks is the closest to it.
    Near(u32),
    /// It shares the loadings of its `original`. Their `correlation`, and the strongest of either
    /// with a third variable, if the two are not simply the same.
    Duplicate {
        original: u32,
        correlation: f32,
        next: Option<f32>,
    },
}

/// The variables are numbered anew, with the landmarks first.
pub struct Landmarks {
    pub size: usize,
    /// The old number of each.
    pub columns: Vec<u32>,
    roles: Vec<Role>,
}

impl Landmarks {
    pub fn choose(correlations: &[CorrelationRow], exec: Exec) -> Result<Landmarks> {
        let mut roles = duplicates(correlations, exec)?;
        let tree = SpanningTree::new(
            correlations,
            &memory::collect(roles.iter().map(|&p| p == Role::Landmark))?,
            exec,
        )?;
        for piece in tree.pieces(ALIKE)?.into_iter().filter(|piece| piece.len() > ENOUGH) {
            thin(&tree, piece, correlations, &mut roles, exec)?;
        }
        let with = |is_on: bool| {
            let roles = &roles;
            tree.order
                .iter()
                .copied()
                .filter(move |&j| (roles[j as usize] == Role::Landmark) == is_on)
        };
        let is_duplicate = |&j: &u32| matches!(roles[j as usize], Role::Duplicate { .. });
        let duplicates = (0..correlations.len() as u32).filter(is_duplicate);
        let columns = memory::gather(with(true).chain(with(false)).chain(duplicates))?;
        let mut number = memory::filled(0, columns.len())?;
        (0..).zip(&columns).for_each(|(new, &old)| number[old as usize] = new);
        let renumbered = columns.iter().map(|&old| match roles[old as usize] {
            Role::Landmark => Role::Landmark,
            Role::Near(like) => Role::Near(number[like as usize]),
            Role::Duplicate { original, correlation, next } => {
                Role::Duplicate { original: number[original as usize], correlation, next }
            }
        });
        Ok(Landmarks { size: with(true).count(), roles: memory::collect(renumbered)?, columns })
    }

    pub fn role(&self, j: u32) -> Role {
        self.roles[j as usize]
    }

    /// The variable itself, unless it is a duplicate.
    pub fn original(&self, j: u32) -> u32 {
        match self.role(j) {
            Role::Duplicate { original, .. } => self.original(original),
            _ => j,
        }
    }

    /// The one of the landmarks that is closest.
    pub fn stand_in(&self, j: u32) -> u32 {
        match self.role(self.original(j)) {
            Role::Near(like) => like,
            _ => self.original(j),
        }
    }

    /// Things of each variable, from the old order to the new.
    pub fn arrange<T>(&self, items: Vec<T>) -> Result<Vec<T>> {
        let mut items = memory::collect(items.into_iter().map(Some))?;
        memory::gather(self.columns.iter().filter_map(|&old| items[old as usize].take()))
    }

    /// The correlations of each variable with the landmarks. They replace all correlations.
    pub fn correlations(
        &self,
        mut rows: Vec<CorrelationRow>,
        exec: Exec,
    ) -> Result<Vec<CorrelationRow>> {
        exec.map(rows.iter_mut(), |row| {
            for values in [&mut row.correlations, &mut row.weights] {
                let kept = self.columns[..self.size].iter().map(|&old| values[old as usize]);
                let kept = memory::collect(kept)?;
                values.truncate(self.size);
                values.copy_from_slice(&kept);
            }
            Ok(())
        })?;
        self.arrange(rows)
    }
}

/// Finds the copies, and then the duplicates among the rest. Of two, the one that is more clearly
/// correlated with the others has the less noise or the longer record, and stays.
fn duplicates(correlations: &[CorrelationRow], exec: Exec) -> Result<Vec<Role>> {
    let close = exec.map(correlations.iter(), |row| {
        let count: u32 =
            row.correlations.iter().map(|&correlation| u32::from(correlation >= DUPLICATE)).sum();
        let others = row.correlations.iter().zip(&row.weights).filter(|entry| *entry.0 < DUPLICATE);
        let squares =
            others.map(|(correlation, weight)| f64::from(correlation * correlation * weight));
        Ok(if count > 0 { squares.sum::<f64>() + 1.0 } else { 0.0 })
    })?;
    let mut suspects = memory::gather((0..correlations.len()).filter(|&j| close[j] > 0.0))?;
    sort::by(&mut suspects, |&a, &b| close[b].total_cmp(&close[a]).then(a.cmp(&b)))?;
    let mut roles = memory::filled(Role::Landmark, correlations.len())?;
    for (at, &i) in suspects.iter().enumerate() {
        for &j in &suspects[at + 1..] {
            let correlation = correlations[i].correlations[j];
            if correlation >= COPY && roles[i] == Role::Landmark && roles[j] == Role::Landmark {
                roles[j] = Role::Duplicate { original: i as u32, correlation, next: None };
            }
        }
    }
    // The closest variable of each, their correlation, and the next strongest.
    let nearest = |i: usize| {
        let others = correlations[i]
            .correlations
            .iter()
            .enumerate()
            .filter(|other| roles[other.0] == Role::Landmark);
        others.fold((i, 0f32, 0f32), |(j, first, second), (other, &correlation)| {
            match correlation > first {
                true => (other, correlation, first),
                false => (j, first, second.max(correlation)),
            }
        })
    };
    let pairs = exec.map(suspects.iter(), |&i| {
        let (j, correlation, next) = nearest(i);
        let (back, _, other) = nearest(j);
        let is_pair = back == i
            && correlation >= DUPLICATE
            && 1.0 - next.max(other) >= DUPLICATE_RATIO * (1.0 - correlation);
        let duplicate =
            Role::Duplicate { original: i as u32, correlation, next: Some(next.max(other)) };
        Ok(is_pair.then_some((i, j, duplicate)))
    })?;
    for (i, j, duplicate) in pairs.into_iter().flatten() {
        if roles[i] == Role::Landmark {
            roles[j] = duplicate;
        }
    }
    Ok(roles)
}

/// Farthest-point sampling: chooses the variable of a piece that is farthest from all chosen ones,
/// again and again (Gonzalez, 1985). How densely the piece is sampled then hardly matters.
fn thin(
    tree: &SpanningTree,
    piece: std::ops::Range<usize>,
    correlations: &[CorrelationRow],
    roles: &mut [Role],
    exec: Exec,
) -> Result<()> {
    let own = &tree.order[piece.clone()];
    // For each, its strongest correlation with a chosen one, and which that is. A chosen one has 2.
    let mut nearest = memory::filled((-2f32, 0u32), own.len())?;
    let choose = |at: usize, nearest: &mut [(f32, u32)]| {
        let row = &correlations[own[at] as usize].correlations;
        for (near, &j) in nearest.iter_mut().zip(own).filter(|(near, &j)| row[j as usize] > near.0)
        {
            *near = (row[j as usize], own[at]);
        }
        nearest[at].0 = 2.0;
    };
    let farthest = |among: std::ops::Range<usize>, nearest: &[(f32, u32)]| {
        among.min_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0)).unwrap_or(0)
    };
    for chosen in 0..own.len() {
        exec.check()?;
        let at = farthest(0..own.len(), &nearest);
        if chosen >= ENOUGH && nearest[at].0 >= ALIKE {
            break;
        }
        choose(at, &mut nearest);
    }
    for cluster in tree.clusters(piece.clone(), CLUSTER_GAP)? {
        let among = cluster.start - piece.start..cluster.end - piece.start;
        let chosen = nearest[among.clone()].iter().filter(|near| near.0 > 1.0).count();
        for _ in chosen..CLUSTER_LANDMARKS.min(among.len()) {
            choose(farthest(among.clone(), &nearest), &mut nearest);
        }
    }
    for (&j, near) in own.iter().zip(nearest).filter(|(_, near)| near.0 <= 1.0) {
        roles[j as usize] = Role::Near(near.1);
    }
    Ok(())
}
