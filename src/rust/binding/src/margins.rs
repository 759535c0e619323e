//! Ranks, sketches, tallies and order statistics.

use extendr_api::prelude::*;
use sparserv_core::data::census;
use sparserv_core::data::margins::{self, Bracket, Depth, Point, Sketch, Tally};
use sparserv_core::{memory, Block, Column, Exec};

use crate::failure::Outcome;
use crate::input::{arg, size, Input};
use crate::report::guard;
use crate::{output, pool};

pub fn by_column<T: Send>(
    block: &Block,
    work: impl Fn(usize, &Column, Exec) -> sparserv_core::Result<T> + Sync,
) -> Outcome<Vec<T>> {
    pool::run(size(block), |exec| {
        exec.map(block.columns().iter().enumerate(), |(j, column)| work(j, column, exec))
    })
}

/// In R a sketch is one vector: its size, and then the four numbers of each point.
pub fn sketch_in(input: &Input) -> Outcome<Sketch> {
    let point = |p: &[f64]| Point { value: p[0], rank: [p[1], p[2]], above: p[3] };
    let points = memory::collect(input.reals()?[1..].chunks_exact(4).map(point))?;
    Ok(Sketch { size: input.number()?, points })
}

fn sketch_out(sketch: &Sketch) -> Outcome<Robj> {
    let number = |at: usize| {
        let Point { value, rank, above } = sketch.points[at / 4];
        [value, rank[0], rank[1], above][at % 4]
    };
    let places = 0..4 * sketch.points.len() + 1;
    output::vector(places.map(|at| at.checked_sub(1).map_or(sketch.size, number)))
}

fn bytes_out(lists: &[Vec<u8>]) -> Outcome<Robj> {
    output::list_of(lists, |bytes| output::vector(bytes.iter().copied()))
}

/// `scale` may be NULL, and then missing values stay missing.
#[extendr]
fn rs_to_pareto(block: Robj, scale: Robj) -> Robj {
    guard(|| {
        let (block, scale) = (arg(&block).block()?, arg(&scale).optional(Input::scale)?);
        output::matrix((block.nrows(), block.ncols()), |out, exec| {
            margins::to_pareto(&block, scale, out, exec)
        })
    })
}

#[extendr]
fn rs_to_pareto_among(new: Robj, old: Robj, scale: Robj) -> Robj {
    guard(|| {
        let (new, old, scale) = (arg(&new).block()?, arg(&old).block()?, arg(&scale).scale()?);
        output::matrix((new.nrows(), new.ncols()), |out, exec| {
            margins::to_pareto_among(&new, &old, scale, out, exec)
        })
    })
}

/// `depth` is NULL for a block that is only a part of the data.
#[extendr]
fn rs_sketch(block: Robj, depth: Robj) -> Robj {
    guard(|| {
        let depth = arg(&depth).optional(|depth| {
            Ok(Depth {
                rank: depth.field("rank")?.number()?,
                reach: depth.field("reach")?.number()?,
            })
        })?;
        let sketches = by_column(&arg(&block).block()?, |_, column, exec| match depth {
            Some(depth) => Sketch::of_whole(column, depth, exec),
            None => Sketch::of_part(column, exec),
        })?;
        output::list_of(&sketches, sketch_out)
    })
}

#[extendr]
fn rs_merge_sketches(a: Robj, b: Robj, round: f64) -> Robj {
    guard(|| {
        let (a, b) = (arg(&a).each(sketch_in)?, arg(&b).each(sketch_in)?);
        output::list_of(
            &Exec::SERIAL.map(a.iter().zip(&b), |(a, b)| a.merge(b, round))?,
            sketch_out,
        )
    })
}

#[extendr]
fn rs_edges(block: Robj) -> Robj {
    guard(|| {
        let edges =
            by_column(&arg(&block).block()?, |_, column, exec| margins::edges_of(column, exec));
        bytes_out(&edges?)
    })
}

#[extendr]
fn rs_tally(block: Robj, edges: Robj) -> Robj {
    guard(|| {
        let edges = arg(&edges).each(Input::bytes)?;
        bytes_out(&by_column(&arg(&block).block()?, |j, column, exec| {
            margins::tally(column, edges[j], exec)
        })?)
    })
}

#[extendr]
fn rs_add_tallies(a: Robj, b: Robj) -> Robj {
    guard(|| {
        let (a, b) = (arg(&a).each(Input::bytes)?, arg(&b).each(Input::bytes)?);
        bytes_out(&pool::run(a.iter().map(|bytes| bytes.len()).sum(), |exec| {
            exec.map(a.iter().zip(&b), |(a, b)| margins::add_tallies(a, b))
        })?)
    })
}

#[extendr]
fn rs_ranges(block: Robj) -> Robj {
    guard(|| {
        let block = arg(&block).block()?;
        let ranges = by_column(&block, |_, column, exec| census::column_range(column, exec))?;
        let end = |side: usize| output::vector(ranges.iter().map(|range| range[side]));
        Ok(list!(min = end(0)?, max = end(1)?).into())
    })
}

/// `tallies` has `edges` and `counts`, and a `min` and `max` where a value may be above its column.
#[extendr]
fn rs_pareto_values(values: Robj, tallies: Robj, scale: Robj) -> Robj {
    guard(|| {
        let (values, scale, tallies) =
            (arg(&values).matrix()?, arg(&scale).scale()?, arg(&tallies));
        let edges = tallies.field("edges")?.each(Input::bytes)?;
        let counts = tallies.field("counts")?.each(Input::bytes)?;
        let ends = [tallies.field("min")?.reals()?, tallies.field("max")?.reals()?];
        output::matrix(values.dim(), |out, exec| {
            exec.fill_columns(out, |j, out| {
                let column = values.column(j).to_slice().expect("R's matrices are column-major");
                let range = ends.map(|end| end.get(j).copied().unwrap_or(0.0));
                let tally = Tally { edges: edges[j], counts: counts[j] };
                tally.to_pareto(column, range, |value| scale.apply(j, value), out)
            })
        })
    })
}

#[extendr]
fn rs_scale(block: Robj, scale: Robj) -> Robj {
    guard(|| {
        let (block, scale) = (arg(&block).block()?, arg(&scale).scale()?);
        output::matrix((block.nrows(), block.ncols()), |out, exec| {
            exec.fill_columns(out, |j, out| {
                let column = block.columns()[j];
                memory::write(out, (0..column.rows()).map(|row| scale.apply(j, column.get(row))));
                Ok(())
            })
        })
    })
}

#[extendr]
fn rs_most_ranked_above(sizes: Robj, t: f64) -> Robj {
    guard(|| output::vector(arg(&sizes).reals()?.iter().map(|&m| margins::most_ranked_above(m, t))))
}

/// Here and below, each column has as many ranks or brackets as the next, and they come in turn.
#[extendr]
fn rs_brackets(sketches: Robj, ranks: Robj) -> Robj {
    guard(|| {
        let (sketches, ranks) = (arg(&sketches).each(sketch_in)?, arg(&ranks).reals()?);
        let each = ranks.len() / sketches.len();
        let found = ranks.iter().enumerate().map(|(i, &rank)| sketches[i / each].bracket(rank));
        let found = memory::collect(found)?;
        Ok(list!(
            lower = output::vector(found.iter().map(|(bracket, _)| bracket.lower))?,
            upper = output::vector(found.iter().map(|(bracket, _)| bracket.upper))?,
            inside = found.iter().map(|(_, inside)| inside).sum::<f64>()
        )
        .into())
    })
}

fn brackets_in(input: &Input) -> Outcome<Vec<Bracket>> {
    let ends = input.field("lower")?.reals()?.iter().zip(input.field("upper")?.reals()?);
    Ok(memory::collect(ends.map(|(&lower, &upper)| Bracket { lower, upper }))?)
}

#[extendr]
fn rs_catch(block: Robj, brackets: Robj) -> Robj {
    guard(|| {
        let (block, brackets) = (arg(&block).block()?, brackets_in(&arg(&brackets))?);
        let each = brackets.len() / block.ncols();
        let found = by_column(&block, |j, column, exec| {
            margins::catch(column, &brackets[j * each..][..each], exec)
        })?;
        let found = memory::gather(found.iter().flatten())?;
        Ok(list!(
            beyond = output::vector(found.iter().map(|catch| catch.beyond as f64))?,
            inside = output::list_of(&found, |catch| output::reals(&catch.inside))?
        )
        .into())
    })
}

#[extendr]
fn rs_resolve(brackets: Robj, ranks: Robj, caught: Robj) -> Robj {
    guard(|| {
        let (brackets, ranks) = (brackets_in(&arg(&brackets))?, arg(&ranks).reals()?);
        let beyond = arg(&caught).field("beyond")?.reals()?;
        let inside = arg(&caught).field("inside")?.each(Input::reals)?;
        let resolve = |i: usize| brackets[i].resolve(ranks[i], beyond[i], inside[i]);
        output::reals(&Exec::SERIAL.map(0..brackets.len(), resolve)?)
    })
}

extendr_module! {
    mod margins;
    fn rs_to_pareto;
    fn rs_to_pareto_among;
    fn rs_sketch;
    fn rs_merge_sketches;
    fn rs_edges;
    fn rs_tally;
    fn rs_add_tallies;
    fn rs_ranges;
    fn rs_pareto_values;
    fn rs_scale;
    fn rs_most_ranked_above;
    fn rs_brackets;
    fn rs_catch;
    fn rs_resolve;
}
