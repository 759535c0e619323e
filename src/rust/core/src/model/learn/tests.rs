use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use super::counts::{Count, CountPlan, Row, CELLS};
use super::expected::{all_above, Expected};
use super::posterior::Posterior;
use super::scoring::Data;
use super::tally::Tally;
use crate::model::chance::Generator;
use crate::model::fit::{Plan, Scores, LEVELS};
use crate::model::laws::{Link, Parameters, Shape, FISHER, PARAMETERS};
use crate::model::Sample;
use crate::{normal, Block, Column, Exec, Sets};

/// The counts of plain draws of some members with one link, each of which is missing with a chance.
fn counted(
    link: &Parameters,
    members: usize,
    rows: usize,
    missing: f64,
) -> (CountPlan, Vec<Count>) {
    let (built, bars) = (Link::new(link, 1.0, [-6.0, 6.0]).unwrap(), LEVELS.map(normal::score));
    let (correlation, mut rng) = (link.fisher().tanh(), Generator::seed_from_u64(1));
    let mut draw = |_| {
        let [shock, common]: [f64; 2] = [rng.sample(StandardNormal), rng.sample(StandardNormal)];
        Row::new((0..members).map(|_| {
            let own: f64 = rng.sample(StandardNormal);
            let score = built
                .h_inverse(shock, correlation.sqrt() * common + (1.0 - correlation).sqrt() * own);
            (rng.random::<f64>() >= missing).then(|| bars.partition_point(|&bar| bar < score) as u8)
        }))
    };
    let rows: Vec<Row> = (0..rows).map(&mut draw).collect();
    let (all, present) =
        ((1 << members) - 1, rows.iter().map(|row| (row.present, 1.0)).collect::<Vec<_>>());
    let design = CountPlan::new(vec![all], [all; LEVELS.len()], &present).unwrap();
    let mut counts = design.zeros().unwrap();
    rows.iter().for_each(|row| design.add(&mut counts, row, 1.0));
    (design, counts)
}

#[test]
fn expected_counts_are_those_of_plain_draws_with_gaps_and_in_subsets() {
    for (i, shape) in Shape::ALL.into_iter().enumerate() {
        let (link, (members, missing)) =
            (Parameters::start(shape, 0.9), [(3, 0.0), (12, 0.2), (20, 0.0)][i % 3]);
        let (design, counts) = counted(&link, members, 30_000, missing);
        let expected = Expected::new(&link, &design, &counts, None).unwrap().cells;
        for (count, mean) in
            counts.iter().flat_map(|own| own.cells).zip(expected.into_iter().flatten())
        {
            assert!(
                (count - mean).abs() < 4.0 * mean.sqrt() + 0.05 * mean + 2.0,
                "{shape:?}: {count} for {mean}"
            );
        }
    }
}

#[test]
fn gradients_are_the_slopes_of_the_counts() {
    for shape in [
        Shape::Gaussian,
        Shape::Student(4),
        Shape::Exponential(3),
        Shape::ScaleMixture,
        Shape::Pareto,
    ] {
        let link = Parameters::start(shape, 0.9);
        let (design, counts) = counted(&link, 5, 5_000, 0.0);
        let expected = |link: &Parameters| Expected::new(link, &design, &counts, None).unwrap();
        let (middle, gradients) =
            (expected(&link).cells, expected(&link).gradients(&link, &design, &counts).unwrap());
        for k in (0..PARAMETERS).filter(|&k| k != FISHER || shape.has_correlation()) {
            let [low, high] = [-0.02, 0.02].map(|step| {
                let mut moved = link;
                moved.values[k] += step;
                expected(&moved).cells
            });
            for (level, cell) in
                (0..counts.len()).flat_map(|level| (0..CELLS).map(move |cell| (level, cell)))
            {
                let (slope, found) =
                    ((high[level][cell] - low[level][cell]) / 0.04, gradients[level][cell][k]);
                // The tables are straight between their entries, so their slopes jump a little.
                let slack = 0.15 * slope.abs() + 0.04 * middle[level][cell] + 0.05;
                assert!(
                    (found - slope).abs() < slack,
                    "{shape:?} {k} {level} {cell}: {found} for {slope}"
                );
            }
        }
    }
}

#[test]
fn a_link_that_is_none_of_the_shapes_is_learnt() {
    let mut link = Parameters::start(Shape::Gaussian, 1.2);
    link.values[7..10].copy_from_slice(&[-0.9, 0.2, 1.4]);
    let (design, counts) = counted(&link, 6, 60_000, 0.0);
    let data = Data { design: &design, counts: &counts, dispersion: 1.0 };
    let found = Posterior::new(data, 1.0, None, false, Exec::SERIAL).unwrap().median();
    for p in [0.1, 0.02, 5e-3] {
        let ratio = all_above(&found, 6, p).unwrap() / all_above(&link, 6, p).unwrap();
        assert!(ratio.ln().abs() < 0.35, "{ratio} at {p}");
    }
}

#[test]
fn the_dispersion_is_the_number_of_times_that_each_row_comes() {
    let (rows, mut rng) = (24_000, Generator::seed_from_u64(1));
    let times: Vec<f64> = (0..rows).map(|row| row as f64 / rows as f64).collect();
    for run in [1, 4] {
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let shocks: Vec<f64> = (0..rows / run).map(|_| normal()).collect();
        let mut column = || shocks.iter().flat_map(|shock| vec![shock + normal(); run]).collect();
        let values: [Vec<f64>; 4] = std::array::from_fn(|_| column());
        let block = Block::new(values.iter().map(|own| Column::Real(own)).collect());
        let sample = Sample { block, times: &times, climate: None, pooled: Vec::new() };
        let all = [0, 1, 2, 3];
        let plan = Plan::new(&Sets::from_slices([&all[..]]).unwrap(), 4, &all, rows).unwrap();
        let scores = Scores::new(plan, &sample, Exec::SERIAL).unwrap();
        let tally = Tally::new(&scores, &all, Tally::whole(4), Exec::SERIAL).unwrap();
        let ratio = tally.data().unwrap().dispersion / run as f64;
        assert!((0.7..1.25).contains(&ratio), "{ratio} for runs of {run}");
    }
}
