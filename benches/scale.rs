//! Time and peak memory on records of a day and of a week. Needs `QRSBENCH_TEST_DATA`, and Linux for the memory.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs::File;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use support::{DETECTORS, Sandbox, stand_in, test_data};

/// The best of three runs' seconds, and their peak resident memory in MB.
fn measure(sandbox: &Sandbox, line: &str) -> (f64, f64) {
    let (mut seconds, mut peak_kb) = (f64::MAX, 0.0);
    for _ in 0..3 {
        let _ = std::fs::remove_dir_all(sandbox.path("runs"));
        let started = Instant::now();
        let mut child = sandbox.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let high_water =
                status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
            peak_kb = f64::max(peak_kb, high_water.unwrap_or(0.0));
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(child.wait().unwrap().success(), "{line}");
        seconds = seconds.min(started.elapsed().as_secs_f64());
    }
    (seconds, peak_kb / 1000.0)
}

fn main() {
    let (sandbox, physionet) = (Sandbox::new(), test_data("physionet"));
    for (name, quarters) in [("short", 10), ("long", 100)] {
        stand_in::write(&physionet, &sandbox.path("scale"), name, 3, quarters);
        // Noise a thousand times the ECG's size leaves nothing of it.
        sandbox
            .run(&format!("noise scale/ltstdb/{name} --lead 0 --kind white --relative 1000 --out scale/noise-{name}"));
    }
    println!("`detect` on one lead of 25 hours, against 2.5 hours\n");
    println!(
        "| Detector | Seconds | Peak MB | Slowdown at ten times the length (ECG) | Slowdown (noise input) |\n|---|--:|--:|--:|--:|"
    );
    for detector in DETECTORS {
        let [short, long, short_noise, long_noise] = ["ltstdb/short", "ltstdb/long", "noise-short", "noise-long"]
            .map(|record| measure(&sandbox, &format!("detect scale/{record} -d {detector}")));
        let (peak, ecg, noise) = (long.1.max(long_noise.1), long.0 / short.0, long_noise.0 / short_noise.0);
        println!("| {detector} | {:.2} | {peak:.0} | {ecg:.1} | {noise:.1} |", long.0);
    }

    for detector in ["wavelet", "robust"] {
        let [short, long] =
            ["short", "long"].map(|name| measure(&sandbox, &format!("delineate scale/ltstdb/{name} -d {detector}")));
        println!("| `delineate` with {detector} | {:.2} | {:.0} | {:.1} | |", long.0, long.1, long.0 / short.0);
    }

    println!(
        "\n`run configs/ltstdb.yaml` on 24-hour records\n\n| Records | Threads | Seconds | Peak MB |\n|--:|--:|--:|--:|"
    );
    for record in 1..=8 {
        stand_in::write(&physionet, &sandbox.path("data"), &format!("s200{record}1"), 2 + record % 2, 96);
        for threads in [1, 2].into_iter().filter(|_| record == 2 || record == 8) {
            let (seconds, peak) = measure(&sandbox, &format!("run ltstdb --jobs {threads}"));
            println!("| {record} | {threads} | {seconds:.1} | {peak:.0} |");
        }
    }

    long_files(&sandbox, &physionet);
    many_records(&sandbox);
}

fn long_files(sandbox: &Sandbox, physionet: &Path) {
    stand_in::write(physionet, &sandbox.path("week"), "week", 1, 7 * 96);
    stand_in::write(physionet, &sandbox.path("day"), "day", 1, 96);
    let table = File::create(sandbox.path("day.csv")).unwrap();
    assert!(sandbox.command("export day/ltstdb/day").stdout(table).status().unwrap().success());
    println!("\n`run` with robust on one lead at 250 Hz\n\n| Input | Seconds | Peak MB |\n|---|--:|--:|");
    for (input, path) in [("7 days as WFDB", "week/ltstdb"), ("24 hours as CSV, with a time column", "day.csv")] {
        sandbox.write("long.yaml", format!("datasets: [{{name: long, path: {path}}}]\ndetectors: [robust]\n"));
        let (seconds, peak) = measure(sandbox, "run long.yaml");
        println!("| {input} | {seconds:.1} | {peak:.0} |");
    }
}

/// Only one record is run, so that the time is that of finding it.
fn many_records(sandbox: &Sandbox) {
    let [few, many] = [2_000, 20_000].map(|count| {
        for index in 0..count {
            sandbox.write(&format!("many{count}/r{index}.hea"), format!("r{index} 1 250\nr{index}.dat 16\n"));
        }
        sandbox.record("slow", &format!("many{count}/one"));
        sandbox.write("many.yaml", format!("datasets: [{{path: many{count}, records: [one]}}]\ndetectors: [chen]\n"));
        measure(sandbox, "run many.yaml").0
    });
    println!(
        "\nListing 20,000 records with no RECORDS file takes {many:.2} s, {:.1} times as long as 2,000",
        many / few
    );
}
