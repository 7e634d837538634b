//! A setting gives a warning if and only if it has no effect.
//!
//! Each parameter is tried on each preset, and on the default with each of its switches thrown.

mod signals;

use std::cell::OnceCell;

use qrsbench_api::{Algorithm, Beat, Detector, ParamInfo, Parameters, Trace, Waves};

use self::signals::Recording;

type Settings = Vec<(String, String)>;

fn output(detector: &impl Detector, recording: &Recording) -> (Vec<Beat>, Option<Vec<Waves>>) {
    let leads = recording.leads();
    match detector.as_delineator() {
        Some(delineator) => (Vec::new(), Some(delineator.delineate(leads[0], &mut Trace::off()).unwrap())),
        None => (detector.detect_leads(&leads, &mut Trace::off()).unwrap(), None),
    }
}

/// The values to try: each choice, or a number's limits and some values between them.
fn values(param: &ParamInfo) -> Vec<String> {
    if param.is_path {
        return vec!["no-such-file".to_owned()];
    }
    let Some((low, high)) = param.allowed.split_once(" to ") else {
        return param.allowed.split(" or ").map(str::to_owned).collect();
    };
    let [low, high] = [low, high].map(|limit| limit.parse::<f64>().unwrap());
    let between = [0.003, 0.1, 0.5].map(|share| low + share * (high - low));
    let between = between.map(|value| if high - low >= 2.0 { value.round() } else { value });
    [high, low].into_iter().chain(between).map(|value| value.to_string()).collect()
}

/// Each preset, and the default with one choice changed or one number at 0.
fn starting_points<A: Algorithm>() -> Vec<(Settings, A::Params)> {
    let mut points = vec![(Vec::new(), A::Params::default())];
    for preset in A::presets() {
        points.push((vec![("preset".to_owned(), preset.name.to_owned())], preset.params));
    }
    for param in A::Params::default().describe().into_iter().filter(|param| !param.is_path) {
        let is_switch =
            |value: &String| *value != param.value && value.parse::<f64>().ok().is_none_or(|number| number == 0.0);
        for value in values(&param).into_iter().filter(is_switch) {
            let mut params = A::Params::default();
            params.set(param.name, &value).unwrap();
            let settings = vec![(param.name.to_owned(), value)];
            if A::from_settings(&settings).is_ok() {
                points.push((settings, params));
            }
        }
    }
    points
}

/// The settings that give a warning although they have an effect, or none although they have none.
fn wrong_verdicts<A: Algorithm>() -> Vec<String> {
    let recordings = signals::all();
    let mut wrong = Vec::new();
    for (settings, start) in starting_points::<A>() {
        let unchanged = A::new(start.clone()).unwrap();
        let expected: Vec<_> = recordings.iter().map(|_| OnceCell::new()).collect();
        let differs = |changed: &A, index: usize| {
            let expected = expected[index].get_or_init(|| output(&unchanged, &recordings[index]));
            output(changed, &recordings[index]) != *expected
        };
        for param in start.describe() {
            let mut with_param = settings.clone();
            with_param.push((param.name.to_owned(), param.value.clone()));
            let is_warned_of = A::idle_settings(&with_param).len() > A::idle_settings(&settings).len();
            // Finding an effect ends the search, but finding none takes every recording that is tried.
            let tried = if is_warned_of { signals::KINDS } else { recordings.len() };
            let has_effect = |value: &String| {
                let mut params = start.clone();
                params.set(param.name, value).unwrap();
                match A::new(params) {
                    Ok(changed) => (0..tried).any(|index| differs(&changed, index)),
                    // A file that cannot be opened was at least asked for.
                    Err(_) => param.is_path,
                }
            };
            if is_warned_of == values(&param).iter().filter(|&value| *value != param.value).any(has_effect) {
                let verdict = if is_warned_of {
                    "gives a warning, but has an effect"
                } else {
                    "gives no warning, but does nothing"
                };
                wrong.push(format!("{} with {settings:?}: `{}` {verdict}", A::NAME, param.name));
            }
        }
    }
    wrong
}

fn assert_warns_of_exactly_the_idle<A: Algorithm>() {
    let wrong = wrong_verdicts::<A>();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn pan_tompkins() {
    assert_warns_of_exactly_the_idle::<qrsbench_pan_tompkins::PanTompkins>();
}

#[test]
fn chen() {
    assert_warns_of_exactly_the_idle::<qrsbench_chen::Chen>();
}

#[test]
fn laguna_thakor() {
    assert_warns_of_exactly_the_idle::<qrsbench_laguna_thakor::LagunaThakor>();
}

#[test]
fn wavelet() {
    assert_warns_of_exactly_the_idle::<qrsbench_wavelet::Wavelet>();
}

#[test]
fn neural() {
    assert_warns_of_exactly_the_idle::<qrsbench_neural::Neural>();
}
