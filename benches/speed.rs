//! Our detectors and sleepecg in turn on mitdb, on one core, what the harness adds, and the shipped sweep.
//!
//! Needs `QRSBENCH_TEST_DATA`, and `QRSBENCH_PYTHON` with `configs/peers/requirements.txt`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use qrsbench::api::Trace;
use qrsbench::dsp::kernel::long_dot;
use qrsbench::dsp::simd::InstructionSet;
use qrsbench::experiment::config::{DetectorSetup, Reach};
use qrsbench::experiment::contender::{Builder, Contender, Question, Wanted};
use qrsbench::experiment::{Spec, Species};
use qrsbench::records::{Lead, Source};
use support::{DETECTORS, Sandbox, in_repository, test_data};

const ROUNDS: usize = 5;

fn timed<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64()
}

fn main() -> Result<()> {
    let mitdb = test_data("physionet/mitdb");
    let read =
        |name: &str| Ok(Source::open(&mitdb.join(name), &Default::default())?.read::<f32>(&[0])?.leads.remove(0));
    let leads: Vec<Lead> = std::fs::read_to_string(mitdb.join("RECORDS"))?.lines().map(read).collect::<Result<_>>()?;
    detectors(&leads)?;
    delineators(&leads)?;
    harness("clean", "[]");
    let noise = "[{kind: white, snr_db: [24, 18, 12, 6, 3, 0]}, {kind: drift, snr_db: [6, 0, -6, -12, -18, -24]}]";
    harness("clean and twelve noise levels", noise);
    sweep();
    Ok(())
}

fn detectors(leads: &[Lead]) -> Result<()> {
    let (registry, adapter) =
        (qrsbench::builtin(), format!("{}:sleepecg_beats", in_repository("configs/peers/adapters.py").display()));
    let routes = [("sleepecg", Reach::Python(adapter))].into_iter().chain(DETECTORS.map(|name| (name, Reach::Name)));
    let mut builder = Builder::new(&registry, Path::new(""));
    let contenders: Vec<Contender> = routes
        .map(|(name, route)| builder.start(&DetectorSetup::new(Spec::named(name), route)))
        .collect::<Result<_>>()?;

    // Taking turns on each record puts all under the same load; the best round leaves out interruptions.
    let mut best = vec![vec![f64::MAX; leads.len()]; contenders.len() + 1];
    for _ in 0..ROUNDS {
        for (record, lead) in leads.iter().enumerate() {
            let mut seconds = vec![timed(|| long_dot(&lead.samples, &lead.samples))];
            for contender in &contenders {
                seconds.push(
                    contender
                        .detect(&[lead.signal()], Question::new(Wanted::Beats, Species::HUMAN), &mut Trace::off())?
                        .seconds,
                );
            }
            best.iter_mut().zip(seconds).for_each(|(best, seconds)| best[record] = seconds.min(best[record]));
        }
    }
    let samples: usize = leads.iter().map(|lead| lead.samples.len()).sum();
    let totals: Vec<f64> = best.iter().map(|seconds| seconds.iter().sum()).collect();
    println!(
        "Instruction set: {}\n\n| | Million samples a second | Times sleepecg |\n|---|--:|--:|",
        InstructionSet::current().name
    );
    for (name, total) in ["reading the samples from memory", "sleepecg"].into_iter().chain(DETECTORS).zip(&totals) {
        println!("| {name} | {:.0} | {:.1} |", samples as f64 / total / 1e6, totals[1] / total);
    }
    Ok(())
}

fn delineators(leads: &[Lead]) -> Result<()> {
    const NAMES: [&str; 3] = ["wavelet", "laguna-thakor", "robust"];
    let mut totals = [0.0; NAMES.len()];
    for lead in leads {
        for (name, total) in NAMES.into_iter().zip(&mut totals) {
            let detector = qrsbench::builtin().build(&Spec::named(name), Path::new(""))?;
            let delineate = || detector.as_delineator().map(|own| own.delineate(lead.signal(), &mut Trace::off()));
            *total += (0..ROUNDS).map(|_| timed(delineate)).fold(f64::MAX, f64::min);
        }
    }
    println!("\n| Marking waves | ms for 30 minutes | Times as long as `wavelet` |\n|---|--:|--:|");
    for (name, total) in NAMES.into_iter().zip(totals) {
        println!("| {name} | {:.0} | {:.1} |", 1000.0 * total / leads.len() as f64, total / totals[0]);
    }
    Ok(())
}

/// The shipped sweep of mitdb on one thread, and each detector's share of it.
fn sweep() {
    let sandbox = Sandbox::with_real_data();
    sandbox.write("c.yaml", include_str!("../configs/noise/mitdb.yaml"));
    let total = timed(|| sandbox.run("run c.yaml --jobs 1 --out out"));
    let mut seconds: BTreeMap<String, f64> = BTreeMap::new();
    for row in sandbox.rows("out/timings.csv") {
        *seconds.entry(row.text("detector").to_owned()).or_default() += row.number("detect_s");
    }
    let rest = total - seconds.values().sum::<f64>();
    println!("\nThe sweep of mitdb: {total:.1} s on one thread\n\n| | Share, % |\n|---|--:|");
    for (name, seconds) in seconds.into_iter().chain([("everything else".to_owned(), rest)]) {
        println!("| {name} | {:.0} |", 100.0 * seconds / total);
    }
}

/// Whole runs of the binary, from a new folder each time.
fn harness(title: &str, noise: &str) {
    let sandbox = Sandbox::with_real_data();
    sandbox
        .write("c.yaml", format!("{{datasets: [mitdb], detectors: [{}], noise: {noise}}}", DETECTORS[..5].join(",")));
    let mut best = [(f64::MAX, 0.0); 2];
    for (round, threads) in [1, 2].into_iter().cycle().take(2 * ROUNDS).enumerate() {
        let wall = timed(|| sandbox.run(&format!("run c.yaml --jobs {threads} --out out{round}")));
        let detecting: f64 =
            sandbox.rows(&format!("out{round}/timings.csv")).iter().map(|row| row.number("detect_s")).sum();
        best[threads - 1] = if wall < best[threads - 1].0 { (wall, detecting) } else { best[threads - 1] };
    }
    let [(one, detecting), (two, _)] = best;
    println!("\nmitdb, five detectors, {title}: {one:.2} s on one thread, {two:.2} s on two");
    println!("Two threads against one: {:.2}", one / two);
    println!(
        "Decoding, noise, scoring, writing and the report against the detectors: {:.2}",
        (one - detecting) / detecting
    );
}
