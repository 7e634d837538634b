//! Files as watches, chest straps and lab systems write them, and folders as people have them, through the binary.

#[path = "support/mod.rs"]
mod support;

use std::process::Stdio;

use qrsbench::records::synthetic::Recipe;
use support::mirror::{Fault, Mirror};
use support::{Ran, Sandbox, finish, rows, test_data};

/// Checks that the beats are those at `expected` seconds, and no others.
fn assert_beats(ran: &Ran, expected: &[f64], what: &str) {
    let found: Vec<f64> = ran.rows().iter().map(|row| row.number("time_s")).collect();
    let are_close = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.04);
    assert!(found.len() == expected.len() && are_close, "{what}: {found:?}\n{}", ran.stderr);
}

/// Checks each file that `expected.csv` lists in this folder of cases, and returns how many there are.
fn check_cases(sandbox: &Sandbox, folder: &str) -> usize {
    let cases = rows(&std::fs::read_to_string(test_data(&format!("cases/{folder}/expected.csv"))).unwrap());
    for case in &cases {
        let (file, options) = (case.text("file"), case.text("options"));
        let ran = sandbox.run(&format!("detect @../cases/{folder}/{file} -d robust {options}"));
        let beats: Vec<f64> = case.text("beats_s").split(' ').map(|time| time.parse().unwrap()).collect();
        assert_beats(&ran, &beats, file);
        let last = ran.rows().pop().unwrap();
        let fs = last.number("sample") / last.number("time_s");
        assert!((fs / case.number("rate_hz") - 1.0).abs() < 1e-4, "{file}: {fs} Hz");
    }
    cases.len()
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn every_devices_file_gives_its_rate_and_beats_in_extra_files() {
    let sandbox = Sandbox::with_real_data();
    assert!(check_cases(&sandbox, "devices") >= 50);
    sandbox.refuses("detect @../cases/devices/aecg.xml -d robust", &["HL7 aECG", "convert"]);
    sandbox.run("run @../cases/devices/kaggle_folder/run.yaml --out out");
    assert!(sandbox.rows("out/results.csv").iter().all(|row| row.number("tp") == 11.0));
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn further_layouts_are_read_or_refused_with_their_cause_in_extra_files() {
    let sandbox = Sandbox::with_real_data();
    assert!(check_cases(&sandbox, "more-files") >= 9);
    for (file, causes) in [
        ("too_slow_seconds.csv", ["17 Hz", "too slow"]),
        ("brainvision.vhdr", ["BrainVision", "convert"]),
        ("brainvision.eeg", ["BrainVision", "convert"]),
        ("mne_raw.fif", ["FIF", "convert"]),
    ] {
        sandbox.refuses(&format!("detect @../cases/more-files/{file} -d robust"), &causes);
    }
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn tables_of_marks_give_their_beats_or_say_why_not_in_extra_files() {
    let (sandbox, cases) = (Sandbox::with_real_data(), "@../cases/more-files");
    let score = |file: &str| {
        format!("score {cases}/marked.csv --fs 250 --test {cases}/marked_test.csv --reference {cases}/marks_{file}")
    };
    for file in ["course.asc", "one_row.csv", "quality_first.csv", "quoted_comment.csv", "thousands.csv"] {
        let ran = sandbox.run(&score(file));
        assert_eq!(["tp", "fp", "fn"].map(|count| ran.rows()[0].number(count)), [34.0, 0.0, 0.0], "{file}");
        assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    }
    sandbox.refuses(&score("rr_list.txt"), &["intervals"]);
    let stderr = sandbox.run(&score("error_cell.csv")).stderr;
    assert!(stderr.lines().any(|line| line.starts_with("warning") && line.contains("line 11")), "{stderr}");
}

/// Ten seconds at 360 Hz as a table, and its beats' samples.
fn ecg() -> (String, Vec<usize>) {
    let generated = Recipe { seconds: 10.0, ..Recipe::default() }.generate();
    let rows = generated.samples.iter().enumerate().map(|(row, mv)| format!("{:.6},{mv:.3}\n", row as f64 / 360.0));
    (["time,ecg\n".to_owned()].into_iter().chain(rows).collect(), generated.marks.detections())
}

fn records_run(sandbox: &Sandbox, dataset: &str) -> Vec<String> {
    sandbox.write("c.yaml", format!("datasets: [{dataset}]\ndetectors: [chen]\n")).run("run c.yaml --out out");
    sandbox.rows("out/results.csv").iter().map(|row| row.text("record").to_owned()).collect()
}

#[test]
fn a_dash_reads_a_record_or_marks_from_standard_input() {
    let sandbox = Sandbox::new();
    let from_file = sandbox.write("r.csv", ecg().0).run("detect r.csv -d chen");
    let piped = |line: &str, file: &str| {
        finish(sandbox.command(line).stdin(Stdio::from(std::fs::File::open(sandbox.path(file)).unwrap())))
    };
    assert_eq!(piped("detect - -d chen", "r.csv").stdout, from_file.stdout);
    sandbox.write("r.ref.csv", &from_file.stdout);
    assert_eq!(piped("score r.csv --test -", "r.ref.csv").rows()[0].number("f1"), 100.0);
}

#[test]
fn all_leads_include_a_good_one_whose_unit_is_unknown() {
    let generated = Recipe { seconds: 10.0, ..Recipe::default() }.generate();
    let row = |(row, mv): (usize, &f32)| format!("{:.3},{:.0}\n", (row % 7) as f64 * 0.001, 500.0 + 200.0 * mv);
    let table: String = generated.samples.iter().enumerate().map(row).collect();
    let ran = Sandbox::new().write("r.csv", format!("I,II\n{table}")).run("detect r.csv -d robust --fs 360 --lead all");
    let beats: Vec<f64> = generated.marks.beats().map(|beat| beat.sample as f64 / 360.0).collect();
    assert_beats(&ran, &beats, "two units");
}

#[test]
fn sample_numbers_may_count_from_one() {
    let (sandbox, (table, beats)) = (Sandbox::new(), ecg());
    let list = |base: usize| beats.iter().map(|beat| format!("{}\n", beat + base)).collect::<String>();
    let times: String = beats.iter().map(|&beat| format!("{}\n", beat as f64 / 360.0)).collect();
    sandbox.write("r.csv", table).write("r.ref.csv", format!("time_s\n{times}")).write("one.txt", list(1));
    let bias = |option: &str| sandbox.run(&format!("score r.csv --test one.txt {option}")).rows()[0].number("bias_ms");
    assert_eq!([bias("--index-base 1"), bias("").round()], [0.0, 3.0]);
}

#[test]
fn a_database_is_found_where_wget_or_its_zip_file_leaves_it() {
    for folder in ["1.0.0", "mit-bih-noise-stress-test-database-1.0.0", "physionet.org/files/nstdb/1.0.0"] {
        let sandbox = Sandbox::new();
        for record in ["118e06", "em", "extra/118e06"] {
            sandbox.record("slow", &format!("data/nstdb/{folder}/{record}"));
        }
        sandbox.write(&format!("data/nstdb/{folder}/RECORDS"), "118e06\nem\n").write("data/nstdb/index.html", "");
        assert_eq!(records_run(&sandbox, "nstdb"), ["118e06"], "{folder}");
        assert!(!sandbox.run("detect nstdb/118e06 -d chen").rows().is_empty());
    }
}

#[test]
fn a_record_of_a_database_is_named_with_the_data_folder() {
    let sandbox = Sandbox::new();
    let direct = sandbox.record("slow", "copy/physionet.org/files/mitdb/1.0.0/100");
    let direct = direct.run("detect copy/physionet.org/files/mitdb/1.0.0/100 -d chen");
    assert_eq!(sandbox.run("detect mitdb/100 --data copy -d chen").stdout, direct.stdout);
    sandbox.refuses("detect mitdb/101 --data copy -d chen", &["qrsbench fetch mitdb --records 101"]);
}

#[test]
fn indexes_and_marks_are_not_records() {
    let (sandbox, (table, beats)) = (Sandbox::new(), ecg());
    let marks: String = beats.iter().map(|beat| format!("    0:00.000 {beat:8}     N    0    0    0\t(N\n")).collect();
    sandbox.write("own/103.csv", table).record("slow", "own/records100/00001_lr");
    sandbox.write("own/103annotations.txt", format!("      Time   Sample #  Type  Sub Chan  Num\tAux\n{marks}"));
    sandbox.write("own/files.csv", "ecg_id,height,path\n1,170,records100/00001_lr\n");
    sandbox.write("own/scp_statements.csv", ",class,form\nNDT,STTC,1.0\nNORM,NORM,\n");
    sandbox.write("own/people.csv", "id,age,weight\n1,56,70\n2,19,80\n3,37,61\n4,24,77\n");
    assert_eq!(records_run(&sandbox, "{path: own}"), ["103", "records100/00001_lr"]);
    assert_eq!(sandbox.rows("out/results.csv")[0].number("tp") as usize, beats.len());
}

#[test]
fn only_a_database_with_a_known_address_is_fetched() {
    let sandbox = Sandbox::new();
    let listed = sandbox.run("list").stdout;
    assert!(listed.contains("qrsbench fetch ahadb") && listed.contains("Derived from the Long-Term ST"), "{listed}");
    for name in ["challenge-2014", "ltstdb-50hz", "physiozoo"] {
        assert!(listed.contains(name) && !listed.contains(&format!("fetch {name}")));
        sandbox.refuses(&format!("fetch {name} --mirror http://127.0.0.1:9"), &["no known address"]);
    }
}

#[test]
fn a_fetch_is_not_done_while_the_server_lacks_a_file() {
    let files = [("RECORDS", "p/a\np/b\n"), ("p/a.hea", "h")].map(|(name, content)| (name.to_owned(), content.into()));
    let (sandbox, mirror) = (Sandbox::new(), Mirror::serve(files.to_vec(), "", Fault::None));
    let fetch = |records: &str| sandbox.run(&format!("fetch ptbdb {records} --mirror {}", mirror.address)).stderr;
    for said in [fetch("--records a"), fetch("--records a")] {
        assert!(said.contains("does not list reference-QT.txt") && said.contains("incomplete"), "{said}");
        assert!(!said.contains("done") && !said.contains("everything"), "{said}");
    }
    sandbox.write("data/challenge-2006/reference-QT.txt", "");
    assert!(fetch("--records a").contains("everything is in"));
    assert!(fetch("").contains("does not list p/b.hea"));
}

#[test]
fn a_study_may_lie_among_its_records_and_its_figures_may_have_further_columns() {
    let sandbox = Sandbox::new();
    sandbox.record("slow", "own/a").write("figures.csv", "se,page,notes\n99.5,12,\"first, best\"\n");
    sandbox.write("own/c.yaml", "{datasets: [{path: .}], detectors: chen, published: ../figures.csv}");
    let ran = finish(sandbox.command("run c.yaml --out ../out").current_dir(sandbox.path("own")));
    assert!(ran.stderr.contains("the unknown column `page` is left out"), "{}", ran.stderr);
    assert_eq!(sandbox.rows("out/results.csv")[0].text("dataset"), "own");
    assert!(sandbox.read("out/tables/printed-published-figures.csv").contains("99.5"));
    sandbox.write("figures.csv", "record,sensitivity\na,99.5\n").refuses("run own/c.yaml", &["unknown column"]);
}

#[test]
fn a_folder_with_only_a_log_or_a_file_managers_leavings_counts_as_empty() {
    let sandbox = Sandbox::new();
    sandbox.record("slow", "own/a").write("c.yaml", "{datasets: [{path: own}], detectors: chen}");
    for name in [".DS_Store", "Thumbs.db", "run.log", "slurm-7.out"] {
        sandbox.write(&format!("out/{name}"), "kept").write(&format!("copy/{name}"), "kept");
    }
    sandbox.run("run c.yaml --out out");
    sandbox.run("report out --export copy");
    assert_eq!([sandbox.read("out/run.log"), sandbox.read("copy/run.log")], ["kept"; 2]);
    if cfg!(target_os = "linux") {
        let said = std::fs::File::create(sandbox.write("other/said.txt", "").path("other/said.txt")).unwrap();
        assert!(sandbox.command("run c.yaml --out other").stderr(said).output().unwrap().status.success());
    }
}
