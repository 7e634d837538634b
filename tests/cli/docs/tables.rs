//! The tables of results in the README and the docs, which are made from the files in `reports/`.

use qrsbench::api::Point;
use qrsbench::score::cse_limit;

use super::{check_or_update, read};
use crate::support::{DETECTORS, Row, Sandbox, find, rows};

/// Each row of the table of papers: its SPEC, its name, and the reason for any gap.
const PAPERS: [(&str, &str, &str); 6] = [
    ("pan-tompkins[preset=paper]", "Pan-Tompkins 1985", "We make slightly fewer errors."),
    (
        "chen[preset=paper]",
        "Chen 2003",
        "Se agrees. The paper used a part of mitdb; on all of it, muscle noise gives false beats.",
    ),
    (
        "laguna-thakor[preset=paper]",
        "Laguna-Thakor 1990",
        "We follow Lisiecki's description, in which the threshold stays high after tall beats.",
    ),
    ("laguna-thakor[preset=paper-search-back]", "The same, with search-back", "The search-back is our addition."),
    (
        "wavelet[preset=paper]",
        "Martínez 2004",
        "Some P and T waves are taken for beats. The authors' program has further checks.",
    ),
    ("neural[preset=paper]", "After Xue 1992", "The network and the decision are ours. Artefacts are taken for beats."),
];

/// The table of the field has this many of its first places, and any tuned detector below them.
const FIRST_PLACES: f64 = 16.0;

/// Each row of the table of theses: its config in `configs/thesis/`, its SPEC, and its name.
const THESES: [(&str, &str, &str); 6] = [
    ("bardak", "pan-tompkins[preset=bardak,window_ms=97]", "Bardak, window of 35 samples"),
    ("bardak", "pan-tompkins[preset=bardak,window_ms=150]", "Bardak, window of 54 samples"),
    ("antesic", "chen[preset=antesic-basic]", "Antešić, basic"),
    ("antesic", "chen[preset=antesic-improved]", "Antešić, improved"),
    ("marek", "pan-tompkins[preset=marek]", "Marek"),
    ("lab", "pan-tompkins[preset=lab]", "The lab sheet"),
];

/// The figures that a source may print: each one's column, name and decimals.
const FIGURES: [(&str, &str, usize); 5] =
    [("se", "Se", 2), ("ppv", "+P", 2), ("error_rate", "Errors", 2), ("fp", "FP", 0), ("fn", "FN", 0)];

#[test]
fn the_readme_has_the_scores_of_the_reports() {
    check_tables(
        "README.md",
        &[("papers", table_of_papers()), ("field", table_of_the_field()), ("waves", table_of_waves())],
    );
}

#[test]
fn the_page_on_theses_has_the_scores_of_the_reports() {
    check_tables("docs/reproducing.md", &[("theses", table_of_theses())]);
}

#[test]
#[ignore = "needs fetched databases"]
fn the_report_on_papers_has_todays_counts() {
    let sandbox = Sandbox::with_real_data();
    sandbox.run("run %configs/papers.yaml --out out");
    let counts = |results: Vec<Row>| -> Vec<[String; 5]> {
        let columns = ["detector", "record", "tp", "fp", "fn"];
        results.iter().map(|row| columns.map(|column| row.text(column).to_owned())).collect()
    };
    let is_current = counts(sandbox.rows("out/results.csv")) == counts(rows(&read("reports/papers/results.csv")));
    assert!(is_current, "reports/papers is out of date; run scripts/reports.sh DATA papers");
}

/// Each table stands between the lines `<!-- NAME -->` and `<!-- /NAME -->` of the page.
fn check_tables(path: &str, tables: &[(&str, String)]) {
    let mut page = read(path);
    for (name, table) in tables {
        let (start, end) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->\n"));
        let (before, rest) = page.split_once(&start).unwrap_or_else(|| panic!("{path} lacks {start}"));
        let (_, after) = rest.split_once(&end).unwrap_or_else(|| panic!("{path} lacks {end}"));
        page = format!("{before}{start}{table}{end}{after}");
    }
    check_or_update(path, &page);
}

/// A detector's row for the clean signal, under the report's first protocol.
fn clean_total(report: &str, dataset: &str, spec: &str) -> Option<Row> {
    let is_wanted =
        |row: &Row| row.text("dataset") == dataset && row.text("detector") == spec && row.text("noise") == "none";
    rows(&read(&format!("reports/{report}/summary.csv"))).into_iter().find(is_wanted)
}

/// A detector's first row in a file of printed figures, whose first line is a comment.
fn printed_row(path: &str, spec: &str) -> Option<Row> {
    let text = read(path);
    let (_comment, table) = text.split_once('\n').unwrap();
    rows(table).into_iter().find(|row| row.text("detector") == spec)
}

/// F1 with the flags that the reports give it.
fn flagged_f1(total: &Row) -> String {
    let mut text = format!("{:.2}", total.number("f1"));
    for (column, flag) in [("trained_records", " †"), ("tuned_records", " ‡")] {
        if !["", "0"].contains(&total.text(column)) {
            text += flag;
        }
    }
    text
}

/// The figures of a printed row, and the same figures of ours. With nothing printed, ours are Se and +P.
fn printed_and_ours(printed: Option<&Row>, ours: &Row) -> [String; 2] {
    let Some(printed) = printed else {
        return ["None known".to_owned(), format!("Se {:.2}, +P {:.2}", ours.number("se"), ours.number("ppv"))];
    };
    let (mut theirs_text, mut ours_text) = (Vec::new(), Vec::new());
    for (column, name, decimals) in FIGURES {
        if let Some(figure) = printed.0.get(column).filter(|figure| !figure.is_empty()) {
            theirs_text.push(format!("{name} {figure}"));
            ours_text.push(format!("{name} {:.decimals$}", ours.number(column)));
        }
    }
    let place = single_record(printed).map(|record| format!(" in record {record}")).unwrap_or_default();
    [theirs_text.join(", ") + &place, ours_text.join(", ") + &place]
}

/// The record that a printed row is about, unless it is about all of them.
fn single_record(printed: &Row) -> Option<&str> {
    printed.0.get("record").map(String::as_str).filter(|record| !record.is_empty())
}

fn table_of_papers() -> String {
    let results = rows(&read("reports/papers/results.csv"));
    let mut table = "| Algorithm | Printed (%) | Ours (%) | Our F1 (%) | Reason for any gap |\n".to_owned();
    table += "|---|---|---|--:|---|\n";
    for (spec, name, reason) in PAPERS {
        let total = clean_total("papers", "mitdb", spec).expect(spec);
        let printed = printed_row("configs/printed/papers.csv", spec);
        let comparable = match printed.as_ref().and_then(single_record) {
            Some(record) => find(&results, &[("detector", spec), ("record", record)]),
            None => &total,
        };
        let [theirs, ours] = printed_and_ours(printed.as_ref(), comparable);
        table += &format!("| {name} | {theirs} | {ours} | {} | {reason} |\n", flagged_f1(&total));
    }
    table
}

fn table_of_theses() -> String {
    let mut table = "| Detector | Printed | Ours | Our F1 |\n|---|---|---|--:|\n".to_owned();
    for (thesis, spec, name) in THESES {
        let total = clean_total(&format!("thesis/{thesis}"), "mitdb", spec).expect(spec);
        let prints_scores = read(&format!("configs/thesis/{thesis}.yaml")).contains("\npublished:");
        let printed =
            if prints_scores { printed_row(&format!("configs/thesis/printed/{thesis}.csv"), spec) } else { None };
        let [theirs, ours] = printed_and_ours(printed.as_ref(), &total);
        table += &format!("| {name} | {theirs} | {ours} | {} |\n", flagged_f1(&total));
    }
    table
}

fn table_of_the_field() -> String {
    let overview = rows(&read("reports/field/overview.csv"));
    let of_first = overview.iter().filter(|row| row.text("detector") == overview[0].text("detector"));
    let datasets: Vec<&str> = of_first.map(|row| row.text("dataset")).collect();
    let mut table = format!("| # | Detector | Mean rank | Se, +P on tele | {} | Speed |\n", datasets.join(" | "));
    table += &format!("|--:|---|{}\n", "--:|".repeat(datasets.len() + 3));
    for row in overview.iter().filter(|row| row.text("dataset") == "tele" && !row.text("place").is_empty()) {
        let spec = row.text("detector");
        if row.number("place") > FIRST_PLACES && !DETECTORS.contains(&spec) {
            continue;
        }
        let total = |dataset: &str| clean_total("field", dataset, spec);
        let scores = datasets.iter().map(|dataset| total(dataset).as_ref().map_or("not run".to_owned(), flagged_f1));
        let tele = total("tele").expect(spec);
        table += &format!(
            "| {} | `{spec}` | {:.1} | {:.1}, {:.1} | {} | {} |\n",
            row.text("place"),
            row.number("mean_rank"),
            tele.number("se"),
            tele.number("ppv"),
            scores.collect::<Vec<_>>().join(" | "),
            speed(spec).unwrap_or_default()
        );
    }
    table
}

fn table_of_waves() -> String {
    const POINTS: [Point; 5] = [Point::POn, Point::POff, Point::QrsOn, Point::QrsOff, Point::TOff];
    let scores = rows(&read("reports/waves/wave-summary.csv"));
    let mut table = format!("| Database | Delineator | {} | Lowest Se |\n", POINTS.map(Point::label).join(" | "));
    table += &format!("|---|---|{}\n", "--:|".repeat(POINTS.len() + 1));
    for dataset in ["ludb", "rdb-ii", "qtdb"] {
        for spec in ["robust", "wavelet"] {
            let own =
                POINTS.map(|point| find(&scores, &[("dataset", dataset), ("detector", spec), ("point", point.name())]));
            let errors = own.map(|row| format!("{:.1} ± {:.1}", row.number("bias_ms"), row.number("sd_ms")));
            let lowest_se = own.iter().map(|row| row.number("se")).fold(100.0, f64::min);
            table += &format!("| {dataset} | `{spec}` | {} | {lowest_se:.1} |\n", errors.join(" | "));
        }
    }
    table
        + &format!(
            "| | CSE limit | {} | |\n",
            POINTS.map(|point| format!("± {}", cse_limit(point).unwrap())).join(" | ")
        )
}

/// A detector's cell in the column "Times sleepecg" of the page on performance.
fn speed(spec: &str) -> Option<String> {
    const HEADING: &str = "Times sleepecg";
    let page = read("docs/performance.md");
    let mut lines = page
        .lines()
        .skip_while(|line| !(line.starts_with('|') && line.contains(HEADING)))
        .take_while(|line| line.starts_with('|'))
        .map(|line| line.split('|').skip(1).map(|cell| cell.trim_matches([' ', '`'])).collect::<Vec<_>>());
    let column = lines.next()?.iter().position(|heading| heading.contains(HEADING))?;
    lines.find(|cells| cells[0] == spec).map(|cells| cells[column].to_owned())
}
