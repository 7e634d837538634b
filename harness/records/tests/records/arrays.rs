//! MATLAB and NumPy files, written here from their specifications.

use std::io::Write;

use proptest::collection::vec;
use proptest::prelude::*;
use qrsbench_api::Hertz;
use qrsbench_records::text::TextOptions;
use qrsbench_records::{IndexBase, Marks, Source};

use crate::devices::{FS, ROWS, assert_is_ecg, default_lead, ecg, lines, pulse};
use crate::{folder, read_all, refusal, seeded, zip};

pub fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn words(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_le_bytes()).collect()
}

fn element(element_type: usize, content: &[u8]) -> Vec<u8> {
    let mut bytes = [&words(&[element_type, content.len()]), content].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

fn variable(name: &str, class: usize, size: [usize; 2], content: &[u8]) -> Vec<u8> {
    let parts =
        [element(6, &words(&[class, 0])), element(5, &words(&size)), element(1, name.as_bytes()), content.to_vec()];
    element(14, &parts.concat())
}

/// `values` go down the columns.
pub fn matrix(name: &str, rows: usize, values: &[f64]) -> Vec<u8> {
    variable(name, 6, [rows, values.len() / rows], &element(9, &doubles(values)))
}

fn text(name: &str, rows: usize, characters: &str) -> Vec<u8> {
    variable(name, 4, [rows, characters.len() / rows], &element(16, characters.as_bytes()))
}

pub fn structure(name: &str, fields: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let names: String = fields.iter().map(|(name, _)| format!("{name:\0<32}")).collect();
    // The length of the names is a small element, which shares eight bytes with its type.
    let mut content = [words(&[4 << 16 | 5, 32]), element(1, names.as_bytes())].concat();
    content.extend(fields.iter().flat_map(|(_, value)| value));
    variable(name, 2, [1, 1], &content)
}

pub fn compressed(variable: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(variable).unwrap();
    let packed = packer.finish().unwrap();
    [words(&[15, packed.len()]), packed].concat()
}

pub fn mat(variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes(), variables.concat()].concat()
}

pub fn version_4(name: &str, rows: usize, values: &[f64]) -> Vec<u8> {
    [words(&[0, rows, values.len() / rows, 0, name.len() + 1]), format!("{name}\0").into_bytes(), doubles(values)]
        .concat()
}

pub fn npy(description: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {description}, 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// A range of times, the pulse and the ECG as the columns of a matrix, and a cell array of their names.
pub fn octave() -> String {
    let name =
        |text: &str| format!("# name: <cell-element>\n# type: sq_string\n# elements: 1\n# length: 3\n{text}\n\n\n");
    [
        "# Created by Octave 7.3.0\n# name: t\n# type: double_range\n# base, limit, increment\n0 19.996 0.004\n\n\n",
        "# name: labels\n# type: cell\n# rows: 1\n# columns: 2\n",
        &name("PPG"),
        &name("ECG"),
        "# name: x\n# type: matrix\n# rows: 5000\n# columns: 2\n",
        &lines(|row, x| format!(" {} {x}", pulse(row))),
    ]
    .concat()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn arrays_round_trip_as_rows_or_as_columns(raw in vec(any::<i16>(), 120..900), leads in 1usize..4) {
        let len = raw.len() / leads;
        let by_lead: Vec<f64> = raw[..len * leads].iter().map(|&value| f64::from(value)).collect();
        let by_time: Vec<f64> = (0..len * leads).map(|index| by_lead[index % leads * len + index / leads]).collect();
        let big_endian: Vec<u8> = by_time.iter().flat_map(|&value| (value as i16).to_be_bytes()).collect();
        let singles: Vec<u8> = by_lead.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect();
        let files = [
            ("r.mat", mat(&[matrix("x", len, &by_lead)])),
            ("r.mat", mat(&[compressed(&structure("ECG", &[("sex", text("", 1, "Male")), ("data", matrix("", leads, &by_time))]))])),
            ("r.mat", version_4("val", leads, &by_time)),
            ("r.npy", npy("'>i2'", &format!("({len}, {leads})"), &big_endian)),
            ("r.npz", zip(&[("x.npy", &npy("'<f4'", &format!("({leads}, {len})"), &singles))])),
        ];
        for (name, bytes) in files {
            let (_folder, path) = folder(&[(name, &bytes)]);
            let record = read_all(&path, &TextOptions { fs: Some(Hertz(FS)), ..Default::default() }).unwrap();
            prop_assert_eq!(&record.leads.into_iter().flat_map(|lead| lead.samples).collect::<Vec<_>>(), &by_lead);
        }
    }
}

#[test]
fn the_rate_and_the_names_come_from_other_variables() {
    let (ecg, pulses) = (ecg(), (0..ROWS).map(pulse).collect::<Vec<_>>());
    let (both, times) = ([&pulses[..], &ecg].concat(), (0..ROWS).map(|row| row as f64 / FS).collect::<Vec<_>>());
    let (labels, rows) = (|name| text(name, 2, "PEPCGG"), ROWS as f64);
    let interleaved: Vec<f64> = times.iter().zip(&ecg).flat_map(|(&time, &value)| [time, value]).collect();
    let acqknowledge =
        [matrix("data", ROWS, &both), labels("labels"), matrix("isi", 1, &[4.0]), text("isi_units", 1, "ms")];
    let labchart = [
        matrix("data", 1, &both),
        matrix("datastart", 2, &[1.0, rows + 1.0]),
        matrix("dataend", 2, &[rows, 2.0 * rows]),
        matrix("samplerate", 2, &[FS, FS]),
        labels("titles"),
    ];
    let mut sparse = version_4("ECG_weights", 2 * ROWS, &both.repeat(3));
    sparse[0] = 2;
    let files = [
        ("r.mat", mat(&[matrix("long", 1, &both), matrix("ECG", 1, &ecg), matrix("Fs", 1, &[FS])])),
        ("r.mat", mat(&[matrix("t", 1, &times), matrix("ppg", 1, &pulses), matrix("ECG", ROWS, &ecg)])),
        ("r.mat", mat(&acqknowledge)),
        ("r.mat", mat(&labchart)),
        (
            "r.mat",
            mat(&[
                matrix("signal", ROWS, &both),
                structure("header", &[("freq", matrix("", 1, &[FS])), ("desc", labels(""))]),
            ]),
        ),
        ("r.mat", [sparse, version_4("ECG", 1, &ecg), version_4("fs", 1, &[FS])].concat()),
        ("r.mat", octave().into_bytes()),
        ("r.npy", npy("[('time', '<f8'), ('ECG', '<f8')]", "(5000,)", &doubles(&interleaved))),
        (
            "r.npz",
            zip(&[("ECG.npy", &npy("'<f8'", "(5000,)", &doubles(&ecg))), ("fs.npy", &npy("'|u1'", "()", &[250]))]),
        ),
    ];
    for (name, bytes) in files {
        let (_folder, path) = folder(&[(name, &bytes)]);
        let lead = default_lead(&path, None);
        assert_is_ecg(&lead, |_| false);
        assert_eq!(lead.info.name, "ECG");
    }
}

#[test]
fn each_of_labcharts_channels_keeps_its_rate() {
    let slow: Vec<f64> = (0..2000).map(|row| (f64::from(row) / 60.0).sin()).collect();
    let bytes = mat(&[
        matrix("data", 1, &[slow.clone(), ecg()].concat()),
        matrix("datastart", 2, &[1.0, 2001.0]),
        matrix("dataend", 2, &[2000.0, 7000.0]),
        matrix("samplerate", 2, &[100.0, FS]),
        text("titles", 2, "cchh12"),
    ]);
    let (_folder, path) = folder(&[("r.mat", &bytes)]);
    assert_is_ecg(&default_lead(&path, None), |_| false);
    let first = read_all(&path, &Default::default()).unwrap().leads.remove(0);
    assert_eq!((&first.info.name[..], first.info.fs, first.samples), ("ch1", Hertz(100.0), slow));
}

#[test]
fn marks_count_from_one_in_matlab_and_from_zero_in_numpy_unless_told() {
    let beats = [100.0, 350.0];
    let with_signal = mat(&[matrix("ecg", 1, &ecg()), matrix("fs", 1, &[FS]), matrix("R_peak", 2, &beats)]);
    let (_folder, path) = folder(&[("r.mat", &with_signal), ("r.npy", &npy("'<f8'", "(2,)", &doubles(&beats)))]);
    let read = |ending: &str, base| {
        Marks::read_counting_from(&path.with_extension(ending), Hertz(FS), Hertz(FS), base).unwrap().detections()
    };
    assert_eq!([read("mat", None), read("npy", Some(IndexBase::One))], [[99, 349]; 2]);
    assert_eq!([read("npy", None), read("mat", Some(IndexBase::Zero))], [[100, 350]; 2]);
    let source = Source::open(&path, &Default::default()).unwrap();
    assert_eq!(source.own_marks(&source.leads()[0]).unwrap().unwrap().detections(), [99, 349]);
}

#[test]
fn what_is_no_signal_is_refused_with_the_reason() {
    let nested = (0..20).fold(matrix("", 1, &[1.0]), |inner, _| structure("s", &[("s", inner)]));
    for (name, bytes, cause) in [
        ("r.npy", npy("'|O'", "(50,)", b"pickled"), "Python objects"),
        ("r.npy", npy("'|u1'", "(4, 4, 4)", &[0; 64]), "more than two dimensions"),
        ("r.npy", npy("'<f8'", "(9000000000000,)", &[0; 64]), "truncated"),
        ("r.mat", mat(&[matrix("age", 1, &[50.0])]), "`age` is 1 by 1"),
        ("r.mat", mat(&[variable("x", 6, [2_000_000_000; 2], &element(9, &[0; 8]))]), "size does not fit"),
        ("r.mat", octave().as_bytes()[..9000].to_vec(), "`x` is damaged or cut short"),
        ("r.set", mat(&[text("data", 1, "r.fdt"), matrix("srate", 1, &[FS]), matrix("nbchan", 1, &[1.0])]), "EEGLAB"),
        ("r.mat", mat(&[nested]), "nested"),
    ] {
        let (_folder, path) = folder(&[(name, &bytes)]);
        assert!(refusal(&path).contains(cause), "{}", refusal(&path));
    }
}
