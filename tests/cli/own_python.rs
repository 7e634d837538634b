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
        assert!(
            find(&sandbox.rows(&format!("{config}/summary.csv")), &[("detector", detector), ("noise", "none")])
                .number("f1")
                > 90.0
        );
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
        ("import no_such_library", "No module named 'no_such_library'"),
        ("def other(): pass", "has no function `detect`"),
        ("def detect(signal, fs, k):\n    pass", "but got NoneType"),
        ("def detect(signal, fs, k):\n    return [0.45]", "not seconds"),
        ("import os\ndef detect(signal, fs, k):\n    print('last words', flush=True)\n    os.abort()", "last words"),
    ];
    for (script, cause) in cases {
        let said = with_script(script).exits(1, "run study/c.yaml").stderr;
        assert!(said.contains(cause), "{said}");
    }
}
