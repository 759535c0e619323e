use rand::{Rng, SeedableRng};

use super::gev::{GevFit, CELLS};
use super::pooling::{pool, Station};
use super::shape::NODES;
use super::{gumbel_variate, thresholds, Average, Curve};
use crate::model::chance::Generator;
use crate::time::replicates::PARTS;
use crate::Exec;

fn parts(count: usize) -> Vec<u8> {
    (0..count).map(|i| (i % PARTS) as u8).collect()
}

/// The values of a law at evenly spaced chances, falling.
fn quantiles(law: Curve, count: usize, variate: fn(f64) -> f64) -> Vec<f64> {
    (0..count).map(|i| law.value(variate((i as f64 + 0.5) / count as f64))).collect()
}

#[test]
fn the_table_of_an_average_is_the_mean_of_its_rates() {
    let mut rng = Generator::seed_from_u64(1);
    for _ in 0..50 {
        let (centre, spread) = (rng.random_range(-0.6..1.0), rng.random_range(0.0..0.04));
        let curves: [(f64, Curve); NODES] = std::array::from_fn(|i| {
            let shape = centre + spread * i as f64;
            (1.0 / NODES as f64, Curve { location: 5.0, scale: 2.0 - shape / 2.0, shape })
        });
        let average = Average::new(curves, 5.0).unwrap();
        for variate in [0.0, 0.01, 1.0, 5.0, 13.0, 25.0] {
            let value = average.value(variate);
            let rate: f64 = curves.iter().map(|(w, own)| w * (-own.variate(value)).exp()).sum();
            assert!((rate.ln() + variate).abs() <= 1e-3 + 2e-3 * variate, "{centre} {variate}");
            assert!((average.variate(value) - variate).abs() < 1e-6);
        }
    }
}

#[test]
fn long_samples_give_back_their_law() {
    for shape in [-0.7, -0.2, 0.0, 0.3, 1.2] {
        let law = Curve { location: 100.0, scale: 30.0, shape };
        let (maxima, parts) = (quantiles(law, 50_000, gumbel_variate), parts(50_000));
        let of_maxima = GevFit::new(&maxima, &[0.0; CELLS]).unwrap().fitted(&parts, maxima[49_999]);
        let excesses = quantiles(law, 50_000, |p| -p.ln());
        let start = law.value(10f64.ln());
        let of_excesses = thresholds::fit(&excesses[..40_000], &parts, 5000, start, f64::INFINITY);
        for (fitted, above) in [(of_maxima.unwrap(), 0.0), (of_excesses.unwrap(), 10f64.ln())] {
            assert!((fitted.parameters.law.shape - shape).abs() < 0.003, "{shape}");
            let variate = above + fitted.average.variate(law.value(7.0));
            assert!((variate - 7.0).abs() < 0.03, "{shape} {variate}");
        }
    }
}

fn station(shape: f64, rng: &mut Generator) -> Station {
    let law = Curve { location: 0.0, scale: 1.0, shape };
    let mut each: Vec<_> = (0..40).map(|i| (law.value(gumbel_variate(rng.random())), i)).collect();
    each.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (values, years) = each.into_iter().unzip();
    Station { values, years }
}

#[test]
fn copies_tell_a_station_nothing_and_like_stations_much() {
    let copies: Vec<_> = (0..20).map(|_| station(0.1, &mut Generator::seed_from_u64(1))).collect();
    let pooled = pool(&copies, Exec::SERIAL).unwrap();
    assert!((pooled.worth - 1.0).abs() < 1e-9);
    assert!(pooled.factors.iter().flatten().all(|log| log.abs() < 1e-9));

    let mut rng = Generator::seed_from_u64(2);
    let alike: Vec<_> = (0..60).map(|_| station(-0.2, &mut rng)).collect();
    let pooled = pool(&alike, Exec::SERIAL).unwrap();
    assert!(pooled.worth > 35.0);
    let shape = |i: usize, factors: &[f64]| {
        let own = &alike[i].values;
        GevFit::new(own, factors).unwrap().fitted(&parts(40), own[39]).unwrap().parameters.law.shape
    };
    let alone: f64 = (0..60).map(|i| (shape(i, &[0.0; CELLS]) + 0.2).powi(2)).sum();
    let together: f64 = (0..60).map(|i| (shape(i, &pooled.factors[i]) + 0.2).powi(2)).sum();
    assert!(together < alone / 2.0, "{together} {alone}");
}
