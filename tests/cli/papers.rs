//! What goes into a paper: LaTeX tables, PDF figures, the methods paragraph and the bibliography.

use std::process::Command;

use crate::support::{Sandbox, crowded, finish};

const SMALL: &str = "datasets: [{name: synthetic, records: normal, duration_s: 20}]
detectors: ['chen[preset=paper]', {name: pan-tompkins, label: Proposed (α=0.5)}]";

fn files_in(sandbox: &Sandbox, folder: &str, ending: &str) -> Vec<String> {
    let names = sandbox.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.filter(|name| name.ends_with(ending)).collect();
    names.sort();
    names
}

#[test]
fn the_config_chooses_the_columns_of_a_latex_table_and_the_csv_file_keeps_all() {
    let sandbox = Sandbox::new();
    let latex = || sandbox.read("out/tables/leaderboard-synthetic.tex");
    sandbox.write("c.yaml", SMALL).run("run c.yaml --out out");
    assert!(latex().contains(r"\# & Detector & F1 (\%) & Se (\%) & +P (\%) \\"), "{}", latex());
    assert!(latex().contains(r"Proposed ($\alpha$=0.5) $\ddagger$") && latex().contains(r"$\ddagger$~Tuned on"));
    let csv = sandbox.read("out/tables/leaderboard-synthetic.csv");

    let chosen = format!("{SMALL}\nlatex_columns: {{leaderboard: [fn, PPV, Sen], leaderbord: all}}");
    let console = sandbox.write("c.yaml", chosen).run("run c.yaml --out out").stdout;
    assert!(latex().contains(r"\# & Detector & FN & +P (\%) \\"), "{}", latex());
    assert!(
        console.contains("no column `Sen`; did you mean `Se (%)`") && console.contains("did you mean `leaderboard`")
    );
    assert_eq!(sandbox.read("out/tables/leaderboard-synthetic.csv"), csv);
    assert!(
        sandbox
            .read("out/tables/speed-synthetic.csv")
            .starts_with("Detector,F1 (%),Million samples a second,ms a job\n")
    );

    sandbox
        .write("c.yaml", format!("{SMALL}\nlatex_columns: [Se]"))
        .refuses("run c.yaml", &["line 3", "{leaderboard:"]);
}

#[test]
fn the_methods_state_the_run_and_cite_only_what_it_used() {
    let sandbox = Sandbox::new();
    let config = format!("{SMALL}\nnoise: [{{kind: white, snr_db: [12, 6]}}]\nscoring: {{window_ms: 75}}");
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    let (methods, bibliography) = (sandbox.read("out/methods.tex"), sandbox.read("out/references.bib"));
    for part in [
        "2 detectors",
        "1 generated record",
        "first 20 s",
        "12 and 6 dB",
        "within 75 ms",
        "tuned on",
        "not as published",
    ] {
        assert!(methods.contains(part) && sandbox.read("out/report.md").contains(part), "{part} is not in: {methods}");
    }
    assert!(!methods.contains("PhysioNet") && !methods.contains("bootstrap") && !methods.contains("failed"));
    let cited: Vec<&str> = methods.split(r"\cite{").skip(1).map(|rest| rest.split_once('}').unwrap().0).collect();
    let entries = bibliography.lines().filter(|line| line.starts_with('@'));
    assert_eq!(cited, ["qrsbench", "chen2003", "pan1985"]);
    assert_eq!(entries.collect::<Vec<_>>(), ["@misc{qrsbench,", "@article{chen2003,", "@article{pan1985,"]);
    assert!(
        bibliography.contains("author = {Pan, J. and Tompkins, W. J.}") && bibliography.contains("pages = {230--236}")
    );
}

#[test]
#[ignore = "needs pdflatex and bibtex"]
fn everything_compiles_in_an_a4_article_and_nothing_sticks_out() {
    let sandbox = Sandbox::new();
    crowded::run(&sandbox);
    let (tables, figures) = (files_in(&sandbox, "out/tables", ".tex"), files_in(&sandbox, "out/figures", ".pdf"));
    assert_eq!(figures.len(), files_in(&sandbox, "out/figures", ".svg").len());
    for kind in
        ["overview", "printed", "noise", "differences", "waves", "records", "agreement", "chosen", "failed", "not-run"]
    {
        assert!(tables.iter().any(|name| name.starts_with(kind)), "no table of the kind {kind}");
    }

    // Shrinking is switched off, as it would hide a table that is too wide.
    let mut document = "\\documentclass[a4paper]{article}\n\\usepackage{booktabs,longtable,graphicx}\n\
                        \\renewcommand{\\resizebox}[3]{#3}\n\\begin{document}\n\\input{methods}\n"
        .to_owned();
    document.extend(tables.iter().map(|name| format!("\\clearpage\\input{{tables/{name}}}\n")));
    // The small datasets all have the same figures.
    for name in figures.iter().filter(|name| !name.contains("-set-")) {
        document += &format!("\\clearpage\\noindent\\includegraphics{{figures/{name}}}\n");
    }
    document += "\\bibliographystyle{plain}\\bibliography{references}\n\\end{document}\n";
    sandbox.write("out/paper.tex", document);

    // With this file, bibtex can go first, and one run of pdflatex is enough.
    sandbox.write("out/paper.aux", "\\citation{*}\n\\bibstyle{plain}\n\\bibdata{references}\n");

    let latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper"];
    for line in [&["bibtex", "paper"][..], &latex] {
        let ran = finish(Command::new(line[0]).args(&line[1..]).current_dir(sandbox.path("out")));
        assert!(ran.code == 0 && !ran.stdout.contains("Warning--"), "{}{}", ran.stdout, ran.stderr);
    }
    let log = std::fs::read(sandbox.path("out/paper.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    let is_fault = |line: &&str| {
        ["Overfull", "Float too large", "Missing character", "pdfTeX warning"].iter().any(|fault| line.contains(fault))
    };
    assert_eq!(log.lines().filter(is_fault).collect::<Vec<_>>(), [""; 0]);
}
