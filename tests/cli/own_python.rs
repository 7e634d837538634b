//! Python detectors, and the examples of the guide.

use crate::support::{Sandbox, find};

fn with_script(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let config = "datasets: [{name: synthetic, records: normal}]\ndetectors: [{name: mine, python: 'mine.py:detect', params: {k: 2.5}}]";
    sandbox.write("study/mine.py", script).write("study/c.yaml", config);
    sandbox
}

#[test]
#[ignore = "needs Python and Node.js"]
fn the_guides_examples_run_and_work_with_every_command() {
    let sandbox = Sandbox::new();
    for (config, detector) in [("python", "mine[threshold=0.5]"), ("command", "mine")] {
        sandbox.run(&format!("run %examples/own/{config}.yaml --out {config}"));
        let results = sandbox.rows(&format!("{config}/results.csv"));
        let normal = find(&results, &[("detector", detector), ("noise", "none"), ("record", "normal")]);
        assert!(normal.number("f1") > 99.0, "{config}");
    }
    assert!(
        sandbox.run("detect synthetic:normal -d %examples/own/detector.py:detect[threshold=0.5]").rows().len() > 140
    );
    sandbox.run("inspect synthetic:normal --config %examples/own/command.yaml -d mine --out page.html");
    assert!(sandbox.read("page.html").contains("mine on synthetic:normal"));
    let checked = sandbox.exits(1, "check %examples/own/detector.py:detect").stdout;
    assert!(checked.contains("pass") && checked.contains("FAIL"));
}

#[test]
#[ignore = "needs Python"]
fn printing_does_no_harm_and_named_marks_are_waves() {
    let sandbox = with_script(
        "import os, time\nprint('loading')\ntime.sleep(1)\ndef detect(signal, fs, k):\n    print('x' * 10**6)\n    os.write(1, b'raw')\n    \
         assert (len(signal), fs, k) == (43200, 360, 2.5)\n    return {'r': [162, 462], 't': [245, float('nan')]}\n",
    );
    sandbox.run("run study/c.yaml --out out");
    assert_eq!(
        ["r", "t"].map(|point| find(&sandbox.rows("out/wave-summary.csv"), &[("point", point)]).number("tp")),
        [2.0, 1.0]
    );
    assert!(sandbox.rows("out/timings.csv")[0].number("detect_s") < 1.0, "start-up was counted");
}

#[test]
#[ignore = "needs Python"]
fn a_change_to_a_module_that_the_script_imports_runs_it_again() {
    let sandbox = with_script("def detect(signal, fs, k):\n    import helper\n    return helper.BEATS\n");
    for (beats, found, runs) in [("[162]", 1.0, 1), ("[162]", 1.0, 0), ("[999]", 0.0, 1)] {
        let said =
            sandbox.write("study/helper.py", format!("BEATS = {beats}")).run("run study/c.yaml --out out").stderr;
        assert!(said.contains(&format!("ran {runs} times")), "{said}");
        assert_eq!(sandbox.rows("out/results.csv")[0].number("tp"), found);
    }
}

#[test]
#[ignore = "needs Python"]
fn a_fault_in_the_script_is_named_with_its_line() {
    let cases = [
        ("def detect(signal, fs, k):\n    return 1 / 0", "ZeroDivisionError: division by zero (mine.py line 2)"),
        ("def detect(signal, fs, k):\n    pass", "but got NoneType"),
        ("def detect(signal, fs, k):\n    return [0.45]", "not seconds"),
        ("import os\ndef detect(signal, fs, k):\n    print('last words', flush=True)\n    os.abort()", "last words"),
    ];
    for (script, cause) in cases {
        let said = with_script(script).exits(1, "run study/c.yaml").stderr;
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
#[ignore = "needs Python"]
fn a_script_that_cannot_start_is_one_error_before_any_job() {
    let cases = [
        ("import no_such_library", "No module named 'no_such_library'"),
        ("def other(): pass", "has no function `detect`"),
    ];
    for (script, cause) in cases {
        let sandbox = with_script(script);
        sandbox.refuses("run study/c.yaml", &["detector `mine[k=2.5]`: did not start", cause]);
        assert!(!sandbox.path("runs").exists());
    }
}

/// Runs the study, and returns whether the detector ran and how many true beats it found.
fn runs_and_beats(sandbox: &Sandbox, line: &str) -> (bool, f64) {
    let said = sandbox.run(&format!("run {line}")).stderr;
    let folder = line.rsplit(' ').next().unwrap();
    (!said.contains("ran 0 times"), sandbox.rows(&format!("{folder}/results.csv"))[0].number("tp"))
}

#[test]
#[ignore = "needs Python"]
fn a_model_that_is_trained_again_runs_again_however_it_is_loaded() {
    let scripts = [
        "BEAT = int(open('model.txt').read())\ndef detect(signal, fs, k):\n    return [BEAT]",
        "import pathlib\ndef detect(signal, fs, k):\n    open('log.txt', 'a').write('x')\n    return [int(pathlib.Path('model.txt').read_text())]",
        "import numpy\ndef detect(signal, fs, k):\n    return numpy.loadtxt('model.txt', ndmin=1)",
    ];
    for script in scripts {
        let sandbox = with_script(script);
        for (model, expected) in [("162", (true, 1.0)), ("162", (false, 1.0)), ("999", (true, 0.0))] {
            sandbox.write("study/model.txt", model);
            assert_eq!(runs_and_beats(&sandbox, "study/c.yaml --out out"), expected, "{script}");
        }
        assert!(sandbox.read("out/manifest.json").contains("model.txt"));

        // A copy of the study reads its own model, whatever the original's holds.
        sandbox
            .write("copy/mine.py", script)
            .write("copy/c.yaml", sandbox.read("study/c.yaml"))
            .write("copy/model.txt", "162");
        assert_eq!(runs_and_beats(&sandbox, "copy/c.yaml --out out"), (true, 1.0));
    }
}

#[test]
#[ignore = "needs Python"]
fn the_manifest_has_the_versions_of_python_and_of_the_loaded_packages() {
    let sandbox = with_script("def detect(signal, fs, k):\n    import scipy\n    return [162]");
    for _ in 0..2 {
        sandbox.run("run study/c.yaml --out out");
        let manifest = sandbox.read("out/manifest.json");
        assert!(
            ["\"python\": \"3.", "\"numpy\": \"", "\"scipy\": \""].iter().all(|part| manifest.contains(part)),
            "{manifest}"
        );
    }
}

#[test]
#[ignore = "needs Python with configs/peers/requirements.txt"]
fn a_library_that_builds_its_cache_in_the_first_worker_fails_no_job() {
    let sandbox = with_script(
        "import time\nimport matplotlib.font_manager\ndef detect(signal, fs, k):\n    time.sleep(0.5)\n    return [162]",
    );
    sandbox.write(
        "study/c.yaml",
        sandbox.read("study/c.yaml").replace("records: normal", "records: [normal, slow, fast]"),
    );
    std::fs::create_dir(sandbox.path("home")).unwrap();
    for expected in ["ran 3 times", "ran 0 times"] {
        let mut command = sandbox.command("run study/c.yaml --jobs 3 --out out");
        command.env("HOME", sandbox.path("home")).env_remove("XDG_CACHE_HOME").env_remove("MPLCONFIGDIR");
        let ran = crate::support::finish(&mut command);
        assert!(ran.code == 0 && ran.stderr.contains(expected), "{}", ran.stderr);
    }
}

#[test]
#[ignore = "needs Python"]
fn a_function_can_take_all_leads() {
    let sandbox = with_script(
        "def detect(signal, fs, k):\n    assert signal.shape == (43200, 2) and (signal[:, 0] != signal[:, 1]).any()\n    \
         return [int(signal[:300, 0].argmax())]\ndetect.combines_leads = True",
    );
    sandbox
        .write("study/c.yaml", sandbox.read("study/c.yaml").replace("records: normal", "records: normal, leads: all"));
    sandbox.run("run study/c.yaml --out out");
    let results = sandbox.rows("out/results.csv");
    assert_eq!((results.len(), results[0].text("lead"), results[0].number("tp")), (1, "all", 1.0));
}

#[cfg(unix)]
#[test]
#[ignore = "needs Python"]
fn a_forked_child_that_returns_too_gives_no_answer() {
    let sandbox = with_script(
        "import os\ndef detect(signal, fs, k):\n    if os.fork() == 0:\n        return [999]\n    os.wait()\n    return [162]",
    );
    sandbox.write("study/c.yaml", sandbox.read("study/c.yaml") + "\nnoise: [{kind: white, snr_db: [30, 24]}]");
    sandbox.run("run study/c.yaml --jobs 1 --out out");
    assert!(sandbox.rows("out/results.csv").iter().all(|row| (row.number("tp"), row.number("fp")) == (1.0, 0.0)));
}
