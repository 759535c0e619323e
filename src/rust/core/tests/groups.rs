mod common;

use common::*;
use ndarray::{Array2, ShapeBuilder};
use rand::Rng;
use sparserv_core::data::margins::{gaps, Top};
use sparserv_core::groups::measure::{clustering::damp, correlations};
use sparserv_core::groups::{self, Exceedances, Levels, TopAndGaps};
use sparserv_core::paper::{fragments, simulate};
use sparserv_core::time::runs::longest_wait;
use sparserv_core::{Column, Exec, Sets};

fn marks_of(x: &Array2<f64>, k: f64) -> Exceedances {
    let levels = Levels::new(x.nrows() as f64, k);
    let record = |j: usize| {
        let values = x.column(j);
        let column = Column::Real(values.to_slice().unwrap());
        Ok(TopAndGaps {
            top: Top::of(&column, levels.high as usize, Exec::SERIAL).unwrap(),
            size: values.iter().filter(|value| !value.is_nan()).count() as f64,
            gaps: gaps(&column, |row| row).unwrap(),
        })
    };
    Exceedances::new(x.ncols(), record, levels, parallel()).unwrap()
}

fn logistic(seed: u64, shape: (usize, usize), groups: &[&[u32]]) -> Array2<f64> {
    let sets = Sets::from_slices(groups.iter().copied()).unwrap();
    let (dependence, own) = (vec![0.4; groups.len()], vec![0.0; shape.1]);
    filled(shape, |out| simulate::logistic(&sets, &dependence, &own, seed, out, Exec::SERIAL))
}

#[test]
fn a_top_holds_the_values_above_the_next_largest_however_the_rows_are_split() {
    for_seeds(200, |rng| {
        let n = rng.random_range(2..3000);
        let mut x = matrix(rng, n, 1);
        punch_holes(rng, &mut x);
        let values: Vec<f64> = x.into_iter().collect();
        let (count, cut) = (rng.random_range(0..n.min(300)), rng.random_range(0..n));
        let top = |part: &[f64]| Top::of(&Column::Real(part), count, Exec::SERIAL).unwrap();

        let mut sorted: Vec<f64> = values.iter().copied().filter(|v| !v.is_nan()).collect();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let cutoff = sorted.get(count).copied().unwrap_or(f64::NEG_INFINITY);
        let entries = values.iter().copied().enumerate().filter(|entry| entry.1 > cutoff).collect();
        let expected = Top { cutoff, entries };
        assert_eq!(top(&values), expected);

        let mut later = top(&values[cut..]);
        later.entries.iter_mut().for_each(|entry| entry.0 += cut);
        assert_eq!(top(&values[..cut]).merge(later, count).unwrap(), expected);
    });
}

#[test]
fn gaps_break_where_rows_were_dropped() {
    let values = [f64::NAN, f64::NAN, f64::NAN, 1.0, f64::NAN];
    let found = gaps(&Column::Real(&values), |row| [10, 11, 13, 14, 15][row]).unwrap();
    assert_eq!(found, [[10, 11], [13, 13], [15, 15]]);
}

#[test]
fn a_correlation_is_the_same_among_a_thousand_other_columns() {
    let some = [3, 1023, 1024, 1090];
    let x = logistic(1, (200, 1100), &[&some.map(|j| j as u32)]);
    let few = Array2::from_shape_fn((200, 4).f(), |(row, j)| x[[row, some[j]]]);
    let [wide, narrow] =
        [x, few].map(|x| correlations::correlations(&marks_of(&x, 15.0), parallel()).unwrap());
    for (row, &i) in narrow.iter().zip(&some) {
        assert_eq!(row.correlations, some.map(|j| wide[i].correlations[j]));
        assert_eq!(row.weights, some.map(|j| wide[i].weights[j]));
    }
}

#[test]
fn a_correlation_is_the_corrected_correlation_of_the_scores_on_the_common_rows() {
    for_seeds(10, |rng| {
        let mut x = logistic(rng.random(), (1500, 5), &[&[0, 1, 2], &[2, 3]]);
        punch_holes(rng, &mut x);
        x.column_mut(1).iter_mut().take(400).for_each(|value| *value = f64::NAN);
        let exceedances = marks_of(&x, 60.0);
        let mut scores = x.mapv(|value| value * 0.0);
        for (j, variable) in exceedances.variables.iter().enumerate() {
            let pareto = plain_pareto(x.column(j));
            let high = pareto.iter().filter(|&&value| value > 1500.0 / 181.0).count();
            assert_eq!(variable.high.len(), high);
            for mark in &variable.high {
                let row = exceedances.rows[mark.at as usize];
                let excess = (high as f64 / (variable.size / pareto[row] - 0.5)).ln();
                assert!((f64::from(mark.excess) - excess).abs() < 1e-5);
                scores[[row, j]] = f64::from(mark.score);
            }
        }
        let found = correlations::correlations(&exceedances, parallel()).unwrap();
        for (i, j) in (0..5).flat_map(|i| (0..5).map(move |j| (i, j))).filter(|(i, j)| i != j) {
            let rows = scores.rows().into_iter().map(|row| (row[i], row[j]));
            let pairs: Vec<_> = rows.filter(|(a, b)| !(a + b).is_nan()).collect();
            let n = pairs.len() as f64;
            type Part = fn(&(f64, f64)) -> f64;
            let covariance = |f: Part, g: Part| {
                let mean = |h: Part| pairs.iter().map(h).sum::<f64>() / n;
                pairs.iter().map(|pair| f(pair) * g(pair)).sum::<f64>() / n - mean(f) * mean(g)
            };
            let (a, b): (Part, Part) = (|pair| pair.0, |pair| pair.1);
            let spread = (covariance(a, a) * covariance(b, b)).sqrt();
            let rho = covariance(a, b) / spread;
            let shift = covariance(a, |pair| f64::from(pair.1 > 0.0))
                - covariance(b, |pair| f64::from(pair.0 > 0.0));
            let ratio = (shift / spread).powi(2) / (rho * rho + 9.0 / n);
            let correlation = (rho * (1.0 + 1.2 * ratio.min(0.35))).min(1.0);
            assert!((f64::from(found[i].correlations[j]) - correlation).abs() < 1e-5);
        }
    });
}

#[test]
fn random_times_have_no_episodes_and_a_run_has() {
    let mut found = 0;
    for seed in 0..200 {
        let mut rng = <Generator as rand::SeedableRng>::seed_from_u64(seed);
        let mut times: Vec<usize> = (0..5000).filter(|_| rng.random_bool(0.03)).collect();
        found += usize::from(longest_wait(&times, 0.03, 8.0) > 0);
        times.extend((5001..5081).step_by(2));
        assert!(longest_wait(&times, 0.03, 8.0) >= 2);
    }
    assert!(found <= 2);
}

#[test]
fn a_long_episode_weighs_as_one_top_value_and_even_ones_inflate_the_variance() {
    let times: Vec<usize> = (0..10).map(|i| 100 * i).chain(2000..2050).collect();
    let mut scores = vec![2.0; 60];
    let episodes = damp(&mut scores, &times, 1, 3.0).unwrap();
    assert_eq!((&scores[..10], episodes.longest), (&[2.0; 10][..], 50));
    assert!((scores[10..].iter().map(|score| score * score).sum::<f64>() - 9.0).abs() < 1e-9);

    let times: Vec<usize> = (0..60).map(|i| 100 * (i / 5) + i % 5).collect();
    assert_eq!(damp(&mut [2.0; 60], &times, 1, 3.0).unwrap().inflation, 5.0);
}

#[test]
fn the_groups_of_a_logistic_model_are_found_on_any_threads() {
    let truth: [&[u32]; 3] = [&[0, 1, 2, 3, 4, 5], &[4, 5, 6, 7, 8, 9], &[11, 12]];
    for_seeds(5, |rng| {
        let mut exceedances = marks_of(&logistic(rng.random(), (5000, 15), &truth), 140.0);
        let [serial, parallel] =
            [Exec::SERIAL, parallel()].map(|e| groups::find(&mut exceedances, e).unwrap().groups);
        assert!(serial.iter().map(|group| &group.members[..]).eq(truth));
        assert!(serial.iter().zip(&parallel).all(|(a, b)| a.loadings == b.loadings));
    });
}

#[test]
fn awkward_columns_give_valid_groups() {
    for_seeds(60, |rng| {
        let (n, d) = (rng.random_range(2..600), rng.random_range(1..12));
        let mut x = matrix(rng, n, d);
        punch_holes(rng, &mut x);
        let k = rng.random_range(1..n) as f64;
        for group in groups::find(&mut marks_of(&x, k), Exec::SERIAL).unwrap().groups {
            assert!(group.members.len() >= 2 && (0.0..=1.0).contains(&group.strength));
            assert!(group.loadings.iter().all(|entry| entry.1 > 0.0 && entry.1 <= 1.0));
        }
    });
}

#[test]
fn plain_pairs_are_fragments_unless_a_direction_holds_them() {
    let kinds: [&[u32]; 6] = [&[0, 1], &[0, 1], &[0], &[2], &[3], &[4]];
    let exceedances = Sets::from_slices(kinds.iter().copied().cycle().take(600)).unwrap();
    let find = |selected: &[&[u32]]| {
        let selected = Sets::from_slices(selected.iter().copied()).unwrap();
        fragments::find(&exceedances, &selected, Exec::SERIAL).unwrap()
    };
    let found = find(&[&[0], &[1, 2]]);
    assert_eq!((found.pairs, found.closest), (1, [0, 1]));
    assert_eq!(find(&[&[0, 1, 4]]).pairs, 0);
}
