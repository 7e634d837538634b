//! Feeds one reader, chosen by `FORMAT` (hea, edf, csv or atr). For `hea`, what follows the first NUL is the signal file.
#![no_main]

use qrsbench_api::Hertz;
use qrsbench_records::{Marks, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let format = std::env::var("FORMAT").expect("set FORMAT to hea, edf, csv or atr");
    let folder = std::env::temp_dir().join(format!("qrsbench-fuzz-{}", std::process::id()));
    let path = folder.join(format!("r.{format}"));
    let end = bytes.iter().position(|&byte| byte == 0).filter(|_| format == "hea").unwrap_or(bytes.len());
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(&path, &bytes[..end]).unwrap();
    std::fs::write(folder.join("r.dat"), bytes.get(end + 1..).unwrap_or_default()).unwrap();
    if let Ok(source) = Source::open(&path, &Default::default()) {
        let _ = source.read::<f32>(&(0..source.leads().len()).collect::<Vec<_>>());
    }
    let _ = Marks::read(&path, Hertz(250.0), Hertz(360.0));
});
