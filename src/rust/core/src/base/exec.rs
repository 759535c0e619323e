//! Where work runs, and how it stops early.

use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use ndarray::Axis;
use rayon::prelude::*;

use crate::memory::{self, Output};
use crate::{Error, Result};

/// Progress is counted in these parts.
const WHOLE: f64 = 1e15;

/// What the caller's thread shares with the work.
#[derive(Default)]
pub struct Watch {
    stop: AtomicBool,
    done: AtomicU64,
}

impl Watch {
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// The share of the work that is done, as far as it tells.
    pub fn done(&self) -> f64 {
        (self.done.load(Ordering::Relaxed) as f64 / WHOLE).min(1.0)
    }
}

/// Runs pieces of work in order on this thread, or on the current rayon pool.
///
/// This is the only module that calls rayon, so serial work never starts the global pool.
/// Tiles never depend on the number of threads and merges are exact, so results do not either.
#[derive(Clone, Copy)]
pub struct Exec<'a> {
    watch: Option<&'a Watch>,
    /// The share of the whole work that is in hand.
    share: f32,
}

impl<'a> Exec<'a> {
    pub const SERIAL: Exec<'static> = Exec { watch: None, share: 1.0 };

    /// Work on the current pool, which ends with [`Error::Interrupted`] once the watch stops it.
    pub fn parallel(watch: &'a Watch) -> Self {
        Exec { watch: Some(watch), share: 1.0 }
    }

    /// The number of threads.
    pub fn width(self) -> usize {
        self.watch.map_or(1, |_| rayon::current_num_threads())
    }

    /// Fails if the caller asked to stop.
    pub fn check(self) -> Result<()> {
        match self.watch {
            Some(watch) if watch.stop.load(Ordering::Relaxed) => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }

    /// For a part that is a `share` of the work in hand.
    pub fn part(self, share: f32) -> Self {
        Exec { share: self.share * share, ..self }
    }

    /// Notes that a further `share` of the work in hand is done.
    pub fn advance(self, share: f64) {
        if let Some(watch) = self.watch {
            watch.done.fetch_add((share * f64::from(self.share) * WHOLE) as u64, Ordering::Relaxed);
        }
    }

    /// This is not generic, so the library holds one copy of rayon's splitting for all maps.
    fn each(self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        match self.watch {
            Some(_) => (0..count).into_par_iter().for_each(work),
            None => (0..count).for_each(work),
        }
    }

    /// `work` applied to each item. Of several failures, the first item's is reported.
    pub fn map<I: Send, T: Send>(
        self,
        items: impl ExactSizeIterator<Item = I>,
        work: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let slots = memory::collect(items.map(|item| Mutex::new((Some(item), None))))?;
        self.each(slots.len(), &|at| {
            let mut slot = slots[at].lock().unwrap_or_else(PoisonError::into_inner);
            slot.1 = slot.0.take().map(|item| self.check().and_then(|()| work(item)));
        });
        let mut values = memory::with_capacity(slots.len())?;
        for slot in slots {
            let result = slot.into_inner().unwrap_or_else(PoisonError::into_inner).1;
            values.push(result.expect("every item has been worked on")?);
        }
        Ok(values)
    }

    /// Summarises `0..rows` a tile at a time, and merges neighbouring summaries in order.
    pub fn summarise<S: Send>(
        self,
        rows: usize,
        tile: usize,
        empty: impl Fn() -> Result<S> + Sync,
        add: impl Fn(&mut S, Range<usize>) -> Result<()> + Sync,
        merge: impl Fn(&mut S, S) -> Result<()>,
    ) -> Result<S> {
        // Enough parts to balance the threads, few enough that merging costs nothing.
        let parts = self.watch.map_or(1, |_| 4 * rayon::current_num_threads());
        let part = (rows / parts / tile + 1) * tile;
        let parts = self.map(tiles(0..rows, part), |part| {
            let mut summary = empty()?;
            for range in tiles(part, tile) {
                self.check()?;
                add(&mut summary, range)?;
            }
            Ok(summary)
        })?;
        let mut whole = empty()?;
        for part in parts {
            merge(&mut whole, part)?;
        }
        Ok(whole)
    }

    /// Fills `out` in tiles of rows. `work` gets each tile's rows and its part of `out`.
    pub fn fill_rows(
        self,
        mut out: Output,
        tile: usize,
        work: impl Fn(Range<usize>, Output) -> Result<()> + Sync,
    ) -> Result<()> {
        let pieces = tiles(0..out.nrows(), tile).zip(out.axis_chunks_iter_mut(Axis(0), tile));
        self.map(pieces, |(rows, out)| work(rows, out)).map(drop)
    }

    /// Fills `out` column by column.
    pub fn fill_columns(
        self,
        mut out: Output,
        work: impl Fn(usize, &mut [MaybeUninit<f64>]) -> Result<()> + Sync,
    ) -> Result<()> {
        let pieces = out.axis_chunks_iter_mut(Axis(1), 1).enumerate();
        self.map(pieces, |(j, mut out)| work(j, memory::column(&mut out, 0))).map(drop)
    }
}

/// `range` cut into consecutive ranges of `size`, the last perhaps shorter.
pub fn tiles(range: Range<usize>, size: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    let end = range.end;
    range.step_by(size).map(move |start| start..end.min(start + size))
}
