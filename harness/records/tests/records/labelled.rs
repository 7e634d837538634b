//! Files in which the lines of several signals take turns.

use qrsbench_api::Hertz;
use qrsbench_records::text::TextOptions;

use crate::devices::{FS, ecg, lines, list, name_of_ecg, pulse};
use crate::{folder, read_all};

/// A line for each packet of 50 samples, from its number and its list.
fn packets(line: impl Fn(usize, &str) -> String) -> String {
    ecg().chunks(50).enumerate().map(|(index, packet)| line(index, &list(packet, ", ")) + "\n").collect()
}

#[test]
fn the_packets_of_other_signals_are_left_out() {
    const OTHER: &str = "7, 8, 9, 8, 7";
    let now_and_then =
        |index: usize| if index.is_multiple_of(5) { format!("\nmotion: [{OTHER}]") } else { String::new() };
    for (text, name) in [
        (packets(|_, ecg| format!("ACC_X: [{OTHER}]\nECG: [{ecg}]\nACC_Y: [{OTHER}]")), "ECG"),
        (packets(|_, ecg| format!("ECG: {ecg}\nACC: {OTHER}")), "ECG"),
        (packets(|index, ecg| format!("ECG {index}: [{ecg}]\nPPG {index}: [{ecg}, {OTHER}]")), "ECG"),
        (packets(|index, ecg| format!("exg: [{ecg}]{}", now_and_then(index))), "exg"),
        (packets(|_, ecg| format!("Channel 1: [{OTHER}]\nChannel 2: [{ecg}]")), "Channel 2"),
        (packets(|index, ecg| format!("{0},acc,\"[{OTHER}]\"\n{0},ecg,\"[{ecg}]\"", 200 * index)), "ecg"),
    ] {
        assert_eq!(name_of_ecg(&text, Some(FS)), name);
    }
}

#[test]
fn labels_that_number_the_packets_or_name_their_phase_do_not_split_them() {
    name_of_ecg(&packets(|index, ecg| format!("Packet {index}: [{ecg}]")), Some(FS));
    name_of_ecg(&packets(|index, ecg| format!("{},\"[{ecg}]\"", if index < 40 { "rest" } else { "walk" })), Some(FS));
}

#[test]
fn single_values_are_told_apart_by_their_labels() {
    let rate = |row: usize| if row % 700 == 699 { "\nBPM: 72" } else { "" };
    for (text, name) in [
        (lines(|row, x| format!(">ppg:{}\n>ecg:{x}", pulse(row))), "ecg"),
        (lines(|row, x| format!("ax:1,ay:{row},az:3\nECG: {x}")), "ECG"),
        (lines(|row, x| format!("signal:{x}{}", rate(row))), "signal"),
        (lines(|row, x| format!("A0:{}\nA1:{x}", pulse(row))), "A1"),
        (lines(|row, x| format!("a,{}\nb,{x}", pulse(row))), "b"),
    ] {
        assert_eq!(name_of_ecg(&text, Some(FS)), name);
    }
    name_of_ecg(&lines(|row, x| format!("{}:{x}", if row == 0 { "cg" } else { "ecg" })), Some(FS));
}

#[test]
fn each_labelled_lead_can_be_chosen() {
    for text in [packets(|_, ecg| format!("I: [{ecg}]\nII: [{ecg}]")), lines(|_, x| format!("I:{x}\nII:{x}"))] {
        let (_folder, path) = folder(&[("r.txt", text.as_bytes())]);
        let record = read_all(&path, &TextOptions { fs: Some(Hertz(FS)), ..Default::default() }).unwrap();
        let leads: Vec<_> = record.leads.into_iter().map(|lead| (lead.info.name, lead.samples)).collect();
        assert_eq!(leads, [("I".to_owned(), ecg()), ("II".to_owned(), ecg())]);
    }
}
