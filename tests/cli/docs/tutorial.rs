//! The tutorial, followed as a reader follows it: its files are saved, its commands are run, and its tables are
//! what those commands print.

use std::path::PathBuf;
use std::process::Command;

use super::{check_or_update, read};
use crate::support::{Sandbox, find, finish};

const PAGE: &str = "docs/tutorial.md";
const FENCE: &str = "```";

struct Terminal<'a> {
    sandbox: &'a Sandbox,
    folder: PathBuf,
    /// What each command has printed.
    outputs: Vec<String>,
    warnings: Vec<String>,
}

impl Terminal<'_> {
    fn enter(&mut self, line: &str) {
        let (program, arguments) = line.split_once(' ').unwrap();
        let mut command = match program {
            "cd" => return self.folder.push(arguments),
            "qrsbench" => self.sandbox.command(arguments),
            "pdflatex" | "bibtex" => {
                let mut command = Command::new(program);
                command.arg(arguments);
                command
            }
            _ => panic!("this test does not know the command `{line}`"),
        };
        let ran = finish(command.current_dir(&self.folder));
        // The tutorial's detector is meant to fail some checks.
        let expected_code = if line.starts_with("qrsbench check") { 1 } else { 0 };
        assert_eq!(ran.code, expected_code, "{line}\n{}{}", ran.stdout, ran.stderr);
        self.warnings.extend(ran.stderr.lines().filter(|line| line.starts_with("warning")).map(str::to_owned));
        self.outputs.push(ran.stdout);
    }

    /// The leaderboard that the last command printed.
    fn leaderboard(&self) -> String {
        let lines = self.outputs.last().unwrap().lines().skip_while(|line| !line.trim_start().starts_with('#'));
        let table: String = lines.take_while(|line| line.starts_with(' ')).map(|line| format!("{line}\n")).collect();
        assert!(table.contains("F1"), "no leaderboard was printed");
        table
    }

    /// Saves `content` under the name that follows "Save ... as" in `prose`.
    fn save(&self, prose: &str, content: &str) {
        let (_, instruction) = prose.rsplit_once("Save ").expect("the reader is told to save each file");
        let name = instruction.split('`').nth(1).unwrap();
        std::fs::write(self.folder.join(name), content).unwrap();
    }
}

/// Follows `steps`, and returns them with today's output in the blocks of text.
fn follow(steps: &str, terminal: &mut Terminal) -> String {
    let mut parts: Vec<String> = steps.split(FENCE).map(str::to_owned).collect();
    for block in (1..parts.len()).step_by(2) {
        let (language, content) = parts[block].split_once('\n').unwrap();
        match language {
            "sh" => content.lines().for_each(|line| terminal.enter(line)),
            "text" => parts[block] = format!("text\n{}", terminal.leaderboard()),
            _ => terminal.save(&parts[block - 1], content),
        }
    }
    parts.join(FENCE)
}

#[test]
#[ignore = "needs fetched databases, Python and LaTeX"]
fn the_tutorial_leads_to_a_thesis() {
    let sandbox = Sandbox::with_real_data();
    let mut terminal =
        Terminal { sandbox: &sandbox, folder: sandbox.path(""), outputs: Vec::new(), warnings: Vec::new() };
    let page = read(PAGE);
    // The first step compiles the package, and `.ci/run` tests that by itself.
    let (installing, steps) = page.split_at(page.find("## 2. ").unwrap());
    check_or_update(PAGE, &format!("{installing}{}", follow(steps, &mut terminal)));

    // What the text between the commands promises.
    let starter = sandbox.rows("thesis/runs/study/results.csv");
    let normal = find(&starter, &[("detector", "mine[threshold=0.5]"), ("noise", "none"), ("record", "normal")]);
    assert!(normal.number("f1") > 99.0);

    let giant_t = terminal.outputs.iter().flat_map(|output| output.lines()).find(|line| line.starts_with("  giant-t"));
    assert!(giant_t.unwrap().contains("FAIL"));
    assert!(sandbox.path("thesis/giant-t.html").exists() && sandbox.path("thesis/runs/study/report.html").exists());

    assert!(terminal.warnings.is_empty(), "{:?}", terminal.warnings);
    assert!(sandbox.read("thesis/runs/real/report.html").contains("Which gaps are real"));
    let gaps = sandbox.rows("thesis/runs/real/tables/differences-mitdb.csv");
    assert_eq!(find(&gaps, &[("Detector", "energy[chosen]")]).text("Gap"), "within chance");

    let log = sandbox.read("thesis/thesis.log");
    assert!(sandbox.path("thesis/thesis.pdf").exists());
    assert!(!log.contains("undefined") && !log.contains("Overfull"), "{log}");
}
