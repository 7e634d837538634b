//! Sharing out the work.
//!
//! Each thread takes a record of its own while there are any, and then helps with the jobs of the others' records.
//! So each record is read once, and no more are in memory than there are threads.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use anyhow::{Context, Result};

use super::Run;
use super::record::LoadedRecord;
use super::signals::Workbench;
use crate::plan::Dataset;
use crate::stored::Shard;
use crate::{Plan, lock};

/// One record, under some of the plan's conditions.
pub struct Unit {
    pub dataset: usize,
    pub record: usize,
    pub conditions: Range<usize>,
}

/// A shard is a slice of the list of all (record, condition) pairs.
pub fn units(plan: &Plan, shard: Option<Shard>) -> Vec<Unit> {
    let conditions = |dataset: &Dataset| if dataset.config.noise { plan.conditions.len() } else { 1 };
    let pairs: usize = plan.datasets.iter().map(|dataset| dataset.records.len() * conditions(dataset)).sum();
    let Shard { index, count } = shard.unwrap_or(Shard { index: 1, count: 1 });
    let (mut units, mut before) = (Vec::new(), 0);
    for (position, dataset) in plan.datasets.iter().enumerate() {
        for record in 0..dataset.records.len() {
            let edge = |shard: usize| (pairs * shard / count).saturating_sub(before).min(conditions(dataset));
            units.push(Unit { dataset: position, record, conditions: edge(index - 1)..edge(index) });
            before += conditions(dataset);
        }
    }
    units.retain(|unit| !unit.conditions.is_empty());
    units
}

struct Active<'a> {
    index: usize,
    record: OnceLock<LoadedRecord<'a>>,
    next_job: AtomicUsize,
}

struct Queue<'a> {
    next_unit: usize,
    active: Vec<Arc<Active<'a>>>,
}

impl<'a> Queue<'a> {
    fn take(&mut self, units: usize) -> Option<Arc<Active<'a>>> {
        if self.next_unit < units {
            self.active.push(Arc::new(Active {
                index: self.next_unit,
                record: OnceLock::new(),
                next_job: AtomicUsize::new(0),
            }));
            self.next_unit += 1;
            return self.active.last().cloned();
        }
        self.active.iter().min_by_key(|active| active.next_job.load(Ordering::Relaxed)).cloned()
    }
}

pub fn work_through(run: &Run<'_>, units: &[Unit], threads: usize) -> Result<()> {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().context("cannot start threads; lower --jobs")?;
    let queue = Mutex::new(Queue { next_unit: 0, active: Vec::new() });
    let stopped = AtomicBool::new(false);
    let work = || -> Result<()> {
        let mut bench = Workbench::default();
        let next = || lock(&queue).take(units.len()).filter(|_| !stopped.load(Ordering::Relaxed));
        while let Some(active) = next() {
            let record = active.record.get_or_init(|| LoadedRecord::load(run, &units[active.index]));
            bench.clear();
            // A record with no jobs still has its empty list of outcomes to set aside.
            let turns = record.jobs.len().max(1);
            let next_turn = || Some(active.next_job.fetch_add(1, Ordering::Relaxed)).filter(|&turn| turn < turns);
            while let Some(turn) = next_turn().filter(|_| !stopped.load(Ordering::Relaxed)) {
                if let Some(outcomes) = record.work_on(run, turn, &mut bench)? {
                    run.folder.set_aside(active.index, &outcomes)?;
                    run.jobs.fetch_add(outcomes.len(), Ordering::Relaxed);
                }
                run.observer.advance(1.0 / (turns * units.len()) as f64);
            }
            lock(&queue).active.retain(|other| other.index != active.index);
        }
        Ok(())
    };
    pool.broadcast(|_| work().inspect_err(|_| stopped.store(true, Ordering::Relaxed))).into_iter().collect()
}
