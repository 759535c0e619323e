//! What a fit maximises: the log likelihood, weak priors, and two penalties that hold the law to
//! plain counts of the data. All that rests on the data is divided by the dispersion, which allows
//! for runs of extremes.

use ndarray::s;

use super::events::Events;
use super::likelihood::{evaluate, Evaluation};
use super::model::{totals, Model};
use crate::model::matrix::Matrix;
use crate::{memory, Exec, Result};

/// Each loading counts so many more extremes, as Jeffreys' prior for a Poisson rate does. That
/// keeps it off zero, where its error has no meaning.
const PRIOR_COUNT: f64 = 0.5;
/// The prior standard deviation of the logit of a face's dependence about the mean of all. A face
/// with few extremes borrows from the others, and one with a hundred has its own.
const BETWEEN_FACES: f64 = 0.5;
/// That of their mean about zero, which only keeps it finite.
const OF_MEAN: f64 = 3.0;
/// That of the log of a variable's strays about zero. If noise has the tail index 2 and the scale
/// of the shocks, about four of its values pass the threshold, however long the record is.
const OF_STRAYS: f64 = 2.0;
/// The weight of the number of extreme values to a shock, over that of a Poisson count. On a river,
/// whose law is not logistic, the likelihood alone explains one flood by several shocks, and halves
/// χ. This much brings χ within 0.06 on three records, and changes little for logistic data.
const REACH_WEIGHT: f64 = 10.0;

/// The objective at one point.
pub struct Point {
    pub model: Model,
    pub value: f64,
    /// The same without the prior of the loadings, for which the criterion has its own price.
    pub evidence: f64,
    pub score: Vec<f64>,
    /// Of the likelihood and the priors, for the errors. The penalties bring no new data.
    pub information: Matrix,
    /// The rest of the curvature, for the steps.
    pub curvature: Matrix,
}

impl Point {
    /// A face whose logit is the `least` is tighter than that, and only its curvature shows how
    /// well its ratios are known.
    pub fn new(model: Model, events: &Events, least: f64, exec: Exec) -> Result<Point> {
        let Evaluation { log_likelihood, mut score, shocks, mut information, mut curvature } =
            evaluate(&model, events, exec)?;
        for (first, face) in model.placed().filter(|own| own.1.logit <= least) {
            let own = s![first..first + face.logs.len(), ..];
            information.slice_mut(own).scaled_add(1.0, &curvature.slice(own));
            curvature.slice_mut(own).fill(0.0);
        }
        let all = score.iter_mut().chain(&mut information).chain(&mut curvature);
        all.for_each(|own| *own /= events.dispersion);
        let evidence = log_likelihood / events.dispersion;
        let mut point = Point { model, value: 0.0, evidence, score, information, curvature };
        point.add_penalties(events, shocks)?;
        point.add_priors();
        Ok(point)
    }

    /// Takes off `weight` times half the square of a `gap`, which has these derivatives.
    fn penalise(&mut self, weight: f64, gap: f64, slopes: &[(usize, f64)]) {
        self.evidence -= weight * gap * gap / 2.0;
        for &(i, slope) in slopes {
            self.score[i] -= weight * gap * slope;
            slopes.iter().for_each(|&(j, other)| self.curvature[[i, j]] += weight * slope * other);
        }
    }

    /// A variable's loadings sum to 1 within the error of a count of its extremes, which is how
    /// well ranks give its scale. And the shocks reach as many variables as those of the data do.
    fn add_penalties(&mut self, events: &Events, (shocks, by): (f64, Vec<f64>)) -> Result<()> {
        let (d, sums) = (events.thresholds.len(), totals(&self.model.faces));
        let placed = self.model.placed().flat_map(|(first, face)| (first..).zip(face.loadings()));
        let loadings = memory::gather(placed)?;
        let count = |j: usize| events.count(j);
        for (j, sum) in sums.iter().enumerate().take(d) {
            let own = loadings.iter().filter(|own| own.1 .0 == j);
            let slopes = memory::gather(own.map(|&(at, (_, loading))| (at, loading / sum)))?;
            self.penalise(count(j) / events.dispersion, sum.ln(), &slopes);
        }

        let strays = d as f64 * self.model.log_strays.exp();
        let values = strays + (0..d).map(|j| count(j) * sums[j]).sum::<f64>();
        let seen = (0..d).map(count).sum::<f64>() / events.shocks;
        let mut slopes = memory::collect(by.iter().map(|own| -own / shocks).enumerate())?;
        loadings.iter().for_each(|&(at, (j, own))| slopes[at].1 += count(j) * own / values);
        slopes[by.len() - 1].1 += strays / values;
        let weight = REACH_WEIGHT * events.shocks / events.dispersion;
        self.penalise(weight, (values / shocks / seen).ln(), &slopes);
        Ok(())
    }

    fn add_priors(&mut self) {
        let Point { model, value, evidence, score, information, .. } = self;
        let ((mean, joint), last) = (model.mean_logit(), score.len() - 1);
        let [between, of_mean, of_strays] =
            [BETWEEN_FACES, OF_MEAN, OF_STRAYS].map(|sd| sd.powi(-2));
        for (at, face) in model.logits() {
            information[[at, at]] += between;
            if face.is_joint() {
                *evidence -= between * (face.logit - mean).powi(2) / 2.0;
                score[at] -= between * (face.logit - mean) + of_mean * mean / joint;
                for (other, _) in model.logits().filter(|other| other.1.is_joint()) {
                    information[[at, other]] += of_mean / (joint * joint) - between / joint;
                }
            }
        }
        *evidence -= (of_mean * mean * mean + of_strays * model.log_strays.powi(2)) / 2.0;
        score[last] -= of_strays * model.log_strays;
        information[[last, last]] += of_strays;
        *value = *evidence;
        for (at, log) in model.placed().flat_map(|(first, face)| (first..).zip(&face.logs)) {
            *value += PRIOR_COUNT * log;
            score[at] += PRIOR_COUNT;
            information[[at, at]] += PRIOR_COUNT;
        }
    }
}
