//! The command line: one file for each command in `commands/`, and the arguments that they share in `args`.
//!
//! [`main`] is the whole program, with the detectors of the registry that it is given.
//!
//! ```
//! let registry = qrsbench_cli::builtin();
//! assert!(registry.find("pan-tompkins").is_ok());
//! assert!(registry.find("pan-tomkins").is_err_and(|error| error.to_string().contains("did you mean `pan-tompkins`?")));
//! ```
#![warn(missing_docs)]

mod args;
mod commands;
mod console;
mod progress;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use qrsbench_experiment::{ErrorKind, Registry};

use self::commands::{check, configs, detect, export, fetch, init, inspect, list, noise, report, run, score, train};
#[doc(hidden)]
pub use self::console::Console;

const EXAMPLES: &str = "Examples:
  qrsbench run configs/quickstart.yaml
  qrsbench run configs/mitdb.yaml --fetch
  qrsbench detect holter.edf --detector robust
  qrsbench inspect synthetic:ectopic --detector wavelet

Exit status: 0 done, 1 some jobs or checks failed, 2 bad usage or input.
qrsbench is a research tool, not a medical device.";

/// Benchmark and compare ECG beat detectors and wave delineators
#[derive(Parser)]
#[command(name = "qrsbench", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run an experiment from a YAML config, and write its tables and report
    Run(run::Args),
    /// Make a run's report again from its stored results, or merge the parts of a split run
    Report(report::Args),
    /// Print the beats of a record as CSV
    Detect(detect::Args),
    /// Print the waves and intervals of a record as CSV, with one row for each beat
    Delineate(detect::Args),
    /// Score another program's marks against a record's reference, as WFDB's bxb does
    Score(score::Args),
    /// Write a copy of a record with noise added
    Noise(noise::Args),
    /// Print a record's samples as CSV
    Export(export::Args),
    /// Write an interactive page that shows every stage of a detector on a record
    Inspect(inspect::Args),
    /// Try detectors on difficult synthetic signals, and show which cases they pass
    Check(check::Args),
    /// Download a database from PhysioNet
    Fetch(fetch::Args),
    /// Show the detectors with their parameters, and the datasets
    List(list::Args),
    /// List the built-in configs, print one, or write them all to a folder
    Configs(configs::Args),
    /// Write a starter study into a folder: a config, and a detector in Python, MATLAB, C or R to change
    Init(init::Args),
    /// Train the network of `neural` or `robust` (needs a build with --features torch)
    Train(train::Args),
}

/// How a command that did its work ended.
#[derive(PartialEq)]
enum Ending {
    Done,
    SomeFailed,
}

/// The detectors that ship with qrsbench.
pub fn builtin() -> Registry {
    qrsbench_library::builtin()
}

/// Parses the process's arguments and does what they say, with the detectors of `registry`.
pub fn main(registry: Registry) -> ExitCode {
    ExitCode::from(run_program(&registry, std::env::args_os().collect()))
}

/// The whole program, given its own name and its arguments. Returns the exit status.
#[doc(hidden)]
pub fn run_program(registry: &Registry, arguments: Vec<OsString>) -> u8 {
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        // The build's checksum takes time, so it is worked out only when it is asked for.
        Err(error) if error.kind() == clap::error::ErrorKind::DisplayVersion => {
            return u8::from(console::print(&format!("qrsbench {}\n", qrsbench_library::run::version())).is_err());
        }
        Err(error) => error.exit(),
    };
    // Fails only if the host program has a handler of its own, which then has the last word.
    let _ = ctrlc::set_handler(|| {
        qrsbench_experiment::contender::stop_all();
        console::say("\ninterrupted; the same command continues a run or a download");
        std::process::exit(130);
    });
    let ending = match command {
        Command::Run(args) => run::run(&args, registry),
        Command::Report(args) => report::run(&args),
        Command::Detect(args) => detect::beats(&args, registry),
        Command::Delineate(args) => detect::waves(&args, registry),
        Command::Score(args) => score::run(&args),
        Command::Noise(args) => noise::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Inspect(args) => inspect::run(&args, registry),
        Command::Check(args) => check::run(&args, registry),
        Command::Fetch(args) => fetch::run(&args),
        Command::List(args) => list::run(&args, registry),
        Command::Configs(args) => configs::run(&args),
        Command::Init(args) => init::run(&args),
        Command::Train(args) => train::run(&args),
    };
    match ending {
        Ok(Ending::Done) => 0,
        Ok(Ending::SomeFailed) => 1,
        Err(error) if reader_has_gone(&error) => 0,
        Err(error) => {
            console::say(&format!("error: {error:#}"));
            if ErrorKind::of(&error) == ErrorKind::DetectorFailed { 1 } else { 2 }
        }
    }
}

/// Whether a reader such as `head` has seen enough, and has closed the pipe.
fn reader_has_gone(error: &anyhow::Error) -> bool {
    error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}
