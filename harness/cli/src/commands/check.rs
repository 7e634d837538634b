use anyhow::Result;
use qrsbench_experiment::check::{self, Verdict};
use qrsbench_experiment::contender::Contender;
use qrsbench_experiment::{Registry, shell_words};
use qrsbench_library::record::CASE_PREFIX;
use qrsbench_report::content::{Cell, Table};
use qrsbench_report::formats::{markdown_table, terminal};

use crate::args::{OwnDetectorArgs, SPEC_HELP};
use crate::{Ending, console};

#[derive(clap::Args)]
#[command(
    after_help = "Every signal is synthetic, so its true beats are known. The exit status is 1 if any case fails."
)]
pub struct Args {
    #[arg(value_name = "SPEC", required = true, help = SPEC_HELP)]
    detectors: Vec<String>,
    /// Print the table as Markdown
    #[arg(long)]
    markdown: bool,
    #[command(flatten)]
    own: OwnDetectorArgs,
}

pub fn run(args: &Args, registry: &Registry) -> Result<Ending> {
    let contenders = args.own.request().build_all(&args.detectors, registry, &console::Console)?;
    let bar = console::progress((contenders.len() * check::CASES) as u64, "{pos}/{len}");
    let verdicts: Vec<Vec<Verdict>> =
        contenders.iter().map(|contender| check::run(contender).inspect(|_| bar.inc(1)).collect()).collect();
    bar.finish_and_clear();

    let cell = |verdict: &Verdict| match &verdict.fault {
        None => Cell::from("pass"),
        Some(fault) if verdict.was_run() => Cell::from(format!("FAIL: {fault}")),
        Some(reason) => Cell::from(reason),
    };
    let row = |index: usize| {
        let about = [verdicts[0][index].case, verdicts[0][index].signal].map(Cell::from);
        about.into_iter().chain(verdicts.iter().map(|verdicts| cell(&verdicts[index]))).collect()
    };
    let columns = ["Case".to_owned(), "Synthetic signal".to_owned()]
        .into_iter()
        .chain(contenders.iter().map(|contender| contender.spec.to_string()));
    let table = Table::new(String::new(), String::new(), columns, (0..check::CASES).map(row).collect());
    console::print(&if args.markdown { markdown_table(&table) + "\n" } else { terminal(&table, usize::MAX) })?;

    let passed = |verdicts: &[Verdict]| verdicts.iter().filter(|verdict| verdict.fault.is_none()).count();
    let tried = |verdicts: &[Verdict]| verdicts.iter().filter(|verdict| verdict.was_run()).count();
    for (contender, verdicts) in contenders.iter().zip(&verdicts) {
        console::say(&format!("{} passes {} of {} cases", contender.spec, passed(verdicts), tried(verdicts)));
    }
    let first_fault = |(detector, verdicts): (&Contender, &Vec<Verdict>)| {
        Some((
            detector.spec.to_string(),
            verdicts.iter().find(|verdict| verdict.fault.is_some() && verdict.was_run())?.case,
        ))
    };
    if let Some((spec, case)) = contenders.iter().zip(&verdicts).find_map(first_fault) {
        let mut words =
            ["qrsbench", "inspect", &format!("{CASE_PREFIX}{case}"), "--detector", &spec].map(str::to_owned).to_vec();
        words.extend(
            args.own.request().config.iter().flat_map(|path| ["--config".to_owned(), path.display().to_string()]),
        );
        console::say(&format!("To see a case, give a command such as: {}", shell_words(words)));
    }
    Ok(if verdicts.iter().all(|verdicts| passed(verdicts) == tried(verdicts)) {
        Ending::Done
    } else {
        Ending::SomeFailed
    })
}
