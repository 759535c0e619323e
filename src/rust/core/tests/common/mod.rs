//! Seeded awkward data, and plain versions of what the kernels compute.
#![allow(dead_code)] // Each test file uses a part.

use std::mem::MaybeUninit;

use ndarray::{Array2, ArrayView1, ShapeBuilder};
use rand::{Rng, SeedableRng};
pub use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use sparserv_core::data::margins::{Scale, Sketch};
use sparserv_core::memory::{self, Output};
use sparserv_core::model::{
    learn, Clock, Fitted, JointModel, Plan, Question, Sample, Units, Wants, Years,
};
use sparserv_core::time::calendar::{Calendar, Dates};
use sparserv_core::{Block, Column, Exec, Result, Sets};

pub const IDENTITY: Scale = Scale { power: 1.0, floors: &[] };

pub fn parallel() -> Exec<'static> {
    Exec::parallel(Box::leak(Box::default()))
}

/// Runs a property on each seed.
pub fn for_seeds(count: u64, property: impl Fn(&mut Generator)) {
    for seed in 0..count {
        println!("seed {seed}");
        property(&mut Generator::seed_from_u64(seed));
    }
}

/// A non-negative column of one of the kinds that break fast paths.
pub fn column(rng: &mut Generator, n: usize) -> Vec<f64> {
    let kind = rng.random_range(0..9);
    let draw = |i: usize| {
        let u = 1.0 - rng.random::<f64>();
        match kind {
            0 => (1.0 / u).floor().min(20.0),
            1 if u > 0.05 => 0.0,
            2 => i as f64,
            3 => (n - i) as f64,
            4 => 3.0,
            5 => 10f64.powf(400.0 * u - 200.0),
            6 => 1e9 + u,
            _ => 1.0 / u,
        }
    };
    (0..n).map(draw).collect()
}

/// A column-major matrix of such columns.
pub fn matrix(rng: &mut Generator, n: usize, d: usize) -> Array2<f64> {
    Array2::from_shape_vec((n, d).f(), (0..d).flat_map(|_| column(rng, n)).collect()).unwrap()
}

pub fn block_of(x: &Array2<f64>) -> Block<'_> {
    Block::new(x.columns().into_iter().map(|c| Column::Real(c.to_slice().unwrap())).collect())
}

/// The merged sketches of a column in parts of `size` rows.
pub fn sketch_in_parts(values: &[f64], size: usize) -> Sketch {
    let sketch = |part| Sketch::of_part(&Column::Real(part), Exec::SERIAL).unwrap();
    let (mut parts, mut round): (Vec<_>, _) = (values.chunks(size).map(sketch).collect(), 0.0);
    while parts.len() > 1 {
        round += 1.0;
        let merge =
            |pair: &[Sketch]| pair[0].merge(pair.get(1).unwrap_or(&Sketch::default()), round);
        parts = parts.chunks(2).map(|pair| merge(pair).unwrap()).collect();
    }
    parts.remove(0)
}

pub fn punch_holes(rng: &mut Generator, x: &mut Array2<f64>) {
    x.map_inplace(|value| *value = if rng.random_bool(0.03) { f64::NAN } else { *value });
}

/// What a kernel writes. A cell that it misses stays at −1.
pub fn filled(shape: (usize, usize), fill: impl FnOnce(Output) -> Result<()>) -> Array2<f64> {
    let mut out = Array2::from_elem(shape.f(), MaybeUninit::new(-1.0));
    fill(out.view_mut()).unwrap();
    // SAFETY: every cell was initialised above.
    unsafe { out.assume_init() }
}

/// The projection, by bisection on its level.
pub fn plain_projection(v: ArrayView1<f64>, z: f64) -> Vec<f64> {
    let max = v.fold(f64::NEG_INFINITY, |max, &value| max.max(value));
    let at = |level: f64| v.iter().map(move |value| (value - max - level).max(0.0));
    let (mut low, mut high) = (-z, 0.0);
    for _ in 0..100 {
        let middle = low / 2.0 + high / 2.0;
        *(if at(middle).sum::<f64>() > z { &mut low } else { &mut high }) = middle;
    }
    at(high).collect()
}

/// The rank transform, by searching a sorted copy.
pub fn plain_pareto(column: ArrayView1<f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = column.iter().copied().filter(|value| !value.is_nan()).collect();
    sorted.sort_by(f64::total_cmp);
    let m = sorted.len() as f64;
    let pareto = |value: f64| m / (m - sorted.partition_point(|&other| other < value) as f64);
    column.iter().map(|&value| if value.is_nan() { value } else { pareto(value) }).collect()
}

/// The direction, by the paper's Lemma 3: j is in it when Σ (vᵢ − vⱼ)₊ < t.
pub fn plain_direction(v: ArrayView1<f64>, t: f64) -> Vec<u32> {
    let inside = |j: &u32| v.iter().map(|other| (other - v[*j as usize]).max(0.0)).sum::<f64>() < t;
    (0..v.len() as u32).filter(inside).collect()
}

pub fn same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

/// The places in time of rows that follow each other.
pub fn places(n: usize) -> Vec<f64> {
    (0..n).map(|row| row as f64 / n as f64).collect()
}

fn plan_of(x: &Array2<f64>, groups: &Sets) -> Result<Plan> {
    Plan::new(groups, x.ncols(), &(0..x.ncols() as u32).collect::<Vec<_>>(), x.nrows())
}

fn sample_of<'a>(x: &'a Array2<f64>, times: &'a [f64]) -> Sample<'a> {
    Sample { block: block_of(x), times, climate: None, pooled: Vec::new() }
}

/// The copula of a question about all columns.
pub fn copula_of(x: &Array2<f64>, groups: &Sets, times: &[f64]) -> Result<Fitted> {
    let learnt = learn(plan_of(x, groups)?, &sample_of(x, times), Wants::Reports, Exec::SERIAL)?;
    let (learnt, own) =
        (memory::collect(learnt.into_iter().map(|own| own.0))?, Some(Wants::Replicates));
    Fitted::new(plan_of(x, groups)?, learnt, &sample_of(x, times), own, Exec::SERIAL)
}

pub fn model_of<'a>(
    x: &'a Array2<f64>,
    copula: &'a Fitted,
    times: &'a [f64],
) -> Result<JointModel<'a>> {
    JointModel::new(copula, sample_of(x, times), Exec::SERIAL)
}

/// Its columns in rows of an event, end to end.
pub fn drawn(model: &JointModel, question: &Question, rows: usize, exec: Exec) -> Result<Vec<f64>> {
    let mut cells = memory::filled(MaybeUninit::new(f64::NAN), rows * model.margins.len())?;
    model.draw(question, 1, &mut cells.chunks_mut(rows).collect::<Vec<_>>(), exec)?;
    // SAFETY: every cell was initialised above.
    memory::collect(cells.iter().map(|cell| unsafe { cell.assume_init() }))
}

/// The days and then the quantile levels of each column, end to end, in so many years after `days`.
pub fn drawn_years(model: &JointModel, days: &[f64], years: f64, exec: Exec) -> Result<Vec<f64>> {
    let calendar = Calendar::new(days)?.expect("the days differ");
    let steps = memory::collect((0..days.len()).map(|row| row as f64))?;
    let request = Years {
        dates: &Dates::new(&calendar)?,
        days,
        clock: &Clock::new(&steps)?,
        per_year: &memory::filled(calendar.per_year, model.margins.len())?,
        span: Dates::following(days[days.len() - 1], years),
        units: Units::Quantile,
        seed: 1,
    };
    let rows = request.dates.count(request.span.clone(), exec)?;
    let mut cells = memory::filled(MaybeUninit::new(-1.0), rows * (model.margins.len() + 1))?;
    model.draw_years(&request, &mut cells.chunks_mut(rows).collect::<Vec<_>>(), exec)?;
    // SAFETY: every cell was initialised above.
    memory::collect(cells.iter().map(|cell| unsafe { cell.assume_init() }))
}
