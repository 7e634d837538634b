//! Formats that are known but not read, and how to convert each.

use std::path::Path;

use crate::files::inner_extension;
use crate::{Error, Result};

const WITH_BIOSIG: &str = "convert it to EDF, for example with BioSig's `save2gdf -f=EDF`";
const WITH_MNE: &str = "convert it to EDF in Python, with MNE's `mne.io.read_raw(FILE).export('ecg.edf')`";
const BRAINVISION: &str = "part of a BrainVision recording (.vhdr, .vmrk and .eeg)";
const BRAINVISION_WITH_MNE: &str =
    "convert it to EDF in Python, with MNE's `mne.io.read_raw('NAME.vhdr').export('ecg.edf')`";
const EEGLAB: &str = "part of an EEGLAB pair of files (.set and .fdt)";
const EEGLAB_WITH_MNE: &str = "convert it to EDF in Python, with MNE's `mne.io.read_raw('NAME.set').export('ecg.edf')`";
const UNPACK: &str = "unpack it first; of the compressed formats, only gzip can be read directly";

struct Unread {
    name: &'static str,
    /// Bytes that such a file has, and where.
    signature: Option<(usize, &'static [u8])>,
    /// Endings that only such a file has.
    extensions: &'static [&'static str],
    advice: &'static str,
}

const fn marked(name: &'static str, offset: usize, bytes: &'static [u8], advice: &'static str) -> Unread {
    Unread { name, signature: Some((offset, bytes)), extensions: &[], advice }
}

const fn named(name: &'static str, extensions: &'static [&'static str], advice: &'static str) -> Unread {
    Unread { name, signature: None, extensions, advice }
}

const UNREAD: [Unread; 20] = [
    Unread {
        extensions: &["dcm", "dicom"],
        ..marked("a DICOM file", 128, b"DICM", "in Python, save pydicom's `dcmread(FILE).waveform_array(0)` as .npy")
    },
    Unread { extensions: &["scp"], ..marked("an SCP-ECG file", 16, b"SCPECG", WITH_BIOSIG) },
    marked("an ISHNE Holter file", 0, b"ISHNE1.0", WITH_BIOSIG),
    marked("in Octave's binary format", 0, b"Octave-1-", "in Octave, save it again with `save -v7`"),
    marked("a MATLAB 7.3 file (HDF5)", 0, b"MATLAB 7.3", "in MATLAB, save it again with `save(FILE, '-v7')`"),
    Unread {
        extensions: &["h5", "hdf5"],
        ..marked("an HDF5 file", 0, b"\x89HDF\r\n", "in Python, read the signal with h5py and save it as .npy")
    },
    named("a Biopac AcqKnowledge file (.acq)", &["acq"], "save it as text or .mat in AcqKnowledge, or with bioread"),
    named("a LabChart file", &["adicht", "adidat"], "export it as text or .mat in LabChart"),
    marked("an old Excel (.xls) or other Office file", 0, b"\xD0\xCF\x11\xE0", "save it as .xlsx or CSV"),
    marked("a PDF file", 0, b"%PDF-", "export the samples as CSV from the program that drew it"),
    marked("a Parquet file", 0, b"PAR1\x15", "in Python, read it with pandas and save it as CSV"),
    marked("an XDF file", 0, b"XDF:", "in Python, read the ECG's stream with pyxdf and save it as .npy"),
    named("a Python pickle", &["pkl", "pickle"], "in Python, load it and save the signal as .npy"),
    Unread { extensions: &["eeg"], ..marked(BRAINVISION, 0, b"Brain Vision Data Exchange", BRAINVISION_WITH_MNE) },
    marked(BRAINVISION, 0, b"BrainVision Data Exchange", BRAINVISION_WITH_MNE),
    named(EEGLAB, &["fdt"], EEGLAB_WITH_MNE),
    marked("a FIF file (MNE or Neuromag)", 0, b"\0\0\0\x64\0\0\0\x1F\0\0\0\x14", WITH_MNE),
    marked("packed with xz", 0, b"\xFD7zXZ", UNPACK),
    marked("packed with bzip2", 4, b"1AY&SY", UNPACK),
    marked("a 7-Zip archive", 0, b"7z\xBC\xAF", UNPACK),
];

/// The root elements of XML formats, with each format's name and advice.
const XML_FORMATS: [(&str, &str, &str); 4] = [
    ("<AnnotatedECG", "an HL7 aECG file (XML)", WITH_BIOSIG),
    ("<RestingECG", "a GE MUSE file (XML)", "decode its Base64 waveforms into CSV or .npy, or export another format"),
    ("<restingecgdata", "a Philips Sierra ECG file (XML)", "in Python, read it with sierraecg and save it as .npy"),
    (
        "HealthData",
        "Apple Health's XML export",
        "the ECGs are the CSV files in the folder `electrocardiograms` beside it",
    ),
];

fn refusal(path: &Path, name: &str, advice: &str) -> Error {
    Error::new(path, format!("is {name}, which is not read; {advice}"))
}

/// For the MATLAB file of a pair, which shows what it is only when it has been read.
pub(crate) fn eeglab_refusal(path: &Path) -> Error {
    refusal(path, EEGLAB, EEGLAB_WITH_MNE)
}

/// Refuses a format that the `start` of the file or its name shows.
pub(crate) fn refuse_known_format(path: &Path, start: &[u8]) -> Result<()> {
    let extension = inner_extension(path);
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    // Text is read whatever it is called.
    let is_binary = start.iter().any(|&byte| byte < b'\t' || byte == 0x80);
    let has = |(offset, bytes): (usize, &[u8])| start.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    let by_signature = UNREAD.iter().find(|format| format.signature.is_some_and(has));
    let by_name = UNREAD.iter().find(|format| is_binary && format.extensions.contains(&extension.as_str()));
    match by_signature.or(by_name) {
        Some(format) => Err(refusal(path, format.name, format.advice)),
        None => Ok(()),
    }
}

/// Refuses XML and JSON, whose numbers would otherwise be taken for a table.
pub(crate) fn refuse_markup(path: &Path, text: &str) -> Result<()> {
    let text = text.trim_start();
    let is_xml = text.starts_with("<?xml") || text.starts_with("<!") || (text.starts_with('<') && text.contains("</"));
    if is_xml {
        return Err(match XML_FORMATS.iter().find(|(root, ..)| text.contains(root)) {
            Some((_, name, advice)) => refusal(path, name, advice),
            None => refusal(path, "an XML or HTML file", "export the samples as CSV or EDF"),
        });
    }
    // A table may have one line of JSON above it.
    let holds_objects = text.trim_start_matches(['[', ' ', '\n']).starts_with('{');
    if holds_objects && (inner_extension(path) == "json" || text.trim_end().ends_with(['}', ']'])) {
        return Err(refusal(path, "a JSON file", "save its list of samples as CSV or .npy"));
    }
    Ok(())
}
