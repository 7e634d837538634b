//! The hard-signal suite, on detectors with a known fault.

use qrsbench::api::{Algorithm, Beat, DetectError, Detector, Millis, ParamError, Signal, Trace, parameters};
use qrsbench::experiment::config::{DetectorSetup, Reach};
use qrsbench::experiment::contender::Builder;

parameters! {
    struct Delay {
        /// How late the marks are
        delay_ms: Millis = Millis(0.0), 0 to 1000;
    }
}

struct Late {
    delay: Millis,
    inner: Box<dyn Detector>,
}

impl Detector for Late {
    fn detect(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        let late =
            self.inner.detect(signal, trace)?.into_iter().map(|beat| beat.sample + signal.fs.samples(self.delay));
        Ok(late.filter(|&sample| sample < signal.len()).map(|sample| Beat { sample }).collect())
    }
}

impl Algorithm for Late {
    type Params = Delay;
    const NAME: &'static str = "late";
    const SUMMARY: &'static str = "";

    fn new(params: Delay) -> Result<Self, ParamError> {
        Ok(Self {
            delay: params.delay_ms,
            inner: qrsbench::builtin().build(&"chen".parse().unwrap(), "".as_ref()).unwrap(),
        })
    }
}

#[test]
fn a_constant_delay_fails_one_case_only() {
    let registry = qrsbench::builtin().with::<Late>();
    for delay in [17, 100] {
        let config = DetectorSetup::new(format!("late[delay_ms={delay}]").parse().unwrap(), Reach::Name);
        let contender = Builder::new(&registry, "".as_ref()).start(&config).unwrap();
        let faults: Vec<_> = qrsbench::experiment::check::run(&contender)
            .filter_map(|verdict| Some((verdict.case, verdict.fault?)))
            .collect();
        assert!(
            faults.len() == 1 && faults[0].0 == "clean" && faults[0].1.contains(&format!("{delay} ms late")),
            "{faults:?}"
        );
    }
}

#[test]
fn every_case_that_is_named_opens_in_the_viewer() {
    let sandbox = crate::support::Sandbox::new();
    let registry = qrsbench::builtin();
    let chen = DetectorSetup::new("chen".parse().unwrap(), Reach::Name);
    for verdict in qrsbench::experiment::check::run(&Builder::new(&registry, "".as_ref()).start(&chen).unwrap()) {
        sandbox.run(&format!("inspect check:{} -d chen --out page.html", verdict.case));
    }
}
