//! The scores that `robust` stands by on unusual hearts, and the weights files that it must still load.

#[path = "support/mod.rs"]
mod support;

use qrsbench::api::Detector;
use qrsbench::experiment::yaml;
use support::{Row, Sandbox, find, finish, in_repository, test_data};

fn run(config: &str) -> (Sandbox, Vec<Row>) {
    let sandbox = Sandbox::with_real_data();
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    let results = sandbox.rows("out/results.csv");
    (sandbox, results)
}

fn build(spec: &str) -> Box<dyn Detector> {
    qrsbench::builtin().build(&spec.parse().unwrap(), &in_repository("")).unwrap()
}

#[test]
fn the_weights_of_earlier_releases_still_load_and_work() {
    assert_base_works("base", false);
    assert_base_works("base-2", true);
}

fn assert_base_works(base: &str, knows_cudb: bool) {
    let folder = "harness/train/weights";
    let robust =
        build(&format!("robust[weights={folder}/small-{base}.weights,second_weights={folder}/large-{base}.weights]"));
    let recipe = qrsbench::records::synthetic::Recipe::default();
    let ecg = recipe.generate();
    let beats = robust.detect(qrsbench::api::Signal::new(&ecg.samples, recipe.fs), &mut qrsbench::api::Trace::off());
    assert_eq!(beats.unwrap().len(), ecg.marks.marks.len());
    assert_eq!(robust.trained_on().iter().any(|data| data.dataset == "cudb"), knows_cudb);
}

#[test]
fn the_embedded_networks_were_made_from_the_shipped_configs() {
    for name in ["first", "second"] {
        let weights = std::fs::read(in_repository(&format!("detectors/robust/weights/{name}.weights"))).unwrap();
        let config = std::fs::read_to_string(in_repository(&format!("configs/train/robust-{name}.yaml"))).unwrap();
        let embedded = qrsbench_network::Network::from_bytes(&weights).unwrap().provenance.config;
        assert!(embedded.lines().eq(config.lines()), "{name}");
    }
}

#[test]
fn no_held_out_record_was_trained_on() {
    let path = in_repository("configs/held-out.yaml");
    let config = yaml::parse(&path, &std::fs::read(&path).unwrap()).unwrap();
    let fields = config.fields(&["name", "datasets", "detectors"]).unwrap();
    let held_out = fields.list("datasets", |dataset| {
        let fields = dataset.fields(&["name", "leads", "records"])?;
        Ok((fields.require("name")?.string()?, fields.list("records", yaml::Node::string)?))
    });

    let trained_on = build("robust").trained_on();
    let mut compared = 0;
    for (dataset, records) in held_out.unwrap() {
        for data in trained_on.iter().filter(|data| data.dataset == dataset) {
            assert!(
                !data.records.is_empty() && !data.records.iter().any(|record| records.contains(record)),
                "{dataset}"
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 3);
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn every_beat_of_the_hard_hearts_is_found_within_75_ms_in_extra_files() {
    let (_, results) = run(&format!(
        "{{datasets: [{{path: '{}'}}, {{path: '{}'}}], detectors: robust, scoring: {{window_ms: 75}}}}",
        test_data("cases/hearts").display(),
        test_data("cases/blind-spots").display()
    ));
    assert_eq!(results.len(), 16);
    for row in &results {
        assert_eq!([row.number("fp"), row.number("fn")], [0.0, 0.0], "{}", row.text("record"));
    }
}

#[test]
#[ignore = "needs the test data"]
fn the_blind_spots_raise_no_false_alarm() {
    let folder = test_data("cases/blind-spots");
    for name in std::fs::read_to_string(folder.join("RECORDS")).unwrap().lines() {
        let warned = finish(Sandbox::new().command("detect").arg(folder.join(name))).stderr;
        // This heart really is that fast.
        assert_eq!(warned.contains("seems to beat"), name == "infant-270bpm", "{name}: {warned}");
        assert!(!warned.contains("unreadable"), "{name}: {warned}");
    }
}

/// The networks learned from these records, so this only shows that what was mended stays so.
#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn wide_rhythms_are_found_and_pacing_spikes_are_not_in_extra_files() {
    let dataset = |name: &str, records: &str| {
        format!("{{path: '{}', records: [{records}], leads: [0]}}", test_data("physionet").join(name).display())
    };
    let datasets = [dataset("cudb", "cu02"), dataset("challenge-2014", "1033, 1195, 1858")].join(", ");
    let (_, results) = run(&format!("{{datasets: [{datasets}], detectors: robust}}"));
    for (record, min_f1) in [("cu02", 90.0), ("1033", 90.0), ("1195", 90.0), ("1858", 80.0)] {
        let f1 = find(&results, &[("record", record)]).number("f1");
        assert!(f1 >= min_f1, "{record}: {f1}");
    }
}
