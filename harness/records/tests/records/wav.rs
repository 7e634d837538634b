//! WAV files, written here from their specification.

use qrsbench_records::Source;

use crate::devices::{FS, assert_is_ecg, default_lead, ecg, pulse};
use crate::{folder, refusal};

const WHOLE: u16 = 1;
const FLOAT: u16 = 3;

/// A pulse wave and the ECG, in numbers that `bytes_of` writes.
pub fn stereo(format: u16, bytes_of: fn(f64) -> Vec<u8>) -> Vec<u8> {
    let frame = |(row, value): (usize, f64)| [bytes_of(pulse(row)), bytes_of(value)].concat();
    let data: Vec<u8> = ecg().into_iter().enumerate().flat_map(frame).collect();
    let (rate, width, len) = (FS as u32, bytes_of(0.0).len() as u16, data.len() as u32);
    let pair = |first: u16, second: u16| u32::from(first) | u32::from(second) << 16;
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let description = words(&[16, pair(format, 2), rate, rate * 2 * u32::from(width), pair(2 * width, 8 * width)]);
    [b"RIFF", &words(&[36 + len])[..], b"WAVEfmt ", &description, b"data", &words(&[len]), &data].concat()
}

pub fn in_16_bits() -> Vec<u8> {
    stereo(WHOLE, |value| (value as i16).to_le_bytes().into())
}

#[test]
fn whole_numbers_and_floats_give_the_channel_with_the_ecg() {
    let in_24_bits = stereo(WHOLE, |value| (value as i32).to_le_bytes()[..3].into());
    for bytes in [in_16_bits(), in_24_bits, stereo(FLOAT, |value| (value as f32).to_le_bytes().into())] {
        let (_folder, path) = folder(&[("r.wav", &bytes)]);
        assert_is_ecg(&default_lead(&path, None), |_| false);
    }
}

#[test]
fn a_cut_file_and_another_kind_of_number_are_named() {
    let (_folder, path) = folder(&[("r.wav", &in_16_bits()[..44 + 4 * 3000])]);
    assert!(Source::open(&path, &Default::default()).unwrap().notes[0].contains("only 3000 of its 5000 samples"));
    let (_folder, path) = folder(&[("r.wav", &stereo(FLOAT, |value| value.to_le_bytes().into()))]);
    assert!(refusal(&path).contains("floats of 32 bits"));
}
