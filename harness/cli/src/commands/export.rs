use std::io::Write;

use anyhow::Result;
use qrsbench_records::LeadChoice;
use qrsbench_report::content::Cell;
use qrsbench_report::formats::csv_line;

use crate::args::RecordArgs;
use crate::{Ending, console};

#[derive(clap::Args)]
#[command(after_help = "Values are in the record's own physical units, such as mV. An invalid sample is left empty.")]
pub struct Args {
    #[command(flatten)]
    record: RecordArgs,
}

pub fn run(args: &Args) -> Result<Ending> {
    let opened = args.record.open()?;
    // Here `all` means every signal, ECG or not.
    let leads = opened.read::<f64>(if args.record.choice() == LeadChoice::All {
        opened.source.leads()
    } else {
        &opened.leads
    })?;
    let fastest = leads.iter().map(|lead| lead.info.fs).fold(leads[0].info.fs, |a, b| if b > a { b } else { a });
    if leads.iter().any(|lead| lead.info.fs != fastest) {
        console::note(&format!(
            "rows are at {} Hz, and slower leads repeat their values; export one --lead for its own rate",
            fastest.0
        ));
    }
    let mut out = console::stdout();
    let names: Vec<Cell> =
        ["time_s".into()].into_iter().chain(leads.iter().map(|lead| Cell::from(&lead.info.name))).collect();
    out.write_all(csv_line(&names)?.as_bytes())?;
    let rows = leads.iter().filter(|lead| lead.info.fs == fastest).map(|lead| lead.samples.len()).max().unwrap_or(0);
    for row in 0..rows {
        write!(out, "{:.6}", fastest.seconds(row))?;
        for lead in &leads {
            match lead
                .samples
                .get((row as f64 * lead.info.fs.0 / fastest.0 + 1e-6) as usize)
                .filter(|value| value.is_finite())
            {
                Some(value) => write!(out, ",{value}")?,
                None => write!(out, ",")?,
            }
        }
        writeln!(out)?;
    }
    out.flush()?;
    Ok(Ending::Done)
}
