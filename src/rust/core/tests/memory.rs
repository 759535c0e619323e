//! Each sizeable allocation of the kernels is made to fail in turn. One that does not come from
//! `memory` aborts this test, as it would abort R.

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use common::*;
use sparserv_core::data::extremes::{self, Wanted};
use sparserv_core::data::margins::{self, Depth, Sketch, Tally, Top};
use sparserv_core::groups::{self, assign, Exceedances, Levels, TopAndGaps};
use sparserv_core::maximal::{levels, search, split::Parts, support};
use sparserv_core::memory;
use sparserv_core::model::levels::Request;
use sparserv_core::model::{station, tails::pooling, Margin};
use sparserv_core::model::{Clock, Question, Units};
use sparserv_core::paper::law::{self, AsymmetricLogistic, Spectral};
use sparserv_core::paper::select::clef;
use sparserv_core::paper::simplex::{self, Method};
use sparserv_core::paper::{collapse, counts, direction, fragments, simulate, tails};
use sparserv_core::resample::batches::{self, Sample};
use sparserv_core::resample::{self, Rule};
use sparserv_core::time::calendar;
use sparserv_core::time::change::{constant, drift, edges, gaps, profile, stretch, Climate, Trend};
use sparserv_core::time::change::{slope::Slope, Design};
use sparserv_core::{theta, Block, Column, Error, Exec, Result, Sets};

const SIZEABLE: usize = 512;
const ONE: Exec = Exec::SERIAL;

thread_local! {
    /// How many more sizeable allocations succeed.
    static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Rationed;

// SAFETY: it only refuses some requests, and passes the rest to the system's allocator.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let take = |left: &Cell<usize>| left.replace(left.get().wrapping_sub(1));
        if layout.size() >= SIZEABLE && ALLOWED.with(take) == 0 {
            return std::ptr::null_mut();
        }
        System.alloc(layout)
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        System.dealloc(start, layout);
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

/// Fails each of the first 150 allocations, and ever fewer after that.
fn survives<T>(work: impl Fn() -> Result<T>) {
    survives_sparsely(150, work);
}

fn survives_sparsely<T>(dense: usize, work: impl Fn() -> Result<T>) {
    let mut allowed = 0;
    loop {
        ALLOWED.with(|left| left.set(allowed));
        let result = work();
        ALLOWED.with(|left| left.set(usize::MAX));
        match result {
            Ok(_) => return assert!(allowed > 0),
            Err(error) => assert!(matches!(error, Error::Memory { .. })),
        }
        allowed += 1 + allowed / dense;
    }
}

fn into_matrix(shape: (usize, usize), fill: impl Fn(memory::Output) -> Result<()>) -> Result<()> {
    let mut cells = memory::filled(std::mem::MaybeUninit::uninit(), shape.0 * shape.1)?;
    fill(memory::Output::from_shape(ndarray::ShapeBuilder::f(shape), &mut cells).unwrap())
}

fn simulated(shape: (usize, usize)) -> ndarray::Array2<f64> {
    let sets = Sets::from_slices([&[0, 1, 2][..], &[2, 3]]).unwrap();
    let own = vec![0.0; shape.1];
    let fill = |out: memory::Output| simulate::logistic(&sets, &[0.4; 2], &own, 1, out, ONE);
    survives(|| into_matrix(shape, fill));
    filled(shape, fill)
}

#[test]
fn the_passes_over_the_data_survive() {
    let (x, whole) = (simulated((700, 4)), (0..700).map(|i| i % 90).collect::<Vec<i32>>());
    let mut columns = block_of(&x).columns().to_vec();
    let gappy: Vec<f64> = x.column(0).iter().map(|&v| if v < 1.0 { f64::NAN } else { v }).collect();
    columns.extend([Column::Int(&whole), Column::Real(&gappy)]);
    let (block, wanted) = (Block::new(columns), Wanted { count: 200, above: 0.0 });
    survives(|| extremes::survey(&block, IDENTITY, Some(wanted), ONE));
    survives(|| extremes::marked_rows(&block, &[3.0; 6], &[2.0; 6], ONE));
    survives(|| into_matrix((700, 6), |out| margins::to_pareto(&block, None, out, ONE)));
    survives(|| into_matrix((700, 1), |out| extremes::row_maxima(&block, out, ONE)));
    survives(|| {
        let sketch = |column| Sketch::of_whole(column, Depth { rank: 99.0, reach: 2.0 }, ONE);
        let sketches = ONE.map(block.columns().iter(), sketch)?;
        extremes::leaders_by_rank(&block, &sketches, IDENTITY, wanted, ONE)
    });
    for column in block.columns() {
        survives(|| {
            let sketch = Sketch::of_part(column, ONE)?;
            margins::catch(column, &[sketch.merge(&sketch, 1.0)?.bracket(600.0).0], ONE)
        });
        survives(|| calendar::steps(column, 1.0).and_then(|_| Top::of(column, 90, ONE)));
    }
    survives(|| {
        let edges = margins::edges_of(&Column::Real(&gappy), ONE)?;
        let counts = margins::tally(&Column::Real(&gappy), &edges, ONE)?;
        let tally = Tally { edges: &edges, counts: &margins::add_tallies(&counts, &counts)? };
        into_matrix((700, 1), |mut out| {
            tally.to_pareto(&gappy, [0.0; 2], |value| value, memory::column(&mut out, 0))
        })
    });
    for method in [Method::Auto, Method::Sort, Method::Pivot] {
        survives(|| {
            into_matrix((700, 6), |o| simplex::project_rows(&block, &[9.0], method, o, ONE))
        });
    }
}

#[test]
fn the_stages_after_them_survive() {
    let x = simulated((200, 70));
    let (block, sums) = (block_of(&x), x.sum_axis(ndarray::Axis(1)).to_vec());
    let sets = direction::directions(&block, 30.0, ONE).unwrap();
    survives(|| counts::path(&block, &sums, &[90.0, 30.0], ONE));
    survives(|| {
        counts::count(&sets)
            .and_then(|found| support::select(&found.sets, &found.counts, &sets, ONE))
    });
    survives(|| sets.maximal(ONE).and_then(|_| sets.closest(&sets, ONE)));
    survives(|| fragments::find(&sets, &Sets::default(), ONE));
    survives(|| clef::search(&sets, 0.1, ONE));
    survives(|| {
        let record = |j: usize| {
            Ok(TopAndGaps {
                top: Top::of(&block.columns()[j], 45, ONE)?,
                size: 200.0,
                gaps: Vec::new(),
            })
        };
        let mut marks = Exceedances::new(70, record, Levels::new(200.0, 15.0), ONE)?;
        let found = groups::find(&mut marks, ONE)?;
        assign::marked_rows(&marks, &found.members, ONE)
    });
}

#[test]
fn the_estimate_within_maximal_directions_survives() {
    let (x, n) = (simulated((1500, 70)), 1500.0);
    let (block, depth) = (block_of(&x), levels::depth(n, 70.0));
    let top = |j: usize| Top::of(&block.columns()[j], depth as usize, ONE);
    let summary = |j: usize| Ok(TopAndGaps { top: top(j)?, size: n, gaps: Vec::new() });
    survives_sparsely(10, || tails::measure(top, (n, 70), 100, ONE));
    survives_sparsely(20, || {
        let mut exceedances = Exceedances::new(70, summary, levels::of_search(n), ONE)?;
        let sets = search::find(&mut exceedances, true, ONE)?.maximal;
        let tops = levels::rescale(top, 70, (None, depth), IDENTITY, ONE)?;
        let thresholds = memory::filled(levels::common_threshold(&sets, &tops, n, depth)?, 70)?;
        let parts = Parts::new(&sets, &thresholds, 70)?;
        parts.factors(tops, ONE).and_then(|_| parts.shares(&block, &[9.0; 70], ONE))
    });
}

#[test]
fn the_laws_and_the_resampling_survive() {
    let x = simulated((200, 70));
    let (block, weights) = (block_of(&x), [0.005; 200]);
    let atoms = Spectral { atoms: &block, weights: &weights, alpha: 1.0 };
    let listing = |least| law::Listing { least, most_members: usize::MAX };
    survives_sparsely(10, || atoms.directions(listing(1e-3), ONE));
    let face = Sets::from_slices([&[0, 1, 2, 3, 4, 5, 6, 7, 8][..]]).unwrap();
    let loadings = [1.0, 2.0, 1.0, 3.0, 1.0, 2.0, 1.0, 1.0, 1.0];
    let logistic = AsymmetricLogistic::new(9, &face, &loadings, &[0.5]).unwrap();
    survives(|| logistic.directions(listing(0.0), ONE));
    survives(|| into_matrix((200, 70), |out| direction::projections(&block, 30.0, out, ONE)));
    let sets = direction::directions(&block, 30.0, ONE).unwrap();
    survives(|| collapse::find(&sets, &[1; 200], &[1; 200], ONE));

    let (x, blocks) = (simulated((700, 4)), (0..700).collect::<Vec<usize>>());
    let (block, pair) = (block_of(&x), Sets::from_slices([&[0, 1][..]]).unwrap());
    let high = extremes::marked_rows(&block, &[9.0; 4], &[9.0; 4], ONE).unwrap();
    let steps: Vec<f64> = (0..700).map(f64::from).collect();
    survives(|| resample::block_length(&steps, &[1, 2, 3], &high, 4, ONE));
    for (ranked, rule) in [(false, Rule::Sum), (true, Rule::Maximum)] {
        let record = || resample::Record::new(&block, ranked, rule, &blocks, 0.2, ONE);
        survives(|| resample::permutation_test(&record()?, 300, 3, 1, ONE));
    }
    let ones = [1.0; 700];
    let sample = Sample { directions: &high.sets, weights: &ones, blocks: &blocks, trials: &ones };
    survives(|| batches::sums(&sample, &pair, true, ONE));
}

#[test]
fn the_law_of_theta_survives() {
    let x = simulated((900, 4));
    // The buffers of one event grow with its faces alone, and these keep them small.
    let (block, maximal) = (block_of(&x), Sets::from_slices([&[0][..], &[1]]).unwrap());
    let summary = |j: usize| {
        let top = Top::of(&block.columns()[j], 180, ONE)?;
        Ok(TopAndGaps { top, size: 900.0, gaps: Vec::new() })
    };
    let exceedances = Exceedances::new(4, summary, levels::of_search(900.0), ONE).unwrap();
    survives(|| into_matrix((4, 4), |out| theta::pairs::chi(&exceedances, out, ONE)));
    survives_sparsely(20, || theta::fit(&exceedances, &maximal, ONE));
}

#[test]
fn the_model_survives() {
    // The groups miss a storm in all columns, so the question needs its own model.
    let (calm, ties) = (simulated((400, 4)), Sets::from_slices([&[0, 1][..], &[1, 2]]).unwrap());
    let mut x = calm.clone();
    for ((row, j), value) in x.indexed_iter_mut() {
        *value = if row % 25 == 0 { 1e6 + row as f64 } else { calm[[(row + 51 * j) % 400, j]] };
    }
    let places = places(400);
    survives_sparsely(20, || copula_of(&x, &ties, &places));
    let copula = copula_of(&x, &ties, &places).unwrap();
    assert!(copula.is_own());
    survives_sparsely(20, || model_of(&x, &copula, &places));
    let model = model_of(&x, &copula, &places).unwrap();
    let (above, below) = (vec![(0, 0.99), (1, 0.99), (2, 0.99)], vec![(3, 0.99)]);
    let question = Question { below, ..Question::new(above, 2, Units::Quantile) };
    survives_sparsely(20, || drawn(&model, &question, 100, ONE));
    let steps: Vec<f64> = (0..400).map(f64::from).collect();
    let clock = Clock::new(&steps).unwrap();
    survives_sparsely(4, || {
        model.answer(std::slice::from_ref(&question), Some(0.9), Some(&clock), ONE)
    });
    let request = Request { periods: &[1000.0], clock: Some(&clock), level: Some(0.9) };
    survives_sparsely(4, || model.design(2, request, ONE));
    survives_sparsely(4, || model.sum(&[1.0; 4], request, ONE));
}

#[test]
fn new_years_survive() {
    let (mut x, ties) = (simulated((400, 4)), Sets::from_slices([&[0, 1, 2, 3][..]]).unwrap());
    x.column_mut(0).iter_mut().step_by(3).for_each(|value| *value = f64::NAN);
    let (days, places): (Vec<f64>, _) =
        ((0..400).map(|week| f64::from(7 * week)).collect(), places(400));
    let copula = copula_of(&x, &ties, &places).unwrap();
    let model = model_of(&x, &copula, &places).unwrap();
    survives_sparsely(4, || drawn_years(&model, &days, 20.0, ONE));
}

#[test]
fn annual_maxima_survive() {
    let (x, places) = (simulated((100, 70)), places(100));
    let (block, years): (_, Vec<usize>) = (block_of(&x), (0..100).collect());
    survives(|| groups::regions::find(&block, &places, ONE));
    let columns = &block.columns()[..2];
    survives(|| {
        let stations = ONE.map(columns.iter(), |column| station(column, &places, &years))?;
        let pooled = pooling::pool(&memory::gather(stations.into_iter().flatten())?, ONE)?;
        Margin::new(&columns[0], &places, Some(&pooled.factors[0]))?.draws()
    });
}

#[test]
fn a_changing_record_survives() {
    let (x, days): (_, Vec<f64>) =
        (simulated((1500, 4)), (0..1500).map(|i| f64::from(3 * i)).collect());
    let (block, times, places) = (block_of(&x), Column::Real(&days), places(1500));
    let column = &block.columns()[0];
    let fit = || Slope::fit(column, 1, None, &Design::new(&days, Some(&times), 1.0)?, ONE);
    survives(fit);
    let sparse: Vec<f64> =
        (0..1500).map(|i| [column.get(i), f64::NAN][usize::from(i % 4 > 0)]).collect();
    let design = Design::new(&days, Some(&times), 1.0).unwrap();
    survives(|| Slope::fit(&Column::Real(&sparse), 1, None, &design, ONE));
    let slope = fit().unwrap();
    let trend = Trend { response: slope.response, centre: slope.centre, errors: &slope.errors };
    let climate =
        Climate { given: block_of(&x), covariate: &days, at: 0.0, trends: vec![trend; 4] };
    survives(|| {
        climate.tops(200, ONE).and_then(|_| Margin::in_climate(&climate, 0, &places, None))
    });
    survives(|| {
        let periods = profile::periods(Some(&times), 1.0, 1500)?;
        let [rows, sizes] = profile::sample(&periods)?;
        let summaries = profile::summarise(column, &rows, &sizes)?;
        let profiles = [profile::Profile::new(&summaries, periods.span)?];
        stretch::find(&profiles, &[&summaries], ONE)?;
        constant::find(&Column::Real(&[0.0; 1500]), &days, &periods)?;
        edges::abrupt(column, &days, &periods)?;
        gaps::find(column, &days, &periods)?;
        drift::find(&profiles[0], None, drift::TO_FIT)
    });
}
