//! The layouts of devices and loggers, each around one synthetic ECG.

use std::path::Path;

use qrsbench_api::Hertz;
use qrsbench_records::synthetic::Recipe;
use qrsbench_records::text::TextOptions;
use qrsbench_records::{Lead, LeadChoice, Source};

use crate::folder;

pub const FS: f64 = 250.0;
pub const ROWS: usize = 5000;

/// In whole µV, so that every layout can hold it exactly.
pub fn ecg() -> Vec<f64> {
    let recipe = Recipe { fs: Hertz(FS), seconds: ROWS as f64 / FS, ..Recipe::default() };
    recipe.generate().samples.iter().map(|&mv| (1000.0 * f64::from(mv)).round() + 0.0).collect()
}

/// A pulse wave: a quick rise and a slow fall.
pub fn pulse(row: usize) -> f64 {
    let since_beat = (row % 208) as f64 / FS / 0.08;
    (1000.0 * since_beat.powi(2) * (-since_beat).exp()).round()
}

/// A line for each sample, from its row and its value.
pub fn lines(line: impl Fn(usize, f64) -> String) -> String {
    ecg()
        .into_iter()
        .enumerate()
        .map(|(row, value)| line(row, value))
        .filter(|line| !line.is_empty())
        .map(|line| line + "\n")
        .collect()
}

pub fn default_lead(path: &Path, fs: Option<f64>) -> Lead<f64> {
    let source = Source::open(path, &TextOptions { fs: fs.map(Hertz), ..Default::default() }).unwrap();
    source.read(&source.select(&LeadChoice::Default).unwrap()).unwrap().leads.remove(0)
}

/// Checks that `lead` is the ECG at its rate, with gaps just where it `is_lost`.
#[track_caller]
pub fn assert_is_ecg(lead: &Lead<f64>, is_lost: impl Fn(usize) -> bool) {
    assert_eq!((lead.info.fs, lead.samples.len()), (Hertz(FS), ROWS), "{}", lead.info.name);
    for (row, (read, written)) in lead.samples.iter().zip(ecg()).enumerate() {
        assert!(
            if is_lost(row) { read.is_nan() } else { *read == written },
            "row {row} of `{}`: {read}",
            lead.info.name
        );
    }
}

pub fn read(text: &str, fs: Option<f64>) -> Lead<f64> {
    let (_folder, path) = folder(&[("r.txt", text.as_bytes())]);
    default_lead(&path, fs)
}

/// Checks that the default lead of `text` is the whole ECG, and returns its name.
#[track_caller]
pub fn name_of_ecg(text: &str, fs: Option<f64>) -> String {
    let lead = read(text, fs);
    assert_is_ecg(&lead, |_| false);
    lead.info.name
}

pub fn opensignals(sensors: &str, is_lost: fn(usize) -> bool) -> String {
    let columns = r#""column": ["nSeq", "I1", "A1", "A2"], "label": ["A1", "A2"]"#;
    let json = format!(r#"{{"00:01": {{"sampling rate": 250, {columns}, "sensor": {sensors}}}}}"#);
    let row = |row, x| {
        if is_lost(row) { String::new() } else { format!("{}\t{}\t{}\t{x}\t", row % 16, row / 900 % 2, pulse(row)) }
    };
    format!("# OpenSignals Text File Format\n# {json}\n# EndOfHeader\n{}", lines(row))
}

pub fn labchart(second_interval: &str) -> String {
    let header = |interval: &str, second: usize| {
        format!(
            "Interval=\t{interval} s\nExcelDateTime=\t4.3{second}e+004\t02/01/2020 03:04:{second}\nChannelTitle=\tPulse\tECG\nRange=\t10.0 V\t2.0 mV\n"
        )
    };
    let row = |row: usize, x| {
        let above = if row == 2000 { header(second_interval, 13) } else { String::new() };
        let comment = if row == 7 { "\t#* dose 5" } else { "" };
        let in_block = if row < 2000 { row } else { row - 2000 };
        format!("{above}{}\t{}\t{x}{comment}", in_block as f64 / FS, pulse(row))
    };
    header("0.004", 5) + &lines(row)
}

pub fn biopac() -> String {
    let header = "a.acq\n4 msec/sample\n2 channels\nPPG\nVolts\nECG100C\nmV\nmin\tCH1\tCH2\t\n\t5000\t5000\t\n";
    header.to_owned() + &lines(|row, x| format!("{:.4}\t{}\t{x}\t", row as f64 / FS / 60.0, pulse(row)))
}

#[test]
fn the_names_that_a_device_gives_choose_the_lead() {
    assert_eq!(name_of_ecg(&opensignals(r#"["BVP", "ECGBIT"]"#, |_| false), None), "A2");
    assert_eq!(name_of_ecg(&labchart("0.004"), None), "ECG");
    assert_eq!(name_of_ecg(&biopac(), None), "ECG100C");
    let shimmer = "Time_CAL,Accel_X,Accel_Y,ECG_Status1,ECG_LL-RA\nms,m/(s^2),m/(s^2),no_units,mV\n".to_owned();
    assert_eq!(name_of_ecg(&(shimmer + &lines(|row, x| format!("{},1,2,128,{x}", 4 * row))), None), "ECG_LL-RA");
}

#[test]
fn a_bids_table_is_described_beside_it_or_in_a_folder_above() {
    let table = lines(|row, x| format!("{}\t{x}", pulse(row)));
    let json = br#"{"SamplingFrequency": 250, "Columns": ["cardiac", "ecg"], "ecg": {"Units": "uV"}}"#;
    for sidecar in ["sub-1/sub-1_task-a_physio.json", "task-a_physio.json"] {
        let (_folder, path) =
            folder(&[("sub-1/sub-1_task-a_physio.tsv.gz", &crate::gzip(table.as_bytes())), (sidecar, json)]);
        let lead = default_lead(&path, None);
        assert_is_ecg(&lead, |_| false);
        assert_eq!([lead.info.name, lead.info.unit], ["ecg", "uV"]);
    }
}

#[test]
fn with_no_name_the_column_that_looks_like_an_ecg_is_taken() {
    assert_eq!(name_of_ecg(&opensignals(r#"["RAW", "RAW"]"#, |_| false), None), "A2");
    let noise = |row: usize| (row * row * 7919 + row.pow(3) % 1009) % 101;
    let others = |row: usize| format!("7,{},{},{},{}", row / 700 % 2, row / 16 % 50, pulse(row), noise(row));
    assert_eq!(name_of_ecg(&lines(|row, x| format!("{},{x},{}", others(row), 2.0 * x)), Some(FS)), "signal 5");
    assert_eq!(name_of_ecg(&("I,II\n".to_owned() + &lines(|_, x| format!("0,{x}"))), Some(FS)), "II");
}

#[test]
fn a_watch_is_read_in_any_language() {
    let headers = [
        ("Messrate,250 Hertz\n\nAbleitung,Ableitung I\nEinheit,µV", ",000"),
        ("Frequenza;250 hertz\n;\nDerivazione;I\nUnità;µV", ";000"),
        ("サンプルレート,250.000ヘルツ\n\nリード,リードI\n単位,µV", ".000"),
        ("Частота,\"250,000 герц\"\n\nОтведение,I\nЕдиница,мкВ", ",0"),
    ];
    for (header, decimals) in headers {
        let text = format!("N,A\nV,1.90\nG,\"Watch6,7\"\n{header}\n\n{}", lines(|_, x| format!("{x}{decimals}")));
        let lead = read(&text, None);
        assert_is_ecg(&lead, |_| false);
        assert_eq!(lead.info.millivolts_per_unit(), Some(1e-3));
    }
}

#[test]
fn a_rate_in_other_words_is_used_unless_one_is_given() {
    let text = format!("Tiefpass: 100 Hz\nAbtastrate: 250 Hz\n{}", lines(|_, x| x.to_string()));
    assert_eq!([None, Some(300.0)].map(|fs| read(&text, fs).info.fs.0), [FS, 300.0]);
}

/// The time at which the burst that holds `row` arrives, a little late by an amount that varies.
fn arrival(row: usize, burst: usize) -> f64 {
    1.6e9 + (row / burst + 1) as f64 * burst as f64 / FS + (row / burst * 37 % 11) as f64 * 0.002
}

#[test]
fn stamps_in_bursts_do_not_overrule_a_stated_or_given_rate() {
    let stamped = lines(|row, x| format!("{:.6},{x}", arrival(row, 122) + (row % 122) as f64 * 1.3e-5));
    name_of_ecg(&format!("# Sample Rate = 250 Hz\ntime_s,ecg\n{stamped}"), None);
    name_of_ecg(&format!("time_s,ecg\n{stamped}"), Some(FS));
    name_of_ecg(&format!("time_s,ecg\n{stamped}"), None);
    name_of_ecg(&lines(|row, x| format!("03:04:{:06.3} -> ecg:{x}", arrival(row, 8) - 1.6e9)), Some(FS));
}

#[test]
fn lost_packets_are_gaps() {
    let is_lost = |row: usize| (500..550).contains(&row) || (2000..2150).contains(&row);
    let packets = |line: &dyn Fn(usize, f64) -> String| {
        format!("timestamp,ecg\n{}", lines(|row, x| if is_lost(row) { String::new() } else { line(row, x) }))
    };
    let by_the_sensor = packets(&|row, x| format!("{},{x}", 599_616_000_000_000_000 + row as u64 / 50 * 200_000_000));
    let by_the_phone = packets(&|row, x| format!("{:.3},{x}", arrival(row, 50)));
    let on_first_rows = packets(&|row, x| if row % 50 == 0 { format!("{},{x}", 4 * row) } else { format!(",{x}") });
    for text in [by_the_sensor, by_the_phone, on_first_rows] {
        assert_is_ecg(&read(&text, None), is_lost);
    }
    let is_lost = |row: usize| (1003..1010).contains(&row);
    assert_is_ecg(&read(&opensignals(r#"["BVP", "ECG"]"#, is_lost), None), is_lost);
}

pub fn openbci(is_lost: fn(usize) -> bool) -> String {
    let row = |row: usize, x: f64| match row {
        0 => format!("0, 0.0, 0.0, 0.1, {:.3}", arrival(row, 122)),
        _ if is_lost(row) => String::new(),
        _ => format!("{}, -187500.02, {x:.1}, 0.1, {:.3}", row % 256, arrival(row, 122)),
    };
    format!("%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 250.0 Hz\n{}", lines(row))
}

#[test]
fn a_counter_and_the_stamps_together_measure_a_loss_longer_than_its_cycle() {
    let is_lost = |row: usize| row == 0 || (700..705).contains(&row) || (2440..3050).contains(&row);
    let lead = read(&openbci(is_lost), None);
    assert_is_ecg(&lead, is_lost);
    assert_eq!(lead.info.name, "EXG Channel 1");
}

#[test]
fn rows_may_be_ragged_cut_counted_or_in_blocks() {
    let timed = |row: usize, x: f64| format!("{},{x}", 5000 + 4 * row);
    let ragged = lines(|row, x| timed(row, x) + if row % 900 == 5 { ",70,start" } else { "" });
    name_of_ecg(&format!("time,ecg,hr,marker\n{ragged}"), None);
    name_of_ecg(&format!("time,ecg,hr,marker\n{ragged}").replace(',', ", "), None);
    name_of_ecg(&format!("ms,CH1\n,90000\n{}", lines(timed)), None);
    name_of_ecg(&format!("96,12\n{}250", lines(timed)), None);
    name_of_ecg(&format!("CH1,CH2\n5000,5000\n{}", lines(|row, x| format!("{},{x}", pulse(row)))), Some(FS));
    let block = |row: usize| {
        if row.is_multiple_of(1000) { format!("Block {}\ntime_s,ecg\n", row / 1000) } else { String::new() }
    };
    name_of_ecg(&lines(|row, x| format!("{}{},{x}", block(row), (row % 1000) as f64 / FS)), None);

    let counts = read(&format!("41\n{}", lines(|_, x| (x + 3000.0).to_string())), Some(FS));
    assert_eq!((counts.info.fs.0, counts.samples.len()), (FS, ROWS));
    let (_folder, path) = folder(&[("r.txt", labchart("0.001").as_bytes())]);
    assert!(crate::refusal(&path).contains("line 2005: this block has other settings"));
}

#[test]
fn a_leads_off_mark_is_a_missing_sample() {
    let is_off = |row: usize| (900..950).contains(&row);
    for (sample, mark) in [("X", "!"), ("X", "Leads off!"), ("T,X", "!"), ("T,X", "T,leads off")] {
        let line = |row: usize, x: f64| {
            if is_off(row) { mark } else { sample }
                .replace('T', &format!("{:.3}", row as f64 / FS))
                .replace('X', &x.to_string())
        };
        assert_is_ecg(&read(&lines(line), Some(FS)), is_off);
    }
}

pub fn list(values: &[f64], separator: &str) -> String {
    values.iter().map(f64::to_string).collect::<Vec<_>>().join(separator)
}

#[test]
fn samples_may_run_along_a_row_or_fill_a_cell() {
    let (ecg, pulses) = (ecg(), (0..ROWS).map(pulse).collect::<Vec<_>>());
    for text in [list(&ecg, " "), list(&ecg, ";"), format!("[{}]", list(&ecg, ", "))] {
        name_of_ecg(&text, Some(FS));
    }
    assert_eq!(
        name_of_ecg(&format!("pulse,{}\nLead II,{}\n", list(&pulses, ","), list(&ecg, ",")), Some(FS)),
        "Lead II"
    );
    assert_eq!(
        name_of_ecg(&format!("date,frequency,signal,note\n2020-01-02,250,\"[{}]\",\n", list(&ecg, ",")), None),
        "signal"
    );
    let packet = |(index, packet): (usize, &[f64])| format!("{},\"[{}]\"\n", 200 * index, list(packet, ", "));
    name_of_ecg(&format!("time_ms,samples\n{}", ecg.chunks(50).enumerate().map(packet).collect::<String>()), None);
}

#[test]
fn a_long_table_gives_the_rows_of_its_ecg() {
    let rate =
        |row: usize| if row.is_multiple_of(250) { format!("\n{},Heart Rate,70", 4 * row) } else { String::new() };
    let with_rates = lines(|row, x| format!("{},ECG,{x}{}", 4 * row, rate(row)));
    assert_eq!(name_of_ecg(&format!("time_ms,kind,value\n{with_rates}"), None), "ECG");
    let channels = lines(|row, x| format!("{0},a,{1}\n{0},b,{x}", 4 * row, pulse(row)));
    assert_eq!(name_of_ecg(&format!("time_ms,channel,value\n{channels}"), None), "b");
    let phases = lines(|row, x| format!("{},{},{x}", 4 * row, if row < 2000 { "rest" } else { "exercise" }));
    assert_eq!(name_of_ecg(&format!("time_ms,phase,value\n{phases}"), None), "value");
}

#[test]
fn a_file_longer_than_one_chunk_is_read_whole() {
    const ROWS: usize = 300_000;
    let row = |row: usize| format!("{},{:<60}\r\n", row as f64 / FS, row * 7619 % 1000);
    let lead = read(&format!("time_s,ecg µ\r\n{}", (0..ROWS).map(row).collect::<String>()), None);
    assert_eq!((lead.info.fs.0, lead.samples.len(), &lead.info.name[..]), (FS, ROWS, "ecg µ"));
    assert!(lead.samples.iter().enumerate().all(|(row, &value)| value == (row * 7619 % 1000) as f64));
}
