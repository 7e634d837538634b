//! Training, which needs `--features torch`.

mod support;

use support::Sandbox;

#[cfg(not(feature = "torch"))]
#[test]
fn without_libtorch_train_says_how_to_get_it() {
    let sandbox = Sandbox::new();
    sandbox.refuses("train", &["--features torch"]);
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
}

#[cfg(feature = "torch")]
#[test]
fn libtorch_and_our_forward_pass_agree_on_the_embedded_networks() {
    use qrsbench_network::{Network, Planes};
    let ecg = qrsbench::records::synthetic::Recipe::default().generate().samples;
    for file in ["neural/weights/neural", "robust/weights/first", "robust/weights/second", "robust/weights/waves"] {
        let network =
            Network::from_bytes(&std::fs::read(support::in_repository(&format!("detectors/{file}.weights"))).unwrap())
                .unwrap();
        let mut input = Planes::scratch(network.layers[0].shape.inputs, 1001);
        (0..input.channels())
            .for_each(|channel| input.channel_mut(channel).copy_from_slice(&ecg[3 * channel..][..1001]));
        let (theirs, ours) = (qrsbench_train::torch_forward(&network.layers, &input).unwrap(), network.forward(input));
        assert_eq!(theirs.len(), 1001 * ours.channels());
        assert!(ours.channel(0).iter().zip(&theirs).all(|(a, b)| (a - b).abs() < 1e-4 * (1.0 + b.abs())), "{file}");
    }
}

#[cfg(feature = "torch")]
#[test]
#[ignore = "needs fetched databases"]
fn a_short_training_is_seeded_and_gives_weights_that_work() {
    let sandbox = Sandbox::with_real_data();
    for (detector, settings) in [("neural", ""), ("robust", ",doubt=0")] {
        sandbox.write(
            "t.yaml",
            format!("{{detector: {detector}, steps: 400, batch: 8, datasets: [{{name: ludb, leads: ii}}]}}"),
        );
        let log = sandbox.run(&format!("train t.yaml --out {detector}.weights")).stderr;
        let losses: Vec<f64> = log.lines().filter_map(|line| line.split("mean loss ").nth(1)?.parse().ok()).collect();
        assert!(losses[losses.len() - 1] < 0.8 * losses[0], "{losses:?}");
        sandbox.run(&format!("train t.yaml --out {detector}.again"));
        let [first, again] =
            ["weights", "again"].map(|ending| std::fs::read(sandbox.path(&format!("{detector}.{ending}"))).unwrap());
        assert!(first == again);

        let datasets = "[{name: mitdb, records: [100, 103]}, {name: ludb, records: 1}]";
        sandbox
            .write(
                "c.yaml",
                format!("{{datasets: {datasets}, detectors: '{detector}[weights={detector}.weights{settings}]'}}"),
            )
            .run("run c.yaml --out out");
        let summary = sandbox.rows("out/summary.csv");
        assert!(summary[0].number("f1") > 99.0, "{detector}: {}", summary[0].text("f1"));
        assert_eq!([0, 1].map(|row| summary[row].number("trained_records")), [0.0, 1.0]);
    }
}

#[cfg(feature = "torch")]
#[test]
#[ignore = "needs fetched databases"]
fn a_short_training_gives_a_wave_network_that_works() {
    let sandbox = Sandbox::with_real_data();
    let keys = "detector: robust, marks: waves, steps: 250, batch: 8";
    sandbox.write("t.yaml", format!("{{{keys}, datasets: [{{name: ludb, leads: ii, exclude: '*7'}}]}}"));
    sandbox.run("train t.yaml --out waves.weights");
    let config =
        "{datasets: [{name: ludb, leads: ii, records: '*7'}], detectors: 'robust[wave_weights=waves.weights]'}";
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    let waves = sandbox.rows("out/wave-summary.csv");
    let onset = support::find(&waves, &[("point", "qrs_on")]);
    assert!(onset.number("se") > 98.0 && onset.number("sd_ms") < 16.0);

    sandbox.write("t.yaml", format!("{{{keys}, datasets: [{{name: mitdb, records: 100}}]}}"));
    sandbox.refuses("train t.yaml --out none.weights", &["mitdb has no marks of waves"]);
}
