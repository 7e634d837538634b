use anyhow::Result;
use qrsbench_api::ParamInfo;
use qrsbench_experiment::peers::{self, EVERY_PEER, PACKAGES, PEERS, Peer};
use qrsbench_experiment::{Entry, Registry, records_present};
use qrsbench_records::catalogue::{self, Database};
use qrsbench_records::synthetic;
use qrsbench_report::content::{Cell, Table};
use qrsbench_report::formats::{markdown_table, terminal};

use crate::args::DataArgs;
use crate::{Ending, console};

#[derive(clap::Args)]
pub struct Args {
    /// Show only this detector, with each parameter's range and purpose. `peers` shows other projects' detectors
    detector: Option<String>,
    /// Print the detector's tables as Markdown
    #[arg(long, requires = "detector")]
    markdown: bool,
    #[command(flatten)]
    data: DataArgs,
}

pub fn run(args: &Args, registry: &Registry) -> Result<Ending> {
    let text = match &args.detector {
        Some(name) => match (registry.find(name), peers::find(name)) {
            (Ok(entry), _) => in_detail(entry, args.markdown),
            (_, Some(peer)) => peers_in_detail(std::slice::from_ref(peer), args.markdown),
            _ if name == EVERY_PEER => peers_in_detail(&PEERS, args.markdown),
            (Err(unknown), None) => return Err(unknown),
        },
        None => overview(registry, &args.data.folder()),
    };
    console::print(&text)?;
    Ok(Ending::Done)
}

fn table(caption: &str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Table {
    Table::new(
        String::new(),
        caption.to_owned(),
        columns,
        rows.map(|row| row.into_iter().map(Cell::from).collect()).collect(),
    )
}

fn settings(params: &[ParamInfo]) -> Vec<String> {
    params.iter().map(|param| format!("{}={}", param.name, param.value)).collect()
}

/// `words` in indented lines that fit a terminal.
fn wrapped(words: &[String]) -> String {
    let mut lines = vec![String::new()];
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < 100 => *line += &format!(" {word}"),
            _ => lines.push(format!(" {word}")),
        }
    }
    lines.iter().map(|line| format!("     {line}\n")).collect()
}

fn in_detail(entry: &Entry, markdown: bool) -> String {
    let rows = entry
        .params
        .iter()
        .map(|param| vec![param.name.into(), param.value.clone(), param.allowed.clone(), param.purpose.into()]);
    let params = table("", &["Parameter", "Default", "Allowed", "Purpose"], rows);
    if markdown {
        let rows = entry
            .presets
            .iter()
            .map(|preset| vec![preset.name.into(), preset.summary.into(), settings(&preset.params).join(", ")]);
        let presets = table("", &["Preset", "What it is", "Where it differs from the default"], rows);
        let tables = [presets, params]
            .into_iter()
            .filter(|table| !table.rows.is_empty())
            .map(|table| markdown_table(&table) + "\n");
        return tables.collect::<Vec<_>>().join("\n");
    }
    let presets = entry.presets.iter().map(|preset| {
        format!("\n  preset={}: {}\n{}", preset.name, preset.summary, wrapped(&settings(&preset.params)))
    });
    format!("{}: {}\n\n{}{}", entry.name, entry.summary, terminal(&params, usize::MAX), presets.collect::<String>())
}

fn peers_in_detail(peers: &[Peer], markdown: bool) -> String {
    let rows = peers.iter().map(|peer| vec![peer.name.into(), peer.label(), peer.follows.into(), peer.rates()]);
    let table = table("", &["Name", "Package and method", "The package says it follows", "Sampling rates"], rows);
    if markdown {
        return markdown_table(&table) + "\n";
    }
    let packages = PACKAGES.iter().filter(|&&package| peers.iter().any(|peer| peer.package == package));
    let requirements: Vec<&str> = packages.flat_map(|package| package.requirements).copied().collect();
    format!(
        "{}\nA peer is another project's code, and may differ from the paper that it follows. Install it with:\n  \
         python3 -m pip install {}\n",
        terminal(&table, usize::MAX),
        requirements.join(" ")
    )
}

fn overview(registry: &Registry, data: &std::path::Path) -> String {
    let mut text = "Detectors (`qrsbench list NAME` explains the parameters)\n".to_owned();
    for entry in registry.entries() {
        let presets: Vec<&str> =
            ["default"].into_iter().chain(entry.presets.iter().map(|preset| preset.name)).collect();
        let words = [vec![format!("preset={}", presets.join("|"))], settings(&entry.params)].concat();
        text += &format!("\n  {}: {}\n{}", entry.name, entry.summary, wrapped(&words));
    }
    text += "\nPeers, which need Python (`qrsbench list peers` says more; the word `peers` stands for all)\n";
    text += &wrapped(&PEERS.iter().map(|peer| peer.name.to_owned()).collect::<Vec<_>>());
    let row = |database: &Database| {
        let here = match records_present(database, data) {
            0 if database.can_be_fetched() => format!("qrsbench fetch {}", database.name),
            0 => "none, and no known address".to_owned(),
            count if count < database.records => format!("partial: {count} of {}", database.records),
            count => format!("all {count}"),
        };
        vec![database.name.into(), database.title.into(), here]
    };
    let built_in = vec!["synthetic".to_owned(), "Generated ECGs with exact marks".to_owned(), "built in".to_owned()];
    let datasets = table(
        &format!("Datasets (in {})", data.display()),
        &["Name", "Database", "Records here"],
        catalogue::all().map(row).chain([built_in]),
    );
    let records: Vec<String> =
        synthetic::record_names().iter().map(|name| format!("{}{name}", synthetic::PREFIX)).collect();
    format!(
        "{text}\n{}\nSynthetic records, which any command takes as RECORD\n{}",
        terminal(&datasets, usize::MAX),
        wrapped(&records)
    )
}
