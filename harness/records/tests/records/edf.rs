use qrsbench_api::Hertz;
use qrsbench_records::{LeadChoice, Marks, Source};

use crate::{folder, values};

/// An EDF+ file of two half-second blocks: breathing at 2 Hz, an ECG at 8 Hz, and annotations.
pub fn file(kind: &str, blocks: &str, second_start: &str) -> Vec<u8> {
    let first = "+0\x14\x14\0+0.25\x14N\x14\0+0.3\x14Lights off\x14\0";
    with_annotations(kind, blocks, [first, &format!("+{second_start}\x14\x14\0+0.75\x150.1\x14PVC\x14\0")])
}

fn with_annotations(kind: &str, blocks: &str, lists: [&str; 2]) -> Vec<u8> {
    let padded =
        |fields: &[(&str, usize)]| fields.iter().map(|(text, width)| format!("{text:width$}")).collect::<String>();
    let fixed =
        [("0", 8), ("", 160), ("01.01.0100.00.00", 16), ("1024", 8), (kind, 44), (blocks, 8), ("0.5", 8), ("3", 4)];
    let per_channel = [
        (["Resp", "ECG V2", "EDF Annotations"], 16),
        (["", "", ""], 80),
        (["", "uV", ""], 8),
        (["0", "-1000", "-1"], 8),
        (["1", "3000", "1"], 8),
        (["0", "-100", "-32768"], 8),
        (["10", "100", "32767"], 8),
        (["", "", ""], 80),
        (["1", "4", "20"], 8),
        (["", "", ""], 32),
    ];
    let channels: String = per_channel.iter().map(|(texts, width)| padded(&texts.map(|text| (text, *width)))).collect();
    let mut bytes = (padded(&fixed) + &channels).into_bytes();
    for (block, list) in (0i16..).zip(lists) {
        bytes.extend([5, 0, 1, 2, 10 * block].into_iter().flat_map(i16::to_le_bytes));
        bytes.extend(format!("{list:\0<40}").into_bytes());
    }
    bytes
}

#[test]
fn the_ecg_is_found_by_its_label_with_its_own_rate_and_marks() {
    for blocks in ["2", "-1"] {
        let (_folder, path) = folder(&[("r.EDF", &file("EDF+C", blocks, "0.5"))]);
        let source = Source::open(&path, &Default::default()).unwrap();
        assert_eq!(source.leads().iter().map(|lead| lead.fs).collect::<Vec<_>>(), [Hertz(2.0), Hertz(8.0)]);
        assert_eq!(
            [LeadChoice::Default, LeadChoice::All, "v2".into()].map(|choice| source.select(&choice).unwrap()),
            [[1]; 3]
        );
        assert_eq!(
            values(&source.read(&[1]).unwrap())[0],
            [1000., 1020., 1040., 1000., 1000., 1020., 1040., 1200.].map(Some)
        );
        let marks = source.own_marks(&source.leads()[1]).unwrap().unwrap();
        assert_eq!(marks.beats().map(|beat| (beat.sample, beat.symbol)).collect::<Vec<_>>(), [(2, 'N'), (6, 'V')]);
    }
}

#[test]
fn time_between_blocks_is_a_gap_and_a_short_file_is_an_error() {
    let (_folder, path) = folder(&[("r.edf", &file("EDF+D", "2", "1.5")), ("short.edf", &file("EDF+C", "3", "0.5"))]);
    let record = Source::open(&path, &Default::default()).unwrap().read(&[0]).unwrap();
    assert_eq!(values(&record)[0], [Some(0.5), None, None, Some(0.5)]);
    let message = Source::open(&path.with_file_name("short.edf"), &Default::default()).err().unwrap().to_string();
    assert!(message.contains("short.edf: is truncated: it holds 2 of its 3"), "{message}");
}

fn beats_in(name: &str, content: &[u8]) -> Vec<usize> {
    let (_folder, path) = folder(&[(name, content)]);
    Marks::read(&path, Hertz(8.0), Hertz(8.0)).unwrap().detections()
}

#[test]
fn text_in_the_first_time_keeping_list_does_not_move_the_marks() {
    let lists = ["+0.5\x14\x14Recording starts\x14\0+0.75\x14N\x14\0", "+1\x14\x14\0+1.25\x14N\x14\0"];
    assert_eq!(beats_in("r.edf", &with_annotations("EDF+C", "2", lists)), [2, 6]);
}

#[test]
fn a_sleep_stage_is_not_a_beat_but_an_r_peak_is() {
    let beats = |list: &str| beats_in("r.edf", &with_annotations("EDF+C", "2", ["+0\x14\x14\0", list]));
    assert_eq!(beats("+30\x1530\x14R\x14\0"), [0usize; 0]);
    assert_eq!(beats("+0\x14W\x14\0+30\x14R\x14\0+60\x14R\x14\0"), [0usize; 0]);
    assert_eq!(beats("+0\x14W\x14\0+1\x14R\x14\0+2\x14R\x14\0"), [8, 16]);
    assert_eq!(beats_in("stages.csv", b"time_s,label\n0,W\n30,N2\n60,R\n90,R\n"), [0usize; 0]);
}

#[test]
fn a_cut_last_record_is_left_out_with_a_warning() {
    for blocks in ["2", "-1"] {
        let whole = file("EDF+C", blocks, "0.5");
        let (_folder, path) = folder(&[("r.edf", &whole[..whole.len() - 7])]);
        let record = Source::open(&path, &Default::default()).unwrap().read(&[1]).unwrap();
        assert_eq!(values(&record)[0], [1000., 1020., 1040., 1000.].map(Some));
        assert!(record.warnings[0].contains("only 1 of its 2 data records"), "{:?}", record.warnings);
    }
}

/// A BDF file of one channel, with one data record of a second.
pub fn bdf(stored: &[i32]) -> Vec<u8> {
    let count = stored.len().to_string();
    let fields = [
        ("BIOSEMI", 167),
        ("01.01.0100.00.00512", 24),
        ("24BIT", 44),
        ("1", 8),
        ("1", 8),
        ("1", 4),
        ("ECG", 96),
        ("uV", 8),
        ("-8388608", 8),
        ("8388607", 8),
        ("-8388608", 8),
        ("8388607", 88),
        (&count, 40),
    ];
    let header: String = fields.iter().map(|(text, width)| format!("{text:width$}")).collect();
    let samples = stored.iter().flat_map(|value| value.to_le_bytes().into_iter().take(3));
    [0xFF].into_iter().chain(header.bytes()).chain(samples).collect()
}

#[test]
fn bdf_has_three_bytes_a_sample_whatever_it_is_called_or_packed_in() {
    let stored = [-8_388_608, -1, 70_000, 8_388_607];
    for (name, bytes) in [("r.bdf", bdf(&stored)), ("r.raw", bdf(&stored)), ("r.bdf.gz", crate::gzip(&bdf(&stored)))] {
        let (_folder, path) = folder(&[(name, &bytes)]);
        let record = crate::read_all(&path, &Default::default()).unwrap();
        assert_eq!((record.leads[0].info.fs, &record.leads[0].samples), (Hertz(4.0), &stored.map(f64::from).to_vec()));
    }
}

#[test]
fn any_text_may_stand_in_the_place_of_the_version() {
    for (name, original) in [("r.edf", file("EDF+C", "2", "0.5")), ("r.bdf", bdf(&[1, 2, 3, 4]))] {
        let dated = [b"20240304", &original[8..]].concat();
        let [original, dated] = [original, dated].map(|bytes| {
            let (_folder, path) = folder(&[(name, &bytes)]);
            crate::values(&crate::read_all(&path, &Default::default()).unwrap())
        });
        assert_eq!(original, dated);
    }
    let (_folder, path) = folder(&[("r.edf", &b"no header ".repeat(90))]);
    assert!(crate::refusal(&path).contains("does not start as an EDF"));
}
