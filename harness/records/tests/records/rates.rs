//! A time column against a stated rate, and in a unit that it does not name.

use qrsbench_api::Hertz;
use qrsbench_records::Source;
use qrsbench_records::synthetic::Recipe;
use qrsbench_records::text::TextOptions;

use crate::devices::{FS, ROWS, assert_is_ecg, lines, name_of_ecg, read};
use crate::{folder, read_all, refusal};

/// The time of a row, off by up to `share` of a step.
fn unsteady(row: usize, fs: f64, share: f64) -> f64 {
    (row as f64 + share * (row * row * 31 % 101) as f64 / 101.0) / fs
}

#[test]
fn steady_stamps_go_before_a_stated_rate_and_the_users_rate_before_both() {
    for (stated, heading) in [(": ~360 Hz", ""), (",300", ""), (": 1000 Hz", "time_s,ecg\n"), (": 240 Hz", "t,ecg\n")] {
        let rows = lines(|row, x| format!("{:.6},{x}", unsteady(row, FS, 0.3)));
        let text = format!("# Sample rate{stated}\n{heading}{rows}");
        name_of_ecg(&text, None);
        assert_eq!(read(&text, Some(280.0)).info.fs, Hertz(280.0));
        let (_folder, path) = folder(&[("r.txt", text.as_bytes())]);
        let notes = Source::open(&path, &Default::default()).unwrap().notes.concat();
        assert!(notes.contains("the time stamps are steady and go before it"), "{notes}");
    }
}

#[test]
fn a_stated_rate_stands_beside_stamps_that_are_near_to_it_in_bursts_or_in_minutes() {
    let times: [fn(usize) -> f64; 3] =
        [|row| unsteady(row, 249.0, 0.3), |row| (row / 4 * 4) as f64 / 180.0, |row| row as f64 / FS / 60.0];
    for time in times {
        name_of_ecg(
            &format!("# Sample rate: 250 Hz\nt,ecg\n{}", lines(|row, x| format!("{:.8},{x}", time(row)))),
            None,
        );
    }
}

fn ecg_at(fs: f64, seconds: f64, time: impl Fn(usize) -> f64) -> String {
    let samples = Recipe { fs: Hertz(fs), seconds, ..Recipe::default() }.generate().samples;
    samples.iter().enumerate().map(|(row, mv)| format!("{:.5},{mv:.3}\n", time(row))).collect()
}

#[test]
fn a_slow_log_is_not_read_as_a_thousand_times_faster() {
    for (fs, seconds, per_second, share) in
        [(18.0, 100.0, 1.0, 0.6), (10.0, 3000.0, 1.0, 0.0), (20.0, 60.0, 1e3, 0.0), (35.0, 60.0, 1.0, 0.0)]
    {
        let text = ecg_at(fs, seconds, |row| per_second * unsteady(row, fs, share));
        let (_folder, path) = folder(&[("r.csv", text.as_bytes())]);
        let message = refusal(&path);
        assert!(message.contains(&format!("gives {fs} Hz")) && message.contains("too slow"), "{message}");
    }
    for fs in [2000.0, 10_000.0] {
        assert_eq!(read(&ecg_at(fs, 4.0, |row| 1e3 * row as f64 / fs), None).info.fs, Hertz(fs));
    }
}

#[test]
fn a_row_of_zeros_is_no_time_stamp() {
    let row = |row: usize, x: f64| match row {
        0 => "0.0,0.0,0.0,0.0".to_owned(),
        _ => format!(
            "{}, {x:.1}, {}, 10:11:{:06.3}",
            (row - 1) % 256,
            1_709_547_072_000 + row / 3 * 12,
            (row / 3) as f64 * 0.012
        ),
    };
    let text = format!("%OpenBCI Raw EEG Data\n%Number of channels = 1\n%Sample Rate = 250 Hz\n{}", lines(row));
    assert_is_ecg(&read(&text, None), |row| row == 0);
}

#[test]
fn the_limit_on_gaps_holds_for_each_lead() {
    let with_pause = |seconds: usize| {
        let row =
            |row: usize, x: f64| format!("{}{}", 4 * row + row / 2500 * 1000 * seconds, format!(",{x}").repeat(12));
        folder(&[("r.csv", format!("time_ms,I,II,III,aVR,aVL,aVF,V1,V2,V3,V4,V5,V6\n{}", lines(row)).as_bytes())])
    };
    let (_folder, path) = with_pause(18_000);
    let source = Source::open(&path, &Default::default()).unwrap();
    assert_eq!(source.read::<f32>(&[1]).unwrap().leads[0].samples.len(), ROWS + 18_000 * 250);
    let (_folder, path) = with_pause(300_000);
    assert!(read_all(&path, &TextOptions::default()).unwrap_err().problem.contains("over the limit"));
}
