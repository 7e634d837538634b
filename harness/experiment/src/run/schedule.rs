//! Sharing out the work.
//!
//! Each thread takes a record of its own while there are any, and then helps with the jobs of the others' records.
//! So each record is read once, and no more are in memory than there are threads.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use anyhow::{Context, Result};
use qrsbench_records::files::extension;
use qrsbench_records::wfdb::Header;

use super::context::Run;
use super::job::{RecordJobs, Unit};
use super::signals::SignalCache;
use crate::panics::lock;
use crate::plan::{Dataset, PlannedRun};
use crate::stored::{ReferenceKind, Shard};

/// A longer record is read again for each condition. This is 37 hours at 250 Hz.
const MAX_COPIED_SAMPLES: usize = 1 << 25;

/// A shard is a slice of the list of all (record, condition) pairs.
pub fn units(plan: &PlannedRun, shard: Option<Shard>) -> Vec<Unit> {
    let conditions_of = |dataset: &Dataset| if dataset.config.noise { plan.conditions.len() } else { 1 };
    let pairs: usize = plan.datasets.iter().map(|dataset| dataset.records.len() * conditions_of(dataset)).sum();
    let Shard { index, count } = shard.unwrap_or(Shard { index: 1, count: 1 });
    let (first_pair, end_pair) = (pairs * (index - 1) / count, pairs * index / count);

    let mut units = Vec::new();
    let mut pairs_before = 0;
    for (position, dataset) in plan.datasets.iter().enumerate() {
        for record in 0..dataset.records.len() {
            let condition_at = |pair: usize| pair.saturating_sub(pairs_before).min(conditions_of(dataset));
            let conditions = condition_at(first_pair)..condition_at(end_pair);
            let unit = |conditions, is_long| Unit { dataset: position, record, conditions, is_long };
            pairs_before += conditions_of(dataset);
            if conditions.is_empty() {
                continue;
            }
            if is_too_long_to_copy(dataset, record) {
                units.extend(conditions.map(|condition| unit(condition..condition + 1, true)));
            } else {
                units.push(unit(conditions, false));
            }
        }
    }
    units
}

fn is_too_long_to_copy(dataset: &Dataset, record: usize) -> bool {
    // These references are made from the clean signal, which must therefore stay.
    if matches!(dataset.reference, ReferenceKind::Automatic | ReferenceKind::OwnClean) {
        return false;
    }
    let path = &dataset.records[record].path;
    let samples = if extension(path) == "hea" {
        Header::read(path).ok().and_then(|header| header.frames)
    } else {
        // No format takes less than two bytes for a sample, unless it is packed.
        path.metadata().ok().map(|file| file.len() as usize / 2)
    };
    samples.is_some_and(|samples| samples > MAX_COPIED_SAMPLES)
}

/// A unit that at least one thread is working on.
struct Active<'a> {
    index: usize,
    jobs: OnceLock<RecordJobs<'a>>,
    next_job: AtomicUsize,
}

struct Queue<'a> {
    /// The units that nobody has begun.
    waiting: Range<usize>,
    active: Vec<Arc<Active<'a>>>,
}

struct Scheduler<'a> {
    run: &'a Run<'a>,
    units: &'a [Unit],
    queue: Mutex<Queue<'a>>,
    /// Set when one thread cannot write, so that all stop.
    stopped: AtomicBool,
}

pub fn work_through(run: &Run<'_>, units: &[Unit], threads: usize) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .context(format!("cannot start threads; give {} a smaller number", qrsbench_api::front::option("jobs")))?;
    let mut start = 0;
    for batch in units.chunk_by(|a, b| !a.is_long && !b.is_long) {
        let queue = Mutex::new(Queue { waiting: start..start + batch.len(), active: Vec::new() });
        let scheduler = Scheduler { run, units, queue, stopped: AtomicBool::new(false) };
        let stop = |_: &anyhow::Error| scheduler.stopped.store(true, Ordering::Relaxed);
        pool.broadcast(|_| scheduler.work().inspect_err(stop)).into_iter().collect::<Result<()>>()?;
        start += batch.len();
    }
    Ok(())
}

impl<'a> Scheduler<'a> {
    fn work(&self) -> Result<()> {
        let mut signals = SignalCache::default();
        while !self.is_stopped()
            && let Some(active) = self.take()
        {
            signals.clear();
            self.work_on(&active, &mut signals)?;
            lock(&self.queue).active.retain(|other| other.index != active.index);
        }
        Ok(())
    }

    /// The next unit that nobody has begun, or else the one that has come least far.
    fn take(&self) -> Option<Arc<Active<'a>>> {
        let mut queue = lock(&self.queue);
        let Some(index) = queue.waiting.next() else {
            return queue.active.iter().min_by_key(|active| active.next_job.load(Ordering::Relaxed)).cloned();
        };
        let active = Arc::new(Active { index, jobs: OnceLock::new(), next_job: AtomicUsize::new(0) });
        queue.active.push(active.clone());
        Some(active)
    }

    fn work_on(&self, active: &Active<'a>, signals: &mut SignalCache) -> Result<()> {
        let jobs = active.jobs.get_or_init(|| RecordJobs::load(self.run, &self.units[active.index]));
        // A record with no jobs still has its empty list of outcomes to set aside.
        let turns = jobs.count().max(1);
        while !self.is_stopped() {
            let turn = active.next_job.fetch_add(1, Ordering::Relaxed);
            if turn >= turns {
                break;
            }
            if let Some(outcomes) = jobs.work_on(turn, signals)? {
                self.run.folder.set_aside(active.index, &outcomes)?;
                self.run.count(|stats| stats.jobs += outcomes.len());
            }
            self.run.observer.advance(1.0 / (turns * self.units.len()) as f64);
        }
        Ok(())
    }

    fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed) || self.run.observer.is_cancelled()
    }
}
