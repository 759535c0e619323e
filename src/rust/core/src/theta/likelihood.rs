//! The censored likelihood of the max-stable law (Smith, Tawn and Coles, 1997), with its scores.
//!
//! With yⱼ = 1 / xⱼ, a row is below x with the chance exp(−Σ_g w_g − c Σⱼ yⱼ²), where
//! w_g = (Σⱼ (a_jg yⱼ)^(1 / α_g))^α_g. The last term is for strays: extremes that noise with a
//! lighter tail gives one variable alone. They vanish in the limit, and would otherwise pass for
//! faces of one variable.
//!
//! The density of a row is the derivative of that by each extreme xⱼ, with the others at their
//! thresholds. So it allows for shocks that meet in a row by chance. A face that causes m values
//! gives the factor Q_m(w_g), and for each of them its share s_jg = (a_jg yⱼ / w_g)^(1 / α_g).

use super::causes::{Cause, Causes, MOST_FACES};
use super::events::{members, Events, Set, Value};
use super::model::{Face, Model};
use crate::model::matrix::{square, Matrix};
use crate::{memory, Exec, Result};

/// Up to a constant, with derivatives by the [`Model`]'s parameters, as if its loadings were free.
pub struct Evaluation {
    pub log_likelihood: f64,
    pub score: Vec<f64>,
    /// The expected number of shocks and strays that pass a threshold, and its derivatives.
    pub shocks: (f64, Vec<f64>),
    /// The sum of the outer products of the events' scores.
    pub information: Matrix,
    /// The curvature in the ratios of each face's loadings, if the causes were known. Members that
    /// keep their ratios better than the face allows have small scores, so the information misses
    /// it.
    pub curvature: Matrix,
}

/// w_g at some point, and the entropy of its shares, which is the derivative of log w_g by α.
#[derive(Clone, Copy, Default)]
struct Rate {
    w: f64,
    entropy: f64,
}

/// A face, and what all events need of it.
struct Term<'a> {
    face: &'a Face,
    first: usize,
    alpha: f64,
    slope: f64,
    /// For each m and k, the coefficient of wᵏ in Q_m and its derivative by α. From Q₀ = 1,
    /// Q_(m + 1) = (m / α + w) Q_m − w Q_m′.
    polynomials: Vec<Vec<[f64; 2]>>,
    /// At the thresholds.
    rate: Rate,
    shares: Vec<[f64; 2]>,
}

impl<'a> Term<'a> {
    fn new((first, face): (usize, &'a Face), log_y: &[f64]) -> Result<Term<'a>> {
        let (alpha, slope) = if face.is_joint() { face.dependence() } else { (1.0, 0.0) };
        let mut polynomials = memory::filled(vec![[1.0, 0.0]], face.logs.len() + 1)?;
        for m in 0..face.logs.len() {
            let mut next = memory::filled([0.0; 2], m + 2)?;
            for (k, &[own, by_alpha]) in polynomials[m].iter().enumerate() {
                let factor = m as f64 / alpha - k as f64;
                next[k][0] += factor * own;
                next[k][1] += factor * by_alpha - m as f64 / (alpha * alpha) * own;
                next[k + 1] = [own, by_alpha];
            }
            polynomials[m + 1] = next;
        }
        let (rate, mut shares) = (Rate::default(), memory::with_capacity(face.logs.len())?);
        let term = Term { face, first, alpha, slope, polynomials, rate, shares: Vec::new() };
        Ok(Term { rate: term.rate_at(log_y, &mut shares), shares, ..term })
    }

    /// It adds each member's share, with its log, to `shares`.
    fn rate_at(&self, log_y: &[f64], shares: &mut Vec<[f64; 2]>) -> Rate {
        let logs = members(self.face.set).zip(&self.face.logs).map(|(j, log)| log + log_y[j]);
        let (start, most) = (shares.len(), logs.clone().fold(f64::MIN, f64::max));
        shares.extend(logs.map(|log| (log - most) / self.alpha).map(|log| [log.exp(), log]));
        let sum: f64 = shares[start..].iter().map(|own| own[0]).sum();
        let (log_sum, mut entropy) = (sum.ln(), 0.0);
        for own in &mut shares[start..] {
            *own = [own[0] / sum, own[1] - log_sum];
            entropy -= own[0] * own[1];
        }
        Rate { w: (most + self.alpha * log_sum).exp(), entropy }
    }

    /// Q_m(w), and the derivatives of its log by log w and by α.
    fn factor(&self, m: usize, w: f64) -> [f64; 3] {
        let terms = self.polynomials[m].iter().enumerate().rev();
        let [q, by_w, by_alpha] = terms.fold([0.0; 3], |sums, (k, own)| {
            [sums[0] * w + own[0], sums[1] * w + k as f64 * own[0], sums[2] * w + own[1]]
        });
        [q, by_w / q, by_alpha / q]
    }

    /// The place of a member among the others.
    fn place(&self, variable: usize) -> usize {
        (self.face.set & ((1 << variable) - 1)).count_ones() as usize
    }
}

/// A face that has a member in the event in hand.
struct Touched<'a> {
    term: &'a Term<'a>,
    rate: Rate,
    /// Where its shares, its factors and its scores begin.
    shares: usize,
    factors: usize,
    scores: usize,
    /// The expected number of values that it causes.
    caused: f64,
    /// Its place among the faces whose counts matter, as they can cause several values.
    counted: Option<usize>,
}

/// The room to score one event after another.
#[derive(Default)]
struct Scorer<'a> {
    log_y: Vec<f64>,
    touched: Vec<Touched<'a>>,
    shares: Vec<[f64; 2]>,
    factors: Vec<[f64; 3]>,
    causes: Vec<Cause>,
    ends: Vec<usize>,
    sums: Causes,
    /// The parameters that the event bears on, rising, and its score for each.
    scores: Vec<(usize, f64)>,
}

impl<'a> Scorer<'a> {
    fn touch(&mut self, terms: &'a [Term<'a>], set: Set) -> [usize; MOST_FACES] {
        let (mut starts, mut count) = ([0; MOST_FACES], 0);
        for term in terms.iter().filter(|term| term.face.set & set != 0) {
            let (shares, factors, scores) =
                (self.shares.len(), self.factors.len(), self.scores.len());
            let rate = term.rate_at(&self.log_y, &mut self.shares);
            let size = (term.face.set & set).count_ones() as usize;
            let counted = (size > 1 && count < MOST_FACES).then_some(count);
            if counted.is_some() {
                self.factors.extend((0..=size).map(|m| term.factor(m, rate.w)));
                (starts[count], count) = (factors, count + 1);
            }
            self.scores.extend((0..=term.shares.len()).map(|at| (term.first + at, 0.0)));
            self.touched.push(Touched {
                term,
                rate,
                shares,
                factors,
                scores,
                caused: 0.0,
                counted,
            });
        }
        starts
    }

    /// The log of the event's density over that of no event, and its derivative by log c.
    fn score(
        &mut self,
        terms: &'a [Term<'a>],
        (set, values): (Set, &[Value]),
        thresholds: &[Value],
        c: f64,
    ) -> (f64, f64) {
        self.touched.clear();
        self.shares.clear();
        self.factors.clear();
        self.causes.clear();
        self.ends.clear();
        self.scores.clear();
        values.iter().for_each(|own| self.log_y[own.variable] = own.log_y);
        let starts = self.touch(terms, set);
        values.iter().for_each(|own| self.log_y[own.variable] = thresholds[own.variable].log_y);
        let Scorer { touched, shares, factors, causes, ends, sums, scores, .. } = self;

        // The first cause of a value is all that can give it alone. The counted faces follow.
        let holders = |own: &Value| {
            let j = own.variable;
            touched
                .iter()
                .filter(move |g| g.term.face.set >> j & 1 == 1)
                .map(move |g| (g, g.term.place(j)))
        };
        for own in values {
            let alone = causes.len();
            causes.push(Cause { weight: 2.0 * c * own.y * own.y, face: None, chance: 0.0 });
            for (g, at) in holders(own) {
                let weight = shares[g.shares + at][0];
                match g.counted {
                    None => causes[alone].weight += weight * g.rate.w,
                    face => causes.push(Cause { weight, face, chance: 0.0 }),
                }
            }
            ends.push(causes.len());
        }
        let rise = |g: usize, m: usize| factors[starts[g] + m + 1][0] / factors[starts[g] + m][0];
        let (mut log, mut by_strays) = (sums.sum(causes, ends, rise), 0.0);

        // First the score of each loading holds the chance that it caused a value.
        let mut rest = causes.iter();
        for own in values {
            let alone = rest.next().map_or(0.0, |cause| cause.chance / cause.weight);
            for (g, at) in holders(own) {
                scores[g.scores + at].1 = match g.counted {
                    None => alone * shares[g.shares + at][0] * g.rate.w,
                    Some(_) => rest.next().map_or(0.0, |cause| cause.chance),
                };
            }
            let fall = c * (thresholds[own.variable].y.powi(2) - own.y * own.y);
            (log, by_strays) = (log + fall, by_strays + fall + alone * 2.0 * c * own.y * own.y);
        }
        for g in touched.iter_mut() {
            let (term, size) = (g.term, g.term.shares.len());
            let (scores, shares) = (&mut scores[g.scores..][..=size], &shares[g.shares..][..size]);
            let caused: f64 = scores.iter().map(|own| own.1).sum();
            g.caused = caused;
            let [by_w, mut by_alpha] = g.counted.map_or([caused, 0.0], |face| {
                sums.counts(face).fold([0.0; 2], |sum, (m, chance)| {
                    [1, 2].map(|k| sum[k - 1] + chance * factors[g.factors + m][k])
                })
            });
            let by_w = by_w - g.rate.w - caused / term.alpha;
            for ((score, share), calm) in scores.iter_mut().zip(shares).zip(&term.shares) {
                by_alpha -= score.1 * share[1] / term.alpha;
                score.1 = score.1 / term.alpha + by_w * share[0] + term.rate.w * calm[0];
            }
            scores[size].1 =
                term.slope * (by_alpha + by_w * g.rate.entropy + term.rate.w * term.rate.entropy);
            log += term.rate.w - g.rate.w;
        }
        (log, by_strays)
    }
}

pub fn evaluate(model: &Model, events: &Events, exec: Exec) -> Result<Evaluation> {
    exec.check()?;
    let log_y = memory::collect(events.thresholds.iter().map(|own| own.log_y))?;
    let mut terms = memory::with_capacity(model.faces.len())?;
    for placed in model.placed() {
        terms.push(Term::new(placed, &log_y)?);
    }
    let (count, strays) = (model.parameters(), log_y.len() as f64 * model.log_strays.exp());
    let c = strays / events.rows / events.thresholds.iter().map(|own| own.y * own.y).sum::<f64>();

    // First as if no row had an extreme.
    let (mut log_likelihood, mut score) = (-strays, memory::filled(-strays, count)?);
    for term in &terms {
        let expected = events.rows * term.rate.w;
        let parts = term.shares.iter().map(|own| own[0]).chain([term.slope * term.rate.entropy]);
        score[term.first..].iter_mut().zip(parts).for_each(|(own, part)| *own = -expected * part);
        log_likelihood -= expected;
    }
    let shocks = (-log_likelihood, memory::collect(score.iter().map(|own| -own))?);
    let mut information = square(count, |_, _| 0.0)?;
    let mut curvature = square(count, |_, _| 0.0)?;
    let [cells, bends] = [&mut information, &mut curvature]
        .map(|own| own.as_slice_mut().expect("a new matrix is contiguous"));
    let mut scorer = Scorer { log_y, ..Scorer::default() };
    for event in events.iter() {
        let (log, by_strays) = scorer.score(&terms, event, &events.thresholds, c);
        log_likelihood += log;
        for g in scorer.touched.iter().filter(|g| g.caused > 1.0) {
            let shares = &scorer.shares[g.shares..][..g.term.shares.len()];
            let weight = (g.caused - 1.0) / g.term.alpha.powi(2);
            for (i, own) in (g.term.first..).zip(shares) {
                let row = &mut bends[i * count..][..count];
                row[i] += weight * own[0];
                let others = row[g.term.first..].iter_mut().zip(shares);
                others.for_each(|(cell, other)| *cell -= weight * own[0] * other[0]);
            }
        }
        scorer.scores.push((count - 1, by_strays));
        for (at, &(i, own)) in scorer.scores.iter().enumerate() {
            score[i] += own;
            let row = &mut cells[i * count..][..count];
            scorer.scores[..=at].iter().for_each(|&(j, other)| row[j] += own * other);
        }
    }
    let information = square(count, |i, j| information[[i.max(j), i.min(j)]])?;
    Ok(Evaluation { log_likelihood, score, shocks, information, curvature })
}
