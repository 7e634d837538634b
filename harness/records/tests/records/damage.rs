//! Damaged files give an error or some samples, never a panic or an allocation that the file does not back.

use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use qrsbench_api::Hertz;
use qrsbench_records::Marks;
use qrsbench_records::text::TextOptions;

use crate::{arrays, devices, folder, gzip, packed, read_all, seeded, zip};

const WORDS: [&str; 12] =
    ["0", "-1", "99999999999999999999", "4000000000", "1e308", "nan", "\n", ",", " ", "\"", "x9", "é"];

fn damaged(mut bytes: Vec<u8>, edits: &[(usize, usize, u8)]) -> Vec<u8> {
    for &(place, word, byte) in edits {
        let place = place % bytes.len().max(1);
        match WORDS.get(word) {
            Some(word) => drop(bytes.splice(place..(place + usize::from(byte % 3)).min(bytes.len()), word.bytes())),
            None if word == WORDS.len() => bytes.truncate(place),
            None => bytes.get_mut(place).into_iter().for_each(|old| *old = byte),
        }
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_damage_makes_a_reader_panic_or_invent_samples(edits in vec((any::<usize>(), 0usize..20, any::<u8>()), 1..5), data in vec(any::<u8>(), 0..200)) {
        let originals = [
            ("r.hea", b"r 2 360 20\nr.dat 212x2:1+2 200(5)/mV 12 0 1 2 0 I\nr.dat 212 200 12 0 1 2 0 II\n".to_vec()),
            ("r.hea", b"r 1 360 20\nr.dat 516 200\n".to_vec()),
            ("r.edf", crate::edf::file("EDF+C", "2", "0.5")),
            ("r.csv", b"a title\ntime;I (mV);II\n0,000;1,5;2\n0,004;;3\n0,008;2,5;1\n".to_vec()),
        ];
        for (name, bytes) in originals {
            let (_folder, path) = folder(&[(name, &damaged(bytes, &edits)), ("r.dat", &data)]);
            match read_all(&path, &Default::default()) {
                Ok(record) => prop_assert!(record.leads.iter().all(|lead| lead.samples.iter().filter(|x| !x.is_nan()).count() < 1000)),
                Err(error) => prop_assert!(error.path.starts_with(path.parent().unwrap())),
            }
            for path in [path.clone(), path.with_file_name("r.dat")] {
                prop_assert!(Marks::read(&path, Hertz(360.0), Hertz(360.0)).map_or(0, |marks| marks.marks.len()) < 1000);
            }
        }
    }
}

/// The first lines of `text`.
fn start_of(text: &str) -> Vec<u8> {
    text.split_inclusive('\n').take(60).collect::<String>().into_bytes()
}

/// What a damaged file is packed in, so that the damage gets past the archive's checksum.
type Packing = fn(&[u8]) -> Vec<u8>;

static FURTHER_ORIGINALS: LazyLock<Vec<(&str, Vec<u8>, Packing)>> = LazyLock::new(|| {
    let samples = &devices::ecg()[..40];
    let structure =
        arrays::structure("ECG", &[("fs", arrays::matrix("", 1, &[250.0])), ("data", arrays::matrix("", 1, samples))]);
    let npy = arrays::npy("'<f8'", "(20, 2)", &arrays::doubles(samples));
    let as_it_is: Packing = <[u8]>::to_vec;
    vec![
        ("r.mat", arrays::mat(std::slice::from_ref(&structure)), as_it_is),
        ("r.mat", structure, |bytes| arrays::mat(&[arrays::compressed(bytes)])),
        ("r.mat", arrays::version_4("val", 2, samples), as_it_is),
        ("r.npy", npy.clone(), as_it_is),
        ("r.npz", zip(&[("a.npy", &npy)]), as_it_is),
        ("r.npz", npy, |bytes| zip(&[("a.npy", bytes)])),
        ("r.xlsx", packed::sheet(samples).into_bytes(), packed::xlsx),
        ("r.wav", crate::wav::in_16_bits()[..100].to_vec(), as_it_is),
        ("r.mat", start_of(&arrays::octave().replace("5000", "37")), as_it_is),
        ("r.txt", b"I: [1, 2, 3, 4]\nII: [1, 2, 3, 4]\n".repeat(4), as_it_is),
        ("r.txt", b"A0:1\nA1:2\n".repeat(9), as_it_is),
        ("r.csv", b"sample;184;399;1.029;#NV".to_vec(), as_it_is),
        ("r.bdf", crate::edf::bdf(&[1, 2, 3, 4]), as_it_is),
        ("r.csv.gz", gzip(&start_of(&devices::biopac())), as_it_is),
        ("r.txt", start_of(&devices::biopac()), as_it_is),
        ("r.txt", start_of(&devices::labchart("0.004")), as_it_is),
        ("r.txt", start_of(&devices::openbci(|_| false)), as_it_is),
        ("r.txt", start_of(&devices::opensignals(r#"["RAW", "RAW"]"#, |_| false)), as_it_is),
        ("r.csv", format!("frequency,signal\n250,\"[{}]\"\n", devices::list(samples, ",")).into_bytes(), as_it_is),
    ]
});

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_damage_to_arrays_archives_or_devices_files_makes_a_reader_panic(edits in vec((any::<usize>(), 0usize..30, any::<u8>()), 1..4)) {
        let options = TextOptions { fs: Some(Hertz(250.0)), ..Default::default() };
        for (name, bytes, pack) in FURTHER_ORIGINALS.iter() {
            let (_folder, path) = folder(&[(name, &pack(&damaged(bytes.clone(), &edits)))]);
            match read_all(&path, &options) {
                Ok(record) => prop_assert!(record.leads.iter().all(|lead| lead.samples.iter().filter(|x| !x.is_nan()).count() < 1000)),
                Err(error) => prop_assert_eq!(&error.path, &path),
            }
            prop_assert!(Marks::read(&path, Hertz(250.0), Hertz(250.0)).map_or(0, |marks| marks.marks.len()) < 1000);
        }
    }
}

#[test]
fn a_claim_of_terabytes_is_refused_before_anything_is_allocated() {
    let claims = [
        ("r 1 360 9000000000000\nr.dat 16\n", "is truncated"),
        ("r 1 360 9000000000000\n~ 0\n", "over the limit"),
        ("r/2 1 360\nr 0\n~ 9000000000000\n", "no segments of its own"),
        ("r 1 360\nr.dat 16x9000000000\n", "over the limit"),
        ("r/9000000000 1\n", "over the limit"),
    ];
    for (header, cause) in claims {
        let (_folder, path) = folder(&[("r.hea", header.as_bytes()), ("r.dat", &[0; 8])]);
        let message = read_all(&path, &Default::default()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let (_folder, path) = folder(&[("r.edf", &crate::edf::file("EDF+D", "2", "9e14"))]);
    assert!(read_all(&path, &Default::default()).unwrap_err().to_string().contains("over the limit"));
}
