//! Spreadsheets, gzip, the limits on both, and formats that are not read.

use proptest::collection::vec;
use proptest::prelude::*;
use qrsbench_api::Hertz;
use qrsbench_records::limits;

use crate::devices::FS;
use crate::{folder, gzip, read_all, refusal, seeded, zip};

/// A title, an empty row, and then times and `samples` from the second column on.
pub fn sheet(samples: &[f64]) -> String {
    let text = |place: &str, text: &str| format!(r#"<c r="{place}" t="inlineStr"><is><t>{text}</t></is></c>"#);
    let mut rows = format!(
        r#"<row r="1">{}</row><row r="3">{}{}</row>"#,
        text("A1", "Rest"),
        text("B3", "time"),
        text("C3", "ECG (mV)")
    );
    for (index, sample) in samples.iter().enumerate() {
        let (row, time) = (index + 4, index as f64 / FS);
        rows += &format!(r#"<row r="{row}"><c r="B{row}"><v>{time}</v></c><c r="C{row}"><v>{sample}</v></c></row>"#);
    }
    format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")
}

/// A workbook with an empty sheet, and then `sheet`.
pub fn xlsx(sheet: &[u8]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{KINDS}/{kind}" Target="{target}"/>"#)
    };
    let root = format!("<Relationships>{}</Relationships>", link("w", "officeDocument", "xl/workbook.xml"));
    let links = [link("a", "worksheet", "worksheets/a.xml"), link("b", "worksheet", "worksheets/b.xml")].concat();
    let sheets =
        r#"<sheets><sheet name="notes" sheetId="1" r:id="a"/><sheet name="data" sheetId="2" r:id="b"/></sheets>"#;
    zip(&[
        ("_rels/.rels", root.as_bytes()),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{KINDS}">{sheets}</workbook>"#).as_bytes()),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>").as_bytes()),
        ("xl/worksheets/a.xml", b"<worksheet><sheetData></sheetData></worksheet>"),
        ("xl/worksheets/b.xml", sheet),
    ])
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_spreadsheet_and_gzip_round_trip(samples in vec(-9.0..9.0f64, 40..400)) {
        let rows: Vec<String> = samples.iter().enumerate().map(|(row, value)| format!("{},{value}\n", row as f64 / FS)).collect();
        // Two packed files, one after the other, are one gzip file.
        let packed = [gzip(b"time,ECG (mV)\n"), gzip(rows.concat().as_bytes())].concat();
        let padded = [&packed[..], &[0; 20_000]].concat();
        for (name, bytes) in [("r.xlsx", xlsx(sheet(&samples).as_bytes())), ("r.csv.gz", packed), ("r.csv.gz", padded)] {
            let (_folder, path) = folder(&[(name, &bytes)]);
            let record = read_all(&path, &Default::default()).unwrap();
            let lead = &record.leads[0];
            prop_assert_eq!((lead.info.fs, &lead.info.name[..], &lead.samples), (Hertz(FS), "ECG", &samples));
            prop_assert_eq!(&record.files[0].sha256, &qrsbench_records::files::sha256(&bytes));
        }
    }
}

#[test]
fn a_small_file_may_not_unpack_without_end_nor_a_line_go_on() {
    let megabytes =
        |start: &[u8], filler: u8, count: usize| [gzip(start), gzip(&vec![filler; 1 << 20]).repeat(count)].concat();
    let limit = (limits::SMALL_UNPACKED_BYTES >> 20) as usize;
    let whole = gzip(&b"1\n2\n".repeat(900));
    for (name, bytes, cause) in [
        ("r.npy.gz", megabytes(b"\x93NUMPY", 0, limit + 1), "when it is unpacked"),
        ("r.csv.gz", megabytes(b"1,", b'1', 200), "a line of more than 64 MiB"),
        ("r.csv.gz", whole[..whole.len() - 12].to_vec(), "truncated gzip"),
    ] {
        let (_folder, path) = folder(&[(name, &bytes)]);
        assert!(refusal(&path).contains(cause), "{}", refusal(&path));
    }
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_to_convert_it() {
    let at = |offset: usize, mark: &[u8]| [&vec![1; offset], mark, &[0; 200]].concat();
    let xml = |root: &str| format!("<?xml version=\"1.0\"?>\n<{root}>\n1 2 3\n4 5 6\n</{root}>").into_bytes();
    for (name, bytes, format, advice) in [
        ("r", at(128, b"DICM"), "DICOM", "pydicom"),
        ("r.ecg", at(16, b"SCPECG"), "SCP", "EDF"),
        ("r.ecg", at(0, b"ISHNE1.0"), "ISHNE", "EDF"),
        ("r.hd", at(0, b"\x89HDF\r\n"), "HDF5", "h5py"),
        (
            "r.mat",
            [format!("{:124}\0\x02IM", "MATLAB 7.3 MAT-file").into_bytes(), at(384, b"\x89HDF")].concat(),
            "MATLAB 7.3",
            "-v7",
        ),
        ("r.vhdr", "\u{feff}Brain Vision Data Exchange Header File Version 1.0\n".into(), "BrainVision", "read_raw"),
        ("r.mat", at(0, b"Octave-1-L"), "Octave", "-v7"),
        ("r.eeg", at(0, b""), "BrainVision", ".vhdr"),
        ("r.fif.gz", gzip(&at(0, b"\0\0\0\x64\0\0\0\x1F\0\0\0\x14")), "FIF", "read_raw"),
        ("r.fdt", at(0, b""), "EEGLAB", ".set"),
        ("r.acq", at(0, b""), ".acq", "text"),
        ("r.xls", at(0, b"\xD0\xCF\x11\xE0"), ".xls", ".xlsx"),
        ("r.zip", zip(&[("a.csv", b"1")]), "zip archive", "unpack"),
        ("r.xml", xml("AnnotatedECG"), "HL7 aECG", "EDF"),
        ("r.txt", xml("RestingECG"), "MUSE", "CSV"),
        ("r.csv", xml("other"), "XML", "CSV"),
        ("r.json", b"{\"ecg\": [1, 2, 3, 4, 5]}".to_vec(), "JSON", "CSV"),
    ] {
        let (_folder, path) = folder(&[(name, &bytes)]);
        let message = refusal(&path);
        assert!(message.contains(format) && message.contains(advice), "{message}");
    }
}
