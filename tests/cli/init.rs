//! The starter study. The tutorial's test runs it.

use crate::support::Sandbox;

#[test]
fn a_starter_study_is_written_and_no_file_is_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.refuses("run examples/own/python.yaml", &["qrsbench init FOLDER"]);
    assert!(sandbox.run("init new/mine").stderr.contains("qrsbench run new/mine"));
    let config = qrsbench::experiment::Experiment::load(&sandbox.path("new/mine/study.yaml"), &qrsbench::builtin());
    assert_eq!(config.unwrap().name, "study");

    sandbox.write("old/detector.py", "my work").refuses("init old", &["detector.py exists already"]);
    assert!(sandbox.read("old/detector.py") == "my work" && !sandbox.path("old/study.yaml").exists());
    sandbox.refuses("init old/detector.py", &["is a file"]);
}
