//! Day-long records in the layout of the Long-Term ST Database, joined from qtdb's annotated ones.
//! They have its length, rate and format, and are only a stand-in for its signals.

use std::path::Path;

use qrsbench::records::wfdb::{Annotation, AnnotationFile};
use qrsbench::records::{Marks, Source, files};

/// Four quarters of an hour, repeated, so that every hour is the same.
const PARTS: [&str; 4] = ["sele0104", "sel16265", "sele0603", "sele0604"];

/// Writes `name` into `data/ltstdb`, in format 212, and lists it in `RECORDS`.
pub fn write(physionet: &Path, data: &Path, name: &str, leads: usize, quarters: usize) {
    let (mut hour, mut beats) = (Vec::new(), Vec::new());
    // An offset of its own, or stored detections of one record would serve for all.
    let offset = (name.bytes().map(u32::from).sum::<u32>() % 64) as f32;
    for part in PARTS {
        let path = physionet.join("qtdb").join(part);
        let record = Source::open(&path, &Default::default()).unwrap().read::<f32>(&[0, 1]).unwrap();
        let (first, second, fs) = (&record.leads[0].samples, &record.leads[1].samples, record.leads[0].info.fs);
        // An even number of frames, as format 212 packs samples in pairs.
        let frames = first[..first.len() / 2 * 2]
            .iter()
            .zip(second)
            .flat_map(|(a, b)| [*a, *b, 0.5 * (a - b)].into_iter().take(leads));
        hour.push(
            frames.map(|mv| (200.0 * mv + offset).round().clamp(-2047.0, 2047.0) as i32 as u32).collect::<Vec<_>>(),
        );
        beats.push(Marks::read(&path.with_extension("atr"), fs, fs).unwrap());
    }
    let (mut packed, mut annotations, mut frames) = (Vec::new(), Vec::new(), 0);
    for (samples, marks) in hour.iter().zip(&beats).cycle().take(quarters) {
        packed.extend(
            samples
                .chunks(2)
                .flat_map(|pair| [pair[0] as u8, (pair[0] >> 8 & 15 | (pair[1] >> 8 & 15) << 4) as u8, pair[1] as u8]),
        );
        annotations.extend(marks.beats().map(|beat| Annotation::new(frames + beat.sample, beat.symbol)));
        frames += samples.len() / leads;
    }
    let folder = data.join("ltstdb");
    let signals = format!("{name}.dat 212 200/mV 12 0\n").repeat(leads);
    files::write(
        &folder.join(format!("{name}.hea")),
        format!("{name} {leads} 250 {frames} 17:08:00 09/12/1994\n{signals}"),
    )
    .unwrap();
    files::write(&folder.join(format!("{name}.dat")), packed).unwrap();
    files::write(&folder.join(format!("{name}.atr")), AnnotationFile { annotations, ..Default::default() }.to_bytes())
        .unwrap();
    let listed = std::fs::read_to_string(folder.join("RECORDS")).unwrap_or_default();
    files::write(&folder.join("RECORDS"), format!("{listed}{name}\n")).unwrap();
}
